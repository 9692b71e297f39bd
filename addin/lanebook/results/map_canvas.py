"""A scatter chart as a map: a kilometre is as long across as it is up.

All series share one column of longitudes. Each has a column of latitudes, blank except at its own points.
"""

import math
from dataclasses import replace

import numpy as np

from lanebook.reading.geography import EARTH_RADIUS_KM
from lanebook.results.chart_data import WIDTH, Plot
from lanebook.results.drawings import ChartKind, Pen
from lanebook.results.formats import Shown
from lanebook.results.map_labels import LabelPlacer
from lanebook.results.pages import GREY, LINE_HEIGHT
from lanebook.results.tables import Column
from lanebook_solvers.model.arrays import Floats, Ints

_KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
_DECIMALS = 4
"""Of a degree: about ten metres."""
_LEAST_SPAN = 0.01
"""In degrees."""
_NARROWEST_DEGREE = 0.1
"""Of longitude, as a share of one of latitude. At a pole it would have no width."""
_FEWEST_ROWS = 16
_MOST_ROWS = 29

# In points.
_FRAME = 20
_TITLE = 50
_SIDE_MARGIN = 22
_END_MARGIN = 24


class Canvas:
    """`east` and `north` are by place, and the map is fitted to the places that are `shown`."""

    def __init__(self, east: Floats, north: Floats, shown: Ints) -> None:
        self._east = _unbroken(east, shown)
        self._north = north
        middle_east, span_east = _middle_and_span(self._east[shown])
        middle_north, span_north = _middle_and_span(north[shown])
        self._narrowing = max(math.cos(math.radians(middle_north)), _NARROWEST_DEGREE)

        width = WIDTH - _FRAME
        to_fill_the_width = (width - 2 * _SIDE_MARGIN) / (span_east * self._narrowing)
        wanted = span_north * to_fill_the_width + 2 * _END_MARGIN + _TITLE
        self._rows = int(np.clip(math.ceil(wanted / LINE_HEIGHT), _FEWEST_ROWS, _MOST_ROWS))
        height = self._rows * LINE_HEIGHT - _TITLE
        self._points_per_degree = min(to_fill_the_width, (height - 2 * _END_MARGIN) / span_north)
        self._x_limits = _around(middle_east, width / (self._points_per_degree * self._narrowing))
        self._y_limits = _around(middle_north, height / self._points_per_degree)

        self._labels = LabelPlacer(width, height)
        self._series: list[tuple[str, Floats, Floats]] = []
        self._pens: list[Pen] = []
        self._length = 0

    def dots(self, name: str, places: Ints, pen: Pen) -> None:
        self._add(name, self._east[places], self._north[places], pen)

    def strokes(self, name: str, tails: Ints, heads: Ints, pen: Pen) -> None:
        """Each stroke's last point comes again, with no latitude. That blank lifts the pen."""
        tails, heads = _never_resumed(tails, heads)
        east = np.column_stack([self._east[tails], self._east[heads], self._east[heads]])
        north = np.column_stack([self._north[tails], self._north[heads], np.full(len(heads), np.nan)])
        self._add(name, east.ravel(), north.ravel(), pen)

    def keep_clear(self, places: Ints) -> None:
        """Of labels."""
        for place in places.tolist():
            self._labels.keep_clear(*self._position(self._east[place], self._north[place]))

    def labelled(self, name: str, place: int, pen: Pen, *, is_needed: bool) -> bool:
        """Says whether the place was drawn. Unless it `is_needed`, that takes room for its label."""
        position = self._position(self._east[place], self._north[place])
        side = self._labels.side_for(name, *position, is_needed=is_needed)
        if side:
            self.dots(name, np.array([place]), replace(pen, label=(self._length, side)))
        return side is not None

    def scale_bar(self) -> None:
        """In the lower left corner: a round length, of at most a fifth of the width."""
        km_per_degree = _KM_PER_DEGREE * self._narrowing
        left, right = self._x_limits
        most = (right - left) * km_per_degree / 5
        power = 10 ** math.floor(math.log10(most))
        km = max(step * power for step in (1, 2, 5) if step * power <= most * 1.001)
        east = left + (right - left) / 50 + np.array([0, km / km_per_degree])
        north = np.full(2, self._y_limits[0] + _END_MARGIN / 4 / self._points_per_degree)
        name = f"{km:,g} km"
        self._labels.side_for(name, *self._position(east[1], north[1]), is_needed=True)
        self._add(name, east, north, Pen(GREY, line_width=1.5, label=(self._length + 1, "right")))

    def plot(self, title: str) -> Plot:
        all_east = np.concatenate([east for _, east, _ in self._series])
        columns = [Column("Longitude", Shown.NUMBER, all_east.round(_DECIMALS))]
        start = 0
        for name, _, north in self._series:
            padded = np.full(self._length, np.nan)
            padded[start : start + len(north)] = north.round(_DECIMALS)
            columns.append(Column(name, Shown.NUMBER, padded))
            start += len(north)
        axes = {"x_limits": self._x_limits, "y_limits": self._y_limits}
        return Plot(ChartKind.MAP, title, columns, self._rows, axes, tuple(self._pens))

    def _add(self, name: str, east: Floats, north: Floats, pen: Pen) -> None:
        if len(east):
            self._series.append((name, east, north))
            self._pens.append(pen)
            self._length += len(east)

    def _position(self, east: float, north: float) -> tuple[float, float]:
        x = (east - self._x_limits[0]) * self._narrowing * self._points_per_degree
        return x, (north - self._y_limits[0]) * self._points_per_degree


def _never_resumed(tails: Ints, heads: Ints) -> tuple[Ints, Ints]:
    """LibreOffice drops a point that repeats the one before it, even across a blank. So such a stroke is turned."""
    tails = tails.copy()
    heads = heads.copy()
    for stroke in range(1, len(tails)):
        if tails[stroke] == heads[stroke - 1]:
            tails[stroke], heads[stroke] = heads[stroke], tails[stroke]
    return tails, heads


def _unbroken(east: Floats, shown: Ints) -> Floats:
    """Places on both sides of the date line are drawn side by side."""
    return east % 360 if np.ptp(east[shown] % 360) < np.ptp(east[shown]) - 1 else east


def _middle_and_span(degrees: Floats) -> tuple[float, float]:
    return float(degrees.min() + degrees.max()) / 2, max(float(np.ptp(degrees)), _LEAST_SPAN)


def _around(middle: float, span: float) -> tuple[float, float]:
    return round(middle - span / 2, _DECIMALS), round(middle + span / 2, _DECIMALS)
