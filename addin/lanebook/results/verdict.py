"""The outcome of a run in plain words."""

from lanebook.attempt import Attempt
from lanebook.problems import ERROR
from lanebook_solvers.plan import Status
from lanebook_solvers.wording import counted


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
    if status is Status.UNBOUNDED:
        return "Unbounded: the cost can fall without end, so no plan is the cheapest."
    if status is Status.NO_PLAN:
        return f"No plan: {stopped.lower()} before one was found. One may still exist."
    margin = (
        "How far it is from the cheapest is not known"
        if plan.gap is None
        else f"No plan can be cheaper by more than {percent(plan.gap).removeprefix('under ')}"
    )
    if status is Status.OPTIMAL:
        return f"Optimal. {margin}." if plan.gap else "Optimal. No plan can be cheaper."
    assert attempt.model is not None
    in_time = attempt.seconds["solve"] < attempt.model.settings["Time limit"] and not plan.interrupted
    return f"Feasible, but not proven optimal. {margin}." + ("" if in_time else f" {stopped}.")
