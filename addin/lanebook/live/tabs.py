"""The sheets of an open workbook, by name and as they are now.

No sheet is kept for later. On macOS Excel does not wait for Python, so the planner may move or rename one at any time.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from lanebook.cells.grids import quoted_sheet
from lanebook.layout.outputs import MARK
from lanebook.live import native
from lanebook.results.notes import SEAL, seal_of
from lanebook.results.ownership import is_own, mark_for
from lanebook.results.pages import Page

_VISIBLE = (True, -1)
"""As macOS and Windows say it. Windows' 2, for a very hidden sheet, would pass for true."""


class Tabs:
    def __init__(self, book: Any) -> None:
        self.book = native.held_by_name(book)

    def sheet_named(self, name: str) -> Any:
        with suppress(Exception):  # COM and AppleScript each have an error of their own for a sheet that is gone.
            sheet = self.book.sheets[name]
            # Excel looks a name up without regard to case.
            if sheet.name == name:
                return sheet
        return None

    def names_on(self, sheet: Any) -> Iterator[tuple[str, str]]:
        return ((each.name, each.refers_to) for each in sheet.names)

    def results(self) -> list[str]:
        return [name for name in native.sheet_names(self.book) if name.startswith("Plan ") and is_own(self, name)]

    def planners(self) -> list[str]:
        results = self.results()
        return [name for name in native.sheet_names(self.book) if name not in results]

    def add(self, name: str) -> Any:
        """At the end."""
        # Excel adds as many sheets as are selected.
        with suppress(Exception):  # A chart sheet, or a hidden window.
            self.book.activate()
            self.book.sheets.active.select()
        last = native.sheet_names(self.book)[-1]
        # On Windows xlwings adds after the last sheet by moving that one, which Excel refuses if it is very hidden.
        side = "after" if self.is_visible(last) else "before"
        return self.book.sheets.add(name, **{side: self.book.sheets[last]})

    def is_visible(self, name: str) -> bool:
        return self.book.sheets[name].visible in _VISIBLE

    def mark(self, name: str) -> None:
        self._define(name, MARK, mark_for(name))

    def seal(self, page: Page) -> None:
        self._define(page.name, SEAL, f'"{seal_of(page)}"')

    def _define(self, sheet: str, name: str, formula: str) -> None:
        """In place of any name that is spelt the same."""
        self.book.sheets[sheet].names.add(f"{quoted_sheet(sheet)}!{name}", f"={formula}")
