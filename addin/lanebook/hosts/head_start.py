"""Begins to read a file while the solvers are still loading. Unpacking and parsing leave Python free for that."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from lanebook.cells.grids import Book, Sheet, SkimmableBook
from lanebook.hosts import workbook_files  # noqa: F401 - the thread must not have to wait for an import.
from lanebook.hosts.files import OpenFile, open_path
from lanebook.schema.sheets import SHEET_NAMES


def open_ahead(path: Path) -> Callable[[], OpenFile]:
    """The answer stands in for `open_path`, and raises what that would."""
    reader = ThreadPoolExecutor(1)

    def opened() -> OpenFile:
        file = open_path(path)
        return replace(file, book=_ReadAhead(file.book, reader))

    return reader.submit(opened).result


class _ReadAhead:
    """Sheets with the schema's names are sure to be needed. All are read on the one thread, as calamine requires."""

    def __init__(self, book: Book, reader: ThreadPoolExecutor) -> None:
        self._book = book
        self._reader = reader
        self.formulas = book.formulas
        self._names = book.sheet_names
        self._sheets: dict[str, Future[Sheet]] = {
            name: reader.submit(book.sheet, name) for name in self._names if SHEET_NAMES.find(name)
        }

    @property
    def sheet_names(self) -> Sequence[str]:
        return self._names

    def top_of(self, name: str, rows: int) -> Sheet | None:
        if not isinstance(self._book, SkimmableBook):
            return None
        return self._reader.submit(self._book.top_of, name, rows).result()

    def sheet(self, name: str) -> Sheet:
        return (self._sheets.pop(name, None) or self._reader.submit(self._book.sheet, name)).result()
