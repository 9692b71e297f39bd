"""The part of the earth that a map shows."""

import math
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.model.arrays import Flags, Floats

FULL_CIRCLE = 360.0
_FURTHEST_NORTH = 85.0
"""The Mercator projection never reaches a pole."""
_LEAST_SURROUNDINGS = 1.0
"""In degrees of longitude. A plan within one town still shows where that town is."""
_SURROUNDINGS = 1.5
"""In the plan's own widths. It fills a wide screen beside a tall plan."""


@dataclass(frozen=True)
class Extent:
    """In degrees. `east` is over 180 for one that crosses the date line."""

    south: float
    west: float
    north: float
    east: float

    @property
    def corners(self) -> list[list[float]]:
        return [[self.south, self.west], [self.north, self.east]]

    @property
    def width(self) -> float:
        return self.east - self.west

    def unwrapped(self, longitude: Floats) -> Floats:
        """The same meridians, each by its number that is nearest to the middle."""
        middle = (self.west + self.east) / 2
        return np.asarray(longitude + FULL_CIRCLE * np.round((middle - longitude) / FULL_CIRCLE))

    def holds(self, latitude: Floats, longitude: Floats) -> Flags:
        is_between_parallels = (self.south <= latitude) & (latitude <= self.north)
        return np.asarray(is_between_parallels & (self.west <= longitude) & (longitude <= self.east))

    def with_surroundings(self) -> "Extent":
        shrinkage = math.cos(math.radians((self.south + self.north) / 2))
        side = max(self.width, (self.north - self.south) / shrinkage)
        margin = max(_SURROUNDINGS * side, _LEAST_SURROUNDINGS)
        sideways = min(margin, FULL_CIRCLE / 2)
        return Extent(
            max(self.south - margin * shrinkage, -_FURTHEST_NORTH),
            self.west - sideways,
            min(self.north + margin * shrinkage, _FURTHEST_NORTH),
            self.east + sideways,
        )


def extent_of(latitude: Floats, longitude: Floats) -> Extent:
    """The narrowest that holds the points: it leaves out the widest gap between their meridians."""
    meridians = np.sort(longitude % FULL_CIRCLE)
    gaps = np.diff(meridians, prepend=meridians[-1] - FULL_CIRCLE)
    west = float(meridians[gaps.argmax()])
    if west > FULL_CIRCLE / 2:
        west -= FULL_CIRCLE
    south, north = np.clip([latitude.min(), latitude.max()], -_FURTHEST_NORTH, _FURTHEST_NORTH).tolist()
    return Extent(south, west, north, west + FULL_CIRCLE - float(gaps.max()))
