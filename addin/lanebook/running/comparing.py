"""Gathers the outcomes of all scenarios beside that of the base."""

import threading
from dataclasses import replace

from lanebook.problems import ERROR, WARNING, Problem
from lanebook.results.scenario_result import Outcome, outcome_of
from lanebook.running.attempting import Attempt
from lanebook.running.defects import describe_defect
from lanebook.running.pools.task_pool import Pool
from lanebook.scenarios.sheet import Scenario
from lanebook_solvers.plan import Status

_MOST_PROBLEMS_EACH = 10


def add_outcomes(base: Attempt, scenarios: list[Scenario], pool: Pool, stop: threading.Event | None) -> None:
    """The pool must have been started on the scenarios."""
    names = {scenario.name.casefold() for scenario in scenarios}
    first = outcome_of("Base" if "base" not in names else "Base, as typed", replace(base, problems=list(base.problems)))
    base.outcomes = [first.against(first)]
    known = set(base.problems)
    for scenario, answer in zip(scenarios, pool.results(stop), strict=True):
        if answer is None:
            answer = Outcome(
                scenario.name, Status.NO_PLAN, [Problem(ERROR, "", "The run was stopped before its turn.")]
            )
        elif isinstance(answer, Exception):
            answer = Outcome(scenario.name, Status.ERROR, [Problem(ERROR, "", describe_defect(answer))])
        base.outcomes.append(answer.against(first))
        # That a scenario has no plan is an answer, not a fault.
        is_fault = answer.status in (Status.INVALID, Status.ERROR)
        base.problems += [
            replace(
                problem,
                severity=WARNING if problem.severity == ERROR and not is_fault else problem.severity,
                message=f'In the scenario "{scenario.name}": {problem.message}',
            )
            for problem in [problem for problem in answer.problems if problem not in known][:_MOST_PROBLEMS_EACH]
        ]
