"""The search for a plan and its proof. Each stage runs only while the gap is open, and for a set number of steps."""

import numpy as np

from lanebook_solvers.algorithms.allocation.branching import branch_on_large_users
from lanebook_solvers.algorithms.allocation.undecided import Trial, growing_trials
from lanebook_solvers.algorithms.assignment.dives import Dives, suits_dives
from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.algorithms.assignment.restricted import Restricted
from lanebook_solvers.algorithms.assignment.rounding import Rounding, round_small_users
from lanebook_solvers.algorithms.assignment.split import solve_split
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.wording import counted

_FEW_ALTERNATIVES = 100
"""HiGHS decides so few sooner than any search."""
_FIRST_PATIENCE = 4
_GROWTH = 3


def search(problem: Assignment, best: Incumbent) -> None:
    problem = _without_hopeless_arcs(problem)
    split = solve_split(problem, best.run)
    best.prove(problem.rounded_up(split.bound))
    if split.flow is None:
        return
    if not len(problem.wrongly_split(split.flow)):
        best.offer(split.flow, problem.cost_of(split.flow), "Prices", "Served every user at those prices")
        return
    trials = growing_trials(problem, split, best)
    is_small = np.count_nonzero(problem.has_arc) - len(problem.demand) <= _FEW_ALTERNATIVES
    if is_small:
        for trial in trials:
            _solve_among(problem, trial, best)
        return

    patience = _FIRST_PATIENCE
    rounding = Rounding(problem, split, best)
    rounding.improve(patience)
    if not best.finished:
        branch_on_large_users(problem, split, best, solve_split, round_small_users)
    dives = Dives(problem, split, best) if suits_dives(problem) else None
    while not best.finished:
        if dives:
            dives.improve(patience)
        if (next_trial := next(trials, None)) is None:
            return
        _solve_among(problem, next_trial, best)
        if next_trial.node_limit is None:
            return
        patience *= _GROWTH
        rounding.improve(patience)


def _without_hopeless_arcs(problem: Assignment) -> Assignment:
    """Close each source to the users that come whole and could never fit."""
    is_too_large = problem.weight > (problem.capacity + problem.play)[: len(problem.cost), None]
    return problem.keeping(~is_too_large | problem.divisible) if is_too_large.any() else problem


def _solve_among(problem: Assignment, trial: Trial, best: Incumbent) -> None:
    model = Restricted(problem, trial.allowed)
    size = f"{counted(len(model.users), 'undecided user')} with {counted(len(model.arcs[0]), 'arc')}"
    best.run.record("HiGHS", f"Solving for {size}", bound=best.bound)
    # The prices on the users may have proven more than HiGHS will for a long time.
    run = best.run.until(lambda: best.bound >= best.target)

    def offer(flow: Floats) -> None:
        best.offer(flow, problem.cost_of(flow), "HiGHS", "Placed the undecided users")

    outcome = model.whole(run, best.flow, trial.node_limit, trial.bound_outside, offer)
    if outcome.flow is not None:
        offer(outcome.flow)
    best.prove(problem.rounded_up(min(outcome.bound, trial.bound_outside)))
