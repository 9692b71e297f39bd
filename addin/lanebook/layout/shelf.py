"""The sheets of a book, each loaded once, without what is never input."""

from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from lanebook.cells.grids import Address, Area, Book, Sheet, SkimmableBook
from lanebook.cells.names import name_text
from lanebook.layout.outputs import MARK, is_kept_result, is_solver_report
from lanebook.layout.words import DECIDED
from lanebook.problems import NOTE, WARNING, InputError, Problems, UntouchableError
from lanebook.saved.models import SavedModels
from lanebook.schema.fields import spelling
from lanebook.schema.sheets import SHEET_NAMES, SHEETS

_ROWS_OF_A_LONG_LIST = 2_000
_ROWS_OF_TITLES = 20


class Shelf:
    def __init__(self, book: Book, problems: Problems, saved: SavedModels) -> None:
        self._book = book
        self._problems = problems
        self._saved = saved
        self._masked: dict[str, Sheet] = {}
        self._sheets: dict[str, Sheet] = {}
        self._tops: dict[str, Sheet | None] = {}
        self._ignored: list[Area] = []
        self._idle: set[str] = set()
        self.names = list(book.sheet_names)
        self.kept_results: set[str] = set()
        """The sheets that were passed over for that reason, so far."""

    def sheet(self, name: str) -> Sheet:
        """Even one that is never input by itself. The numbers that Solver decides are hidden."""
        if name not in self._masked:
            self._sheets[name] = self._book.sheet(name)
            self._masked[name] = _without_answers(self._sheets[name], self._saved.decided_on(name))
        return self._masked[name]

    def add(self, sheet: Sheet, name: str) -> None:
        """A linked file."""
        self._sheets[name] = sheet

    def ignore(self, areas: Iterable[Area]) -> None:
        self._ignored += areas

    def tops_of_long_lists(self) -> list[Sheet]:
        """The first rows of each sheet that is named for no table, and is one long list as far as those show."""
        names = [name for name in self.names if not SHEET_NAMES.find(name) and not self._is_ignored(name)]
        for name in (name for name in names if name not in self._tops):
            self._tops[name] = self._top_if_long(name)
        return [top for name in names if (top := self._tops[name])]

    def inputs(self, names: Iterable[str] | None = None, but: Container[str] = ()) -> Iterator[Sheet]:
        """Those of the sheets that have something on them which could be input."""
        for name in self.names if names is None else names:
            if name in but or self._is_ignored(name):
                continue
            sheet = self.sheet(name) if names is not None else self._if_readable(name)
            if sheet is None or self._is_output(sheet):
                continue
            sheet = sheet.without(self._ignored)
            if has_content(sheet):
                yield sheet

    def leave_out(self, names: Iterable[str]) -> None:
        """Nothing on these sheets bears on the model."""
        self._idle = set(names)

    def loaded(self) -> list[Sheet]:
        return [sheet for name, sheet in self._sheets.items() if name not in self._idle]

    def _is_ignored(self, name: str) -> bool:
        return any(area.sheet == name and area.is_whole_sheet for area in self._ignored)

    def _top_if_long(self, name: str) -> Sheet | None:
        # A sheet that cannot be loaded is reported when it is sought as input.
        with suppress(InputError):
            top = self._book.top_of(name, _ROWS_OF_A_LONG_LIST) if isinstance(self._book, SkimmableBook) else None
            sheet = top or self.sheet(name)
            rows = sheet.rows[:_ROWS_OF_A_LONG_LIST]
            goes_on = top is not None or len(sheet.rows) > len(rows)
            if goes_on and all(row.count("") < len(row) for row in rows[_ROWS_OF_TITLES:]):
                return Sheet(name, rows)
        return None

    def _if_readable(self, name: str) -> Sheet | None:
        try:
            return self.sheet(name)
        except UntouchableError:
            raise
        except InputError as error:
            self._problems.warn(error.where, error.message)
            self.names = [each for each in self.names if each != name]
            return None

    def _is_output(self, sheet: Sheet) -> bool:
        corner = Address(sheet.name, 0, 0)
        if is_kept_result(sheet):
            self.kept_results.add(sheet.name)
            self._problems.note(corner, "This sheet is a kept copy of a result, so it was not read.")
            return True
        # A planner who changes a result's headers, and gives it a table's very name, has made it their own.
        is_own_table = spelling(sheet.name) in map(spelling, SHEETS)
        if not is_own_table and MARK.casefold() in self._book.formulas.names(sheet.name):
            message = (
                "This sheet began as a result, so it was not read. If it is input now, name its range in Settings."
            )
            self._problems.add(WARNING if SHEET_NAMES.find(sheet.name) else NOTE, corner, message)
            return True
        return is_solver_report(sheet)


def _without_answers(sheet: Sheet, decided: set[tuple[int, int]]) -> Sheet:
    """Text stays, since signs such as <= are often formulas."""
    if not decided:
        return sheet
    rows = list(map(list, sheet.rows))
    for row, column in decided:
        if row < len(rows) and column < sheet.width and not (isinstance(cell := rows[row][column], str) and cell):
            rows[row][column] = DECIDED
    return replace(sheet, rows=rows)


def has_content(sheet: Sheet) -> bool:
    return any(name_text(cell) for row in sheet.rows if row.count("") < len(row) for cell in row)
