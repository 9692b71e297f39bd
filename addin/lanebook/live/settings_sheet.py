"""Writes one setting into an open workbook."""

from itertools import count
from typing import Any

from lanebook.cells.grids import Address, Area
from lanebook.cells.names import name_text
from lanebook.layout.locate import Locator
from lanebook.live import native
from lanebook.live.live_book import LiveBook
from lanebook.live.tabs import Tabs
from lanebook.live.values import range_of
from lanebook.problems import InputError, Problems
from lanebook.schema.settings import SETTING_NAMES
from lanebook.schema.sheets import SHEET_NAMES


class SettingsSheet:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._live = LiveBook(book)
        self._obstacle: str | None = None
        try:
            self._table = Locator(self._live, Problems()).settings()
        except InputError as error:
            self._table = None
            self._obstacle = str(error)
        named = (name for name in self._live.sheet_names if SHEET_NAMES.find(name) == "Settings")
        self.name = next(named, None) if self._table is None else self._table.area.sheet

    def text(self, setting: str) -> str:
        row = self._row_of(setting)
        return "" if self._table is None or row is None else name_text(self._table.columns["Value"].values[row])

    def put(self, setting: str, value: str) -> str | None:
        """Returns why it could not."""
        if self._obstacle:
            return self._obstacle
        book = self._book
        # Excel takes a first apostrophe for a mark of text, and drops it.
        corner, cells = self._place_for(setting, f"'{value}" if value.startswith("'") else value)
        area = Area("", corner.row, corner.column, corner.row + len(cells) - 1, corner.column + len(cells[0]) - 1)
        try:
            sheet = book.sheets[self.name] if self.name else Tabs(book).add("Settings")
            range_of(sheet, area).raw_value = cells
        except Exception:
            is_protected = self.name and native.is_protected(book.sheets[self.name])
            if not (is_protected or native.structure_is_protected(book)):
                raise
            return f"{setting} was not changed, because Settings is protected. Unprotect it on the Review tab."
        return None

    def _row_of(self, setting: str) -> int | None:
        names = [] if self._table is None else self._table.columns["Setting"].values
        return next((row for row, name in enumerate(names) if SETTING_NAMES.find(name) == setting), None)

    def _place_for(self, setting: str, value: str) -> tuple[Address, list[list[str]]]:
        """The setting's own cell; or else empty cells, under the table or under whatever the sheet holds."""
        table = self._table
        if table is not None and (own := self._row_of(setting)) is not None:
            return table.columns["Value"].address(own), [[value]]
        grid = self._live.sheet(self.name).rows if self.name else []
        if table is None:
            return Address("", len(grid) + bool(grid), 0), [["Setting", "Value"], [setting, value]]
        contents = {table.columns["Setting"].header.column: setting, table.columns["Value"].header.column: value}
        columns = range(min(contents), max(contents) + 1)
        rows = count(table.area.bottom + 1)
        row = next(row for row in rows if row >= len(grid) or all(grid[row][column] == "" for column in columns))
        return Address("", row, columns[0]), [[contents.get(column, "") for column in columns]]
