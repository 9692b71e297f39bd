"""Small networks of one product for tests, as layers: by hand, and drawn at random from a seed."""

import itertools
from dataclasses import replace
from functools import wraps

import numpy as np
from hypothesis import strategies as st

from lanebook_solvers.model.arrays import joined
from lanebook_solvers.model.curves import Tiers
from lanebook_solvers.model.layer import Layer, Timeline
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.run import Options
from lanebook_solvers.model.tables import Arcs, Constraint, Hubs, Sources, Stores, Terms, Users
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.solve import solve
from tests.support.oracles import lp_cost

INF = np.inf
seeds = st.tuples(*[st.booleans()] * 32).map(lambda bits: sum(bit << place for place, bit in enumerate(bits)))
"""Drawn bit by bit, since Hypothesis favours the same few integers in every test."""


def whole(network):
    """A layer stands for a network of one product."""
    return Network.of_one_product(network) if isinstance(network, Layer) else network


def program_of(network):
    return Instance(whole(network)).program


def solved(network, algorithm="auto", gap=0.0, **options):
    return solve(whole(network), Options(algorithm, gap=gap, **options))


def flow_of(plan, arc_count):
    """By arc, over all periods and products."""
    return np.bincount(plan.solution.flow.row, plan.solution.flow.quantity, arc_count)


def constrained(network, weights, lower=-INF, upper=INF):
    network = whole(network)
    arcs = np.flatnonzero(weights)
    terms = Terms.of(len(network.constraints), arcs, weights[arcs])
    constraints = [*network.constraints, Constraint(f"Rule {len(network.constraints)}", lower, upper)]
    return replace(network, constraints=constraints, terms=joined(network.terms, terms))


def allocation(capacity, demand, cost, single=False, sources=None, users=None):
    """`cost` has a row for each source, and is infinite where there is no arc."""
    cost = np.asarray(cost, float)
    m, n = cost.shape
    rows, columns = np.nonzero(np.isfinite(cost))
    return Layer(
        [f"S{i}" for i in range(m)] + [f"U{j}" for j in range(n)],
        Sources(np.arange(m), capacity, **(sources or {})),
        Users(m + np.arange(n), demand, single, **(users or {})),
        Arcs(rows, m + columns, cost[rows, columns]),
    )


def fuel(m, n, seed=0, slack=1.05, spread=1.0, missing=0.0, single=True, sources=None, users=None):
    """Towns in clusters, log-normal demands, and costs that grow with distance."""
    random = np.random.default_rng(seed)
    plants, centres = random.uniform(0, 500, (m, 2)), random.uniform(0, 500, (30, 2))
    towns = centres[random.integers(30, size=n)] + random.normal(0, 35, (n, 2))
    demand = np.ceil(random.lognormal(4, spread, n))
    km = np.hypot(*(plants[:, None] - towns).transpose(2, 0, 1))
    cost = (random.uniform(40, 70, (m, 1)) + random.uniform(0.04, 0.12, (m, 1)) * km).round(2)
    cost[(random.random((m, n)) < missing) & (km > km.min(axis=0))] = INF
    share = random.uniform(0.5, 1.5, m)
    return allocation(np.ceil(share / share.sum() * demand.sum() * slack), demand, cost, single, sources, users)


def mostly_feasible(cost_of):
    """Five seeds in six draw again until the plain LP has a plan, so that most examples compare two optima."""

    def decorate(draw):
        @wraps(draw)
        def redrawn(seed, *arguments, **keywords):
            drawn = (draw(seed + attempt * 2**32, *arguments, **keywords) for attempt in itertools.count())
            return next(network for network in drawn if seed % 6 == 5 or cost_of(network) < INF)

        redrawn.as_drawn = draw
        return redrawn

    return decorate


class Dice:
    """Draws columns in which a feature is either absent or appears in some rows."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.step = self.random.choice([1, 1, 0.1, 1 / 3])

    def count(self, low, high):
        return int(self.random.integers(low, high + 1))

    def amounts(self, shape, low, high):
        return self.random.integers(low, high + 1, shape) * self.step

    def sometimes(self, values, blank, chance=0.3, share=0.5):
        used = self.random.random() < chance
        return np.where(used & (self.random.random(np.shape(values)) < share), values, blank)


def random_sources(dice, places, decisions):
    m = len(places)
    capacity = dice.sometimes(np.full(m, INF), dice.amounts(m, 0, 22))
    return {
        "capacity": capacity,
        "unit_cost": dice.sometimes(dice.amounts(m, -2, 5), 0),
        "minimum": np.minimum(dice.sometimes(dice.amounts(m, 0, 8), 0), capacity),
        "fixed_cost": dice.sometimes(dice.amounts(m, 1, 30), 0, 0.4 * decisions, 0.7),
        "status": dice.sometimes(dice.random.integers(0, 3, m), 0, 0.2),
        "group": dice.sometimes(np.zeros(m, int), -1, share=0.7),
    }


def random_users(dice, n, suppliers, single):
    return {
        "demand": dice.amounts(n, 0, 9),
        "single": dice.sometimes(np.zeros(n, bool), single),
        "pinned": dice.sometimes(dice.random.choice(suppliers, n), -1, 0.2, 0.3),
        "shortage_cost": dice.sometimes(dice.amounts(n, 0, 25), INF),
    }


@mostly_feasible(lp_cost)
def random_allocation(seed, single=True, opening=True, most_sources=3, most_users=5):
    dice = Dice(seed)
    m, n = dice.count(1, most_sources), dice.count(1, most_users)
    cost = dice.sometimes(np.full((m, n), INF), dice.amounts((m, n), -2, 12), 0.5, 0.25)
    sources, users = random_sources(dice, range(m), opening), random_users(dice, n, np.arange(m), single)
    return allocation(sources.pop("capacity"), users.pop("demand"), cost, users.pop("single"), sources, users)


@mostly_feasible(lp_cost)
def random_network(seed, decisions=False, periods=0):
    """Places with any mix of roles, and parallel, two-way and negative arcs."""
    dice = Dice(seed)
    random, count = dice.random, dice.count(2, 5)
    at_source, at_user = (np.sort(random.permutation(count)[: dice.count(1, 2)]) for _ in range(2))
    at_hub = np.flatnonzero(random.random(count) < 0.4)
    hubs = Hubs(
        at_hub,
        capacity=dice.sometimes(dice.amounts(len(at_hub), 0, 12), INF, 0.6),
        unit_cost=dice.sometimes(dice.amounts(len(at_hub), 0, 3), 0, 0.5),
        fixed_cost=dice.sometimes(dice.amounts(len(at_hub), 1, 9), 0, 0.4 * decisions),
        status=dice.sometimes(random.integers(0, 3, len(at_hub)), 0, 0.2),
    )
    sources = random_sources(dice, at_source, decisions)
    if periods:
        sources["total_capacity"] = dice.sometimes(dice.amounts(len(at_source), 5, 40), INF)
    users = Users(at_user, **random_users(dice, len(at_user), at_source, decisions and random.random() < 0.7))
    arcs = _random_arcs(dice, count, np.intersect1d(at_source, at_user), decisions, periods)
    timeline = _random_timeline(dice, periods, count, len(at_source), len(at_user), arcs) if periods else Timeline()
    return Layer([f"P{k}" for k in range(count)], Sources(at_source, **sources), users, arcs, hubs, timeline)


def with_tiers(network, seed):
    """One or two lanes get a tariff that falls, rises or does both, by increments or on all units."""
    dice, arcs = Dice(seed + 1), network.arcs
    curves, which = [], np.full(len(arcs), -1)
    for lane in dice.random.choice(arcs.lane[arcs.tail != arcs.head], dice.count(1, 2)):
        starts = np.append(0, np.cumsum(dice.amounts(dice.count(1, 2), 1, 5)))
        which[arcs.lane == lane] = len(curves)
        curves.append(Tiers("tariff", starts * 1.0, dice.amounts(len(starts), 0, 8) * 1.0, bool(dice.count(0, 1))))
    return replace(network, arcs=replace(arcs, curve=which), curves=curves)


def fixed_charge_transport(m, n, seed, dearness=1.0):
    """All supply is needed, and opening an arc costs about `dearness` times what its load does."""
    random = np.random.default_rng(seed)
    demand = random.integers(1, 200, n) * 1.0
    capacity = random.multinomial(demand.sum() - m, random.dirichlet(np.full(m, 4))) + 1.0
    network = allocation(capacity, demand, random.integers(3, 9, (m, n)))
    fixed = np.ceil(dearness * random.uniform(200, 800, m * n))
    return replace(network, arcs=replace(network.arcs, fixed_cost=fixed))


def tree_problem(count, tail, head, weight, users, sources=(0,), two_way=False):
    """Places 0 to `count` − 1, and arcs that cost `weight` to use, whatever they carry."""
    tail, head, weight, size = np.asarray(tail), np.asarray(head), np.asarray(weight, float), len(tail)
    arcs = Arcs(tail, head, 0, fixed_cost=weight)
    if two_way:
        twin = np.roll(np.arange(2 * size), size)
        arcs = Arcs(np.append(tail, head), np.append(head, tail), 0, fixed_cost=np.tile(weight, 2), twin=twin)
    places = [f"P{k}" for k in range(count)]
    return Layer(places, Sources(np.asarray(sources), INF), Users(np.asarray(users), 1, False), arcs)


def _random_arcs(dice, count, self_served, decisions, periods):
    size = dice.count(count, 2 * count)
    tail = dice.random.integers(count, size=size)
    head = (tail + dice.random.integers(1, count, size)) % count
    capacity = dice.sometimes(dice.amounts(size, 0, 12), INF, 0.7)
    minimum = np.minimum(dice.sometimes(dice.amounts(size, 0, 3), 0, 0.2, 0.3), capacity)
    cost = dice.sometimes(dice.amounts(size, -4, 0), dice.amounts(size, 0, 9), 0.3, 0.3)
    fixed = dice.sometimes(dice.amounts(size, 1, 9), 0, 0.3 * decisions, 0.2)
    transit = dice.sometimes(dice.random.integers(0, 3, size), 0, 0.7 * bool(periods))
    two_way = np.flatnonzero(dice.sometimes(np.ones(size, bool), False, 0.5))
    twin = np.full(size, -1)
    twin[two_way] = size + np.arange(len(two_way))

    def extended(forward, back, local):
        return np.concatenate([forward, back[two_way], np.broadcast_to(local, len(self_served))])

    return Arcs(
        extended(tail, head, self_served),
        extended(head, tail, self_served),
        extended(cost, np.abs(cost), 0),
        extended(capacity, capacity, INF),
        extended(minimum, 0 * minimum, 0),
        extended(fixed, fixed, 0),
        extended(twin, np.arange(size), -1),
        transit=extended(transit, transit, 0),
    )


def _random_timeline(dice, periods, count, sources, users, arcs):
    stores = Stores(
        np.arange(count),
        dice.sometimes(dice.sometimes(np.full(count, INF), dice.amounts(count, 1, 12)), 0, 0.8, 0.7),
        dice.amounts(count, 0, 2),
        dice.sometimes(dice.amounts(count, 1, 6), 0),
    )
    changes = {
        ("users", "demand"): dice.amounts((periods, users), 0, 6) * (np.arange(periods) >= dice.count(0, 2))[:, None],
        ("sources", "unit_cost"): dice.amounts((periods, sources), 0, 9),
        ("arcs", "cost"): arcs.cost + dice.sometimes(dice.amounts((periods, len(arcs)), 0, 5), 0),
    }
    return Timeline([f"period {t}" for t in range(periods)], stores, changes)
