"""Whole vehicles, each paid for as soon as it is started."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, distinct
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.tables import Choices, Step


def has_vehicles(network: Network) -> bool:
    return any(layer.departs_from(0, "arcs", "vehicle_cost") for layer in network.layers)


def define_vehicles(builder: Builder) -> None:
    """Shared vehicles carry Factor × quantity of all products."""
    network = builder.network
    for product, layer in network.numbered_layers():
        cost = layer.by_period("arcs", "vehicle_cost").ravel()
        size = layer.by_period("arcs", "vehicle_capacity").ravel()
        journeys = builder.edges_of(product, Step.JOURNEY)
        departure = journeys.edges.period * len(layer.arcs) + journeys.edges.row
        is_paid = cost[departure] > 0
        paid = journeys.take(is_paid)
        departures, which = distinct(departure[is_paid])
        vehicles = builder.add_choices(Choices.of(cost[departures], most=np.inf, size=size[departures]))
        builder.gate(paid, vehicles[which], network.factors[paid.edges.product] if product == NONE else 1.0)


VEHICLES = Rule("a Vehicle cost", has_vehicles, define_vehicles)
