"""The steps of one run: find, read, solve, report."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lanebook.cells.grids import Book
from lanebook.hosts.linked_files import LinkedFiles
from lanebook.layout.locate import Locator
from lanebook.problems import ERROR, WARNING, InputError, Problems, UntouchableError
from lanebook.reading.assembly import read_model
from lanebook.reading.inputs import Inputs, find_inputs
from lanebook.reading.model import Model
from lanebook.reading.settings import read_overrides
from lanebook.results.attempt import Attempt
from lanebook.running.defects import describe_defect
from lanebook.saved.choice import chosen_sheet
from lanebook.saved.models import SavedModels
from lanebook_solvers.algorithms.registry import RefusalError
from lanebook_solvers.model.result import Result, Status
from lanebook_solvers.model.run import Progress
from lanebook_solvers.solve import check, solve

if TYPE_CHECKING:
    from lanebook.running.saved_side import SavedSide


class NothingMoreError(Exception):
    """Ends a run whose faults, if any, have been reported."""


class Steps:
    """Each step notes what it learns in `result`, and ends the run if the next could not follow."""

    def __init__(self, result: Attempt) -> None:
        self.result = result
        self.problems = Problems()
        self.locator: Locator | None = None
        """Once the book is open. It knows which sheets were looked at."""
        self.saved: SavedSide | None = None
        """For a book that holds a saved Solver model."""
        self._foreseen: tuple[Inputs, Result] | None = None

    def find(
        self, open_book: Callable[[], Book], settings: Mapping[str, Any], folders: Iterable[Path]
    ) -> Inputs | None:
        """Which cells are which table. None if some are missing."""
        overrides = read_overrides(settings, self.problems)
        if self.problems.error_count:
            raise NothingMoreError
        files = LinkedFiles(folders)
        book = open_book()
        self.result.may_write = True
        models = SavedModels(book)
        if models.sheets:
            self.saved = _saved_side(book, overrides)
            book = self.saved.book
            models = self.saved.models
        self.locator = Locator(book, self.problems, files, models)
        try:
            inputs = find_inputs(self.locator, overrides)
        finally:
            self.result.has_tables = self.locator.has_found_tables or bool(self.saved and self.saved.traced)
            self.result.names_files = files.were_named
            self.result.linked_files = files.paths
        if inputs and not self.saved:
            chosen_sheet(models, inputs.settings, self.problems)
        return inputs

    def foresee(self, inputs: Inputs, plan: Result) -> None:
        """If these very inputs are read next, they need not be solved again."""
        self._foreseen = inputs, plan

    def read(self, inputs: Inputs) -> Model:
        if self._foreseen and self._foreseen[0] is not inputs:
            self._foreseen = None
        with self.result.timing("read"):
            self.result.model = read_model(inputs, self.problems)
        if self.result.model is None:
            raise NothingMoreError
        return self.result.model

    def check(self, model: Model) -> None:
        """In place of solving: whether the chosen algorithm would take the model."""
        with self.result.timing("solve"):
            check(model.network, model.settings.options)

    def solve(
        self,
        model: Model,
        progress: Progress | None,
        stop: threading.Event | None,
        solver: Callable[..., Any] | None = None,
    ) -> None:
        """A `solver` stands in for the solvers' `solve`, and may work on another machine."""
        if self._foreseen:
            self.result.plan = self._foreseen[1]
            return
        with self.result.timing("solve"):
            self.result.plan = (solver or solve)(model.network, model.settings.options, progress, stop)

    def report(self, model: Model) -> None:
        """What the solver found, at the planner's cells."""
        plan = self.result.plan
        assert plan is not None
        self.result.status = plan.status
        for cause in plan.causes:
            self.problems.add(ERROR, model.cell_of(cause), cause.message)
        for warning in plan.warnings:
            self.problems.add(WARNING, model.cell_of(warning), warning.message)
        if plan.status is Status.NO_PLAN and not plan.causes:
            remedy = "Let it run longer" if plan.interrupted else "Raise Time limit"
            message = f"No plan was found in the time allowed. {remedy}, or set a Shortage cost."
            self.problems.error(model.settings.where("Time limit"), message)


def _saved_side(book: Book, overrides: dict[str, Any]) -> "SavedSide":
    """Imported only now, so that a workbook without a saved model does not wait for it."""
    from lanebook.running.saved_side import SavedSide

    return SavedSide(book, overrides)


@contextmanager
def steps_of(result: Attempt) -> Iterator[Steps]:
    """Whatever goes wrong in the block ends up in the `result`, and is not raised."""
    steps = Steps(result)
    try:
        yield steps
    except NothingMoreError:
        pass
    except InputError as error:
        steps.problems.error(error.where, error.message)
        if isinstance(error, UntouchableError):
            result.may_write = False
    except RefusalError as refusal:
        assert result.model is not None
        steps.problems.error(result.model.settings.where("Algorithm"), str(refusal))
    except Exception as error:
        result.fail(describe_defect(error))
    if result.status is None and steps.problems.error_count:
        result.status = Status.INVALID
    result.problems += steps.problems
