"""An invented region for the examples: its towns, their positions and the roads between them."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from workbooks.styling import Columns

_STARTS = "Ash Birch Clay Deer Elm Fern Gold Hazel Iron Lark Mill Nor Oak Pine Red Salt Stone Thorn Well Wolf".split()  # noqa: SIM905
_ENDS = "bridge brook by dale field ford gate ham haven holm ley mere moor stead ton wick".split()  # noqa: SIM905
_MIDDLE = (57.75, 25.8)
_MIDDLE_ON_THE_MAP = (51.6, 9.6)


def town_names(random: np.random.RandomState, count: int) -> list[str]:
    names = ["".join(parts) for parts in itertools.product(_STARTS, _ENDS)]
    return [names[number] for number in random.permutation(len(names))[:count]]


def scatter(random: np.random.RandomState, count: int) -> Any:
    """Latitudes and longitudes in a region some 350 km across."""
    return np.column_stack([random.uniform(56.2, 59.3, count), random.uniform(23.0, 28.6, count)])


def distance(start: Any, end: Any) -> Any:
    return np.hypot((start[..., 0] - end[..., 0]) * 111, (start[..., 1] - end[..., 1]) * 59)


def coordinates(points: Any) -> dict[str, list[float]]:
    """The region is slid over the globe to dry land, so that no town lies in the sea. That changes no distance."""
    north = np.radians(points[:, 0])
    east = np.radians(points[:, 1] - _MIDDLE[1])
    x, y, z = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
    tilt = np.radians(_MIDDLE_ON_THE_MAP[0] - _MIDDLE[0])
    x, z = x * np.cos(tilt) - z * np.sin(tilt), x * np.sin(tilt) + z * np.cos(tilt)
    latitude = np.degrees(np.arcsin(z))
    longitude = np.degrees(np.arctan2(y, x)) + _MIDDLE_ON_THE_MAP[1]
    return {"Latitude": latitude.round(4).tolist(), "Longitude": longitude.round(4).tolist()}


def as_columns(titles: list[str], rows: Sequence[tuple[Any, ...]]) -> Columns:
    return dict(zip(titles, zip(*rows, strict=True), strict=True))


def two_stages(
    random: np.random.RandomState, sources: list[str], depots: int, users: int
) -> tuple[dict[str, Any], dict[str, Any], list[tuple[str, str, float]]]:
    """Names and points by role, and arcs with their km: every source to every depot, and three depots to each user."""
    count = len(sources) + depots + users
    towns = town_names(random, count)
    points = scatter(random, count)
    names = [
        f"{town} {kind}".strip()
        for town, kind in zip(towns, [*sources, *["depot"] * depots, *[""] * users], strict=True)
    ]
    first = len(sources)
    last = first + depots
    km = 1.3 * distance(points[:, None], points) + 5
    pairs = list(itertools.product(range(first), range(first, last)))
    pairs += [
        (first + depot, user)
        for user in range(last, len(names))
        for depot in np.sort(km[first:last, user].argsort()[:3])
    ]
    roles = {"Source": slice(first), "Hub": slice(first, last), "User": slice(last, None)}
    arcs = [(names[tail], names[head], float(km[tail, head])) for tail, head in pairs]
    return (
        {role: names[rows] for role, rows in roles.items()},
        {role: coordinates(points[rows]) for role, rows in roles.items()},
        arcs,
    )
