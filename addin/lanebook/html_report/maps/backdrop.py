"""What the page needs in order to draw a map under the plan."""

import sys
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from lanebook.gazetteer.towns import largest_towns
from lanebook.html_report.maps.extent import Extent, extent_of
from lanebook.html_report.maps.outlines import outlines_in
from lanebook.results.movements import Movements
from lanebook_solvers.model.arrays import Floats

_MOST_TOWNS = 200
"""Among the places of the plan, and as many again around them."""


def suits_a_map(movements: Movements) -> bool:
    """Whether most of the lanes can be drawn on one."""
    located = movements.is_located
    can_be_drawn = located[movements.lanes.tail] & located[movements.lanes.head]
    return bool(located.any() and 2 * can_be_drawn.sum() >= len(can_be_drawn))


def extent_of_all(drawn: Sequence[Movements]) -> Extent:
    latitude = np.concatenate([each.latitude[each.is_located] for each in drawn])
    longitude = np.concatenate([each.longitude[each.is_located] for each in drawn])
    return extent_of(latitude, longitude)


def backdrop_of(extent: Extent) -> dict[str, Any]:
    surroundings = extent.with_surroundings()
    return {
        "extent": extent.corners,
        "surroundings": surroundings.corners,
        "towns": _towns_in(extent, surroundings),
        **outlines_in(surroundings),
    }


def blank_backdrop(extent: Extent) -> dict[str, Any]:
    """For made-up positions."""
    return {"extent": extent.corners, "surroundings": extent.with_surroundings().corners, "towns": []}


def _towns_in(extent: Extent, surroundings: Extent) -> list[tuple[str, float, float]]:
    """Name, latitude and longitude, with the largest first."""
    names, latitude, longitude = _large_towns()
    longitude = surroundings.unwrapped(longitude)
    among, around = (np.flatnonzero(each.holds(latitude, longitude))[:_MOST_TOWNS] for each in (extent, surroundings))
    return [(names[town], float(latitude[town]), float(longitude[town])) for town in np.union1d(among, around)]


@cache
def _large_towns() -> tuple[list[str], Floats, Floats]:
    """Of the whole world. They are read once for a batch of reports."""
    towns = largest_towns(south=-90, west=-180, north=90, east=180, count=sys.maxsize)
    latitude = np.array([town.latitude for town in towns])
    longitude = np.array([town.longitude for town in towns])
    return [town.name for town in towns], latitude, longitude
