"""The outcome of a run in plain words."""

from lanebook.problems import ERROR
from lanebook.results.attempt import Attempt
from lanebook_solvers.model.result import Status
from lanebook_solvers.model.wording import counted


def percent(share: float) -> str:
    return "under 0.0001%" if 0 < share < 1e-6 else f"{share * 100:.2g}%" if share < 0.1 else f"{share:.0%}"


def verdict(attempt: Attempt) -> str:
    plan, status = attempt.plan, attempt.status
    if status is Status.INVALID:
        faults = sum(problem.severity == ERROR for problem in attempt.problems)
        return f"Not solved: the input has {counted(faults, 'fault')}."
    if status is Status.ERROR:
        return "Not solved: Lanebook itself failed. Your input was not changed."
    if plan is None:
        return "Checked: the input has no faults. It has not been solved."
    stopped = "The run was stopped" if plan.interrupted else "The time limit was reached"
    if status is Status.INFEASIBLE:
        partial = " What follows is a PARTIAL plan, which serves as much as it can." if plan.partial else ""
        return f"Infeasible: no plan meets every demand and limit.{partial}"
    assert attempt.model is not None
    settings = attempt.model.settings
    best, better = ("the most", "deliver more") if settings.max_flow else ("the cheapest", "be cheaper")
    if status is Status.UNBOUNDED:
        endless = "the flow can grow" if settings.max_flow else "the cost can fall"
        return f"Unbounded: {endless} without end, so no plan is {'the best' if settings.max_flow else best}."
    if status is Status.NO_PLAN:
        why = "none was found" if plan.causes else f"{stopped.lower()} before one was found"
        return f"No plan: {why}. One may still exist."
    margin = (
        f"How far it is from {best} is not known"
        if plan.gap is None
        else f"No plan can {better} by more than {percent(plan.gap).removeprefix('under ')}"
    )
    if status is Status.OPTIMAL:
        return f"Optimal. {margin}." if plan.gap else f"Optimal. No plan can {better}."
    in_time = attempt.seconds["solve"] < settings["Time limit"] and not plan.interrupted
    return f"Feasible, but not proven optimal. {margin}." + ("" if in_time else f" {stopped}.")
