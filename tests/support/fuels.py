"""Networks of fuels for tests, in which each feature is either absent or appears in some rows."""

import itertools
from dataclasses import replace

import numpy as np

from lanebook_solvers.model.layer import Layer, Timeline, without_shared_terms
from lanebook_solvers.model.network import Network, Product
from lanebook_solvers.model.objective import LEAST_COST, MOST_PROFIT
from lanebook_solvers.model.tables import Amounts, Arcs, Attribute, Hubs, Sources, Stores, Users
from tests.support.fuel_oracle import fuel_value
from tests.support.networks import INF, Dice, mostly_feasible, solved


@mostly_feasible(fuel_value)
def random_fuels(seed, *, hubs=0, periods=0, products=1, decisions=False):
    """Sources, then hubs, then users, with most of the arcs that run in that order."""
    dice = Dice(seed)
    shared = _layer(dice, hubs, periods, decisions)
    attributes = [
        Attribute(
            f"A{number}",
            price=float(dice.sometimes(dice.amounts((), 1, 3), 0, 0.5, 1)),
            limit=float(dice.sometimes(dice.amounts((), 5, 40) * max(periods, 1), INF, 0.5, 1)),
        )
        for number in range(dice.count(0, 2))
    ]
    names = [""] if products == 1 else [f"G{number}" for number in range(products)]
    goods = [
        Product(name, dice.random.choice([1, 2, 0.5]) if name else 1.0, _own(dice, shared, len(attributes)))
        for name in names
    ]
    objective = MOST_PROFIT if dice.random.random() < 0.3 else LEAST_COST
    return Network(shared, goods, objective=objective, attributes=attributes)


def _layer(dice, hub_count, periods, decisions):
    m, n = dice.count(2, 3), dice.count(1, 3)
    count = m + hub_count + n
    sources = Sources(
        np.arange(m),
        dice.sometimes(np.full(m, INF), dice.amounts(m, 3, 22)),
        dice.amounts(m, 1, 6),
        dice.sometimes(dice.amounts(m, 1, 30), 0, 0.3 * decisions),
    )
    hubs = Hubs(
        m + np.arange(hub_count), dice.sometimes(dice.amounts(hub_count, 2, 12), INF), dice.amounts(hub_count, 0, 2)
    )
    users = Users(
        count - n + np.arange(n),
        single=dice.sometimes(np.ones(n, bool), False, 0.6 * decisions, 0.8),
        shortage_cost=dice.sometimes(dice.amounts(n, 5, 30), INF),
        selling_price=dice.amounts(n, 0, 20),
    )
    ends = [(tail, head) for tail, head in itertools.combinations(range(count), 2) if tail < count - n and head >= m]
    ends = np.array(ends)[np.append(True, dice.random.random(len(ends) - 1) < 0.85)]
    timeline = _timeline(dice, periods, count, m) if periods else Timeline()
    return Layer([f"P{k}" for k in range(count)], sources, users, _arcs(dice, ends, periods, decisions), hubs, timeline)


def _arcs(dice, ends, periods, decisions):
    size = len(ends)
    has_vehicles = dice.sometimes(np.ones(size, bool), False, 0.5 * decisions, 0.3)
    return Arcs(
        *ends.T,
        dice.amounts(size, 0, 9),
        dice.sometimes(dice.amounts(size, 1, 12), INF),
        transit=dice.sometimes(np.ones(size, int), 0, 0.5 * bool(periods), 0.3),
        efficiency=dice.sometimes(dice.random.choice([0.5, 0.8, 0.97], size), 1, 0.5, 0.7),
        vehicle_capacity=np.where(has_vehicles, dice.amounts(size, 2, 6), INF),
        vehicle_cost=np.where(has_vehicles, dice.amounts(size, 1, 9), 0),
    )


def _timeline(dice, periods, count, source_count):
    storage = dice.sometimes(dice.amounts(count, 3, 12), 0, 0.9, 0.6)
    at_source = np.arange(count) < source_count
    stores = Stores(
        np.arange(count),
        storage,
        dice.amounts(count, 0, 2),
        initial_stock=np.minimum(storage, dice.sometimes(dice.amounts(count, 1, 4), 0)),
        source=np.where(at_source, np.arange(count), dice.random.integers(source_count, size=count)),
        loss=dice.sometimes(dice.random.choice([0.1, 0.5], count), 0, 0.5),
        minimum_stock=np.minimum(storage, dice.sometimes(dice.amounts(count, 1, 2), 0)),
        closing_stock=np.minimum(storage, dice.sometimes(dice.amounts(count, 1, 3), 0)),
    )
    changes = {("sources", "unit_cost"): dice.amounts((periods, source_count), 1, 9)}
    return Timeline([f"period {t}" for t in range(periods)], stores, changes)


def _own(dice, shared, attribute_count):
    m, n = len(shared.sources), len(shared.users)
    amounts = [
        Amounts(
            sources=dice.random.integers(0, 5, m) * 1.0,
            hubs=dice.sometimes(np.full(len(shared.hubs), 0.5), 0.0),
            arcs=dice.sometimes(dice.random.integers(0, 3, len(shared.arcs)) / 4, 0.0),
            least=dice.sometimes(np.full(n, 1.5), -INF, 0.2),
            most=dice.sometimes(dice.random.choice([2, 2.5], n), INF, 0.4),
        )
        for _ in range(attribute_count)
    ]
    own = replace(without_shared_terms(shared), amounts=amounts)
    own = own.with_columns("sources", heat_value=dice.sometimes(dice.random.choice([0.5, 2, 3], m), 1, 0.6, 1))
    demand = dice.amounts((shared.period_count, n), 0, 9)
    return own.with_columns("users", demand=demand if len(shared.stores) else demand[0])


def burned_fuel(layer, seed=0, *, heat=True, **co2):
    """An allocation with a fuel at each source: costs and capacities by the tonne, demands in GJ, and CO2.

    `co2` is that attribute's price or limit.
    """
    random = np.random.default_rng(seed)
    sources = layer.sources
    heat_value = random.uniform(8, 27, len(sources)).round(1) if heat else np.ones(len(sources))
    layer = layer.with_columns("sources", heat_value=heat_value, capacity=sources.capacity / heat_value)
    layer = layer.with_columns("arcs", cost=layer.arcs.cost * heat_value[layer.arcs.tail])
    no_limit = np.full(len(layer.users), INF)
    emitted = random.uniform(0, 0.11, len(sources)) * heat_value
    amounts = Amounts(emitted, np.zeros(len(layer.hubs)), np.zeros(len(layer.arcs)), -no_limit, no_limit)
    return Network.of_one_product(replace(layer, amounts=[amounts]), attributes=[Attribute("CO2", **co2)])


def emitted(network, plan):
    supply = plan.solution.supply
    return float(network.own_layers[0].amounts[0].sources[supply.row] @ supply.quantity)


def under_a_binding_cap(network, depth=0.5):
    """The Limit goes this share of the way from what the best split plan emits to the least that any can."""
    split = network.with_users_split()
    dear = replace(split, attributes=[Attribute("CO2", price=1e6)])
    usual, least = (emitted(network, solved(each)) for each in (split, dear))
    return replace(network, attributes=[Attribute("CO2", limit=usual - depth * (usual - least))])
