"""The share of demand whose last arc is short.

Goods mix in store, so a user with a store counts what it consumes, less all that arrives from afar. One that also
passes goods on counts only if every arc to it is short.
"""

from dataclasses import replace

import numpy as np

from lanebook_solvers.model.arrays import NO_ROWS, NONE, Floats, Ints, joined, looked_up, picked
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.sides import Sides
from lanebook_solvers.program.tables import LimitKind, Limits, Step, Weights

SERVICE = LimitKind("Service level", "setting", "Service level")


def define_service_level(builder: Builder) -> None:
    network = builder.network
    parts = [part for sides in builder.sides for part in _near_demand(builder, sides)]
    terms = joined(Weights(NO_ROWS), *(terms for terms, _ in parts))
    heat = np.concatenate([heat for _, heat in parts])
    is_mixed = bool(np.isnan(heat).any())
    least = network.design.service_level * network.all_demands.sum()
    limit = builder.add_limits(replace(SERVICE, counts_heat=is_mixed), Limits.of([NONE], lower=least))
    builder.weigh(terms.changed(limit=limit, value=terms.value if is_mixed else terms.value * heat))


def _near_demand(builder: Builder, sides: Sides) -> list[tuple[Weights, Floats]]:
    """Terms in the goods' own unit, and the heat value on each edge: NaN where several fuels may take it."""
    own = sides.own
    arcs = own.arcs
    is_near = arcs.distance <= builder.network.design.service_distance
    heat = builder.network.products[sides.product].heat_of(sides.commodities.origin, sides.commodities.grade)
    heat_from = _heat_by_place(sides, heat)

    journeys = builder.edges_of(sides.product, Step.JOURNEY)
    arc = journeys.edges.row
    head = arcs.head[arc]
    sign = np.where(sides.is_store[head], -1.0 * ~is_near[arc], is_near[arc]) * (sides.is_user & ~own.can_pass)[head]
    arriving = sign * own.by_period("arcs", "efficiency")[journeys.edges.period, arc]
    counts = arriving != 0
    parts = [(Weights.of(0, journeys.numbers[counts], arriving[counts]), heat_from[arcs.tail[arc[counts]]])]

    taken = builder.edges_of(sides.product, Step.TAKE)
    near = np.flatnonzero(is_near & (sides.is_user & own.can_pass & ~sides.is_store)[arcs.head])
    arc = picked(near, looked_up(sides.arrival(near), taken.edges.tail - taken.edges.period * sides.width))
    parts.append((Weights.of(0, taken.numbers[arc != NONE]), heat_from[arcs.tail[arc[arc != NONE]]]))

    served = builder.edges_of(sides.product, Step.SERVE)
    has_a_long_arc = sides.marked(arcs.head[~is_near & ~arcs.barred])
    served = served.take((sides.is_store & ~(own.can_pass & has_a_long_arc))[own.users.place[served.edges.row]])
    parts.append((Weights.of(0, served.numbers), heat[served.edges.commodity - sides.first_commodity]))
    return parts


def _heat_by_place(sides: Sides, of_commodities: Floats) -> Floats:
    """Of the goods that leave each place."""
    own = sides.own
    if (of_commodities == of_commodities[0]).all():
        return np.full(len(own.places), of_commodities[0])
    has_others: Ints = np.append(sides.origins, own.stores.place[own.stores.initial_stock > 0])
    heat = picked(own.sources.heat_value, own.source_at, np.nan)
    return np.where(own.can_pass | sides.marked(has_others), np.nan, heat)


SERVICE_LEVEL = Rule("a Service level", lambda network: network.design.service_level > 0, define_service_level)
