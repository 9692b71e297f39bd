"""A run on an open workbook, from reading it to showing the results."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from itertools import chain
from typing import Any

from lanebook.live import native
from lanebook.live.live_book import LiveBook
from lanebook.live.stopping import StopWindow
from lanebook.live.writing import ResultSheets, quiet
from lanebook.plan import Plan
from lanebook.problems import NOTE, WARNING, Problem
from lanebook.results.attempt import Attempt
from lanebook.results.ownership import SUMMARY
from lanebook.results.pages import Page
from lanebook.results.report import PROBLEMS, Report
from lanebook.results.scenarios import SCENARIOS
from lanebook.running.attempting import attempt
from lanebook.running.defects import describe_defect
from lanebook.running.progress import progress_line
from lanebook.running.request import Request
from lanebook_solvers.model.result import Iteration
from lanebook_solvers.model.wording import listed

_SECONDS_BETWEEN_UPDATES = 0.5


def solve_live(book: Any, request: Request, window: StopWindow | None = None) -> Plan:
    book = native.held_by_name(book)
    app = book.app
    name = str(book.name)
    with status_bar(app) as show:
        result = solve_in_sight(book, request, window, show)
        if result.may_write:
            show("Writing the results", at_once=True)
            with result.timing("write"):
                if not _is_open(book):
                    book = _new_workbook(app, result, f'"{name}" was closed or renamed during the solve.')
                _write_or_fail(book, result)
    return Plan(result)


def solve_in_sight(book: Any, request: Request, window: StopWindow | None, show: Callable[..., None]) -> Attempt:
    """With its progress in the window, and through `show` in the status bar."""

    def progress(step: Iteration) -> None:
        if window:
            window.note(step)
        show(progress_line(step))

    show("Reading the workbook", at_once=True)
    stop = window.stop if window else request.stop
    with window or nullcontext():
        return read_and_solve(book, replace(request, progress=progress, stop=stop))


def read_and_solve(book: Any, request: Request) -> Attempt:
    is_manual = book.app.calculation == "manual"
    result = attempt(lambda: LiveBook(book), replace(request, folders=chain(native.folders_of(book), request.folders)))
    if is_manual:
        message = "Excel calculates only on request, so formulas may have shown old values. Press F9 before Solve."
        result.problems.append(Problem(WARNING, "", message))
    return result


def _is_open(book: Any) -> bool:
    with suppress(Exception):
        return bool(book.name)
    return False


def _new_workbook(app: Any, result: Attempt, reason: str) -> Any:
    result.diverted = f"The results are in this new workbook, because {reason}"
    result.problems.append(Problem(WARNING, "", result.diverted))
    return app.books.add()


def _write_or_fail(book: Any, result: Attempt) -> None:
    """A write is begun again once, since the planner may have renamed or deleted a sheet in the middle of it."""
    writing = _Writing(result)
    try:
        book = _writable(book, result)
        with suppress(Exception):
            writing.write(book)
            return
        writing.write(book)
    except Exception as error:
        result.fail(describe_defect(error))
        with suppress(Exception):
            writing.write(book)


def _writable(book: Any, result: Attempt) -> Any:
    """A new workbook, if this one is protected."""
    sheets = ResultSheets(book)
    if not sheets.has_protection():
        return book
    if obstacle := sheets.obstacle(Report(result).pages(sheets.planners_sheets, True)):
        older = " Its own Plan sheets are from an earlier run." if sheets.own else ""
        return _new_workbook(book.app, result, f'in "{book.name}" {obstacle}.{older}')
    return book


class _Writing:
    """Notes are looked for only until they are safe. After that, a half-written sheet would pass for one with notes."""

    def __init__(self, result: Attempt) -> None:
        self._result = result
        self._notes_are_safe = False

    def write(self, book: Any) -> None:
        """Ends on the summary, or on the problems if there is no plan."""
        result = self._result
        sheets = ResultSheets(book)
        report = Report(result)

        def laid_out() -> list[Page]:
            return report.pages(sheets.planners_sheets, not result.diverted)

        pages = laid_out()
        with quiet(book.app):
            if self._keep_notes(sheets, pages):
                # The copies are the planner's sheets now, and their formulas may point at results.
                sheets = ResultSheets(book)
                pages = laid_out()
            sheets.replace_all(pages)
            if skipped := list(sheets.painter.skipped):
                message = f"The numbers are complete, but this spreadsheet refused {listed(skipped)}."
                result.problems.append(Problem(NOTE, "", message))
                if sheets.name_for(PROBLEMS) in sheets.own:
                    sheets.put([page for page in laid_out() if page.name.startswith(PROBLEMS)])
        wanted = SUMMARY if result.succeeded else PROBLEMS
        sheets.show(sheets.name_for(SCENARIOS if result.outcomes else wanted))

    def _keep_notes(self, sheets: ResultSheets, pages: list[Page]) -> bool:
        """Says whether there were any."""
        if self._notes_are_safe:
            return False
        problems = self._result.problems
        count = len(problems)
        names = [page.name for page in pages]
        for kept in sheets.keep_notes(names, [name for name in sheets.own if name not in names]):
            problems.append(kept.problem)
        self._notes_are_safe = True
        return len(problems) > count


@contextmanager
def status_bar(app: Any) -> Iterator[Callable[..., None]]:
    """Updates are spaced out, since each is a call to Excel. One that Excel is too busy for is dropped."""
    shown = 0.0

    def show(text: str | bool, *, at_once: bool = False) -> None:
        nonlocal shown
        if at_once or time.perf_counter() > shown + _SECONDS_BETWEEN_UPDATES:
            shown = time.perf_counter()
            with suppress(Exception):
                app.status_bar = text and f"Lanebook: {text}"

    try:
        yield show
    finally:
        show(False, at_once=True)
