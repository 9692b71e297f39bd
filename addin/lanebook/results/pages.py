"""What a result sheet looks like, in terms that every host can follow."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from lanebook.cells.grids import Address
from lanebook.results.drawings import Chart

BLUE = "1F4E79"
RED = "B3261E"
GREEN = "1E7B45"
AMBER = "9A6700"
GREY = "595959"
WHITE = "FFFFFF"
BLACK = "000000"

LINE_HEIGHT = 15
_HIGHEST_ROW = 409
"""In points. Excel allows no more."""
_LETTERS_PER_WIDTH = 1.02
"""A column's width is counted in digits, and the average letter is a little narrower."""
_FULL_LINE = 1e-9
"""In lines: makes an empty text take one, and a text that just fills its last line take another."""
LONGEST_TEXT = 32_767
"""In a cell, in UTF-16 units."""


@dataclass(frozen=True)
class Style:
    number_format: str = "General"
    align: str = "general"
    bold: bool = False
    underline: bool = False
    size: int = 11
    colour: str = BLACK
    fill: str | None = None
    wrap: bool = False
    indent: int = 0


@dataclass(frozen=True)
class Strip:
    """Cells of one style, downwards from a cell. A value is text, a finite number, a date or None."""

    row: int
    column: int
    values: Sequence[Any]
    style: Style


@dataclass(eq=False)
class Page:
    """A page that `is_table` has one header row, which stays in view and has filters."""

    name: str
    widths: list[float]
    strips: list[Strip] = field(default_factory=list)
    heights: dict[int, float] = field(default_factory=dict)
    links: dict[tuple[int, int], Address] = field(default_factory=dict)
    charts: list[Chart] = field(default_factory=list)
    is_table: bool = False
    is_one_page: bool = False
    hidden: bool = False
    tab_colour: str = BLUE

    @property
    def height(self) -> int:
        return max((strip.row + len(strip.values) for strip in self.strips), default=1)


def header_style(align: str) -> Style:
    return Style("@", align, bold=True, colour=WHITE, fill=BLUE)


def emptied(name: str, titles: list[str]) -> Page:
    """What is left of a sheet that no longer applies, but that the planner's formulas point at."""
    strips = [Strip(0, column, [title], header_style("left")) for column, title in enumerate(titles)]
    widths: list[float] = [len(title) + 5 for title in titles]
    return Page(name, widths or [10], strips, is_table=bool(titles), tab_colour=GREY)


def clipped(text: str, units: int) -> str:
    """Excel measures text in UTF-16 units, of which an emoji takes two."""
    return text.encode("utf-16-le", "replace")[: 2 * units].decode("utf-16-le", "ignore")


def height_for(text: str, width: float) -> float:
    """Of a row in which the text wraps. Excel does not work it out for rows that it has not laid out itself."""
    lines = math.ceil(len(text) / (width * _LETTERS_PER_WIDTH) + _FULL_LINE)
    return min(_HIGHEST_ROW, LINE_HEIGHT * lines)
