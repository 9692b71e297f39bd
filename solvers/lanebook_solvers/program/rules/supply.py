"""What sources supply, and their limits."""

import numpy as np

from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.builder import Builder, Rule, always
from lanebook_solvers.program.sides import Side
from lanebook_solvers.program.tables import Edges, LimitKind, Step

SOURCE_CAPACITY = LimitKind("Source capacity", "source", "Capacity")
SOURCE_MINIMUM = LimitKind("Source minimum", "source", "Minimum")
SOURCE_TOTAL = LimitKind("Total capacity", "source", "Total capacity")


def define_supply(builder: Builder) -> None:
    network = builder.network
    for sides in builder.sides:
        own = sides.own
        period, source = sides.each_period(np.arange(len(own.sources)))
        yard = sides.node(Side.YARD, own.sources.place[source], period)
        price = own.by_period("sources", "unit_cost")[period, source]
        builder.add_edges(sides, Edges.of(sides.root_of(source), yard, Step.SUPPLY, source, period, price))
        builder.add_edges(sides, sides.from_yards(Side.DOCK, sides.is_source, Step.LINK))
    for product, layer in network.numbered_layers():
        supplies = builder.edges_of(product, Step.SUPPLY)
        source = supplies.edges.row
        builder.limit(SOURCE_CAPACITY, product, supplies, source, upper=layer.by_period("sources", "capacity"))
        may_close = network.may_close("sources", network.shared) | layer.sources.optional
        firm = np.where(may_close, 0.0, minimum_if_open(network, layer))
        builder.limit(SOURCE_MINIMUM, product, supplies, source, lower=firm)


def minimum_if_open(network: Network, layer: Layer) -> Floats:
    """By period and source. An excluded source has none."""
    excluded = network.shared.sources.excluded | layer.sources.excluded
    return np.where(excluded, 0.0, layer.by_period("sources", "minimum"))


def has_total_capacity(network: Network) -> bool:
    return any(np.isfinite(layer.sources.total_capacity).any() for layer in network.layers)


def define_total_capacity(builder: Builder) -> None:
    for product, layer in builder.network.numbered_layers():
        supplies = builder.edges_of(product, Step.SUPPLY)
        builder.limit(SOURCE_TOTAL, product, supplies, supplies.edges.row, upper=layer.sources.total_capacity)


SUPPLY = Rule("sources", always, define_supply)
TOTAL_CAPACITY = Rule("a Total capacity", has_total_capacity, define_total_capacity)
