"""What a chart looks like, in terms that every host can follow. Sizes are in points."""

from dataclasses import dataclass
from enum import Enum
from typing import Literal

from lanebook.cells.grids import Area

Side = Literal["right", "left", "above", "below"]

LABEL_SIZE = 8
COLOURS = (
    *("1F4E79", "E08A1E", "3A9D5D", "C8403A", "7B5EA7", "2AA7B8", "8C564B", "D867B0", "6B6B6B"),
    *("A9A81E", "7FB2E0", "F3BE7A", "93D3A2", "EE9C98", "BFA9DB", "0B6158", "7A1F4B", "C9B99B"),
)


class ChartKind(Enum):
    BARS = "bars from the top down, each with its value"
    LINES = "lines"
    TRACE = "lines over a numeric axis"
    MAP = "points and lines, without axes or legend"


@dataclass(frozen=True)
class Pen:
    """How one series is drawn. A line breaks at a blank."""

    colour: str
    line_width: float = 0
    marker: Literal["none", "circle", "square", "diamond", "triangle"] = "none"
    marker_size: int = 5
    outline: str | None = None
    """Of the marker."""
    label: tuple[int, Side] | None = None
    """The point that shows the series' name, and on which side."""


@dataclass(frozen=True)
class Chart:
    """`data` has the series' names in its first row and the x values in its first column.

    The chart stands so far `down` from the cell at `row` and `column`, whatever the heights of the rows between.
    """

    kind: ChartKind
    title: str
    data: Area
    pens: tuple[Pen, ...]
    row: int
    column: int
    down: int
    width: int
    height: int
    x_title: str = ""
    y_title: str = ""
    x_limits: tuple[float, float] | None = None
    y_limits: tuple[float, float] | None = None

    @property
    def has_legend(self) -> bool:
        return len(self.pens) > 1 and self.kind is not ChartKind.MAP
