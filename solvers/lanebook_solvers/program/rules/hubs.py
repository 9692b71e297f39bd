"""Goods that pass through a place, and what hubs charge and allow for that."""

from lanebook_solvers.model.arrays import NONE
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.builder import Builder, Rule, Some, always
from lanebook_solvers.program.sides import Side
from lanebook_solvers.program.tables import LimitKind, Step

HUB_CAPACITY = LimitKind("Hub capacity", "hub", "Capacity")


def has_passing(network: Network) -> bool:
    return any(own.can_pass.any() for own in network.own_layers)


def define_passing(builder: Builder) -> None:
    """At a junction, goods pass by its turns instead."""
    for sides in builder.sides:
        builder.add_edges(sides, sides.from_arrivals(Side.DOCK, sides.own.can_pass & ~sides.is_junction, Step.PASS))


def handling(builder: Builder, product: int) -> Some:
    """The edges whose goods a hub handles, each with that hub as its row."""
    passing = builder.edges_of(product, Step.PASS, Step.TURN)
    hub = builder.network.shared.hub_at[passing.edges.row]
    return Some(passing.numbers, passing.edges.changed(row=hub)).take(hub != NONE)


def define_hubs(builder: Builder) -> None:
    for product, layer in builder.network.numbered_layers():
        handled = handling(builder, product)
        hub = handled.edges.row
        builder.limit(HUB_CAPACITY, product, handled, hub, upper=layer.by_period("hubs", "capacity"))
        if product != NONE:
            builder.charge(handled, layer.by_period("hubs", "unit_cost")[handled.edges.period, hub])


PASSING = Rule("goods that pass through a hub or another place", has_passing, define_passing)
HUBS = Rule("hubs", always, define_hubs)
