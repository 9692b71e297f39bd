"""Journeys along arcs, and their limits. Copying them for each period is section 2 of Fonoberova's paper."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, cells_where
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.builder import Builder, Rule, always
from lanebook_solvers.program.tables import Edges, LimitKind, Step

ARC_CAPACITY = LimitKind("Arc capacity", "arc", "Capacity")
ARC_MINIMUM = LimitKind("Arc minimum", "arc", "Minimum")


def define_journeys(builder: Builder) -> None:
    for sides in builder.sides:
        own = sides.own
        arcs = own.arcs
        cost = own.by_period("arcs", "cost")
        goes_nowhere = (arcs.tail == arcs.head) & sides.is_plain[arcs.tail]
        period, arc = cells_where(own.in_time & np.isfinite(cost) & ~(arcs.barred | goes_nowhere))
        every = np.arange(len(arcs))
        tail = sides.departure(every)[arc] + period * sides.width
        head = (sides.arrival(every) + arcs.transit * sides.width)[arc] + period * sides.width
        is_judged = (sides.is_ruled & sides.judges_all_arrivals)[arcs.head]
        came_by = np.where(is_judged, every, NONE)[arc] if is_judged.any() else NONE
        builder.add_edges(sides, Edges.of(tail, head, Step.JOURNEY, arc, period, cost[period, arc], came_by=came_by))


def has_arc_limits(network: Network) -> bool:
    return any(
        layer.departs_from(np.inf, "arcs", "capacity") or layer.departs_from(0, "arcs", "minimum")
        for layer in network.layers
    )


def define_arc_limits(builder: Builder) -> None:
    for product, layer in builder.network.numbered_layers():
        journeys = builder.edges_of(product, Step.JOURNEY)
        arc = journeys.edges.row
        lane = layer.arcs.lane
        # The shared layer has the shortest Transit time of any product.
        is_limited = (lane == np.arange(len(lane))) & layer.in_time
        capacity = np.where(is_limited, layer.by_period("arcs", "capacity"), np.inf)
        builder.limit(ARC_CAPACITY, product, journeys, lane[arc], upper=capacity)
        minimum = np.where(layer.in_time, layer.by_period("arcs", "minimum"), 0.0)
        builder.limit(ARC_MINIMUM, product, journeys, arc, lower=minimum)


JOURNEYS = Rule("arcs", always, define_journeys)
ARC_LIMITS = Rule("a Capacity or Minimum on arcs", has_arc_limits, define_arc_limits)
