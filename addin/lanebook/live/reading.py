"""An open workbook as a book: its values as they stand, unsaved edits and formula results included."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain
from typing import Any

from lanebook import limits
from lanebook.cells import BLANK, ERROR_CODES, Address, Area, Sheet, error_value
from lanebook.hosts.workbook_files import too_large
from lanebook.live import native
from lanebook.ownership import is_marked

CELLS_PER_CALL = 500_000
_COM_ERRORS = range(-2146826288, -2146826188)
"""Excel's errors 2000 to 2099, as COM reports them. xlwings names only seven."""


def result_sheets(book: Any) -> dict[str, Any]:
    """Lanebook's own sheets, by name."""
    sheets = {name: sheet for sheet in book.sheets if (name := str(sheet.name)).startswith("Plan ")}
    return {name: sheet for name, sheet in sheets.items() if _has_mark(name, sheet)}


def _has_mark(name: str, sheet: Any) -> bool:
    with suppress(NotImplementedError):
        return any(is_marked(name, each.name, each.refers_to) for each in sheet.names)
    return False


def area_of(cells: Any, sheet: str) -> Area:
    (rows, columns), top, left = cells.shape, cells.row - 1, cells.column - 1
    return Area(sheet, top, left, top + rows - 1, left + columns - 1)


def range_of(sheet: Any, area: Area) -> Any:
    return sheet.range((area.top + 1, area.left + 1), (area.bottom + 1, area.right + 1))


def chunks(area: Area) -> Iterator[Area]:
    rows = max(1, CELLS_PER_CALL // (area.right - area.left + 1))
    for top in range(area.top, area.bottom + 1, rows):
        yield area._replace(top=top, bottom=min(top + rows - 1, area.bottom))


class LiveBook:
    def __init__(self, book: Any) -> None:
        results = result_sheets(book)
        self._sheets = {name: sheet for sheet in book.sheets if (name := str(sheet.name)) not in results}

    @property
    def sheet_names(self) -> Sequence[str]:
        return list(self._sheets)

    def sheet(self, name: str) -> Sheet:
        live = self._sheets[name]
        used, rows = area_of(live.used_range, name), list[list[Any]]()
        # Formatting alone can stretch the used range to a million rows.
        for part in _filled_parts(live, used._replace(left=0)):
            if (part.bottom + 1) * (part.right + 1) > limits.CELLS:
                raise too_large(Address(name, part.bottom, part.right))
            rows += [[BLANK] * (part.right + 1) for _ in range(part.top - len(rows))]
            rows += _values(range_of(live, part))
        while rows and rows[-1].count(BLANK) == len(rows[-1]):
            rows.pop()
        return Sheet(name, rows, tables=_tables(live, name))


def _filled_parts(sheet: Any, used: Area) -> Iterator[Area]:
    parts = list(chunks(used))
    for part in parts:
        is_empty = False
        with suppress(Exception):  # If the count fails, reading the part is only slower.
            is_empty = len(parts) > 1 and not native.count_filled(range_of(sheet, part))
        if not is_empty:
            yield part


def _values(cells: Any) -> list[list[Any]]:
    rows: list[list[Any]] = cells.options(ndim=2, err_to_str=True, empty=BLANK).value
    kinds = set(map(type, chain.from_iterable(rows)))
    if Decimal in kinds:
        exact = _as_grid(native.unrounded_values(cells))
        rows = [
            [new if type(old) is Decimal else old for old, new in zip(*pair, strict=True)]
            for pair in zip(rows, exact, strict=True)
        ]
    if int in kinds:
        rows = [
            [error_value("value") if type(value) is int and value in _COM_ERRORS else value for value in row]
            for row in rows
        ]
    if native.on_mac() and any(BLANK in row for row in rows):
        shown = _as_grid(native.shown_text(cells))
        rows = [
            [text if old == BLANK and text in ERROR_CODES else old for old, text in zip(*pair, strict=True)]
            for pair in zip(rows, shown, strict=True)
        ]
    return rows


def _as_grid(values: Any) -> Sequence[Sequence[Any]]:
    if not isinstance(values, list | tuple):
        return [[values]]
    return values if isinstance(values[0], list | tuple) else [values]


def _tables(sheet: Any, name: str) -> dict[str, Area]:
    found = {}
    with suppress(NotImplementedError):
        for table in sheet.tables:
            area = area_of(table.range, name)
            found[str(table.name)] = area._replace(bottom=area.bottom - bool(table.show_totals))
    return found
