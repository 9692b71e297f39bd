"""Easier versions of a network and of its program, whose plans show what is wrong with the real one."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.model.arrays import NONE, Flags, Floats
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import SITE_TABLES
from lanebook_solvers.model.tolerances import NO_PRICE
from lanebook_solvers.program.program import Program

_MOST_STEPS_OF_A_ROUTE = 200


def giving_way(program: Program, gives: Flags, is_firm: Flags | bool = False) -> Program:
    """Linear, and nothing costs anything but to miss the limits that give way. Demands are free unless firm."""
    limits = program.relaxed.limits
    price = np.where(gives, 1 / program.row_scale, np.inf)
    under = np.where(program.is_demand & ~gives & ~np.asarray(is_firm), 0.0, price)
    elastic = limits.changed(
        under_price=np.where(np.isfinite(limits.lower), under, np.inf),
        over_price=np.where(np.isfinite(limits.upper) & ~program.is_demand, price, np.inf),
    )
    return replace(program.relaxed.without_objective(), limits=elastic)


def without_costs(network: Network) -> Network:
    """The same feasible plans, at no cost to speak of."""
    # A source needs some fixed cost to stay free of its Minimum by closing.
    needs_token = has_minimum(network)
    token = NO_PRICE * _smallest_demand(network)

    def costless(layer: Layer) -> Layer:
        arc_costs = _zero_unless_banned(layer.by_period("arcs", "cost"))
        for table in SITE_TABLES:
            layer = layer.with_sizes(table, layer.sizes(table).changed(unit_cost=0, fixed_cost=0))
        return (
            layer.with_columns(
                "sources", unit_cost=0, fixed_cost=np.where(layer.sources.optional & needs_token, token, 0)
            )
            .with_columns("users", shortage_cost=_zero_unless_banned(layer.users.shortage_cost), switching_cost=0)
            .with_columns("hubs", unit_cost=0, fixed_cost=0)
            .with_columns("stores", holding_cost=0)
            .with_columns("arcs", cost=arc_costs, fixed_cost=0, curve=NONE, vehicle_cost=0)
        )

    turns = network.turns.changed(cost=_zero_unless_banned(network.turns.cost))
    attributes = [replace(each, price=0.0) for each in network.attributes]
    return replace(network.with_layers(costless), turns=turns, attributes=attributes)


def has_minimum(network: Network) -> Flags:
    """By source: in any period, for all products or for one."""
    return np.asarray(np.any([layer.by_period("sources", "minimum").any(axis=0) for layer in network.layers], axis=0))


def with_shortage(network: Network, price: float) -> Network:
    """The users that must be served may go short, at this price."""
    return network.with_layers(
        lambda layer: layer.with_columns("users", shortage_cost=np.nan_to_num(layer.users.shortage_cost, posinf=price))
    )


def without_floors(network: Network) -> Network:
    """Without Minimums, and with each constraint widened until a plan that moves nothing keeps it."""
    constraints = [replace(each, lower=min(each.lower, 0), upper=max(each.upper, 0)) for each in network.constraints]
    attributes = [replace(each, limit=max(each.limit, 0)) for each in network.attributes]

    def eased(layer: Layer) -> Layer:
        layer = layer.with_columns("sources", minimum=0).with_columns("arcs", minimum=0)
        return layer.with_columns("stores", minimum_stock=0, closing_stock=0)

    design = replace(network.design, service_level=0.0)
    for table in SITE_TABLES:
        design = design.with_open_count(table, replace(design.open_count(table), least=0))
    network = without_size_minimums(network).with_layers(eased)
    return replace(network, constraints=constraints, attributes=attributes, design=design)


def without_size_minimums(network: Network) -> Network:
    shared = network.shared
    for table in SITE_TABLES:
        shared = shared.with_sizes(table, shared.sizes(table).changed(minimum=0))
    return replace(network, shared=shared)


def price_above_any_route(program: Program) -> float:
    """A shortage cost at which serving one more unit pays, whatever must be rerouted or opened for it."""
    network = program.network
    allowed = program.limits.under_price[np.isfinite(program.limits.under_price)]
    costs = np.abs(program.edges.cost)
    step = sum(costs[program.edges.step == each].max(initial=0) for each in np.unique(program.edges.step))
    step += np.abs(allowed).max(initial=0) + 2 * program.bands.rate.max(initial=0)
    smallest = _smallest_demand(network)
    sizes = np.array([smallest, network.all_demands.sum() + 1])
    step += max((float((curve.cost(sizes) / sizes + curve.slope(sizes)).max()) for curve in network.curves), default=0)
    # A route may need a source, a hub and an arc to be opened.
    step += 3 * program.choices.cost.max(initial=0) / smallest
    waypoints = len(network.shared.sources) + int(network.shared.can_pass.sum()) + len(network.shared.stores)
    steps = min(2 * waypoints * network.period_count + 1, _MOST_STEPS_OF_A_ROUTE)
    demand_met = program.terms.value[program.is_demand[program.terms.limit]].min(initial=1)
    step /= demand_met * program.edges.gain.min(initial=1)
    return float(steps * step * network.factors.max() / network.factors.min()) + 1


def _smallest_demand(network: Network) -> float:
    demands = network.all_demands
    return float(demands[demands > 0].min(initial=1.0))


def _zero_unless_banned(costs: Floats) -> Floats:
    return np.where(np.isinf(costs), np.inf, 0.0)
