"""The kilometres of a plan."""

import numpy as np

from lanebook.results.facts import Facts
from lanebook.results.formats import Shown
from lanebook.results.tables import Column
from lanebook_solvers.model.arrays import Floats, Ints, totals


def road_km(facts: Facts, arcs: Ints) -> Floats:
    """Infinite where it is not known. Goods that stay at one place travel none."""
    table = facts.network.shared.arcs
    is_nowhere = (table.tail[arcs] == table.head[arcs]) & np.isinf(table.distance[arcs])
    return np.where(is_nowhere, 0.0, table.distance[arcs])


def route_km(facts: Facts) -> Floats:
    """By route of the plan."""
    legs = facts.routing.legs
    return totals(legs.route, road_km(facts, legs.arc), len(facts.routing.routes))


def distance_column(km: Floats) -> list[Column]:
    """No column where no journey has a known length."""
    return [Column("Distance", Shown.DISTANCE, km)] if (np.isfinite(km) & (km > 0)).any() else []


def average_distance(facts: Facts) -> float | None:
    """How far a unit delivered has come, over all its arcs. None unless the length of each arc in use is known."""
    arriving = facts.arriving
    km = road_km(facts, arriving.row)
    if not (facts.delivered and km.any() and np.isfinite(km).all()):
        return None
    return facts.network.weighed(arriving.changed(quantity=arriving.quantity * km)) / facts.delivered
