"""The used range of an open sheet, without the scraps of Solver's that `xlsx/solver_scraps.py` describes."""

from bisect import bisect_left
from contextlib import suppress
from typing import Any

from lanebook.cells.grids import SHEET_COLUMNS, Area
from lanebook.live import native
from lanebook.live.values import range_of


def without_scraps(sheet: Any, used: Area) -> Area:
    if used.right < SHEET_COLUMNS - 1:
        return used

    def is_empty(part: Area) -> bool:
        return not native.count_filled(range_of(sheet, part))

    with suppress(Exception):  # If Excel cannot count, the sheet is refused as too large.
        if "solver_" in sheet.range((used.bottom + 1, used.right + 1)).formula:
            rest = used._replace(top=0, left=0, right=used.right - 1)
            rows = bisect_left(range(rest.bottom + 1), True, key=lambda row: is_empty(rest._replace(top=row)))
            columns = bisect_left(range(rest.right + 1), True, key=lambda column: is_empty(rest._replace(left=column)))
            return rest._replace(bottom=max(rows - 1, 0), right=max(columns - 1, 0))
    return used
