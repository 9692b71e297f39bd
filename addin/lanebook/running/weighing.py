"""Which governs a run: the tables that were found by guessing, or the workbook's saved Solver model."""

import time
from dataclasses import replace
from typing import NoReturn

from lanebook.problems import InputError, Problems
from lanebook.reading.inputs import Inputs
from lanebook.results.attempt import Attempt
from lanebook.running.request import Request
from lanebook.running.saved_side import SavedSide
from lanebook.running.steps import NothingMoreError, Steps, steps_of
from lanebook.saved.answer import SavedPlan
from lanebook.saved.choice import SILENCE, tell_unused
from lanebook.saved.definition import Aim, BrokenModelError
from lanebook.saved.remarks import figure, remark_on_the_model
from lanebook.saved.tracing import Traced
from lanebook.schema.settings import MODEL_SHEET, SETTING_FIELDS
from lanebook_solvers.model.result import Result, Status
from lanebook_solvers.model.tolerances import BOUND_SLACK

_FOR_ANY_MODEL = ("Time limit", "Gap", "Seed", "Unit", "Currency", "Decimal mark", "Format", "Ignore", MODEL_SHEET)
"""The settings that a saved model heeds. The others change what the tables mean, or how a network is solved."""
_NEVER_GUESSED = ("Constraints", "Products", "Turns", "Curves", "Attributes")


def weigh(steps: Steps, side: SavedSide, inputs: Inputs | None, request: Request) -> Inputs | None:
    """Gives the tables to go on with. If the saved model governs, it is solved here and the run ends."""
    if isinstance(side.fault, BrokenModelError) and inputs:
        side.problems.warn(side.fault.where, f"{side.fault.message} The tables were read without its check.")
    elif side.fault:
        side.problems.error(side.fault.where, f"{side.fault.message}{_way_out(side.fault, inputs)}")
        if not isinstance(side.fault, BrokenModelError):
            steps.problems = Problems()
    elif side.traced and side.problems.error_count:
        steps.problems = Problems()
        inputs = None
    elif side.traced:
        _compare(steps, side, side.traced, inputs if not steps.problems.error_count else None, request)
    for problem in side.problems:
        steps.problems.add(problem.severity, problem._cell or problem.where, problem.message)
    return None if side.fault and side.problems.error_count else inputs


def _way_out(fault: InputError, inputs: Inputs | None) -> str:
    return f" {SILENCE} to solve the tables alone." if inputs and MODEL_SHEET not in fault.message else ""


def _compare(steps: Steps, side: SavedSide, traced: Traced, inputs: Inputs | None, request: Request) -> None:
    """Returns if the tables govern."""
    result = steps.result
    where = traced.definition.objective
    with result.timing("read"):
        inputs = inputs if inputs and _is_sound(inputs) else None
    if inputs and inputs.layout.tables.keys() & _NEVER_GUESSED:
        tell_unused([traced.definition.sheet], side.problems)
        return
    remark_on_the_model(traced, side.problems)
    if inputs and request.check_only:
        side.problems.note(where, "Solve will check the tables against the Solver model that is saved here.")
        return
    if request.check_only:
        _let_it_govern(steps, side, side.checked(), request)
    deadline = time.perf_counter() + side.settings["Time limit"]
    readings = _readings(inputs) if inputs else []
    with result.timing("solve"):
        # The tables go first and get half the time, so that a hard saved model still leaves two figures to tell.
        of_tables = _solved(readings[0], _left_until(deadline) / 2, request) if readings else None
        saved, plan = side.solve(_left_until(deadline), request.progress, request.stop)
        for number, reading in enumerate(readings):
            if number:
                of_tables = _solved(reading, _left_until(deadline), request)
            if of_tables and _agree(traced, plan, of_tables):
                steps.foresee(reading, of_tables)
                side.problems.note(where, f"The Solver model that is saved here agrees: it {_outcome(plan)} too.")
                return
    result.plan = plan
    disagreement = _disagreement(plan, of_tables) if of_tables else None
    _let_it_govern(steps, side, replace(saved, disagreement=disagreement), request)


def _let_it_govern(steps: Steps, side: SavedSide, saved: SavedPlan, request: Request) -> NoReturn:
    result = steps.result
    where = saved.traced.definition.objective
    _tell_what_has_no_effect(steps, side, request)
    if saved.disagreement:
        remedy = f"If it is out of date, mend it in Data > Solver. {SILENCE} to solve the tables instead."
        side.problems.warn(where, f"{saved.disagreement} {remedy}")
    else:
        fact = "No network could be read from the tables, so the Solver model that is saved here is used."
        side.problems.note(where, f"{fact} {SILENCE} to see what the tables lack.")
    steps.problems = side.problems
    result.saved = saved
    result.status = result.plan.status if result.plan else None
    raise NothingMoreError


def _left_until(deadline: float) -> float:
    return max(deadline - time.perf_counter(), 0)


def _is_sound(inputs: Inputs) -> bool:
    trial = Attempt()
    with steps_of(trial) as steps:
        steps.read(inputs)
    return trial.model is not None


def _readings(inputs: Inputs) -> list[Inputs]:
    """The tables as they stand come first. A planner who adds Sourcing single does not make them disagree."""
    settings = inputs.settings
    if not _others(inputs.settings.given):
        return [inputs]
    common = {name: value for name, value in settings.given.items() if name in _FOR_ANY_MODEL}
    return [replace(inputs, settings=replace(settings, given=common)), inputs]


def _others(given: dict[str, object]) -> list[str]:
    return [
        name for name, value in given.items() if name not in _FOR_ANY_MODEL and value != SETTING_FIELDS[name].default
    ]


def _solved(inputs: Inputs, seconds: float, request: Request) -> Result | None:
    given = inputs.settings.given | {"Time limit": seconds}
    trial = Attempt()
    with steps_of(trial) as steps:
        model = steps.read(replace(inputs, settings=replace(inputs.settings, given=given)))
        steps.solve(model, request.progress, request.stop)
    return trial.plan


def _agree(traced: Traced, saved: Result, tables: Result) -> bool:
    """Both are proven optimal, and neither is beyond the other's bound. A misreading too easily costs nothing."""
    if traced.definition.aim is not Aim.MIN or not (saved.status is tables.status is Status.OPTIMAL):
        return False
    if not saved.objective or tables.cost is None or tables.cost != tables.objective:
        return False
    assert saved.bound is not None
    assert tables.bound is not None
    slack = BOUND_SLACK * abs(saved.objective)
    return max(saved.bound, tables.bound) <= min(saved.objective, tables.cost) + slack


def _disagreement(saved: Result, tables: Result) -> str:
    return (
        f"The saved Solver model {_outcome(saved)}, and the network that Lanebook reads from the tables "
        f"{_outcome(tables)}. The saved model was used."
    )


def _outcome(result: Result) -> str:
    if result.objective is not None:
        proof = "" if result.status is Status.OPTIMAL else " (not proven optimal)"
        return f"gives {figure(result.objective)}{proof}"
    return "was not solved in time" if result.status is Status.NO_PLAN else f"is {result.status}"


def _tell_what_has_no_effect(steps: Steps, side: SavedSide, request: Request) -> None:
    for name in _others(side.settings.given):
        side.problems.warn(side.settings.where(name), f"{name} has no effect on a saved Solver model.")
    fact = "Scenarios change tables, and here the saved Solver model is used in their place."
    if request.scenario is not None or (request.pool and request.needs_scenarios):
        # The call is at fault, which is no reason to remove the plan that is there.
        steps.result.may_write = False
        steps.result.plan = None
        steps.problems = Problems()
        raise InputError("Scenarios", f"{fact} Solve says why. {SILENCE} to solve the tables.")
    assert steps.locator is not None
    if request.pool and (scenarios := steps.locator.scenarios()):
        side.problems.warn(scenarios.area.corner, f"These scenarios were not solved. {fact}")
