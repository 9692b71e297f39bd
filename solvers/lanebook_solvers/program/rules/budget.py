"""The Budget of a plan that delivers the most."""

import numpy as np

from lanebook_solvers.model import objective
from lanebook_solvers.model.arrays import NONE
from lanebook_solvers.model.curves import Curve, Tiers
from lanebook_solvers.model.tolerances import NO_GAP
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.tables import OF_THE_METHOD, LimitKind, Limits, Step, Weights

BUDGET = LimitKind("Budget", "setting", "Budget", counts_charges=True)

_QUANTITIES_TRIED = np.exp2(np.arange(-20, 60, dtype=np.float64))


def define_budget(builder: Builder) -> None:
    network = builder.network
    if np.isinf(network.budget):
        return
    costs = builder.costs
    limit = builder.add_limits(BUDGET, Limits.of([NONE], upper=network.budget - network.committed_cost))
    paid = np.flatnonzero(costs)
    builder.weigh(Weights.of(limit, paid, costs[paid]))
    if network.curves and (costs >= 0).all():
        _keep_curves_within_reach(builder)


def _keep_curves_within_reach(builder: Builder) -> None:
    """A ceiling on each curved arc, where its curve alone would cost more than the Budget."""
    network = builder.network
    most = np.array([*(_out_of_reach(curve, network.budget) for curve in network.curves), np.inf])
    for product, own in enumerate(network.own_layers):
        journeys = builder.edges_of(product, Step.JOURNEY)
        ceiling = np.broadcast_to(most[own.arcs.curve], (own.period_count, len(own.arcs)))
        builder.limit(OF_THE_METHOD, product, journeys, journeys.edges.row, upper=ceiling)


def _out_of_reach(curve: Curve, budget: float) -> float:
    """A quantity from which on the curve costs more. Its cost can fall only where a tier starts."""
    sizes = np.union1d(_QUANTITIES_TRIED, curve.starts if isinstance(curve, Tiers) else [0.0])
    last_affordable = np.flatnonzero(curve.cost(sizes) <= budget * (1 + NO_GAP))[-1]
    return float(np.append(sizes, np.inf)[last_affordable + 1])


MOST_FLOW = Rule('the Objective "max flow"', lambda network: network.objective == objective.MOST_FLOW, define_budget)
