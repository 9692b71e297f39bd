"""Several products: `auto` against HiGHS on the arc model, in which pairs of one origin are merged.

LANEBOOK_PLANAR150 may name Larsson and Yuan's file planar150, which is not shipped. It is then measured too.
"""

import os
from pathlib import Path

import numpy as np
from scipy.sparse import block_array, block_diag, csc_array, hstack
from scipy.spatial import Delaunay

from lanebook_solvers.model.tables import Arcs
from tests.benchmarks.measuring import Row, timed
from tests.benchmarks.peers import highs
from tests.support.networks import flow_of, solved
from tests.support.traffic import roads, street_grid, with_pairs

INF = np.inf


def planar(count, pairs, seed=0):
    """A triangulation with costs by distance. Capacities follow the loads of plans that ignore cost."""
    random = np.random.default_rng(seed)
    points = random.random((count, 2))
    corners = Delaunay(points).simplices
    tail, head = np.unique([corners[:, [0, 1, 2, 1, 2, 0]].ravel(), corners[:, [1, 2, 0, 0, 1, 2]].ravel()], axis=1)
    origin, step = np.divmod(random.choice(count * (count - 1), pairs, replace=False), count - 1)
    ends = origin, (origin + 1 + step) % count, random.integers(1, 100, pairs)
    aimless = (with_pairs(roads(count, Arcs(tail, head, random.uniform(1, 3, len(tail)))), *ends) for _ in range(3))
    load = np.mean([flow_of(solved(network), len(tail)) for network in aimless], axis=0)
    cost = np.ceil(1e4 * np.hypot(*(points[tail] - points[head]).T))
    return with_pairs(roads(count, Arcs(tail, head, cost, np.ceil(1.5 * load + 0.5 * load.mean()))), *ends)


def published(path):
    numbers = np.array(Path(path).read_text().split(), float)
    arcs, pairs = np.split(numbers[3:], [4 * int(numbers[1])])
    (tail, head, cost, capacity), (origin, user, demand) = arcs.reshape(-1, 4).T, pairs.reshape(-1, 3).T
    return with_pairs(roads(int(numbers[0]), Arcs(tail - 1, head - 1, cost, capacity)), origin - 1, user - 1, demand)


def ones(rows, count):
    return csc_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=(count, len(rows)))


def highs_least_cost(network):
    arcs, pairs, count = network.shared.arcs, network.pairs, len(network.places)
    origins, commodity = np.unique(pairs.origin, return_inverse=True)
    due = np.zeros((len(origins), count))
    np.add.at(due, (commodity, network.shared.users.place[pairs.user]), network.pair_demand[0])
    due[np.arange(len(origins)), origins] = -due.sum(axis=1)
    balance, own = ones(arcs.head, count) - ones(arcs.tail, count), ones(np.arange(len(arcs)), len(arcs))
    matrix = block_array([[block_diag([balance] * len(origins))], [hstack([own] * len(origins))]])
    cost = np.tile(arcs.cost, len(origins))
    return highs(cost, 0 * cost, cost + INF, matrix, np.append(due, 0 * arcs.cost), np.append(due, arcs.capacity))


def highs_most_flow(network):
    """For each pair, in converted units: a column for each allowed turn, and for each first or last arc."""
    arcs, count = network.shared.arcs, len(network.places)
    number = {ends: arc for arc, ends in enumerate(zip(arcs.tail, arcs.head, strict=True))}
    turns = network.turns.take(np.isfinite(network.turns.cost))
    before, after = (
        [number[ends] for ends in zip(*pair, strict=True)]
        for pair in ((turns.tail, turns.via), (turns.via, turns.head))
    )
    balances, loads, gains = [], [], []
    for product, origin, user in zip(network.pairs.product, network.pairs.origin, network.pairs.user, strict=True):
        first, last = np.flatnonzero(arcs.tail == origin), np.flatnonzero(arcs.head == network.shared.users.place[user])
        entering = hstack([ones(np.append(after, first), len(arcs)), csc_array((len(arcs), len(last)))])
        leaving = hstack([ones(before, len(arcs)), csc_array((len(arcs), len(first))), ones(last, len(arcs))])
        others = np.zeros(len(first) + len(last))
        cost = (arcs.cost @ entering + np.append(turns.cost, others)) / network.factors[product]
        junctions = hstack([ones(turns.via, count), csc_array((count, len(others)))])
        balances.append(entering - leaving)
        loads.append(block_array([[ones(arcs.lane, len(arcs)) @ entering], [junctions], [csc_array(cost[None])]]))
        gains.append(np.append(np.zeros(len(turns) + len(first)), np.ones(len(last))))
    gain, level = np.concatenate(gains), np.zeros(len(arcs) * len(balances))
    upper = np.concatenate([level, arcs.capacity, network.shared.hubs.capacity, [network.budget]])
    seconds, value = highs(
        -gain, 0 * gain, gain + INF, block_array([[block_diag(balances)], [hstack(loads)]]), 0 * upper, upper
    )
    return seconds, -value


def measure():
    city = street_grid(20, 30, 60_000)
    cases = [("Planar, 150 places and 2,239 pairs", planar(150, 2239), highs_least_cost)]
    if path := os.environ.get("LANEBOOK_PLANAR150"):
        cases.append(("planar150", published(path), highs_least_cost))
    for name, network, peer in [*cases, ("Street grid, 20 × 20 with 30 pairs", city, highs_most_flow)]:
        (ours, plan), (theirs, value) = timed(lambda network=network: solved(network), 3), peer(network)
        assert plan.status == "optimal"
        assert np.isclose(plan.objective, value, rtol=1e-7)
        yield Row(f"{name}: auto, HiGHS", ours, theirs, 20)
    seconds, plan = timed(lambda: solved(city, "tran-ho"))
    assert plan.gap <= 0.1
    yield Row("The same by tran-ho at Accuracy 0.1, the Time limit", seconds, 60, 1)
