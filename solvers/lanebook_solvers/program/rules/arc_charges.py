"""What an arc costs besides its Cost per unit: a Fixed cost in each period of use, and a Curve."""

import numpy as np

from lanebook_solvers.model.arrays import NONE
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.tables import Choices, Step


def has_arc_fixed_costs(network: Network) -> bool:
    return any(layer.departs_from(0, "arcs", "fixed_cost") for layer in network.layers)


def define_arc_fixed_costs(builder: Builder) -> None:
    """The two directions of a two-way arc share a choice."""
    for product, layer in builder.network.numbered_layers():
        journeys = builder.edges_of(product, Step.JOURNEY)
        fixed = layer.by_period("arcs", "fixed_cost")[journeys.edges.period, journeys.edges.row]
        charged = journeys.take(fixed > 0)
        departure = charged.edges.period * len(layer.arcs) + layer.arcs.lane[charged.edges.row]
        _, first, which = np.unique(departure, return_index=True, return_inverse=True)
        switch = builder.add_choices(Choices(fixed[fixed > 0][first]))
        builder.gate(charged, switch[which])


def has_curves(network: Network) -> bool:
    return bool(network.curves) and any((own.arcs.curve != NONE).any() for own in network.own_layers)


def define_curves(builder: Builder) -> None:
    for product, own in enumerate(builder.network.own_layers):
        journeys = builder.edges_of(product, Step.JOURNEY)
        builder.amend(journeys, curve=own.arcs.curve[journeys.edges.row])


ARC_FIXED_COSTS = Rule("a Fixed cost on arcs", has_arc_fixed_costs, define_arc_fixed_costs)
CURVES = Rule("a Curve on arcs", has_curves, define_curves)
