"""The outcome of a run in plain words."""

from lanebook.problems import ERROR
from lanebook.results.attempt import Attempt
from lanebook_solvers.model.result import Status
from lanebook_solvers.model.wording import counted

_WORDS_FOR = {
    "cost": ("the cheapest", "be cheaper", "the cost can fall without end, so no plan is the cheapest"),
    "delivered": ("the most", "deliver more", "the flow can grow without end, so no plan is the best"),
    "profit": ("the most profitable", "earn more", "the profit can grow without end, so no plan is the best"),
}
_OF_A_SAVED_MODEL = "the best", "be better", "the objective can improve without end, so no plan is the best"


def percent(share: float) -> str:
    if 0 < share < 1e-6:
        return "under 0.0001%"
    return f"{share * 100:.2g}%" if share < 0.1 else f"{share:.0%}"


def verdict(attempt: Attempt) -> str:
    """A plan is only as good as the reading of its input, so the line says when that is in doubt."""
    count = attempt.warning_count
    if not (count and attempt.succeeded):
        return _outcome(attempt)
    return f"{_outcome(attempt)} Check {counted(count, 'warning')} before you rely on it."


def _outcome(attempt: Attempt) -> str:
    plan = attempt.plan
    status = attempt.status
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
        rules = "constraint of the saved Solver model" if attempt.saved else "demand and limit"
        return f"Infeasible: no plan meets every {rules}.{partial}"
    settings = attempt.settings
    assert settings is not None
    words = _WORDS_FOR[settings.objective.figure]
    best, better, endless = _OF_A_SAVED_MODEL if attempt.saved else words
    if status is Status.UNBOUNDED:
        return f"Unbounded: {endless}."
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
