"""An open workbook as a book: its values as they stand, unsaved edits and formula results included."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from lanebook.cells import size_limits
from lanebook.cells.grids import BLANK, Address, Area, Sheet
from lanebook.hosts.workbook_files import too_large
from lanebook.live import native
from lanebook.live.live_formats import formats_of
from lanebook.live.live_formulas import LiveFormulas
from lanebook.live.solver_scraps import without_scraps
from lanebook.live.tabs import Tabs
from lanebook.live.values import area_of, range_of, values_in

CELLS_PER_CALL = 500_000


def chunks(area: Area) -> Iterator[Area]:
    rows = max(1, CELLS_PER_CALL // (area.right - area.left + 1))
    for top in range(area.top, area.bottom + 1, rows):
        yield area._replace(top=top, bottom=min(top + rows - 1, area.bottom))


class LiveBook:
    def __init__(self, book: Any) -> None:
        tabs = Tabs(book)
        self._book = tabs.book
        self.sheet_names: Sequence[str] = tabs.planners()
        self.formulas = LiveFormulas(self._book, self.sheet)

    def sheet(self, name: str) -> Sheet:
        live = self._book.sheets[name]
        rows = rows_of(live, name)
        return Sheet(name, rows, tables=_tables(live, name), formats=formats_of(live, rows))


def rows_of(sheet: Any, name: str) -> list[list[Any]]:
    used = without_scraps(sheet, area_of(sheet.used_range, name))
    rows: list[list[Any]] = []
    # Formatting alone can stretch the used range to a million rows.
    for part in _filled_parts(sheet, used._replace(left=0)):
        if (part.bottom + 1) * (part.right + 1) > size_limits.CELLS:
            raise too_large(Address(name, part.bottom, part.right))
        rows += [[BLANK] * (part.right + 1) for _ in range(part.top - len(rows))]
        rows += values_in(sheet, part)
    while rows and rows[-1].count(BLANK) == len(rows[-1]):
        rows.pop()
    return rows


def _filled_parts(sheet: Any, used: Area) -> Iterator[Area]:
    parts = list(chunks(used))
    for part in parts:
        is_empty = False
        with suppress(Exception):  # If the count fails, reading the part is only slower.
            is_empty = len(parts) > 1 and not native.count_filled(range_of(sheet, part))
        if not is_empty:
            yield part


def _tables(sheet: Any, name: str) -> dict[str, Area]:
    found = {}
    for table in sheet.tables:
        area = area_of(table.range, name)
        found[str(table.name)] = area._replace(bottom=area.bottom - bool(table.show_totals))
    return found
