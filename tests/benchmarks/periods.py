"""The solve step over time, expansion and verification included, against peers on the ready-expanded network."""

import math

import numpy as np

from lanebook_solvers.algorithms.flow.view import FlowView
from lanebook_solvers.model.layer import Layer, Timeline
from lanebook_solvers.model.tables import Arcs, Hubs, Sources, Stores, Users
from tests.benchmarks.measuring import Row, python, timed
from tests.support.networks import program_of, solved


def seasons(periods, seed):
    """10 sources, 30 depots and 260 users, each user with arcs from its four nearest depots."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, 500, (300, 2))
    km, sources, depots, users = (
        np.hypot(*(points[:, None] - points).transpose(2, 0, 1)),
        *np.split(np.arange(300), [10, 40]),
    )
    tail = np.append(np.repeat(sources, 30), depots[km[40:, 10:40].argsort()[:, :4]])
    head = np.append(np.tile(depots, 10), np.repeat(users, 4))
    arcs = Arcs(
        tail, head, (km[tail, head] / 10).round(2), np.where(tail < 10, 400, np.inf), transit=km[tail, head] // 200
    )
    usual, period = random.integers(10, 100, 260), np.arange(periods)
    changes = {
        ("users", "demand"): np.outer((period >= 5) * (1 + 0.4 * np.sin(2 * np.pi * period / periods)), usual).round(),
        ("sources", "unit_cost"): random.uniform(40, 60, (periods, 10)).round(2),
    }
    timeline = Timeline(
        [f"period {t}" for t in period], Stores(np.arange(10, 300), np.repeat([3000, 200], [30, 260]), 0.5), changes
    )
    return Layer(
        [f"P{k}" for k in range(300)],
        Sources(sources, round(usual.sum() * 0.145)),
        Users(users),
        arcs,
        Hubs(depots),
        timeline,
    )


def measure():
    from tests.benchmarks import peers

    for periods, seed in ((52, 0), (52, 1), (52, 2), (365, 0), (365, 1)):
        network = seasons(periods, seed)
        graph = FlowView(program_of(network)).graph
        graph = graph.among(graph.upper > 0)
        seconds, plan = timed(lambda network=network: solved(network), 5 if periods == 52 else 1)
        peer, cost = peers.ortools_flow(graph, 3 if periods == 52 else 1)
        assert plan.status == "optimal"
        assert math.isclose(plan.cost, cost, rel_tol=1e-9)
        name = f"{periods} periods, {len(graph.tail):,} arcs, seed {seed}"
        yield Row(f"{name}; OR-Tools", seconds, peer, 2 if periods == 52 else 1)
        if periods == 52:
            yield Row(f"{name}; HiGHS", seconds, peers.highs_flow(graph)[0], 15)
    script = "from tests.benchmarks.periods import *; assert solved(seasons(365, 0)).status == 'optimal'"
    # The engine's process holds less than the main one, so twice the larger peak is a limit on their sum.
    yield Row("365 periods, twice the larger process; 1 GB", 2 * python("-c", script), 1, 1, "GB")
