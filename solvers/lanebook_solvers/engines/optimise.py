"""Solves a `LinearModel` within a run's time limit, and logs its progress."""

import math
from collections.abc import Callable
from dataclasses import replace

from lanebook_solvers.engines.highs import Answer, Job, run_job, settle
from lanebook_solvers.engines.linear_model import LinearModel
from lanebook_solvers.engines.worker import Worker, run_apart
from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.run import Run

_TERMS_WORTH_A_PROCESS = 30_000
_SECONDS_BETWEEN_BOUNDS = 1.0

_SHARE_OF_GAP = 0.999
"""HiGHS stops slightly inside Gap, so that its proof survives the verifier's own sum of the costs."""


def optimise(
    model: LinearModel,
    run: Run,
    start: Floats | None = None,
    node_limit: int | None = None,
    bound_cap: float = math.inf,
    *,
    apart: bool = False,
    worker: Worker | None = None,
    seconds: float = math.inf,
    cutoff: float = math.inf,
    true_costs: bool = True,
    wants_basis: bool = False,
    interior: bool = False,
    on_plan: Callable[[float, Floats], None] | None = None,
) -> Answer:
    """`start` may leave columns open as NaN. The log shows no bound above `bound_cap`, and only `true_costs`.

    `on_plan` gets the objective and the values of each better solution on the way. A `worker` spares starting a
    process, but is closed if the run ends first. HiGHS itself stops after `seconds`.
    """
    if run.over:
        return Answer()
    units = model.units
    logged_at = run.seconds
    # What has been reported so far is the answer if the worker has to be ended.
    best = Answer()

    def report(news: Answer) -> None:
        nonlocal logged_at, best
        if news.values is None:
            best = replace(best, bound=min(news.bound, cutoff))
            if run.seconds <= logged_at + _SECONDS_BETWEEN_BOUNDS:
                return
            action = "Raised the bound"
        else:
            best = replace(news, bound=min(news.bound, cutoff))
            if on_plan:
                on_plan(news.objective, news.values * units)
            action = "Found a plan"
        cost = news.objective if true_costs else math.inf
        run.record("HiGHS", action, cost, min(news.bound, bound_cap))
        logged_at = run.seconds

    job = Job(
        model.matrices(),
        seconds=min(seconds, run.seconds_left),
        gap=run.options.gap * _SHARE_OF_GAP,
        seed=run.options.seed,
        start=None if start is None else start / units,
        node_limit=node_limit,
        wants_basis=wants_basis,
        interior=interior,
        cutoff=cutoff,
    )
    if worker:
        answer = worker.run(run_job, job, report, lambda: run.over) or best
    elif apart or len(job.model.value) > _TERMS_WORTH_A_PROCESS:
        answer = run_apart(run_job, job, report, lambda: run.over) or best
    else:
        answer = run_job(job, report, lambda: run.over)
    answer = settle(job, answer)
    if answer.values is None:
        return answer
    duals = None if answer.duals is None else answer.duals / model.row_units
    return replace(answer, values=answer.values * units, duals=duals)
