"""Made-up positions for a mesh of roads or pipes, which no row of columns could show. It is then drawn like a map."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lanebook.results.movements import Movements
from lanebook_solvers.model.arrays import Floats, Ints, first_of_each, spread

_MOST_PLACES = 300
_ROUNDS = 150
_NUDGE = 0.05
"""In lanes. Places that are alike in all their distances would otherwise stay on one spot."""


def with_made_up_points(drawn: Sequence[Movements]) -> list[Movements]:
    """The same in every view, within a degree of where the equator meets Greenwich. The largest lanes come first."""
    ends = np.concatenate([np.column_stack([each.lanes.tail, each.lanes.head]) for each in drawn])
    ends = ends[np.argsort(-np.concatenate([each.lanes.quantity for each in drawn]), kind="stable")]
    places = ends.ravel()[np.sort(first_of_each(ends.ravel()))][:_MOST_PLACES]
    points = _spaced_by(_lanes_apart(places, ends))
    east, north = (points / np.abs(points).max()).T
    count = len(drawn[0].latitude)
    latitude = spread(places, north, count, np.nan)
    longitude = spread(places, east, count, np.nan)
    return [replace(each, latitude=latitude, longitude=longitude) for each in drawn]


def _lanes_apart(places: Ints, ends: Ints) -> Floats:
    """The fewest lanes between each two places, by Floyd and Warshall. Parts that no lane joins lie just apart."""
    number = spread(places, np.arange(len(places)), ends.max() + 1, 0)
    one, other = number[ends[np.isin(ends, places).all(axis=1)]].T
    apart = np.full((len(places), len(places)), np.inf)
    apart[one, other] = apart[other, one] = 1
    np.fill_diagonal(apart, 0)
    for via in range(len(places)):
        apart = np.minimum(apart, apart[:, via, None] + apart[via])
    return np.where(np.isfinite(apart), apart, apart[np.isfinite(apart)].max() + 1)


def _spaced_by(apart: Floats) -> Floats:
    """Stress majorisation (Gansner, Koren and North 2004), started from classical scaling."""
    squares = apart**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = vectors[:, [-1, -2]] * np.sqrt(np.abs(values[[-1, -2]]))
    points += np.random.default_rng(0).normal(0, _NUDGE, points.shape)

    weight = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    inverse = np.linalg.pinv(_laplacian(weight))
    for _ in range(_ROUNDS):
        drawn_apart = np.hypot(points[:, None, 0] - points[:, 0], points[:, None, 1] - points[:, 1])
        push = np.divide(weight * apart, drawn_apart, out=np.zeros_like(apart), where=drawn_apart > 0)
        points = inverse @ (_laplacian(push) @ points)
    return np.asarray(points)


def _laplacian(weight: Floats) -> Floats:
    return np.asarray(np.diag(weight.sum(axis=1)) - weight)
