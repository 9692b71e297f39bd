"""Solves a plain model with HiGHS, and tells an infeasible one from an unbounded one."""

import math
import threading
from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.engines.highs import Answer
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import Floats, Ints
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.objective import Objective
from lanebook_solvers.model.result import Result, Status
from lanebook_solvers.model.run import Options, Progress, Run
from lanebook_solvers.model.solution import tidy
from lanebook_solvers.model.tolerances import DUST, ENGINE, NO_PRICE, ROUNDING, SUM_ROUNDING
from lanebook_solvers.plain.conflicts import Conflict, conflict_in
from lanebook_solvers.plain.problem import PlainProblem

_ALGORITHM = "HiGHS"
_TOO_FINE = Finding(
    "No exact answer was found, and more time would not help: the model's numbers differ too much in size. "
    "Make any very large number that stands for no limit only as large as it must be."
)


@dataclass(frozen=True, eq=False)
class PlainAnswer:
    """The caller is to verify the `values` against whatever the model was made from."""

    result: Result
    values: Floats | None = None
    prices: Floats | None = None
    """By row, at a linear optimum: by how much one more unit of its limit would better the objective."""
    conflict: Conflict | None = None
    endless: Ints | None = None
    """The columns that can change without end, in an unbounded model."""


def solve_plain(
    problem: PlainProblem, options: Options, progress: Progress | None = None, stop: threading.Event | None = None
) -> PlainAnswer:
    figure = "objective" if problem.maximise else "cost"
    run = Run(options, progress, stop, Objective(figure, figure, problem.sense))
    answer = _answer(problem, run)
    return replace(answer, result=replace(answer.result, log=tuple(run.log), interrupted=run.stop.is_set()))


def _answer(problem: PlainProblem, run: Run) -> PlainAnswer:
    found = optimise(problem.for_engine(), run)
    if found.values is not None and math.isfinite(found.bound):
        return _with_values(problem, found, run)
    # The engine takes the model to be bounded, so only a run without the objective shows whether it is feasible.
    aside = run.aside()
    anything = optimise(problem.without_objective().for_engine(), aside)
    if anything.bound == math.inf:
        run.forget_best()
        run.record("Check", "Proved that no answer meets every constraint")
        return PlainAnswer(Result(Status.INFEASIBLE, _ALGORITHM), conflict=conflict_in(problem, aside))
    if anything.values is not None and len(endless := _ray(problem, aside)):
        run.forget_best()
        run.record("Check", "Proved that no answer is the best")
        return PlainAnswer(Result(Status.UNBOUNDED, _ALGORITHM), endless=endless)
    if found.values is not None:
        return _with_values(problem, found, run)
    causes = () if run.over else (_TOO_FINE,)
    return PlainAnswer(Result(Status.NO_PLAN, _ALGORITHM, bound=run.as_shown(found.bound), causes=causes))


def _with_values(problem: PlainProblem, found: Answer, run: Run) -> PlainAnswer:
    assert found.values is not None
    values = tidy(np.clip(found.values, problem.lower, problem.upper))
    is_dust = np.abs(values) < ROUNDING * min(np.abs(values).max(), 1)
    values = np.where(is_dust, 0.0, values)
    terms = problem.weights * values
    value = math.fsum([*terms.tolist(), problem.constant])
    cost = problem.sense * value
    turnover = np.abs(terms).sum() + abs(problem.constant)
    is_closed = found.bound >= min(cost, found.objective) - (SUM_ROUNDING * turnover or DUST)
    bound = cost if is_closed else found.bound
    run.forget_best()
    run.record("HiGHS", "Ended", cost, bound)
    status = Status.OPTIMAL if bound >= run.good_enough(cost) else Status.FEASIBLE
    result = Result(status, _ALGORITHM, objective=value + 0.0, bound=run.as_shown(bound))
    return PlainAnswer(result, values, None if found.duals is None else 0.0 - found.duals)


def _ray(problem: PlainProblem, run: Run) -> Ints:
    """The columns of a direction in which the objective gets better and no limit comes nearer."""
    directions = replace(
        problem.with_fractions(),
        constant=0.0,
        lower=np.where(np.isfinite(problem.lower), 0.0, -1.0),
        upper=np.where(np.isfinite(problem.upper), 0.0, 1.0),
        row_lower=np.where(np.isfinite(problem.row_lower), 0.0, -np.inf),
        row_upper=np.where(np.isfinite(problem.row_upper), 0.0, np.inf),
    )
    best = optimise(directions.for_engine(), run)
    if best.values is None or best.objective >= -NO_PRICE * np.abs(problem.weights * best.values).sum():
        return np.empty(0, np.intp)
    return np.flatnonzero(np.abs(best.values) > ENGINE)
