"""What the ribbon's buttons do. The VBA only calls `press`."""

import io
import os
import sys
import unicodedata
import webbrowser
from collections.abc import Callable
from contextlib import closing, redirect_stderr, suppress
from itertools import count
from pathlib import Path
from typing import Any

from lanebook.hosts.lock import BusyError, sole_writer_of
from lanebook.hosts.templates import template_path
from lanebook.live import native
from lanebook.live.live_run import read_and_solve, solve_in_sight, solve_live, status_bar
from lanebook.live.selection import use_selection
from lanebook.live.settings_sheet import SettingsSheet
from lanebook.live.stopping import StopWindow
from lanebook.live.writing import ResultSheets, quiet
from lanebook.plan import Plan
from lanebook.results.ownership import NotOursError
from lanebook.results.records import problems_table
from lanebook.results.report import PROBLEMS, Report
from lanebook.results.summary import description
from lanebook.results.tables import pages_of
from lanebook.results.verdict import verdict
from lanebook.running.defects import describe_defect, home_folder
from lanebook.running.pools.task_pool import pool_for
from lanebook.running.request import Request
from lanebook_solvers.model.result import Status
from lanebook_solvers.model.wording import quoted

_MOST_IN_A_MESSAGE = 5

# This Python is Lanebook's own. A program that brings its own xlwings Book never comes here, and keeps them.
native.drop_exit_hooks()


def press(button: str, choice: str, workbook: str) -> None:
    """`workbook` is the name of the active one as hexadecimal UTF-16, which no shell or Python can take for code."""
    app: Any = None
    # On macOS anything on standard error is shown as a failure.
    with redirect_stderr(io.StringIO()):
        try:
            name = bytes.fromhex(workbook).decode("utf-16-be", "replace")
            apps = native.calling_apps()
            app = apps[0]
            if book := _open_workbook(apps, name):
                app = book.app
                message = _one_at_a_time(button, book, choice)
            else:
                message = f'The workbook "{name}" is no longer open.'
        except NotOursError as error:
            message = f"Lanebook stopped, because {error}. Press the button again."
        except Exception as error:
            message = describe_defect(error)
        if not message:
            return
        with suppress(Exception):
            app.alert(message, "Lanebook")
            return
    sys.exit(message)  # On Windows, xlwings shows it in a box of its own.


def _open_workbook(apps: list[Any], name: str) -> Any:
    """macOS may spell an accented letter as one character or as two."""
    for app in apps:
        for spelling in dict.fromkeys([name, unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name)]):
            with suppress(KeyError):
                return app.books[spelling]
    return None


def _one_at_a_time(button: str, book: Any, choice: str) -> str | None:
    """On macOS the ribbon stays live. A second run would write into the first, and take its quiet Excel for normal."""
    if button == "help":
        return show_help(book, choice)
    with suppress(OSError):
        home_folder().mkdir(parents=True, exist_ok=True)
    try:
        with sole_writer_of(home_folder() / f"excel-{book.app.pid}"):
            return BUTTONS[button](book, choice)
    except BusyError:
        return "Lanebook is still at work. Wait for it, or stop it in its window."


def solve(book: Any, _choice: str) -> str | None:
    return _complaint(solve_live(book, Request(), StopWindow()))


def scenarios(book: Any, _choice: str) -> str | None:
    with closing(pool_for(None)) as pool:
        return _complaint(solve_live(book, Request(pool=lambda: pool), StopWindow()))


def report(book: Any, _choice: str) -> str | None:
    """Beside the workbook, or in the planner's documents if that has no folder. The workbook is left alone."""
    from lanebook.html_report.writing import write_report

    book = native.held_by_name(book)
    folder = next(native.folders_of(book), None) or native.documents_folder()
    path = folder / str(book.name)
    with status_bar(book.app) as show, closing(pool_for(None)) as pool:
        result = solve_in_sight(book, Request(pool=lambda: pool, needs_scenarios=False), StopWindow(), show)
        if not (result.may_write and result.has_tables) or result.status is Status.ERROR:
            return str(result.problems[0])
        show("Writing the report", at_once=True)
        page = write_report(Report(result), path)
    failure = _in_browser(page) if page else None
    return str(result.problems[-1]) if result.diverted else failure


def _in_browser(page: Path) -> str | None:
    page = page.resolve()  # The Microsoft Store's Python writes elsewhere than it was told to.
    return None if webbrowser.open(page.as_uri()) else f"Open this file in a browser: {page}"


def _complaint(plan: Plan) -> str | None:
    result = plan._attempt
    if not result.may_write or result.status is Status.ERROR:
        return str(plan.problems[0])
    return result.diverted


def check(book: Any, _choice: str) -> str:
    """Only Plan Problems is written, and only if there is something to say, so an earlier plan stays as it is."""
    with status_bar(book.app) as show:
        show("Checking the workbook", at_once=True)
        result = read_and_solve(book, Request(check_only=True))
    sheets = ResultSheets(book)
    lines = [verdict(result), *([f"{size}."] if (size := description(result)) else [])]
    if result.may_write and (result.problems or sheets.name_for(PROBLEMS) in sheets.own):
        table = problems_table(result.problems, sheets.planners_sheets)
        pages = list(pages_of(table, sheets.name_for, partial=False, linked=True))
        if not sheets.obstacle(pages):
            with quiet(book.app):
                lines += map(str, sheets.keep_notes([page.name for page in pages], []))
                sheets.put(pages)
            if result.problems:
                sheets.show(pages[0].name)
    return "\n\n".join([*lines, *map(str, result.problems[:_MOST_IN_A_MESSAGE])])


def clear(book: Any, _choice: str) -> str | None:
    sheets = ResultSheets(book)
    if not sheets.own:
        return "This workbook has no result sheets of Lanebook's."
    if obstacle := sheets.obstacle([]):
        return f"Nothing was cleared, because {obstacle}."
    with quiet(book.app):
        lines = list(map(str, sheets.keep_notes([], sheets.own)))
        emptied = ResultSheets(book).remove(list(sheets.own))
    reason = "your formulas, charts or pivot tables may point at them, or the workbook is protected"
    if emptied:
        lines.append(f"{quoted(emptied)}: emptied but not deleted, because {reason}.")
    return "\n\n".join(lines) or None


def set_algorithm(book: Any, choice: str) -> str | None:
    return SettingsSheet(book).put("Algorithm", choice)


def new(book: Any, choice: str) -> str | None:
    """A copy of the template in the planner's documents, under a name that neither a file nor an open workbook has."""
    folder = native.documents_folder()
    open_names = {each.name.casefold() for each in book.app.books}
    paths = (folder / f"Lanebook {choice} {number}.xlsx" for number in count(1))
    path = next(path for path in paths if path.name.casefold() not in open_names and not os.path.lexists(path))
    content = template_path(choice).read_bytes()
    try:
        with path.open("xb") as stream:
            stream.write(content)
    except OSError as error:
        return f"The example cannot be saved in {folder}: {error.strerror}. Allow Python to write there, and try again."
    book.app.books.open(str(path))
    return None


def show_help(_book: Any, _choice: str) -> str | None:
    from lanebook.schema.reference import help_page

    page = home_folder() / "help.html"
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text(help_page(), encoding="utf-8")
    return _in_browser(page)


BUTTONS: dict[str, Callable[[Any, str], str | None]] = {
    "new": new,
    "check": check,
    "use": use_selection,
    "algorithm": set_algorithm,
    "solve": solve,
    "scenarios": scenarios,
    "report": report,
    "clear": clear,
    "help": show_help,
}
