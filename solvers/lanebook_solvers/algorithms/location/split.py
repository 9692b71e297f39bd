"""The exact split optimum for a given set of open sites: tolls first, then HiGHS on the few arcs left in doubt."""

import math
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.allocation.prices import cheaper_than_allowed
from lanebook_solvers.algorithms.location.choosing import Fixing
from lanebook_solvers.algorithms.location.model import SitingModel
from lanebook_solvers.algorithms.location.newton import SHARP, WARM_START, estimate_tolls
from lanebook_solvers.algorithms.location.prices import Tolls, bound_of_tolls, priced_costs, unit_prices
from lanebook_solvers.algorithms.location.problem import Blueprint, Siting
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import Floats, least_of
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import BOUND_SLACK

_DOUBTFUL_PER_TOLL = 6
_DOUBTFUL = 100
_GROWTH = 4


@dataclass(frozen=True, eq=False)
class SplitPlan:
    """`plan` is None if time ran out, or if `bound` is infinite because there is none."""

    plan: Blueprint | None
    bound: float
    tolls: Tolls


def all_open(part: Siting) -> Fixing:
    return Fixing(np.ones(len(part.candidates), bool), np.zeros(len(part.candidates), bool))


def regret_at(part: Siting, tolls: Tolls) -> Floats:
    """By arc: what serving the whole user over it adds to the bound that these tolls give."""
    priced = priced_costs(part, unit_prices(part, tolls), tolls.quota)
    priced -= priced.min(axis=0)
    return priced


def best_split(part: Siting, start: Tolls, run: Run, warmest: float = WARM_START) -> SplitPlan:
    """All candidates of `part` are open."""
    if not part.has_arc.any(axis=0).all():
        return SplitPlan(None, math.inf, start)
    tolls = estimate_tolls(part, start, warmest, SHARP, run).tolls
    bound = bound_of_tolls(part, tolls)
    if is_past_any_plan(part, bound):
        return SplitPlan(None, math.inf, tolls)

    doubt = regret_at(part, tolls) / part.size
    allowed = np.zeros(doubt.shape, bool)
    allowed[doubt.argmin(axis=0), np.arange(part.user_count)] = True
    count = _DOUBTFUL + _DOUBTFUL_PER_TOLL * int(np.count_nonzero(tolls.site) + np.count_nonzero(tolls.quota))
    allowed |= least_of(np.where(allowed, np.inf, doubt), count)
    while not run.over:
        model = SitingModel(part, allowed, all_open(part), whole_users=False)
        answer = optimise(model.model, run.aside())
        if answer.values is None or answer.duals is None:
            if answer.bound < math.inf:
                break
            if np.array_equal(allowed, part.has_arc):
                return SplitPlan(None, math.inf, tolls)
            count *= _GROWTH
            allowed |= least_of(np.where(allowed, np.inf, doubt), count)
            continue
        exact = model.tolls_of(answer.duals)
        saving = cheaper_than_allowed(priced_costs(part, unit_prices(part, exact), exact.quota), allowed)
        if not saving.any():
            return SplitPlan(model.plan_of(answer.values), bound_of_tolls(part, exact), exact)
        count *= 2
        allowed |= least_of(np.where(saving, doubt, np.inf), count)
    return SplitPlan(None, bound, tolls)


def is_past_any_plan(problem: Siting, bound: float) -> bool:
    at_stake = problem.usual_difference * problem.size.sum()
    turnover = abs(bound) + abs(problem.dearest) + abs(problem.base_cost) + at_stake
    return bool(bound == math.inf or bound > problem.dearest + BOUND_SLACK * turnover)
