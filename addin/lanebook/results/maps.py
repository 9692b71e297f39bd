"""The charts that show places by their coordinates.

All series share one column of longitudes. Each has a column of latitudes, blank except at its own points.
"""

import math

import numpy as np

from lanebook.results.chart_data import ROWS, Plot, round_limits
from lanebook.results.facts import Facts
from lanebook.results.pages import ChartKind
from lanebook.results.tables import Column, Shown
from lanebook_solvers.model.arrays import NONE, Flags, Ints
from lanebook_solvers.model.ledger import Payment

_MOST_POINTS = 3_000
_MOST_COLOURS = 18
_DECIMALS = 4
"""Of a degree: about ten metres."""
_NARROWEST_AXIS = 0.01
"""In degrees."""

_Series = tuple[str, Flags]
"""A name, and which of the points are its own."""


def users_by_source(facts: Facts) -> Plot | None:
    """A series for each supplier's users, and a last one for the suppliers themselves."""
    network = facts.network.shared
    is_located = _is_located(facts)
    busiest_period = facts.received.argmax(axis=0)
    main = facts.main_supplier[busiest_period, np.arange(len(network.users))]
    users = np.flatnonzero(is_located[network.users.place] & (main != NONE))
    if not len(users):
        return None
    suppliers, user_counts = np.unique(main[users], return_counts=True)
    has_others = len(suppliers) > _MOST_COLOURS
    colours = _MOST_COLOURS - 1 if has_others else _MOST_COLOURS
    coloured = np.sort(suppliers[np.argsort(-user_counts, kind="stable")[:colours]])

    every = math.ceil(len(users) / _MOST_POINTS)
    users = users[::every]
    sites = np.union1d(network.sources.place, suppliers)
    sites = sites[is_located[sites]]
    places = np.append(network.users.place[users], sites)
    supplier = np.append(main[users], np.full(len(sites), NONE))

    series = [(network.places[place], supplier == place) for place in coloured]
    if has_others:
        series.append(("Others", ~np.isin(supplier, [*coloured, NONE])))
    series.append(("Sources and hubs" if len(network.hubs) else "Sources", supplier == NONE))
    title = "Users by source"
    if every > 1:
        title += f" (one in {every} is shown)"
    return _map(facts, ChartKind.POINTS, title, places, series)


def arcs_to_build(facts: Facts) -> Plot | None:
    """Where arcs have fixed costs. An arc is a stroke of two points, and a place a stroke of one."""
    network = facts.network.shared
    paid = facts.ledger.lines(Payment.ARC_OPENING).row
    ends = np.unique(np.column_stack([network.arcs.tail[paid], network.arcs.head[paid]]), axis=0)
    if not len(ends):
        return None
    strokes = {"To build": ends, "Users": network.users.place[:, None], "Sources": network.sources.place[:, None]}
    place_parts = []
    owner_parts = []
    for number, points in enumerate(strokes.values()):
        # Each stroke's last point comes again, in no series. That blank lifts the pen.
        place_parts.append(np.column_stack([points, points[:, -1]]).ravel())
        owners_of_one = [number] * points.shape[1] + [NONE]
        owner_parts.append(np.tile(owners_of_one, len(points)))
    places = np.concatenate(place_parts)
    owner = np.concatenate(owner_parts)
    if len(places) > _MOST_POINTS or not _is_located(facts)[places].all():
        return None
    series = [(name, owner == number) for number, name in enumerate(strokes)]
    return _map(facts, ChartKind.LINKS, "Arcs to build or open", places, series)


def _is_located(facts: Facts) -> Flags:
    geography = facts.model.geography
    return np.asarray(np.isfinite(geography.latitude) & np.isfinite(geography.longitude))


def _map(facts: Facts, kind: ChartKind, title: str, places: Ints, series: list[_Series]) -> Plot:
    east = facts.model.geography.longitude[places]
    north = facts.model.geography.latitude[places]
    columns = [Column("Longitude", Shown.QUANTITY, east.round(_DECIMALS))]
    for name, is_own in series:
        columns.append(Column(name, Shown.QUANTITY, np.where(is_own, north.round(_DECIMALS), np.nan)))
    axes = {
        "x_title": "Longitude",
        "y_title": "Latitude",
        "x_limits": round_limits(east.min(), east.max(), _NARROWEST_AXIS),
        "y_limits": round_limits(north.min(), north.max(), _NARROWEST_AXIS),
    }
    return Plot(kind, title, columns, axes, 2 * ROWS)
