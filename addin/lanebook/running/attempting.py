"""One run from a book to a verified plan. The ribbon, the command line and the Python API all take this road."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lanebook.cells.grids import Book
from lanebook.hosts.linked_files import LinkedFiles
from lanebook.layout.locate import Locator
from lanebook.problems import ERROR, WARNING, InputError, Problem, Problems, UntouchableError
from lanebook.reading.assembly import read_model
from lanebook.reading.inputs import Inputs, find_inputs
from lanebook.reading.model import Model
from lanebook.reading.settings import read_overrides
from lanebook.results.json_records import STEPS
from lanebook.running.defects import describe_defect
from lanebook.running.fingerprint import Fingerprint, run_digest, values_digest
from lanebook.running.pools.task_pool import Pool
from lanebook.scenarios.applying import with_scenario
from lanebook.scenarios.sheet import Scenario, report_remarks, scenario_named, scenarios_in
from lanebook_solvers.plan import Plan, Status
from lanebook_solvers.registry import RefusalError
from lanebook_solvers.run import Progress
from lanebook_solvers.solve import check, solve

if TYPE_CHECKING:
    from lanebook.results.scenario_result import Outcome


class _NothingMoreError(Exception):
    """Ends an attempt whose faults, if any, have been reported."""


@dataclass(frozen=True)
class Request:
    settings: Mapping[str, Any] = field(default_factory=dict)
    """They override the workbook's."""
    folders: Iterable[Path] = ()
    """Where CSV files that Settings names may lie. Their names start from the first."""
    scenario: str | None = None
    """Solved in place of the base."""
    pool: Callable[[], Pool] | None = None
    """With a pool, every scenario is solved beside the base. It is asked for only when needed, and not closed."""
    needs_scenarios: bool = True
    meanwhile: Callable[["Attempt"], None] | None = None
    """Called once the base is solved, while the pool is still busy."""
    check_only: bool = False
    unless_values: str | None = None
    """Nothing is solved if the inputs have this digest."""
    progress: Progress | None = None
    stop: threading.Event | None = None


@dataclass
class Attempt:
    """`status` is None for sound input that was only checked."""

    status: Status | None = None
    problems: list[Problem] = field(default_factory=list)
    model: Model | None = None
    plan: Plan | None = None
    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STEPS, 0.0))
    may_write: bool = False
    """False where the call or the file itself is at fault, and the workbook must stay as it is."""
    diverted: str | None = None
    """Why the results are not where they were meant to go."""
    scenario: str | None = None
    outcomes: list["Outcome"] = field(default_factory=list)
    """Of the base, and then of each scenario."""
    has_tables: bool = False
    """Whether anything in the book looks like a model."""
    files: LinkedFiles = field(default_factory=LinkedFiles)
    values_digest: str | None = None
    fingerprint: Fingerprint | None = None

    @property
    def succeeded(self) -> bool:
        return self.status in (None, Status.OPTIMAL, Status.FEASIBLE)

    @property
    def overall_status(self) -> Status | None:
        """The base's, unless a scenario is faulty."""
        statuses = {outcome.status for outcome in self.outcomes}
        return next((each for each in (Status.ERROR, Status.INVALID) if each in statuses), self.status)

    @contextmanager
    def timing(self, step: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[step] += time.perf_counter() - started

    @contextmanager
    def collecting(self) -> Iterator[Problems]:
        """Whatever goes wrong in the block ends up in this attempt, and is not raised."""
        problems = Problems()
        try:
            yield problems
        except _NothingMoreError:
            pass
        except InputError as error:
            problems.error(error.where, error.message)
            self.may_write &= not isinstance(error, UntouchableError)
        except RefusalError as refusal:
            assert self.model is not None
            problems.error(self.model.settings.where("Algorithm"), str(refusal))
        except Exception as error:
            self.fail(error)
        if self.status is None and problems.error_count:
            self.status = Status.INVALID
        self.problems += problems

    def fail(self, error: Exception) -> None:
        """Record a defect in Lanebook. No plan is kept."""
        self.status, self.plan, self.outcomes, self.fingerprint = Status.ERROR, None, [], None
        self.problems.insert(0, Problem(ERROR, "", describe_defect(error)))


def attempt(open_book: Callable[[], Book], request: Request) -> Attempt:
    result, scenarios, pool = Attempt(), list[Scenario](), None
    with result.collecting() as problems:
        with result.timing("read"):
            inputs = _find(result, open_book, request, problems)
            if inputs is None or result.values_digest == request.unless_values:
                raise _NothingMoreError
            if request.pool or request.check_only or request.scenario is not None:
                report_remarks(inputs.scenarios, problems)
            with _leaving_the_book_alone(result):
                if request.scenario is not None:
                    scenario = scenario_named(inputs.scenarios, request.scenario)
                    inputs, result.scenario = with_scenario(inputs, scenario, problems), scenario.name
                if request.pool and (inputs.scenarios or request.needs_scenarios):
                    scenarios = scenarios_in(inputs.scenarios)
                pool = request.pool() if request.pool else None
            if pool and scenarios and not problems.error_count:
                from lanebook.results.scenario_result import solve_scenario

                pool.start(solve_scenario, inputs, scenarios)
            result.model = read_model(inputs, problems)
        with result.timing("solve"):
            if result.model and request.check_only:
                check(result.model.network, result.model.settings.options)
                _check_scenarios(inputs, problems)
            elif result.model:
                _solve(result, problems, request, pool)
    if pool and scenarios and result.plan:
        from lanebook.running.comparing import add_outcomes

        with result.collecting():
            with result.timing("write"):
                if request.meanwhile:
                    request.meanwhile(result)
            with result.timing("solve"):
                add_outcomes(result, scenarios, pool, request.stop)
    return result


def attempt_scenario(inputs: Inputs, scenario: Scenario, stop: threading.Event | None) -> Attempt:
    result = Attempt(scenario=scenario.name)
    with result.collecting() as problems:
        changed = with_scenario(inputs, scenario, problems)
        result.model = None if problems.error_count else read_model(changed, problems)
        if result.model:
            _solve(result, problems, Request(stop=stop), None)
    return result


def _find(result: Attempt, open_book: Callable[[], Book], request: Request, problems: Problems) -> Inputs | None:
    overrides = read_overrides(request.settings, problems)
    if problems.error_count:
        raise _NothingMoreError
    result.files = LinkedFiles(request.folders)
    locator, result.may_write = Locator(open_book(), problems, result.files), True
    run = run_digest(request.settings, request.scenario)
    try:
        return find_inputs(locator, overrides)
    except InputError as error:
        run += ascii(error).encode()
        raise
    finally:
        result.has_tables, result.values_digest = locator.has_found_tables, values_digest(locator.loaded(), run)


@contextmanager
def _leaving_the_book_alone(result: Attempt) -> Iterator[None]:
    """A fault of the call, such as a misspelt scenario, is no reason to remove the plan that is there."""
    try:
        yield
    except InputError as error:
        result.may_write &= not isinstance(error.where, str)
        raise


def _check_scenarios(inputs: Inputs, problems: Problems) -> None:
    """Their faults are only warnings, since Solve does not need them."""
    found = Attempt()
    with found.collecting() as faults:
        for scenario in scenarios_in(inputs.scenarios) if inputs.scenarios else ():
            with_scenario(inputs, scenario, faults)
    for problem in found.problems:
        problems.warn(problem._cell or problem.where, problem.message)


def _solve(result: Attempt, problems: Problems, request: Request, pool: Pool | None) -> None:
    model = result.model
    assert model is not None
    result.plan = plan = (pool.solve if pool else solve)(
        model.network, model.settings.options, request.progress, request.stop
    )
    result.status = plan.status
    for severity, findings in ((ERROR, plan.causes), (WARNING, plan.warnings)):
        for finding in findings:
            problems.add(severity, model.cell_of(finding), finding.message)
    if plan.status is Status.NO_PLAN and not plan.causes:
        remedy = "Let it run longer" if plan.interrupted else "Raise Time limit"
        problems.error(
            model.settings.where("Time limit"),
            f"No plan was found in the time allowed. {remedy}, or set a Shortage cost.",
        )
