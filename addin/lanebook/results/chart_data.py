"""Places charts. Their numbers stand on a hidden sheet, so sorting or filtering a table cannot disturb them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lanebook.cells.grids import Area
from lanebook.results.drawings import COLOURS, Chart, ChartKind, Pen
from lanebook.results.formats import Shown, number_format
from lanebook.results.pages import GREY, LINE_HEIGHT, Page, Strip, Style
from lanebook.results.tables import Column

# In points.
WIDTH = 400
_SPACE_BETWEEN = 8

_LONGEST_NAME = 38
_MARGIN = 0.1
"""Of a step: the least room between the data and an axis's end."""
_DECIMALS = 12
"""Enough for any axis, and few enough to turn 0.30000000000000004 into 0.3."""


@dataclass
class Plot:
    """`rows` is its height, in rows of the sheet. Without `pens`, each series has a line in a colour of its own."""

    kind: ChartKind
    title: str
    columns: list[Column]
    rows: int
    axes: dict[str, Any] = field(default_factory=dict)
    pens: tuple[Pen, ...] = ()


class ChartData:
    def __init__(self, name: str) -> None:
        self.page = Page(name, [], hidden=True, tab_colour=GREY)

    def charts(self, plots: Iterable[Plot], row: int, column: int) -> list[Chart]:
        """Stacked from this cell down."""
        charts = []
        down = 0
        for plot in plots:
            height = plot.rows * LINE_HEIGHT - _SPACE_BETWEEN
            pens = plot.pens or _plain_pens(plot)
            charts.append(
                Chart(plot.kind, plot.title, self._add(plot), pens, row, column, down, WIDTH, height, **plot.axes)
            )
            down += plot.rows * LINE_HEIGHT
        return charts

    def _add(self, plot: Plot) -> Area:
        page = self.page
        left = len(page.widths)
        for number, series in enumerate(plot.columns):
            # With an empty corner, a spreadsheet takes the first column for the x values.
            title = series.title if number else None
            page.strips.append(Strip(0, left + number, [title], Style("@")))
            page.strips.append(Strip(1, left + number, _cells(series), Style(_format(series, plot.kind))))
            page.widths.append(16)
        right = len(page.widths) - 1
        # A narrow empty column parts this block from the next.
        page.widths.append(2)
        return Area(page.name, 0, left, len(plot.columns[0].values), right)


def _cells(series: Column) -> list[Any]:
    return list(map(_shortened, series.values)) if series.shown is Shown.NAME else series.cells()


def _shortened(name: str) -> str:
    """In the middle, since long names often differ only at the end, in a product or a period."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[:half]}…{name[1 - half :]}"


def _plain_pens(plot: Plot) -> tuple[Pen, ...]:
    line_width = 0 if plot.kind is ChartKind.BARS else 2
    return tuple(Pen(colour, line_width) for colour in COLOURS[: len(plot.columns) - 1])


def round_limits(low: float, high: float) -> tuple[float, float]:
    """The ends of an axis: multiples of a power of ten, or of half of one where that would give few steps."""
    span = high - low or 1.0
    step = 10 ** math.floor(math.log10(span / 1.5))
    if span / step < 4:
        step /= 2
    first = math.floor(low / step - _MARGIN)
    last = math.ceil(high / step + _MARGIN)
    return round(float(first * step), _DECIMALS), round(float(last * step), _DECIMALS)


def _format(series: Column, kind: ChartKind) -> str:
    """Axes, and the values beside bars, take theirs from the cells."""
    if series.shown is Shown.NAME:
        return "@"
    if series.shown is Shown.SHARE:
        return "0%"
    if kind is ChartKind.BARS:
        return number_format(series.shown, series.values)
    values = np.asarray(series.values, float)
    largest = np.abs(values[np.isfinite(values)]).max(initial=0)
    return "#,##0" if largest >= 1_000 else "General"
