"""The saved Solver model's side of a run: read it, solve it, verify its answer."""

import threading
from dataclasses import replace
from typing import Any

from lanebook.cells.grids import Book, Sheet
from lanebook.layout.locate import Locator
from lanebook.problems import InputError, Problems, UntouchableError
from lanebook.reading.settings import read_settings
from lanebook.reading.values import Values
from lanebook.saved import remarks
from lanebook.saved.answer import SavedPlan, old_answer, verified
from lanebook.saved.choice import chosen_sheet
from lanebook.saved.definition import BrokenModelError, maximises_a_formula, read_definition
from lanebook.saved.models import SavedModels
from lanebook.saved.remembered import RememberedBook
from lanebook.saved.tracing import Traced, trace
from lanebook_solvers.model.result import Result, Status
from lanebook_solvers.model.run import Progress
from lanebook_solvers.plain.solving import solve_plain


class SavedSide:
    """Making it reads. It keeps its `problems` apart, since those of the tables may turn out not to matter."""

    def __init__(self, book: Book, overrides: dict[str, Any]) -> None:
        self.book = RememberedBook(book)
        self.problems = Problems()
        self.traced: Traced | None = None
        self.fault: InputError | None = None
        """With neither this nor `traced`, the tables alone govern."""
        self.models = SavedModels(self.book)
        self._sheet: str | None = None
        locator = Locator(self.book, self.problems, saved=self.models)
        self.settings = read_settings(locator.settings(), overrides, Values(self.problems, locator.loaded))
        try:
            self._sheet = chosen_sheet(self.models, self.settings, self.problems)
            if self._sheet:
                self.traced = trace(self.models, self.book.sheet, read_definition(self.models, self._sheet))
        except UntouchableError:
            raise
        except BrokenModelError as error:
            # Tables would be solved for the least cost, which is not what this workbook is for.
            is_at_odds = self._sheet and maximises_a_formula(self.models, self._sheet)
            self.fault = InputError(error.where, error.message) if is_at_odds else error
        except InputError as error:
            self.fault = error

    def sheets_read(self) -> list[Sheet]:
        return list(self.book.sheets.values())

    def facts(self) -> bytes:
        """All that the run depends on, apart from the values on the `sheets_read`."""
        workbook = self.models.workbook
        facts: list[object] = [self.models.sheets, self._sheet, str(self.fault), list(map(str, self.problems))]
        if self.traced:
            facts += [self.traced.definition, sorted(workbook.names_used.items())]
            facts += [sorted(workbook.formulas_on(sheet).items()) for sheet in workbook.sheet_names]
        return ascii(facts).encode()

    def checked(self) -> SavedPlan:
        assert self.traced is not None
        return SavedPlan(self.traced, self.settings)

    def solve(
        self, seconds: float, progress: Progress | None, stop: threading.Event | None
    ) -> tuple[SavedPlan, Result]:
        plan = self.checked()
        traced = plan.traced
        answer = solve_plain(traced.problem, replace(self.settings.options, time_limit=seconds), progress, stop)
        if answer.conflict:
            remarks.tell_conflict(traced, answer.conflict, self.problems)
        if answer.endless is not None:
            remarks.tell_ray(traced, answer.endless, self.problems)
        for cause in answer.result.causes:
            self.problems.error(traced.definition.objective, cause.message)
        if answer.result.status is Status.NO_PLAN and not answer.result.causes:
            remedy = "Let it run longer" if answer.result.interrupted else "Raise Time limit"
            self.problems.error(self.settings.where("Time limit"), f"No plan was found in the time allowed. {remedy}.")
        if answer.values is None:
            return plan, answer.result
        new = verified(traced, answer.values, answer.result)
        if old := old_answer(traced):
            remarks.remark_on_the_old_answer(traced, old, new, self.problems)
        return replace(plan, new=new, old=old, prices=answer.prices), answer.result
