"""Places charts. Their numbers stand on a hidden sheet, so sorting or filtering a table cannot disturb them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lanebook.cells.grids import Area
from lanebook.results.pages import GREY, LINE_HEIGHT, Chart, ChartKind, Page, Strip, Style
from lanebook.results.tables import Column, Shown

ROWS = 18
"""A chart's usual height, in rows of the sheet."""

# In points.
_WIDTH = 470
_SPACE_BETWEEN = 8

_MARGIN = 0.1
"""Of a step: the least room between the data and an axis's end."""
_DECIMALS = 12
"""Enough for any axis, and few enough to turn 0.30000000000000004 into 0.3."""


@dataclass
class Plot:
    kind: ChartKind
    title: str
    columns: list[Column]
    axes: dict[str, Any] = field(default_factory=dict)
    rows: int = ROWS


class ChartData:
    def __init__(self, name: str) -> None:
        self.page = Page(name, [], hidden=True, tab_colour=GREY)

    def charts(self, plots: Iterable[Plot], row: int, lanes: list[int]) -> list[Chart]:
        """Stacked from `row` down, each in the column of `lanes` that is the shortest so far."""
        next_row = dict.fromkeys(lanes, row)
        charts = []
        for plot in plots:
            lane = min(lanes, key=next_row.__getitem__)
            height = plot.rows * LINE_HEIGHT - _SPACE_BETWEEN
            chart = Chart(plot.kind, plot.title, self._add(plot), next_row[lane], lane, _WIDTH, height)
            charts.append(replace(chart, **plot.axes))
            next_row[lane] += plot.rows
        return charts

    def _add(self, plot: Plot) -> Area:
        page = self.page
        left = len(page.widths)
        for number, series in enumerate(plot.columns):
            # With an empty corner, a spreadsheet takes the first column for the x values.
            title = series.title if number else None
            page.strips.append(Strip(0, left + number, [title], Style("@")))
            page.strips.append(Strip(1, left + number, series.cells(), Style(_axis_format(series))))
            page.widths.append(16)
        right = len(page.widths) - 1
        # A narrow empty column parts this block from the next.
        page.widths.append(2)
        return Area(page.name, 0, left, len(plot.columns[0].values), right)


def round_limits(low: float, high: float, least_span: float) -> tuple[float, float]:
    """The ends of an axis: multiples of a power of ten, or of half of one where that would give few steps."""
    span = max(high - low, least_span) or 1.0
    step = 10 ** math.floor(math.log10(span / 1.5))
    if span / step < 4:
        step /= 2
    first = math.floor(low / step - _MARGIN)
    last = math.ceil(high / step + _MARGIN)
    return round(float(first * step), _DECIMALS), round(float(last * step), _DECIMALS)


def _axis_format(series: Column) -> str:
    if series.shown is Shown.NAME:
        return "@"
    if series.shown is Shown.SHARE:
        return "0%"
    values = np.asarray(series.values, float)
    largest = np.abs(values[np.isfinite(values)]).max(initial=0)
    return "#,##0" if largest >= 1_000 else "General"
