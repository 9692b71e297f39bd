"""What a delivery costs, and whether it is allowed, where that is known before the plan is."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, picked
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tolerances import LIMIT_SLACK
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.rules import BLENDS, VEHICLES


def not_known_beforehand(instance: Instance) -> str | None:
    """An objection. A user that takes all from one source makes no blend, and needs a known number of vehicles."""
    network = instance.network
    if not np.isfinite(network.all_demands).all():
        return "a Demand without a ceiling"
    if instance.applying.isdisjoint({BLENDS, VEHICLES}):
        return None
    own = network.own_layers[0]
    if not own.single.all() or (own.sources.group != NONE).any() or len(own.hubs):
        return "blends or vehicles for users that may be split"
    may_be_partial = network.objective.demand_is_ceiling or np.isfinite(own.users.shortage_cost).any()
    if VEHICLES in instance.applying and (may_be_partial or has_parallel_arcs(network)):
        return "vehicles for a part of a demand"
    return None


def has_parallel_arcs(network: Network) -> bool:
    arcs = network.shared.arcs
    ends = np.sort(arcs.tail * len(network.places) + arcs.head)
    return bool((ends[1:] == ends[:-1]).any())


def with_attributes(network: Network, table: str) -> Floats:
    """By period and row of the sources, hubs or arcs: what a unit costs, with the prices of its attributes."""
    own = network.own_layers[0]
    cost = own.by_period(table, "cost" if table == "arcs" else "unit_cost")
    for attribute, amounts in zip(network.attributes, own.amounts, strict=True):
        if attribute.price and (amount := getattr(amounts, table)).any():
            cost = cost + attribute.price * amount
    return cost


def vehicle_costs(network: Network, departure: Ints, sent: Floats) -> Floats:
    """A departure is period × the number of arcs + arc, or NONE."""
    shared = network.shared
    size = picked(shared.by_period("arcs", "vehicle_capacity").ravel(), departure, np.inf)
    started = np.ceil(sent / size * (1 - LIMIT_SLACK))
    return np.asarray(started * picked(shared.by_period("arcs", "vehicle_cost").ravel(), departure, 0.0))


def blend_breakers(own: Layer, sources: Ints, users: Ints) -> list[Flags]:
    """For each attribute that users limit, by these sources and users: whether that source alone breaks the limit."""
    blended = [(amounts.sources[sources, None], amounts) for amounts in own.amounts if amounts.is_blended.any()]
    return [(amount < amounts.least[users]) | (amount > amounts.most[users]) for amount, amounts in blended]
