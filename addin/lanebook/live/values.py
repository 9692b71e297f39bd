"""The values of a range, with an error cell as an error on every system and in every language."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

from lanebook.cells.grids import BLANK, Area, error_value
from lanebook.live import native

_COM_ERRORS = range(-2146826288, -2146826188)
"""Excel's errors 2000 to 2099, as COM reports them. xlwings names only seven."""
_REPLY_TOO_LARGE = -1741
_VALUE_TYPES = (str, float, int, datetime.datetime)


def area_of(cells: Any, sheet: str) -> Area:
    rows, columns = cells.shape
    top = cells.row - 1
    left = cells.column - 1
    return Area(sheet, top, left, top + rows - 1, left + columns - 1)


def range_of(sheet: Any, area: Area) -> Any:
    return sheet.range((area.top + 1, area.left + 1), (area.bottom + 1, area.right + 1))


def values_in(sheet: Any, area: Area) -> list[list[Any]]:
    return _on_mac(sheet, area) if native.on_mac() else _on_windows(range_of(sheet, area))


def as_grid(values: Any) -> Sequence[Sequence[Any]]:
    """One cell comes bare, and on macOS one row comes as a flat list."""
    if not isinstance(values, list | tuple):
        return [[values]]
    return values if values and isinstance(values[0], list | tuple) else [values]


def _on_windows(cells: Any) -> list[list[Any]]:
    rows: list[list[Any]] = cells.options(ndim=2, err_to_str=True, empty=BLANK).value
    kinds = set(map(type, chain.from_iterable(rows)))
    if Decimal in kinds:
        exact = as_grid(native.unrounded_values(cells))
        rows = [
            [new if type(old) is Decimal else old for old, new in zip(*pair, strict=True)]
            for pair in zip(rows, exact, strict=True)
        ]
    if int in kinds:
        rows = [
            [error_value("value") if type(value) is int and value in _COM_ERRORS else value for value in row]
            for row in rows
        ]
    return rows


def _on_mac(sheet: Any, area: Area) -> list[list[Any]]:
    """An error comes as a blank or as `missing value`, or is left out, so that its row is short (xlwings issue 1924).

    What Excel cannot give whole and in shape is read in halves. xlwings' own `err_to_str` fails on more than one row.
    """
    cells = range_of(sheet, area)
    is_one_cell = area.top == area.bottom and area.left == area.right
    try:
        rows = as_grid(cells.raw_value)
        if not _fills(rows, area) and is_one_cell:
            rows = [[None]]
        if _fills(rows, area):
            if not any(map(_may_be_error, chain.from_iterable(rows))):
                return list(map(list, rows))
            shown = as_grid(native.shown_text(cells))
            return [list(map(_value_or_error, *pair)) for pair in zip(rows, shown, strict=True)]
    except Exception as error:
        if is_one_cell or getattr(error, "errornumber", None) != _REPLY_TOO_LARGE:
            raise
    return _in_halves(sheet, area)


def _fills(rows: Sequence[Sequence[Any]], area: Area) -> bool:
    return len(rows) == area.bottom - area.top + 1 and set(map(len, rows)) == {area.right - area.left + 1}


def _in_halves(sheet: Any, area: Area) -> list[list[Any]]:
    if area.top < area.bottom:
        middle = (area.top + area.bottom) // 2
        return _on_mac(sheet, area._replace(bottom=middle)) + _on_mac(sheet, area._replace(top=middle + 1))
    middle = (area.left + area.right) // 2
    return [_on_mac(sheet, area._replace(right=middle))[0] + _on_mac(sheet, area._replace(left=middle + 1))[0]]


def _may_be_error(value: Any) -> bool:
    return value == BLANK or not isinstance(value, _VALUE_TYPES)


def _value_or_error(value: Any, shown: Any) -> Any:
    """Errors have other names in other languages, such as #NV and #WERT!, but all begin alike."""
    if not _may_be_error(value):
        return value
    if str(shown).startswith("#"):
        return error_value(shown)
    return BLANK if value == BLANK else error_value("value")
