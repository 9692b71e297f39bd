"""The only module that touches HiGHS."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from lanebook_solvers.engines.linear_model import Matrices
from lanebook_solvers.model.arrays import Flags, Floats
from lanebook_solvers.model.tolerances import ENGINE

_Status = highspy.HighsModelStatus
_PRIMAL_SIMPLEX = 4
_LARGEST_INT = 2**31 - 1

_TRIFLE = 10 * ENGINE
"""What HiGHS can save by using up its tolerances, as a share of a usual cost."""

# HiGHS's tolerances are absolute, so costs are scaled into these ranges. The last of them prevails.
_LARGEST_USUAL_COST = 1e4
_SMALLEST_COST = 1e-3
_LARGEST_COST = 1e13


@dataclass(frozen=True, eq=False)
class Job:
    """The model must have a finite optimum or no solution: unbounded networks are caught beforehand."""

    model: Matrices
    seconds: float
    gap: float
    seed: int
    start: Floats | None = None
    node_limit: int | None = None
    wants_basis: bool = False
    interior: bool = False
    """Whether to solve a linear model by the interior point method, which still ends on a basis."""
    cutoff: float = math.inf
    """For a model with whole columns: solutions that cost more are of no interest, and no bound will pass it."""


@dataclass(frozen=True, eq=False)
class Answer:
    """An infinite `bound` proves that there is no solution."""

    values: Floats | None = None
    objective: float = math.inf
    bound: float = -math.inf
    duals: Floats | None = None
    """By row, at a linear optimum: what raising it by one adds to the objective."""
    basic: Flags | None = None
    """By column and then by row, if the job asks for the basis."""


def run_job(job: Job, report: Callable[[Answer], None], stopped: Callable[[], bool]) -> Answer:
    """Solve in this process. `report` gets each better solution, and news of the bound without one."""
    model = job.model
    if not len(model.cost):
        return _without_columns(model)
    if (model.lower > model.upper).any():
        return Answer(bound=math.inf)
    scale = _cost_scale(model.cost)
    highs = _load(job, scale)
    _listen(highs, scale, report, stopped)
    highs.run()
    answer = _answer(highs, job, scale)
    return replace(answer, bound=min(answer.bound, job.cutoff))


def _without_columns(model: Matrices) -> Answer:
    """Every row sums to zero, and holds or does not."""
    holds = (model.row_lower <= 0).all() and (model.row_upper >= 0).all()
    if not holds:
        return Answer(bound=math.inf)
    row_count = len(model.row_lower)
    return Answer(np.empty(0), model.offset, model.offset, np.zeros(row_count), np.ones(row_count, bool))


def _answer(highs: Any, job: Job, scale: float) -> Answer:
    status = highs.getModelStatus()
    if status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):
        return Answer(bound=math.inf)
    info = highs.getInfo()
    solution = highs.getSolution()
    objective = info.objective_function_value / scale
    is_linear = not job.model.whole.any()
    if is_linear and status == _Status.kOptimal:
        duals = np.array(solution.row_dual) / scale
        basic = _basic(highs) if job.wants_basis else None
        return Answer(np.array(solution.col_value), objective, objective, duals, basic)

    bound = -math.inf
    # Only the status proves that there is no solution, never an infinite bound from HiGHS.
    if not is_linear and info.mip_dual_bound < math.inf:
        bound = info.mip_dual_bound / scale
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Answer(bound=bound)
    return Answer(np.array(solution.col_value), objective, bound)


def settle(job: Job, answer: Answer) -> Answer:
    """Round the whole columns and solve for the rest again, since a switch just off 0 lets goods through unpaid."""
    model = job.model
    if answer.values is None or not model.whole.any():
        return answer
    rounded = np.round(answer.values)
    fixed = replace(
        model,
        lower=np.where(model.whole, rounded, model.lower),
        upper=np.where(model.whole, rounded, model.upper),
        whole=np.zeros_like(model.whole),
    )
    again = run_job(
        replace(job, model=fixed, seconds=math.inf, start=None, cutoff=math.inf), lambda _: None, lambda: False
    )
    # HiGHS may have saved a trifle by using up its tolerances. Its bound is then too low by as much.
    saved = again.objective - answer.objective
    bound = answer.bound
    if _is_trifle(saved, model):
        bound += saved
    return Answer(again.values, again.objective, min(bound, again.objective))


def _is_trifle(saved: float, model: Matrices) -> bool:
    costs = np.abs(model.cost[(model.cost != 0) & ~model.whole])
    if not len(costs):
        return False
    usual_cost = np.quantile(costs, 0.5, method="lower")
    return bool(0 < saved <= _TRIFLE * usual_cost)


class GrowingLp:
    """A linear model that gains columns and rows between solves, each of which starts from the basis of the last.

    `terms` are compressed sparse matrices, with a row for each new column or row.
    """

    def __init__(self, row_lower: Floats, row_upper: Floats, usual_costs: Floats) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._scale = _cost_scale(usual_costs)
        self._row_count = len(row_lower)
        options: dict[str, Any] = {
            "output_flag": False,
            "presolve": "off",
            "simplex_scale_strategy": 0,
            "primal_feasibility_tolerance": ENGINE,
            "dual_feasibility_tolerance": ENGINE,
        }
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        self._highs.addRows(len(row_lower), row_lower, row_upper, 0, np.zeros(len(row_lower), np.int32), [], [])

    def add_columns(self, cost: Floats, upper: Floats, terms: Any) -> None:
        self._highs.addCols(len(cost), cost * self._scale, np.zeros(len(cost)), upper, *_compressed(terms))

    def add_rows(self, upper: Floats, terms: Any) -> None:
        self._highs.addRows(len(upper), np.full(len(upper), -np.inf), upper, *_compressed(terms))

    def change_columns(self, cost: Floats, upper: Floats) -> None:
        count = len(cost)
        every = np.arange(count, dtype=np.int32)
        self._highs.changeColsCost(count, every, cost * self._scale)
        self._highs.changeColsBounds(count, every, np.zeros(count), upper)

    def solve(self, stopped: Callable[[], bool]) -> Answer:
        """The model must be feasible. The answer is empty if it was stopped, or if the objective has no lower end."""
        highs = self._highs
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(stopped()))
        highs.run()
        highs.cbSimplexInterrupt.clear()
        # New columns leave the basis feasible, which suits the primal method.
        highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        status = highs.getModelStatus()
        if status == _Status.kModelEmpty:
            return Answer(np.empty(0), 0.0, 0.0, np.zeros(self._row_count))
        if status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible, _Status.kInterrupt):
            return Answer()
        if status != _Status.kOptimal:
            raise RuntimeError(f"HiGHS ended with the status {status.name}")
        solution = highs.getSolution()
        objective = highs.getInfo().objective_function_value / self._scale
        duals = np.array(solution.row_dual) / self._scale
        return Answer(np.array(solution.col_value), objective, objective, duals)


def _compressed(terms: Any) -> tuple[int, Any, Any, Floats]:
    return terms.nnz, terms.indptr[:-1].astype(np.int32), terms.indices.astype(np.int32), terms.data


def _basic(highs: Any) -> Flags:
    basis = highs.getBasis()
    return np.array([each == highspy.HighsBasisStatus.kBasic for each in (*basis.col_status, *basis.row_status)], bool)


def _cost_scale(cost: Floats) -> float:
    """A power of two that lifts small costs clear of HiGHS's absolute tolerances, as far as large ones allow."""
    sizes = np.abs(cost[cost != 0])
    if not len(sizes):
        return 1.0
    usual = np.median(sizes)
    at_least = max(1 / usual, _SMALLEST_COST / sizes.min())
    preferred = min(1.0, _LARGEST_USUAL_COST / usual)
    at_most = _LARGEST_COST / sizes.max()
    scale = min(max(preferred, at_least), at_most)
    # Scaling by a power of two rounds nothing.
    return float(2.0 ** np.floor(np.log2(scale)))


def _load(job: Job, scale: float) -> Any:
    model = job.model
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    options: dict[str, Any] = {
        "output_flag": False,
        "time_limit": float(job.seconds),
        "mip_rel_gap": float(job.gap),
        "mip_abs_gap": 0.0,
        "primal_feasibility_tolerance": ENGINE,
        "mip_feasibility_tolerance": ENGINE,
        "random_seed": job.seed % (_LARGEST_INT + 1),
        "mip_max_nodes": job.node_limit or _LARGEST_INT,
        "solver": "ipm" if job.interior else "choose",
    }
    if model.whole.any():
        options["objective_bound"] = job.cutoff * scale
    for name, value in options.items():
        highs.setOptionValue(name, value)
    loaded = highs.passModel(
        len(model.cost),
        len(model.row_lower),
        len(model.value),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        model.offset * scale,
        model.cost * scale,
        model.lower,
        model.upper,
        model.row_lower,
        model.row_upper,
        model.start.astype(np.int32),
        model.row.astype(np.int32),
        model.value,
        model.whole.astype(np.int32),
    )
    if loaded == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS rejected the model")
    if job.start is not None and model.whole.any():
        known = np.flatnonzero(~np.isnan(job.start))
        highs.setSolution(len(known), known.astype(np.int32), job.start[known])
    return highs


def _listen(highs: Any, scale: float, report: Callable[[Answer], None], stopped: Callable[[], bool]) -> None:
    best_bound = -math.inf

    def improved(event: Any) -> None:
        news = event.data_out
        report(Answer(np.array(news.mip_solution), news.objective_function_value / scale, best_bound))

    def paused(event: Any) -> None:
        event.interrupt(stopped())

    def searched(event: Any) -> None:
        nonlocal best_bound
        bound = event.data_out.mip_dual_bound / scale
        if best_bound < bound < math.inf:
            best_bound = bound
            report(Answer(bound=bound))
        paused(event)

    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(searched)
    highs.cbSimplexInterrupt.subscribe(paused)
