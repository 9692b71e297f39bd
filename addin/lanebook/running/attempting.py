"""The three kinds of run, each made of the same `Steps`. The ribbon, the command line and the API all come here."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lanebook.cells.grids import Book
from lanebook.problems import InputError, Problems, UntouchableError
from lanebook.reading.inputs import Inputs
from lanebook.results.attempt import Attempt
from lanebook.running.comparing import add_outcomes, solve_scenario
from lanebook.running.fingerprint import run_digest, values_digest
from lanebook.running.pools.task_pool import TaskPool
from lanebook.running.request import Request
from lanebook.running.steps import NothingMoreError, Steps, steps_of
from lanebook.scenarios.applying import with_scenario
from lanebook.scenarios.sheet import Scenario, report_remarks, scenario_named, scenarios_in

_OpenBook = Callable[[], Book]


def attempt(open_book: _OpenBook, request: Request) -> Attempt:
    """Never raises: faults and defects are in the answer."""
    result = Attempt()
    if request.check_only:
        _check(result, open_book, request)
    elif request.pool:
        _solve_all(result, open_book, request, request.pool)
    else:
        _solve_one(result, open_book, request)
    return result


def _solve_one(result: Attempt, open_book: _OpenBook, request: Request) -> None:
    """The base, or one scenario in its place."""
    with steps_of(result) as steps:
        inputs = _tables_to_solve(steps, open_book, request)
        if request.scenario is not None:
            inputs = _as_in_scenario(steps, inputs, request.scenario)
        model = steps.read(inputs)
        steps.solve(model, request.progress, request.stop)
        steps.report(model)


def _check(result: Attempt, open_book: _OpenBook, request: Request) -> None:
    with steps_of(result) as steps:
        inputs = _tables_to_solve(steps, open_book, request)
        report_remarks(inputs.scenarios, steps.problems)
        model = steps.read(inputs)
        steps.check(model)
        with result.timing("solve"):
            _warn_of_faulty_scenarios(inputs, steps.problems)


def _solve_all(result: Attempt, open_book: _OpenBook, request: Request, open_pool: Callable[[], TaskPool]) -> None:
    """The base here, while the pool works on the scenarios."""
    scenarios: list[Scenario] = []
    with steps_of(result) as steps:
        inputs = _tables_to_solve(steps, open_book, request)
        report_remarks(inputs.scenarios, steps.problems)
        with result.timing("read"), _leaving_the_book_alone(result):
            if inputs.scenarios or request.needs_scenarios:
                scenarios = scenarios_in(inputs.scenarios)
            pool = open_pool()
            if scenarios and not steps.problems.error_count:
                pool.start(solve_scenario, inputs, scenarios)
        model = steps.read(inputs)
        steps.solve(model, request.progress, request.stop, pool.solve)
        steps.report(model)
    if not (scenarios and result.plan):
        return
    # A block of its own, since the base's problems must be complete before the scenarios' are compared with them.
    with steps_of(result):
        if request.meanwhile:
            with result.timing("write"):
                request.meanwhile(result)
        with result.timing("solve"):
            add_outcomes(result, scenarios, pool, request.stop)


def _tables_to_solve(steps: Steps, open_book: _OpenBook, request: Request) -> Inputs:
    """Ends the run if there are none, or if a saved Solver model is solved in their place."""
    inputs = _find_if_changed(steps, open_book, request)
    if steps.saved:
        from lanebook.running.weighing import weigh

        inputs = weigh(steps, steps.saved, inputs, request)
    if inputs is None:
        raise NothingMoreError
    return inputs


def _find_if_changed(steps: Steps, open_book: _OpenBook, request: Request) -> Inputs | None:
    """Takes the digest of all that was looked at, even if it was faulty, and ends the run if that is the known one."""
    result = steps.result
    call = run_digest(request.settings, request.scenario)
    inputs = None
    with result.timing("read"):
        try:
            inputs = steps.find(open_book, request.settings, request.folders)
        except InputError as error:
            # What could not be loaded is on no sheet, so the fault stands in for it.
            call += ascii(error).encode()
            if isinstance(error, UntouchableError) or not steps.saved:
                raise
            steps.problems.error(error.where, error.message)
        finally:
            if steps.locator:
                result.values_digest = values_digest(steps.locator.loaded(), call + _saved_digest(steps))
    if result.values_digest == request.unless_values:
        raise NothingMoreError
    return inputs


def _saved_digest(steps: Steps) -> bytes:
    return values_digest(steps.saved.sheets_read(), steps.saved.facts()).encode() if steps.saved else b""


def _as_in_scenario(steps: Steps, inputs: Inputs, name: str) -> Inputs:
    report_remarks(inputs.scenarios, steps.problems)
    with steps.result.timing("read"), _leaving_the_book_alone(steps.result):
        scenario = scenario_named(inputs.scenarios, name)
        changed = with_scenario(inputs, scenario, steps.problems)
    steps.result.scenario = scenario.name
    return changed


@contextmanager
def _leaving_the_book_alone(result: Attempt) -> Iterator[None]:
    """A fault of the call, such as a misspelt scenario, is no reason to remove the plan that is there."""
    try:
        yield
    except InputError as error:
        if isinstance(error.where, str):
            result.may_write = False
        raise


def _warn_of_faulty_scenarios(inputs: Inputs, problems: Problems) -> None:
    """Their faults are only warnings, since Solve does not need them."""
    if not inputs.scenarios:
        return
    trial = Attempt()
    with steps_of(trial) as steps:
        for scenario in scenarios_in(inputs.scenarios):
            with_scenario(inputs, scenario, steps.problems)
    for problem in trial.problems:
        problems.warn(problem._cell or problem.where, problem.message)
