"""The kilometres of a plan."""

import numpy as np

from lanebook.results.facts import DECIMALS, Facts
from lanebook.results.formats import Shown
from lanebook.results.tables import Column
from lanebook.results.today import Comparison
from lanebook_solvers.model.arrays import NONE, Floats, Ints, totals
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.solution import Quantities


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
    known = np.where(np.isfinite(km), km, np.nan)
    return [Column("Distance", Shown.DISTANCE, known)] if (known > 0).any() else []


def km_by_user(facts: Facts, product: int) -> Floats:
    """How far each user's goods have come, on average. NaN for one that gets none."""
    shared = facts.network.shared
    if facts.study.is_direct:
        flow = facts.arriving.take((facts.arriving.origin == NONE) & (facts.arriving.product == product))
        user = shared.user_at[shared.arcs.head[flow.row]]
        return _averages(user, flow.quantity, road_km(facts, flow.row), len(shared.users))
    routes = facts.routing.routes
    own = routes.serves_a_user & (routes.product == product)
    return _averages(routes.user[own], routes.received[own], route_km(facts)[own], len(shared.users))


def average_distance(facts: Facts) -> float | None:
    """How far a unit delivered has come, over all its arcs. None unless the length of each arc in use is known."""
    return _km_per_unit(facts, facts.arriving, facts.delivered)


def todays_average_distance(facts: Facts, today: Comparison) -> float | None:
    """What is delivered today is what arrives at a place and does not leave it."""
    network = facts.network
    arcs = network.shared.arcs
    sent = today.todays_plan.ledger.lines(Payment.TRANSPORT)
    efficiency = np.array([own.arcs.efficiency for own in network.own_layers])[sent.product, sent.row]
    weighed = network.factors[sent.product] * sent.quantity
    arrives = totals(arcs.head[sent.row], weighed * efficiency, len(network.places))
    leaves = totals(arcs.tail[sent.row], weighed * (arcs.tail != arcs.head)[sent.row], len(network.places))
    arriving = Quantities(sent.row, sent.quantity * efficiency, product=sent.product)
    return _km_per_unit(facts, arriving, float((arrives - leaves).clip(0).sum()))


def _km_per_unit(facts: Facts, arriving: Quantities, delivered: float) -> float | None:
    km = road_km(facts, arriving.row)
    if not (delivered and km.any() and np.isfinite(km).all()):
        return None
    return facts.network.weighed(arriving.changed(quantity=arriving.quantity * km)) / delivered


def _averages(row: Ints, quantity: Floats, km: Floats, count: int) -> Floats:
    taken = totals(row, quantity, count)
    travelled = totals(row, quantity * np.where(quantity > 0, km, 0), count)
    return np.asarray(np.divide(travelled, taken, out=np.full(count, np.nan), where=taken > 0).round(DECIMALS))
