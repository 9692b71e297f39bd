"""Questions of network design at any size, shaped like those that planners bring."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.model.layer import Layer, Timeline
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import Arcs, Design, Hubs, OpenCount, Sizes, Sources, Users
from tests.support.networks import INF, allocation, fuel, solved


def _km(one, other):
    return np.hypot(*(one[:, None] - other).transpose(2, 0, 1))


def sites(m, n, seed=0, slack=4.0, single=True):
    """More capacity than is needed, at a price for opening each source."""
    layer = fuel(m, n, seed, slack=slack, single=single)
    fixed_cost = (np.sqrt(layer.sources.capacity) * np.random.default_rng(seed + 1).uniform(300, 500, m)).round()
    return Network.of_one_product(layer.with_columns("sources", fixed_cost=fixed_cost))


def medians(n, count, seed=0, fill=0.0):
    """Any town may be one of so many sites. With `fill`, they have only room for the demand at that load."""
    random = np.random.default_rng(seed)
    towns = random.uniform(0, 500, (n, 2))
    demand = random.integers(1, 30, n)
    capacity = np.ceil(demand.sum() / count / fill) if fill else INF
    layer = allocation(capacity, demand, _km(towns, towns).round(), single=bool(fill))
    return Network.of_one_product(layer, design=Design(OpenCount(most=count)))


def depots(plants, h, n, seed=0, single=True, plants_may_close=False):
    random = np.random.default_rng(seed)
    at_plant, at_depot, at_user = (random.uniform(0, 800, (count, 2)) for count in (plants, h, n))
    demand = np.ceil(random.lognormal(4, 1, n))
    total = demand.sum()
    plant_capacity = np.ceil(total * random.uniform(1.1, 1.5, plants) * (1 + 2 * plants_may_close) / plants)
    plant_cost = (plant_capacity * random.uniform(2, 4, plants)).round() * plants_may_close
    sources = Sources(np.arange(plants), plant_capacity, random.uniform(40, 50, plants).round(2), plant_cost)
    hub_capacity = np.ceil(total * random.uniform(3, 6, h) / h)
    hubs = Hubs(plants + np.arange(h), hub_capacity, fixed_cost=(total * random.uniform(12, 20, h) / h).round())
    users = Users(plants + h + np.arange(n), demand, single)
    tail = np.append(sources.place.repeat(h), hubs.place.repeat(n))
    head = np.append(np.tile(hubs.place, plants), np.tile(users.place, h))
    cost = np.append(0.03 * _km(at_plant, at_depot), 0.1 * _km(at_depot, at_user)).round(2)
    names = [f"P{number}" for number in range(plants + h + n)]
    return Network.of_one_product(Layer(names, sources, users, Arcs(tail, head, cost), hubs))


def by_month(network, seed=0, months=12):
    """Demand peaks in winter, at about what it was."""
    layer = network.shared
    season = 0.77 + 0.23 * np.cos(np.arange(months) / months * 2 * np.pi)
    noise = np.random.default_rng(seed).uniform(0.8, 1.2, (months, len(layer.users)))
    demand = (np.outer(season, layer.users.demand) * noise).round()
    timeline = Timeline([f"month {month + 1}" for month in range(months)], changes={("users", "demand"): demand})
    return Network.of_one_product(replace(layer, timeline=timeline), design=network.design)


def in_sizes(network):
    """Each source may be built at half its capacity, or in full at a lower cost for each unit of it."""
    sources = network.shared.sources
    sizes = Sizes(
        np.arange(len(sources)).repeat(2),
        np.outer(sources.capacity, [0.5, 1]).ravel().round(),
        fixed_cost=np.outer(sources.fixed_cost, [0.6, 1]).ravel().round(),
    )
    layer = network.shared.with_columns("sources", capacity=INF, fixed_cost=0)
    return Network.of_one_product(replace(layer, source_sizes=sizes), design=network.design)


def with_service_level(network, level):
    """The distance grows with the cost beyond the source's cheapest arc. One arc in five is near."""
    arcs = network.shared.arcs
    cheapest = np.full(len(network.places), INF)
    np.minimum.at(cheapest, arcs.tail, arcs.cost)
    distance = 10 * (arcs.cost - cheapest[arcs.tail])
    design = replace(network.design, service_distance=float(np.quantile(distance, 0.2)), service_level=level)
    return Network.of_one_product(network.shared.with_columns("arcs", distance=distance), design=design)


def with_few_moves(layer, most_moved, seed=0):
    """Today's sources are the best under the costs of some years ago."""
    arcs = layer.arcs
    old_cost = arcs.cost * np.random.default_rng(seed).uniform(0.85, 1.15, len(arcs))
    flow = solved(layer.with_columns("arcs", cost=old_cost), gap=1e-2).solution.flow
    current = np.zeros(len(layer.users), int)
    current[layer.user_at[arcs.head[flow.row]]] = arcs.tail[flow.row]
    return Network.of_one_product(layer.with_columns("users", current=current), design=Design(most_moved=most_moved))
