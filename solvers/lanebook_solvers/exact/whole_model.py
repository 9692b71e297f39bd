"""The algorithm `exact`."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.concave.pricing import Pricing
from lanebook_solvers.curves import Power
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.exact.commodities import follow_commodities
from lanebook_solvers.exact.formulation import Formulation
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome, Solution
from lanebook_solvers.run import Run
from lanebook_solvers.wording import counted

_MOST_REFINEMENTS = 60


@dataclass(frozen=True)
class Effort:
    """`tight` adds rows that lift the bound. `apart` keeps HiGHS in a process of its own, even for a small model."""

    tight: bool = False
    apart: bool = False
    node_limit: int | None = None
    bound_cap: float = math.inf
    """The log shows no bound above this, for a network that is only a part of the real one."""


def solve(network: Network, run: Run, start: Solution | None = None, effort: Effort | None = None) -> Outcome:
    """A power curve is replaced by pieces below it, and more are added where plans lie until the bound closes."""
    effort, pricing = effort or Effort(), Pricing(network)
    powers = [number for number, curve in enumerate(network.curves) if isinstance(curve, Power)]
    bent = np.flatnonzero(np.isin(network.arcs.curve, powers))
    knots: dict[int, list[float]] = defaultdict(list)
    best, bound, latest = start, -math.inf, start
    cost = math.inf if start is None else pricing.of_solution(start)
    for attempt in range(_MOST_REFINEMENTS):
        fresh = (
            []
            if latest is None
            else [arc for arc in bent[latest.flow[bent] > 0].tolist() if latest.flow[arc] not in knots[arc]]
        )
        if attempt and not fresh:
            break
        for arc in fresh:
            assert latest is not None
            knots[arc].append(float(latest.flow[arc]))
        formulation = Formulation(network, knots=knots)
        if effort.tight:
            follow_commodities(formulation)
        model = formulation.model
        run.record(
            "HiGHS",
            f"Solving a model of {counted(model.column_count, 'variable')} and "
            f"{counted(model.row_count, 'constraint')}",
        )
        values = None if best is None else formulation.start(best)
        answer = optimise(
            model, run, values, effort.node_limit, effort.bound_cap, apart=effort.apart, true_costs=not len(bent)
        )
        bound, latest = max(bound, answer.bound), formulation.solution(answer)
        if latest is not None and (latest_cost := pricing.of_solution(latest)) <= cost:
            best, cost = latest, latest_cost
        if len(bent) and best is not None:
            run.record("HiGHS", "Priced the plan on the true curves", cost, min(bound, effort.bound_cap))
        if latest is None or run.over or bound >= run.good_enough(cost):
            break
    return Outcome(best, min(bound, cost))
