"""Rates from the prices of a linear optimum. In a degenerate plan, those are one choice among several."""

import numpy as np

from lanebook_solvers.algorithms.routes.reduced_costs import reduced_costs
from lanebook_solvers.analysis.sensitivity.rates import Rate, Rates, Sensitivity
from lanebook_solvers.model.arrays import NONE, Floats, joined
from lanebook_solvers.model.tolerances import LIMIT_SLACK
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Step

MOST_ROWS = 20_000
"""Of limits, and of arcs."""


def rates_by_prices(program: Program, prices: Floats) -> Sensitivity:
    listed = np.flatnonzero(program.where_kind(lambda kind: kind.is_listed or kind.is_demand))
    if len(listed) > MOST_ROWS:
        listed = listed[(prices[listed] != 0) | program.limits.is_extra[listed]]
    listed = listed[np.argsort(program.is_demand[listed], kind="stable")]
    limits = program.limits.take(listed)
    of_limits = Rates.of(Rate.LIMIT, listed, limits.product, limits.period, prices[listed])

    journeys = np.flatnonzero(program.edges.step == Step.JOURNEY)
    reduced = _reduced_costs(program, prices)
    shown = np.sort(journeys[np.argsort(reduced[journeys], kind="stable")[:MOST_ROWS]])
    edges = program.edges.take(shown)
    of_arcs = Rates.of(Rate.REDUCED_COST, edges.row, edges.product, edges.period, reduced[shown])
    return Sensitivity(joined(of_limits, of_arcs), prices, len(journeys) - len(shown))


def _reduced_costs(program: Program, prices: Floats) -> Floats:
    """By edge: that of the best route through it, which is infinite if there is none.

    As in the paper, the price of a product's own limit on the arc is left in, so it is negative at that Capacity.
    """
    count = len(program.edges)
    through = reduced_costs(program, prices).clip(0)
    through[through < LIMIT_SLACK * np.abs(program.objective - program.terms.charges(prices, count)).max(initial=0)] = 0
    is_own = program.where_kind(lambda kind: kind.about == "arc") & (program.limits.product != NONE)
    return np.asarray(through + program.terms.charges(np.where(is_own, prices, 0.0), count))
