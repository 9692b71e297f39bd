"""Networks with products, pairs, turns and constraints for tests: drawn at random from a seed, and street grids."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.model.layer import Layer, without_shared_terms
from lanebook_solvers.model.network import Network, Product
from lanebook_solvers.model.objective import LEAST_COST, MOST_FLOW
from lanebook_solvers.model.tables import Arcs, Constraint, Hubs, Pairs, Sources, Terms, Turns, Users
from tests.support.networks import INF, Dice, mostly_feasible, random_network, with_tiers
from tests.support.traffic_oracles import lp_value


def as_traffic(network):
    """The same model, but with a name for its product, which no allocation may have."""
    return Network(network, [Product("goods", 1.0, without_shared_terms(network))])


@mostly_feasible(lp_value)
def random_traffic(seed, *, decisions=False, periods=0, max_flow=False, curves=False, packing=False):
    """With `packing`, less flow never breaks a limit, and nothing earns money."""
    dice, network = Dice(seed + 2), random_network.as_drawn(seed, decisions, periods)
    network = with_tiers(network, seed) if curves else network
    network = _only_ceilings(network) if packing else _roomier(network, dice)
    products = [
        Product(f"G{number}", float(dice.random.choice([1, 2, 0.5])), _own(network, dice, decisions, max_flow, packing))
        for number in range(dice.count(1, 2 if decisions else 3))
    ]
    user = dice.random.integers(len(network.users), size=dice.count(0, 3))
    origin = (network.users.place[user] + dice.random.integers(1, len(network.places), len(user))) % len(network.places)
    pairs = Pairs(*np.unique([dice.random.integers(len(products), size=len(user)), origin, user], axis=1))
    wanted = dice.amounts((network.period_count, len(pairs)), 0, 3) * 1.0
    wanted[:-1] *= max_flow
    return Network(
        network,
        products,
        pairs,
        dice.sometimes(np.full(wanted.shape, INF), wanted, 0.7 * max_flow, 0.8),
        _turns(network, dice, len(products), packing),
        *_constraints(network, dice, len(products), packing),
        objective=MOST_FLOW if max_flow else LEAST_COST,
        budget=float(dice.sometimes(dice.amounts((), 0, 120), INF, 0.7 * max_flow, 1)),
    )


def _roomier(network, dice):
    """Most draws would otherwise have no plan."""
    users = network.users
    shortage = dice.sometimes(dice.amounts(len(users), 10, 40), users.shortage_cost, 0.7, 1)
    return replace(network, users=replace(users, shortage_cost=shortage))


def _only_ceilings(network):
    timeline = replace(
        network.timeline,
        stores=replace(network.stores, initial_stock=0),
        changes={key: np.abs(values) for key, values in network.timeline.changes.items()},
    )
    sources = replace(network.sources, minimum=0, unit_cost=np.abs(network.sources.unit_cost))
    arcs = replace(network.arcs, minimum=0, cost=np.abs(network.arcs.cost))
    return replace(network, sources=sources, arcs=arcs, timeline=timeline)


def _own(network, dice, decisions, max_flow, packing):
    own = without_shared_terms(network)
    m, n, size, lane = len(own.sources), len(own.users), len(own.arcs), network.arcs.lane
    extra, demand = dice.sometimes(dice.amounts(size, 0, 5), 0, 0.6), dice.amounts((own.period_count, n), 0, 4) * 1.0
    demand = dice.sometimes(np.full(demand.shape, INF), demand, 0.3 * max_flow)
    timeline = replace(
        own.timeline,
        stores=replace(
            own.stores, storage=np.minimum(own.stores.storage, dice.sometimes(dice.amounts(len(own.stores), 0, 4), INF))
        ),
        changes=own.timeline.changes
        | {("users", "demand"): demand, ("arcs", "cost"): own.by_period("arcs", "cost") + extra},
    )
    return replace(
        own,
        sources=replace(
            own.sources,
            capacity=dice.sometimes(dice.amounts(m, 2, 9), INF),
            minimum=dice.sometimes(dice.amounts(m, 0, 2), 0, 0.15 * (not packing)),
            fixed_cost=dice.sometimes(dice.amounts(m, 1, 9), 0, 0.2 * decisions),
            status=dice.sometimes(np.full(m, 2), 0, 0.15),
        ),
        hubs=replace(own.hubs, capacity=dice.sometimes(dice.amounts(len(own.hubs), 0, 6), INF)),
        users=replace(own.users, demand=demand[0]),
        arcs=replace(
            own.arcs,
            cost=own.arcs.cost + extra,
            capacity=dice.sometimes(dice.amounts(size, 0, 6), INF)[lane],
            twin=network.arcs.twin,
            barred=dice.sometimes(np.ones(size, bool), False, share=0.2),
        ),
        timeline=timeline,
    )


def _turns(network, dice, products, packing):
    ends = {
        (int(tail), int(head)) for tail, head in zip(network.arcs.tail, network.arcs.head, strict=True) if tail != head
    }
    ways = [
        (*one, other[1], product)
        for one in sorted(ends)
        for other in sorted(ends)
        if one[1] == other[0]
        for product in (-1, products - 1)
    ]
    ways = np.array(ways, int).reshape(-1, 4)[dice.sometimes(np.ones(len(ways), bool), False, 0.6, 0.4)]
    cost = dice.sometimes(np.full(len(ways), INF), dice.amounts(len(ways), 0 if packing else -1, 6), 0.8, 0.4)
    return Turns(*ways.T[:3], cost, ways[:, 3])


def _constraints(network, dice, products, packing):
    count = dice.count(0, 2)
    limits, relations = (
        dice.amounts(count, 0, 6),
        dice.random.choice(["<="] if packing else ["<=", "<=", ">=", "="], count),
    )
    constraints = [
        Constraint(
            f"C{number}",
            -INF if relation == "<=" else limit / 2,
            INF if relation == ">=" else limit / (1 + (relation == "=")),
        )
        for number, (limit, relation) in enumerate(zip(limits, relations, strict=True))
    ]
    size = 3 * count
    return constraints, Terms(
        np.arange(size) // 3,
        dice.random.choice(np.flatnonzero(network.arcs.tail != network.arcs.head), size),
        dice.random.choice([1, 2, 0.5] if packing else [1, 1, 2, 0.5, -1], size),
        dice.random.integers(-1, products, size),
        dice.sometimes(dice.random.integers(network.period_count, size=size), -1),
    )


def with_pairs(network, origin, user_place, demand, factors=(1.0,), max_flow=False, **more):
    """Products take turns among the pairs. `network` needs no users."""
    places, user = np.unique(user_place, return_inverse=True)
    network = replace(network, users=Users(places))
    products = [Product(f"G{number}", factor, without_shared_terms(network)) for number, factor in enumerate(factors)]
    pairs = Pairs(np.arange(len(user)) % len(factors), origin, user)
    demand = np.broadcast_to(demand, (1, len(user))) * 1.0
    return Network(network, products, pairs, demand, objective=MOST_FLOW if max_flow else LEAST_COST, **more)


def roads(count, arcs, hubs=None):
    empty = np.empty(0, int)
    return Layer([f"J{k}" for k in range(count)], Sources(empty), Users(empty), arcs, hubs or Hubs(empty))


def street_grid(side, pairs, budget, seed=0):
    """Two-way streets with junction limits, turn costs, bans on U-turns and on some others, and three products."""
    random, grid = np.random.default_rng(seed), np.arange(side * side).reshape(side, side)
    one, other = np.append(grid[:, :-1], grid[:-1]), np.append(grid[:, 1:], grid[1:])
    tail, head, size = np.append(one, other), np.append(other, one), len(one)
    cost, capacity = (np.tile(random.integers(*limits, size), 2) for limits in ((2, 10), (20, 100)))
    arcs = Arcs(tail, head, cost, capacity, twin=np.roll(np.arange(2 * size), size))
    before, after = np.nonzero(head[:, None] == tail)
    banned = (tail[before] == head[after]) | (random.random(len(before)) < 0.15)
    turns = Turns(tail[before], head[before], head[after], np.where(banned, INF, random.integers(0, 4, len(before))))
    network = roads(side * side, arcs, Hubs(grid.ravel(), 0.9 * random.integers(60, 200, side * side)))
    ends = random.permutation(side * side)[: 2 * pairs]
    return with_pairs(
        network, ends[:pairs], ends[pairs:], INF, (1.0, 2.0, 0.5), turns=turns, max_flow=True, budget=budget
    )
