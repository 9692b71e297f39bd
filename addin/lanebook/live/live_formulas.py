"""The formulas, defined names and tables of an open workbook."""

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Any

from lanebook.cells.formula_cells import ExcelTable, Formula
from lanebook.cells.grids import BLANK, Area, Sheet
from lanebook.cells.names import name_text
from lanebook.live import native
from lanebook.live.values import area_of, as_grid, range_of

_CELLS_PER_CALL = 50_000
"""Fewer than for values, since formulas are longer and macOS limits the size of a reply."""

_Place = tuple[int, int]


class LiveFormulas:
    def __init__(self, book: Any, values_of: Callable[[str], Sheet]) -> None:
        self._book = book
        self._values_of = values_of
        self._names: dict[str | None, Mapping[str, str]] = {}

    def names(self, sheet: str | None) -> Mapping[str, str]:
        if sheet not in self._names:
            if sheet is None:
                # The workbook lists its sheets' names too.
                names = {word.lower(): name for name in self._book.names if "!" not in (word := name.name)}
            else:
                names = {name.name.rpartition("!")[2].lower(): name for name in self._book.sheets[sheet].names}
            self._names[sheet] = _Names(names)
        return self._names[sheet]

    def on(self, sheet: str) -> Mapping[_Place, Formula]:
        live = self._book.sheets[sheet]
        values = self._values_of(sheet)
        texts = {}
        unexplained = set()
        for place, text in _entries(live, values):
            value = values.at(*place)
            # Text such as the "=" beside a constraint is its own entry.
            if text.startswith("=") and text != value:
                texts[place] = text[1:]
            elif not text and value != BLANK:
                unexplained.add(place)
        formulas: dict[_Place, Formula] = {}
        plain_texts = set[str]()
        for (row, column), text in texts.items():
            if (row, column) in formulas:
                continue
            size = None
            # Each cell of an array that was entered with Ctrl+Shift+Enter shows the same text.
            if text not in plain_texts and text in (texts.get((row + 1, column)), texts.get((row, column + 1))):
                size = native.array_size(live.range((row + 1, column + 1)))
                if size is None:
                    plain_texts.add(text)
            rows, columns = size or _spill_size(row, column, unexplained)
            filled = list(product(range(row, row + rows), range(column, column + columns)))
            formulas |= dict.fromkeys(filled, Formula(text, row, column, (rows, columns), must_fit=size is None))
            unexplained.difference_update(filled)
        return formulas | {place: Formula("", *place) for place in unexplained}

    def tables(self) -> Mapping[str, ExcelTable]:
        found = {}
        for name in native.sheet_names(self._book):
            sheet = self._book.sheets[name]
            for table in sheet.tables:
                area = area_of(table.range, name)
                has_header = bool(table.show_headers)
                has_totals = bool(table.show_totals)
                header = as_grid(range_of(sheet, area._replace(bottom=area.top)).raw_value)[0] if has_header else []
                columns = list(map(name_text, header)) or [""] * (area.right - area.left + 1)
                top = area.top + has_header
                bottom = area.bottom - has_totals
                found[table.name.lower()] = ExcelTable(name, top, bottom, area.left, columns, has_header, has_totals)
        return found


class _Names(Mapping[str, str]):
    """Each formula costs a call to Excel, so only those that are needed are fetched."""

    def __init__(self, names: dict[str, Any]) -> None:
        self._names = names

    def __getitem__(self, name: str) -> str:
        return str(self._names[name].refers_to).removeprefix("=")

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def _entries(live: Any, values: Sheet) -> Iterator[tuple[_Place, str]]:
    """What the formula bar shows for each cell. Formulas that give empty text may lie below the last value."""
    if not values.width:
        return
    used = area_of(live.used_range, values.name)
    step = max(1, _CELLS_PER_CALL // values.width)
    bottom = min(used.bottom, len(values.rows) + step)
    for top in range(0, bottom + 1, step):
        part = Area(values.name, top, 0, min(top + step - 1, bottom), values.width - 1)
        for row, texts in enumerate(as_grid(native.array_formulas(range_of(live, part))), top):
            for column, text in enumerate(texts):
                yield (row, column), str(text)


def _spill_size(row: int, column: int, unexplained: set[_Place]) -> tuple[int, int]:
    """A cell into which a formula spills has a value, and no entry of its own."""
    rows = 1
    while (row + rows, column) in unexplained:
        rows += 1
    columns = 1
    while all((row + down, column + columns) in unexplained for down in range(rows)):
        columns += 1
    return rows, columns
