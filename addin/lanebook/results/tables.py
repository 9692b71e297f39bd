"""A result table, and how it is laid out on a page."""

import datetime
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lanebook.cells import grids
from lanebook.results.pages import BLUE, RED, Page, Strip, Style, clipped, header_style, height_for

_PROSE_WIDTH = 110
_WIDEST_NAME, _LONGEST_TITLE = 60, 22
_LONGEST_HEADER = 255


class Shown(Enum):
    NAME = "name"
    PROSE = "prose"
    PERIOD = "period"
    COUNT = "count"
    QUANTITY = "quantity"
    MONEY = "money"
    RATE = "rate"
    SHARE = "share"
    GAP = "gap"
    SECONDS = "seconds"


TEXT = (Shown.NAME, Shown.PROSE, Shown.PERIOD)
_FIXED_FORMATS = {Shown.COUNT: "#,##0", Shown.SHARE: "0.0%", Shown.GAP: "0.0000%", Shown.SECONDS: "0.000"}


@dataclass(frozen=True)
class Column:
    """In an array of numbers, what is not finite is left blank."""

    title: str
    shown: Shown
    values: Sequence[Any] | NDArray[Any]

    def cells(self, rows: slice = slice(None)) -> list[Any]:
        part = self.values[rows]
        if not isinstance(part, np.ndarray):
            return list(part)
        if part.dtype.kind == "f" and not (finite := np.isfinite(part)).all():
            part = np.where(finite, part, np.array(None))
        return list(part.tolist())


@dataclass(frozen=True)
class ResultTable:
    name: str
    columns: list[Column]
    links: dict[int, grids.Address] = field(default_factory=dict)
    """By row, for the column `Where`."""

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def take(self, rows: NDArray[Any]) -> "ResultTable":
        return replace(
            self,
            columns=[
                replace(each, values=np.asarray(each.values, object if each.shown in TEXT else None)[rows])
                for each in self.columns
            ],
        )

    def __contains__(self, title: str) -> bool:
        return any(column.title == title for column in self.columns)

    def __getitem__(self, title: str) -> Column:
        return next(column for column in self.columns if column.title == title)


def stacked(tables: Sequence[ResultTable | None]) -> ResultTable | None:
    """The rows of all, with a blank where a table lacks a column."""
    present = [table for table in tables if table is not None]
    if len(present) < 2:
        return next(iter(present), None)
    titles: dict[str, Shown] = {}
    for table in sorted(present, key=lambda table: -len(table.columns)):
        titles |= {column.title: column.shown for column in table.columns}
    columns = []
    for title, shown in titles.items():
        kind, blank = (object, None) if shown in TEXT else (float, np.nan)
        parts = [
            next((each.values for each in table.columns if each.title == title), [blank] * len(table))
            for table in present
        ]
        columns.append(Column(title, shown, np.concatenate([np.array(part, kind) for part in parts])))
    return ResultTable(present[0].name, columns)


def number_format(shown: Shown, values: Any) -> str:
    """With as many decimals as the usual value needs."""
    if shown in _FIXED_FORMATS:
        return _FIXED_FORMATS[shown]
    sizes = np.abs(np.asarray(values, float).ravel())
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if shown is Shown.QUANTITY and (np.abs(sizes - np.round(sizes)) < 1e-9 * sizes).all():
        return "#,##0"
    usual = float(np.median(sizes)) if len(sizes) else 1.0
    if shown is Shown.RATE:
        usual = max(float(sizes.min(initial=usual)), usual / 100) / 10
    return "#,##0." + "0" * int(np.clip(1 - np.floor(np.log10(usual)), 2, 10))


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


def pages_of(table: ResultTable, name_for: Callable[[str], str], *, partial: bool, linked: bool) -> Iterator[Page]:
    """More rows than a sheet holds go on to `Plan Flows 2`, and so on."""
    room = grids.SHEET_ROWS - 1
    table = replace(table, columns=with_sound_headers(table.columns))
    looks = [_look(column) for column in table.columns]
    for number, start in enumerate(range(0, max(len(table), 1), room), 1):
        name = name_for(table.name if number == 1 else f"{table.name} {number}")
        page = Page(name, [width for _, width in looks], is_table=True, tab_colour=RED if partial else BLUE)
        for position, (column, (style, width)) in enumerate(zip(table.columns, looks, strict=True)):
            values = column.cells(slice(start, start + room))
            if column.title == "Where" and linked and table.links:
                style = Style("@", "left", underline=True, colour="0563C1")
                page.links = {(row + 1, position): target for row, target in table.links.items()}
            header = replace(header_style(style.align), indent=style.indent, wrap=len(column.title) > _LONGEST_TITLE)
            page.strips.append(Strip(0, position, [column.title], header))
            if header.wrap:
                page.heights[0] = max(page.heights.get(0, 0), height_for(column.title, width - 9))
            if values:
                page.strips.append(Strip(1, position, values, style))
            if style.wrap:
                page.heights |= {
                    row: height_for(text, width) for row, text in enumerate(values, 1) if len(text or "") > width
                }
        yield page


def _look(column: Column) -> tuple[Style, float]:
    """The style and the width. The header leaves room for its filter button."""
    shown, least = column.shown, (len(column.title) if len(column.title) <= _LONGEST_TITLE else _LONGEST_TITLE - 5) + 5
    if shown is Shown.PERIOD:
        first = next((value for value in column.values if value is not None), 0)
        form = "yyyy-mm-dd" if isinstance(first, datetime.date) else "@" if isinstance(first, str) else "0"
        return Style(form, "left"), max(least, 12)
    if shown in (Shown.NAME, Shown.PROSE):
        longest = max(map(len, filter(None, column.values)), default=0)
        if shown is Shown.PROSE:
            return Style(align="left", wrap=longest > _PROSE_WIDTH), max(least, min(longest + 2, _PROSE_WIDTH))
        return Style("@", "left"), max(least, min(longest * 1.1 + 2, _WIDEST_NAME))
    form, numbers = number_format(shown, column.values), np.asarray(column.values, float)
    largest = np.abs(numbers[np.isfinite(numbers)]).max(initial=0) * (100 if "%" in form else 1)
    # The indent keeps numbers clear of the next column's text, and under a header that is clear of its button.
    return Style(form, "right", indent=2), max(least, len(f"-{largest:,.0f}") + len(form.partition(".")[2]) + 5)
