"""Solves each scenario, and gathers their results beside that of the base."""

import threading
from dataclasses import replace

from lanebook.problems import ERROR, WARNING, Problem
from lanebook.reading.inputs import Inputs
from lanebook.results.attempt import Attempt
from lanebook.results.scenario_result import ScenarioResult, result_of_plan
from lanebook.running.defects import describe_defect
from lanebook.running.pools.task_pool import TaskPool
from lanebook.running.steps import NothingMoreError, steps_of
from lanebook.scenarios.applying import with_scenario
from lanebook.scenarios.sheet import Scenario
from lanebook_solvers.model.result import Status

_MOST_PROBLEMS_EACH = 10


def solve_scenario(inputs: Inputs, scenario: Scenario, stop: threading.Event | None) -> ScenarioResult:
    """The task that pools run."""
    result = Attempt(scenario=scenario.name)
    with steps_of(result) as steps:
        changed = with_scenario(inputs, scenario, steps.problems)
        if steps.problems.error_count:
            raise NothingMoreError
        model = steps.read(changed)
        steps.solve(model, None, stop)
        steps.report(model)
    return _kept_of(scenario.name, result)


def add_outcomes(base: Attempt, scenarios: list[Scenario], pool: TaskPool, stop: threading.Event | None) -> None:
    """The pool must have been started on the scenarios."""
    is_name_taken = any(scenario.name.casefold() == "base" for scenario in scenarios)
    first = _kept_of("Base, as typed" if is_name_taken else "Base", base)
    base.outcomes = [first.against(first)]
    known = set(base.problems)
    for scenario, answer in zip(scenarios, pool.results(stop), strict=True):
        outcome = _as_result(scenario.name, answer)
        base.outcomes.append(outcome.against(first))
        new = [problem for problem in outcome.problems if problem not in known]
        base.problems += [_told_of(outcome, problem) for problem in new[:_MOST_PROBLEMS_EACH]]


def _kept_of(name: str, attempt: Attempt) -> ScenarioResult:
    problems = list(attempt.problems)
    if attempt.model is None or attempt.plan is None or attempt.plan.cost is None:
        return ScenarioResult(name, attempt.status or Status.ERROR, problems)
    return result_of_plan(name, attempt.model, attempt.plan, problems)


def _as_result(name: str, answer: ScenarioResult | Exception | None) -> ScenarioResult:
    if answer is None:
        return ScenarioResult(name, Status.NO_PLAN, [Problem(ERROR, "", "The run was stopped before its turn.")])
    if isinstance(answer, Exception):
        return ScenarioResult(name, Status.ERROR, [Problem(ERROR, "", describe_defect(answer))])
    return answer


def _told_of(outcome: ScenarioResult, problem: Problem) -> Problem:
    """That a scenario has no plan is an answer, not a fault."""
    is_fault = outcome.status in (Status.INVALID, Status.ERROR)
    severity = WARNING if problem.severity == ERROR and not is_fault else problem.severity
    return replace(problem, severity=severity, message=f'In the scenario "{outcome.name}": {problem.message}')
