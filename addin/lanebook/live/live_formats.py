"""The number formats of an open sheet that show a unit. Excel tells a format only for a range that has one."""

from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from typing import Any

from lanebook.cells.format_text import unit_of_format
from lanebook.cells.grids import Area
from lanebook.live.values import range_of

_MOST_CALLS = 120
"""For one sheet. A format that differs in one cell of 10,000 takes about 30."""


def formats_of(sheet: Any, rows: list[list[Any]]) -> dict[int, dict[int, str]]:
    """By column and row. A range of mixed formats is halved until its parts have one each."""
    formats: dict[int, dict[int, str]] = defaultdict(dict)
    waiting = deque(_areas_of_numbers(rows))
    for _ in range(_MOST_CALLS):
        if not waiting:
            break
        area = waiting.popleft()
        code = _format_of(sheet, area)
        if code is None:
            waiting.extend(_halves(area))
        elif unit_of_format(code):
            for column in range(area.left, area.right + 1):
                formats[column].update(dict.fromkeys(range(area.top, area.bottom + 1), code))
    return dict(formats)


def _format_of(sheet: Any, area: Area) -> str | None:
    with suppress(Exception):  # What a mixed range gives differs between the systems.
        code = range_of(sheet, area).number_format
        return code if isinstance(code, str) and code else None
    return None


def _areas_of_numbers(rows: list[list[Any]]) -> Iterator[Area]:
    """Neighbouring columns whose numbers start and end in the same rows make one area."""
    spans = [_span_of_numbers(rows, column) for column in range(len(rows[0]) if rows else 0)]
    left = 0
    for span, alike in groupby(spans):
        width = len(list(alike))
        if span:
            yield Area("", span[0], left, span[1], left + width - 1)
        left += width


def _span_of_numbers(rows: list[list[Any]], column: int) -> tuple[int, int] | None:
    numbers = range(len(rows))
    first = next((row for row in numbers if type(rows[row][column]) is float), None)
    if first is None:
        return None
    return first, next(row for row in reversed(numbers) if type(rows[row][column]) is float)


def _halves(area: Area) -> list[Area]:
    if area.left < area.right:
        middle = (area.left + area.right) // 2
        return [area._replace(right=middle), area._replace(left=middle + 1)]
    if area.top < area.bottom:
        middle = (area.top + area.bottom) // 2
        return [area._replace(bottom=middle), area._replace(top=middle + 1)]
    return []
