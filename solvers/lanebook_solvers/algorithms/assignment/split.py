"""The exact split optimum: prices first, then HiGHS on the few arcs that they leave in doubt."""

import math
from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.prices import bound_at, cheaper_than_allowed
from lanebook_solvers.algorithms.allocation.split import Split
from lanebook_solvers.algorithms.assignment.prices import estimate_prices
from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.algorithms.assignment.restricted import Restricted
from lanebook_solvers.model.arrays import Floats, least_of
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import BOUND_SLACK
from lanebook_solvers.model.wording import counted

_DOUBTFUL_PER_SOURCE = 30
_GROWTH = 3


def solve_split(problem: Assignment, run: Run, start: Floats | None = None) -> Split:
    """`start` is the prices of a similar problem."""
    source_count, user_count = problem.cost.shape
    if not problem.has_arc.any(axis=0).all():
        return Split(None, math.inf, np.zeros(len(problem.capacity)))
    estimate = estimate_prices(problem, run, start)
    bound = bound_at(problem, estimate)
    if _prove_no_plan(problem, estimate):
        return Split(None, math.inf, estimate)

    doubt = problem.regret(estimate) / problem.size
    allowed = problem.flow_of(doubt.argmin(axis=0)) > 0
    count = _DOUBTFUL_PER_SOURCE * source_count
    allowed |= least_of(np.where(allowed, np.inf, doubt), count)
    while not run.over:
        outcome = Restricted(problem, allowed).split(run)
        if outcome.prices is None:
            if outcome.bound < math.inf:
                break
            if np.array_equal(allowed, problem.has_arc):
                return Split(None, math.inf, estimate)
            count *= _GROWTH
            allowed |= least_of(np.where(allowed, np.inf, doubt), count)
            continue
        prices = _with_valid_signs(problem, outcome.prices)
        saving = cheaper_than_allowed(problem.priced(prices), allowed)
        if not saving.any():
            bound = bound_at(problem, prices)
            arcs = counted(int(allowed.sum()) - user_count, "arc")
            run.record("Prices", f"Priced the sources, and reached the split optimum with {arcs} in doubt", bound=bound)
            return Split(outcome.flow, bound, prices)
        allowed |= least_of(np.where(saving, doubt, np.inf), count)
    return Split(None, bound, estimate)


def _prove_no_plan(problem: Assignment, prices: Floats) -> bool:
    """Whether the users, even if they cared for nothing but these prices, would pay more than the limits are worth."""
    costless = replace(problem, cost=np.where(problem.has_arc, 0.0, np.inf), base_cost=0.0)
    return bound_at(costless, prices) > BOUND_SLACK * float(np.abs(prices) @ np.abs(problem.most_load))


def _with_valid_signs(problem: Assignment, prices: Floats) -> Floats:
    """HiGHS's may be wrong within its tolerance."""
    prices = np.where(problem.minimum > 0, prices, prices.clip(0))
    return np.where(np.isfinite(problem.capacity), prices, prices.clip(None, 0))
