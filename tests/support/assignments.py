"""Allocations with an Efficiency on every arc, and their optimum by brute force."""

import itertools
from dataclasses import replace

import numpy as np
from scipy.optimize import linprog

from lanebook_solvers.model.tables import Opening
from tests.support.networks import INF, allocation, fuel, random_allocation


def with_efficiency(layer, efficiency):
    return replace(layer, arcs=layer.arcs.changed(efficiency=efficiency))


def lossy_fuel(m, n, seed=0, slack=1.05, **shape):
    """Between 85% and all of what is sent arrives, and the capacities allow for that."""
    layer = fuel(m, n, seed, slack / 0.925, **shape)
    return with_efficiency(layer, np.random.default_rng(seed).uniform(0.85, 1, len(layer.arcs)))


def textbook_matrices(kind, m, n, seed):
    """Costs, weights and capacities by the recipes of Chu and Beasley (C, D) and of Laguna and others (E)."""
    random = np.random.default_rng(seed)
    if kind == "C":
        weight = random.integers(5, 26, (m, n))
        cost = random.integers(10, 51, (m, n))
    elif kind == "D":
        weight = random.integers(1, 101, (m, n))
        cost = 111 - weight + random.integers(-10, 11, (m, n))
    else:
        weight = np.floor(1 - 10 * np.log(random.random((m, n))))
        cost = np.floor(1000 / weight - 10 * random.random((m, n))).clip(1)
    return cost.astype(float), weight.astype(float), np.floor(0.8 * weight.sum(axis=1) / m)


def jobs(cost, weight, capacity):
    """Each job is a demand of 1, and its weight must be sent for that to arrive."""
    layer = allocation(capacity, np.ones(cost.shape[1]), cost / weight, single=True)
    return with_efficiency(layer, 1 / weight.ravel())


def random_lossy_allocation(seed):
    layer = random_allocation(seed, opening=False)
    random = np.random.default_rng(seed)
    heat_value = random.choice([0.5, 1, 2], len(layer.sources)) if seed % 3 == 0 else 1
    layer = replace(layer, sources=layer.sources.changed(heat_value=heat_value))
    return with_efficiency(layer, random.choice([0.5, 0.8, 0.93, 1], len(layer.arcs)))


def cheapest_whole_plan(cost, weight, capacity, minimum):
    """Over every way to give each user one source."""
    m, n = cost.shape
    owners = np.array(list(itertools.product(range(m), repeat=n)))
    users = np.arange(n)
    loads = np.stack([(weight[source] * (owners == source)).sum(axis=1) for source in range(m)], axis=1)
    is_valid = ((loads <= capacity + 1e-9) & (loads >= minimum - 1e-9)).all(axis=1)
    return cost[owners, users].sum(axis=1)[is_valid].min(initial=INF)


def cheapest_plan(layer):
    """A plain LP for every way to give each single-source user one supplier."""
    arcs = layer.arcs
    user = arcs.head - len(layer.sources)
    pinned = layer.users.pinned[user]
    is_usable = (layer.sources.status[arcs.tail] != Opening.EXCLUDE) & ((pinned < 0) | (pinned == arcs.tail))
    group = layer.sources.group[arcs.tail]
    supplier = np.where(group < 0, arcs.tail, -1 - group)
    choices = [
        (set(supplier[is_usable & (user == each)]) if single else None) or [None]
        for each, single in enumerate(layer.users.single)
    ]
    costs = []
    for chosen in itertools.product(*choices):
        is_chosen = np.array([chosen[j] in (None, own) for j, own in zip(user, supplier, strict=True)], bool)
        costs.append(cheapest_split(layer, is_usable & is_chosen))
    return min(costs)


def cheapest_split(layer, is_open):
    """A variable for what each arc sends, and one for each user's shortage."""
    sources = layer.sources
    users = layer.users
    arcs = layer.arcs
    may_go_short = np.isfinite(users.shortage_cost)
    cost = np.append(arcs.cost + sources.unit_cost[arcs.tail], np.where(may_go_short, users.shortage_cost, 0))
    bounds = [(0, None if usable else 0) for usable in np.append(is_open, may_go_short)]
    meets = (arcs.head == users.place[:, None]) * arcs.efficiency * sources.heat_value[arcs.tail]
    sends = np.hstack([arcs.tail == sources.place[:, None], np.zeros((len(sources), len(users)))])
    minimum = np.where(sources.status == Opening.EXCLUDE, 0, sources.minimum)
    limited = np.isfinite(sources.capacity)
    limits = np.vstack([sends[limited], -sends]), np.append(sources.capacity[limited], -minimum)
    result = linprog(cost, *limits, np.hstack([meets, np.eye(len(users))]), users.demand, bounds)
    return result.fun if result.status == 0 else INF
