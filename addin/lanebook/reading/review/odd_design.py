"""Limits on open sites, moves and service that cannot hold or have nothing to act on, and unlikely distances."""

import numpy as np

from lanebook.problems import Problems
from lanebook.reading.model import Model
from lanebook_solvers.model.arrays import NONE, rows_where
from lanebook_solvers.model.tables import SITE_TABLES
from lanebook_solvers.model.wording import amount, counted

_LEAST_DETOUR = 0.8
_MOST_DETOUR = 20
_ERROR_OF_COORDINATES_KM = 10


def open_counts(model: Model, problems: Problems) -> None:
    settings = model.settings
    for table in SITE_TABLES:
        count = model.network.design.open_count(table)
        sites = model.network.shared.sites(table)
        most = f"Max open {table}"
        least = f"Min open {table}"
        included = int(sites.included.sum())
        allowed = int((~sites.excluded).sum())
        if count.is_limited and not len(sites):
            other = "sources" if table == "hubs" else "hubs"
            name = least if count.least else most
            message = f"The model has no {table}. If its {other} are meant, use {name.replace(table, other)}."
            problems.error(settings.where(name), message)
        elif count.least > count.most:
            message = f"{least}, {count.least:,}, is above {most}, {amount(count.most)}. Correct one of them."
            problems.error(settings.where(least), message)
        elif count.least > allowed:
            message = f"{least} is {count.least:,}, but only {counted(allowed, table[:-1])} may open. Lower it."
            problems.error(settings.where(least), message)
        elif included > count.most:
            message = (
                f'{most} is {amount(count.most)}, but the Status "include" keeps {counted(included, table[:-1])} open. '
                "Raise it, or clear a Status."
            )
            problems.error(settings.where(most), message)


def moves(model: Model, problems: Problems) -> None:
    network = model.network
    is_limited = np.isfinite(network.design.most_moved)
    matters = (network.shared.users.switching_cost > 0) | is_limited
    if not matters.any():
        return
    name = "Max users moved" if is_limited else "Switching cost"
    has_demand = np.array([own.by_period("users", "demand").any(axis=0) for own in network.own_layers])
    products, users = np.nonzero(matters & has_demand & (model.current == NONE))
    if (model.current == NONE).all():
        where = model.settings.cells.get(name) or model.parts.users.cell(int(matters.argmax()), NONE, name)
        message = f"{name} needs to know who serves each user today. Add a column Current source to Users, and fill it."
        problems.error(where, message)
    elif len(users):
        count = len(np.unique(users))
        who = "This user has" if count == 1 else f"{count:,} users, from this one on, have"
        message = f"{who} no Current source. Any supplier may serve such a user, and it never counts as moved."
        problems.warn(model.parts.users.cell(int(users[0]), int(products[0]), "Current source"), message)


def service(model: Model, problems: Problems) -> None:
    settings = model.settings
    if settings["Service level"] and settings["Service distance"] is None:
        message = "A Service level needs a Service distance. Add that setting, in km."
        problems.error(settings.where("Service level"), message)
    elif settings["Service distance"] is not None and np.isinf(model.network.all_demands).any():
        message = "The service level is a share of all demand, and some users have no Demand. Give each one."
        problems.error(settings.where("Service distance"), message)


def direct_delivery(model: Model, problems: Problems) -> None:
    if model.settings["Direct delivery"] == "yes":
        return
    where = model.settings.where("Direct delivery")
    if not model.parts.has_arcs_by_coordinates:
        message = "Direct delivery is for arcs that come from coordinates. Clear it, and leave the direct arcs out."
        problems.error(where, message)
    elif not len(model.network.shared.hubs):
        problems.error(where, "Without direct delivery, goods need a hub. Add a sheet Hubs, or set this to yes.")


def unpriced_distances(model: Model, problems: Problems) -> None:
    arcs = model.parts.reader("Arcs")
    if "Distance" in arcs and "Cost" not in arcs and not model.geography.priced_any:
        message = "These distances cost nothing per unit carried. Give a Rate per km, or add an empty Cost column."
        problems.warn(arcs.table.columns["Distance"].header, message)


def distances(model: Model, problems: Problems) -> None:
    """A stated distance far from that of the coordinates is in another unit, or in the wrong row."""
    arcs = model.network.shared.arcs
    if not model.layout.distances and "Distance" not in model.parts.reader("Arcs"):
        return
    straight = model.geography.great_circle_km(arcs.tail, arcs.head)
    is_short = arcs.distance < _LEAST_DETOUR * straight - _ERROR_OF_COORDINATES_KM
    is_long = np.isfinite(arcs.distance) & (arcs.distance > _MOST_DETOUR * (straight + _ERROR_OF_COORDINATES_KM))
    odd = rows_where(is_short | is_long)
    for arc in odd[:1]:
        places = model.network.places
        others = f" {len(odd):,} arcs look odd, this one included." if len(odd) > 1 else ""
        message = (
            f'The distance from "{places[arcs.tail[arc]]}" to "{places[arcs.head[arc]]}" is '
            f"{arcs.distance[arc]:,.0f} km, but their coordinates are {straight[arc]:,.0f} km apart. "
            f"Check both, and the unit.{others}"
        )
        problems.warn(model.arc_set.cell(arc, "Distance"), message)
