"""What users take: goods from any source, and a pair's goods from its origin."""

import numpy as np

from lanebook_solvers.model.arrays import Floats, Ints, cells_where
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.builder import Builder, Rule, always
from lanebook_solvers.program.sides import Side, Sides
from lanebook_solvers.program.tables import Edges, LimitKind, Step

USER_DEMAND = LimitKind("Demand", "user", "Demand", is_demand=True)
PAIR_DEMAND = LimitKind("Demand", "pair", "Demand", is_demand=True)


def define_demand(builder: Builder) -> None:
    for sides in builder.sides:
        users = np.arange(len(sides.own.users))
        builder.add_edges(sides, sides.from_arrivals(Side.TABLE, sides.has_table & sides.is_user, Step.TAKE))
        grades = np.broadcast_to(np.arange(len(sides.grades)), (len(users), len(sides.grades)))
        _serve(builder, sides, USER_DEMAND, sides.own.by_period("users", "demand"), users, grades)


def define_pairs(builder: Builder) -> None:
    network = builder.network
    for sides in builder.sides:
        period, origin = sides.each_period(np.arange(len(sides.origins)))
        place = sides.origins[origin]
        dock = sides.node(Side.DOCK, place, period)
        builder.add_edges(sides, Edges.of(sides.roots[len(sides.grades) + origin], dock, Step.ORIGIN, place, period))
        builder.add_edges(sides, sides.from_arrivals(Side.DOOR, sides.has_table & sides.is_door, Step.TAKE))
        demand = np.where(network.pairs.product == sides.product, network.pair_demand, 0.0)
        commodity = len(sides.grades) + sides.origins.searchsorted(network.pairs.origin)
        _serve(builder, sides, PAIR_DEMAND, demand, network.pairs.user, commodity[:, None])


def _serve(builder: Builder, sides: Sides, kind: LimitKind, demand: Floats, user: Ints, commodities: Ints) -> None:
    """`demand` is by period and row. Each row has a `user`, and an exit for each of its `commodities`.

    A unit of each meets as much demand as its heat value says.
    """
    users = sides.own.users
    period, row = cells_where(demand)
    place = users.place[user[row]]
    side = np.where(sides.has_table[place], Side.TABLE if kind == USER_DEMAND else Side.DOOR, Side.GATE)
    node = sides.node(side, place, period)
    own = commodities[row].ravel()
    node, period, row = (np.repeat(column, commodities.shape[1]) for column in (node, period, row))
    exits = Edges.of(node, sides.roots[own], Step.SERVE, user[row], period, commodity=sides.first_commodity + own)
    serves = builder.add_edges(sides, exits)
    heat = builder.network.products[sides.product].heat_of(sides.commodities.origin, sides.commodities.grade)[own]
    ceiling = np.where(demand > 0, demand, np.inf)
    if builder.network.objective.demand_is_ceiling:
        builder.limit(kind, sides.product, serves, row, upper=ceiling, weight=heat)
    else:
        price = users.shortage_cost[user]
        builder.limit(kind, sides.product, serves, row, lower=demand, upper=ceiling, under_price=price, weight=heat)


def _has_heat_values(network: Network) -> bool:
    return any(each.heat_value != 1 or (each.own.sources.heat_value != 1).any() for each in network.products)


def _names_products(network: Network) -> bool:
    return any(product.name for product in network.products)


DEMAND = Rule("users", always, define_demand)
PAIRS = Rule("demands with a From", lambda network: len(network.pairs) > 0, define_pairs)
PRODUCTS = Rule("Products", _names_products, lambda _: None)
"""It adds nothing itself, since every rule acts for each product."""
HEAT_VALUES = Rule("a Heat value", _has_heat_values, lambda _: None)
"""Likewise: the weights of every demand are heat values."""
