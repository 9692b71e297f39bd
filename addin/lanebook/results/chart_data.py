"""Places charts. Their numbers stand on a hidden sheet, so sorting or filtering a table cannot disturb them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lanebook.cells.grids import Area
from lanebook.results.pages import GREY, LINE_HEIGHT, Chart, ChartKind, Page, Strip, Style
from lanebook.results.tables import Column, Shown

_WIDTH, ROWS = 470, 18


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
        next_row, charts = dict.fromkeys(lanes, row), []
        for plot in plots:
            lane, height = min(lanes, key=next_row.__getitem__), plot.rows * LINE_HEIGHT - 8
            chart = Chart(plot.kind, plot.title, self._add(plot), next_row[lane], lane, _WIDTH, height)
            charts.append(replace(chart, **plot.axes))
            next_row[lane] += plot.rows
        return charts

    def _add(self, plot: Plot) -> Area:
        page, left = self.page, len(self.page.widths)
        for number, series in enumerate(plot.columns):
            form = "@" if series.shown is Shown.NAME else "0%" if series.shown is Shown.SHARE else _axis_format(series)
            # With an empty corner, a spreadsheet takes the first column for the x values.
            title = Strip(0, left + number, [series.title if number else None], Style("@"))
            page.strips += [title, Strip(1, left + number, series.cells(), Style(form))]
        page.widths += [*[16] * len(plot.columns), 2]
        return Area(page.name, 0, left, len(plot.columns[0].values), left + len(plot.columns) - 1)


def _axis_format(series: Column) -> str:
    values = np.asarray(series.values, float)
    return "#,##0" if np.abs(values[np.isfinite(values)]).max(initial=0) >= 1_000 else "General"
