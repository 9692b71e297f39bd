"""A result table, and how it is laid out on a page."""

import datetime
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lanebook.cells import grids
from lanebook.results.formats import NO_UNITS, TEXT, PlanUnits, number_format, width_of
from lanebook.results.formats import Shown as Shown
from lanebook.results.pages import BLUE, RED, Page, Strip, Style, clipped, header_style, height_for

# Widths are in characters.
_PROSE_WIDTH = 110
_WIDEST_NAME = 60
_DATE_WIDTH = 12
_LONGEST_TITLE = 22
"""A longer one wraps."""
_FILTER_BUTTON = 5
_LONGEST_HEADER = 255

_LINK_STYLE = Style("@", "left", underline=True, colour="0563C1")


@dataclass(frozen=True)
class Column:
    """In an array of numbers, what is not finite is left blank."""

    title: str
    shown: Shown
    values: Sequence[Any] | NDArray[Any]
    unit: str | None = None
    """Only where it does not follow from `shown`."""

    def cells(self, rows: slice = slice(None)) -> list[Any]:
        part = self.values[rows]
        if not isinstance(part, np.ndarray):
            return list(part)
        if part.dtype.kind == "f" and not (finite := np.isfinite(part)).all():
            part = np.where(finite, part, np.array(None))
        return list(part.tolist())

    def take(self, rows: NDArray[Any]) -> "Column":
        dtype = object if self.shown in TEXT else None
        return replace(self, values=np.asarray(self.values, dtype)[rows])


@dataclass(frozen=True)
class ResultTable:
    name: str
    columns: list[Column]
    links: dict[int, grids.Address] = field(default_factory=dict)
    """By row, for the column `Where`."""

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def take(self, rows: NDArray[Any]) -> "ResultTable":
        return replace(self, columns=[column.take(rows) for column in self.columns])

    def __contains__(self, title: str) -> bool:
        return any(column.title == title for column in self.columns)

    def __getitem__(self, title: str) -> Column:
        return next(column for column in self.columns if column.title == title)


def stacked(tables: Sequence[ResultTable | None]) -> ResultTable | None:
    """The rows of all, with a blank where a table lacks a column."""
    present = [table for table in tables if table is not None]
    if len(present) < 2:
        return next(iter(present), None)
    titles: dict[str, Column] = {}
    # The table with the most columns sets their order.
    for table in sorted(present, key=lambda table: -len(table.columns)):
        titles |= {column.title: column for column in table.columns}
    columns = []
    for title, column in titles.items():
        parts = [_values_or_blanks(table, title, column.shown) for table in present]
        columns.append(replace(column, values=np.concatenate(parts)))
    return ResultTable(present[0].name, columns)


def _values_or_blanks(table: ResultTable, title: str, shown: Shown) -> NDArray[Any]:
    values = table[title].values if title in table else [None] * len(table)
    # Among floats, None becomes NaN.
    return np.array(values, object if shown in TEXT else float)


def with_sound_headers(columns: Sequence[Column]) -> list[Column]:
    """Excel repairs a file unless a table's headers are short, on one line, and different in more than case."""
    sound = []
    taken = set[str]()
    for position, column in enumerate(columns, 1):
        plain = "".join(letter if letter.isprintable() else " " for letter in column.title)
        plain = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", " ", plain)  # In a file, _x0041_ stands for the letter A.
        title = clipped(plain, _LONGEST_HEADER)
        number = position
        while title.upper().casefold() in taken:
            suffix = f" ({number})"
            title = clipped(plain, _LONGEST_HEADER - len(suffix)) + suffix
            number += 1
        taken.add(title.upper().casefold())
        sound.append(replace(column, title=title))
    return sound


def pages_of(
    table: ResultTable, name_for: Callable[[str], str], *, partial: bool, linked: bool, units: PlanUnits = NO_UNITS
) -> Iterator[Page]:
    """More rows than a sheet holds go on to `Plan Flows 2`, and so on."""
    room = grids.SHEET_ROWS - 1
    table = replace(table, columns=with_sound_headers(table.columns))
    looks = [_look(replace(column, unit=column.unit or units.of(column.shown))) for column in table.columns]
    looks[1:] = [_parted(look, before) for before, look in pairwise(looks)]
    for number, start in enumerate(range(0, max(len(table), 1), room), 1):
        name = name_for(table.name if number == 1 else f"{table.name} {number}")
        page = Page(name, [width for _, width in looks], is_table=True, tab_colour=RED if partial else BLUE)
        for position, (column, (style, width)) in enumerate(zip(table.columns, looks, strict=True)):
            values = column.cells(slice(start, start + room))
            if column.title == "Where" and linked and table.links:
                style = _LINK_STYLE
                page.links = {(row + 1, position): target for row, target in table.links.items()}
            _add_header(page, position, column.title, style, width)
            if values:
                page.strips.append(Strip(1, position, values, style))
            if style.wrap:
                for row, text in enumerate(values, 1):
                    if text and len(text) > width - 2 * style.indent:
                        page.heights[row] = height_for(text, width - 2 * style.indent)
        yield page


def _parted(look: tuple[Style, float], before: tuple[Style, float]) -> tuple[Style, float]:
    """Text that follows a number is indented too, since LibreOffice forgets the indent of a number beside another."""
    style, width = look
    follows_a_number = style.align == "left" and before[0].align == "right"
    return (replace(style, indent=1), width + 2) if follows_a_number else look


def _add_header(page: Page, position: int, title: str, below: Style, width: float) -> None:
    wraps = len(title) > _LONGEST_TITLE
    style = replace(header_style(below.align), indent=below.indent, wrap=wraps)
    page.strips.append(Strip(0, position, [title], style))
    if wraps:
        # Bold letters, the indent and the filter button take up the rest.
        room = width - 9
        page.heights[0] = max(page.heights.get(0, 0), height_for(title, room))


def _look(column: Column) -> tuple[Style, float]:
    """The style and the width."""
    style, width = _look_of_values(column)
    wraps = len(column.title) > _LONGEST_TITLE
    header_width = _LONGEST_TITLE if wraps else len(column.title) + _FILTER_BUTTON
    return style, max(header_width, width)


def _look_of_values(column: Column) -> tuple[Style, float]:
    if column.shown is Shown.PERIOD:
        return Style(_period_format(column), "left"), _DATE_WIDTH
    if column.shown in TEXT:
        longest = max(map(len, filter(None, column.values)), default=0)
        if column.shown is Shown.PROSE:
            return Style(align="left", wrap=longest > _PROSE_WIDTH), min(longest + 2, _PROSE_WIDTH)
        # Names have more capitals than prose does.
        return Style("@", "left"), min(longest * 1.1 + 2, _WIDEST_NAME)
    form = number_format(column.shown, column.values, column.unit)
    # The indent keeps numbers clear of the next column's text, and under a header that is clear of its button.
    return Style(form, "right", indent=2), width_of(form, column.values) + _FILTER_BUTTON


def _period_format(column: Column) -> str:
    first = next((value for value in column.values if value is not None), None)
    if isinstance(first, datetime.date):
        return "yyyy-mm-dd"
    return "@" if isinstance(first, str) else "0"
