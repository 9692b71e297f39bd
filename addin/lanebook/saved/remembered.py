"""A book that is asked for each sheet once, although both the tables and a saved model are read from it."""

from collections.abc import Mapping

from lanebook.cells.formula_cells import ExcelTable, Formula
from lanebook.cells.grids import Book, Sheet


class RememberedBook:
    def __init__(self, book: Book) -> None:
        self._book = book
        self.sheet_names = book.sheet_names
        self.formulas = _RememberedFormulas(book)
        self.sheets: dict[str, Sheet] = {}
        """Those that were asked for."""

    def sheet(self, name: str) -> Sheet:
        if name not in self.sheets:
            self.sheets[name] = self._book.sheet(name)
        return self.sheets[name]


class _RememberedFormulas:
    def __init__(self, book: Book) -> None:
        self._formulas = book.formulas
        self._on: dict[str, Mapping[tuple[int, int], Formula]] = {}

    def names(self, sheet: str | None) -> Mapping[str, str]:
        return self._formulas.names(sheet)

    def on(self, sheet: str) -> Mapping[tuple[int, int], Formula]:
        if sheet not in self._on:
            self._on[sheet] = self._formulas.on(sheet)
        return self._on[sheet]

    def tables(self) -> Mapping[str, ExcelTable]:
        return self._formulas.tables()
