"""A book that is asked for each sheet once, although both the tables and a saved model are read from it."""

from lanebook.cells.grids import Book, Sheet


class RememberedBook:
    def __init__(self, book: Book) -> None:
        self._book = book
        self.sheet_names = book.sheet_names
        self.formulas = book.formulas
        self.sheets: dict[str, Sheet] = {}
        """Those that were asked for."""

    def sheet(self, name: str) -> Sheet:
        if name not in self.sheets:
            self.sheets[name] = self._book.sheet(name)
        return self.sheets[name]
