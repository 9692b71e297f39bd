"""Lays out a chart of lines over the periods. Positions are percentages of its width and height, from the top left."""

import math
from dataclasses import dataclass

import numpy as np

from lanebook.html_report.colours import PALETTE
from lanebook.html_report.number_texts import texts_in
from lanebook.results.chart_data import Plot
from lanebook_solvers.model.wording import amount

_MOST_STEPS = 5
_MOST_PERIODS_NAMED = 4
_DASHES = ("none", "7 4", "2 4")
"""So that the lines can be told apart without their colours."""


@dataclass(frozen=True)
class Trace:
    name: str
    colour: str
    dashes: str
    points: str


@dataclass(frozen=True)
class LineChart:
    title: str
    unit: str
    traces: list[Trace]
    levels: list[tuple[float, str]]
    periods: list[tuple[float, str]]


def line_chart_of(plot: Plot) -> LineChart:
    """The plot's first column names the periods, of which there are at least two."""
    periods, *series = plot.columns
    highest = max(float(np.max(column.values)) for column in series) or 1.0
    step = _round_step(highest / _MOST_STEPS)
    steps = math.ceil(highest / step)
    across = np.linspace(0, 100, len(periods.values))
    traces = []
    for column, colour, dashes in zip(series, PALETTE, _DASHES, strict=False):
        down = 100 * (1 - np.asarray(column.values) / (steps * step))
        points = " ".join(f"{x:.2f},{y:.2f}" for x, y in zip(across, down, strict=True))
        traces.append(Trace(column.title, colour, dashes, points))
    levels = [(100 * (1 - level / steps), amount(level * step)) for level in range(steps + 1)]
    named = np.unique(np.linspace(0, len(across) - 1, _MOST_PERIODS_NAMED).round().astype(int))
    names = texts_in(periods)
    unit = plot.axes.get("y_title", "")
    return LineChart(plot.title, unit, traces, levels, [(float(across[each]), names[each]) for each in named])


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
