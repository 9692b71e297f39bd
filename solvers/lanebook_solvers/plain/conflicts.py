"""Which rows of a plain model cannot hold together."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.engines.highs import Answer
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import Floats, Ints
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import ENGINE, LIMIT_SLACK
from lanebook_solvers.plain.problem import PlainProblem

_SECONDS = 5.0
"""For each search. Whenever the narrowing ends, its rows are a proven conflict."""


@dataclass(frozen=True, eq=False)
class Conflict:
    rows: Ints
    """Given time, none of them can be left out."""
    needs_whole_numbers: bool
    """Whether fractions could meet them all."""
    needs_signs: bool
    """Whether negative values could."""
    missed: Floats | None
    """By row of the model: how far the answer that misses least passes its limit. None if none was found in time."""


def has_no_solution(problem: PlainProblem, run: Run) -> bool:
    """Proven. Without an objective the engine cannot take an unbounded model for an infeasible one."""
    return optimise(problem.without_objective().for_engine(), run).bound == math.inf


def conflict_in(problem: PlainProblem, run: Run) -> Conflict:
    """The problem must have no solution."""
    rows = np.arange(problem.row_count)
    fractional = problem.with_fractions()
    needs_whole_numbers = bool(problem.whole.any()) and not has_no_solution(fractional, run)
    tested = problem if needs_whole_numbers else fractional
    nearest = _least_missed(problem, run.for_seconds(_SECONDS))
    prices = (_least_missed(fractional, run) if problem.whole.any() else nearest).duals
    if prices is not None and not needs_whole_numbers:
        # The rows that have a price prove the conflict by themselves (Farkas' lemma).
        priced = np.flatnonzero(np.abs(prices) > ENGINE)
        rows = priced if has_no_solution(tested.with_only(priced), run) else rows
    missed = None
    if nearest.values is not None and nearest.bound >= run.good_enough(nearest.objective):
        over, under = nearest.values[len(problem.weights) :].reshape(2, -1)
        missed = np.where(np.abs(over - under) > LIMIT_SLACK, over - under, 0.0)
    rows = _narrowed(tested, rows, run.for_seconds(_SECONDS))
    free = replace(tested.with_only(rows), lower=np.where(np.isfinite(tested.upper), tested.lower, -np.inf))
    return Conflict(rows, needs_whole_numbers, not has_no_solution(free, run.for_seconds(_SECONDS)), missed)


def _least_missed(problem: PlainProblem, run: Run) -> Answer:
    """Each row may pass its limits, at a cost of one for each unit."""
    model = problem.without_objective().for_engine()
    rows = np.arange(problem.row_count)
    for sign in (-1.0, 1.0):
        model.add_terms(rows, model.add_columns(np.ones(len(rows)), 0, np.inf, unit=model.row_units), sign)
    return optimise(model, run)


def _narrowed(problem: PlainProblem, rows: Ints, run: Run) -> Ints:
    """Chinneck's deletion filter, on ever smaller groups of rows."""
    size = len(rows)
    while size > 1 and not run.over:
        size = (size + 1) // 2
        start = 0
        while start < len(rows) and not run.over:
            others = np.delete(rows, slice(start, start + size))
            if has_no_solution(problem.with_only(others), run):
                rows = others
            else:
                start += size
    return rows
