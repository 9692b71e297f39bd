"""The solve step on 15 × 10,000, verification included."""

import math

from lanebook_solvers.algorithms.flow.view import FlowView
from tests.benchmarks import peers
from tests.benchmarks.measuring import Row, timed
from tests.support.networks import fuel, program_of, solved


def measure():
    for seed in range(5):
        network = fuel(15, 10_000, seed, single=False)
        seconds, plan = timed(lambda network=network: solved(network), 7)
        peer, cost = peers.ortools_flow(FlowView(program_of(network)).graph)
        assert plan.status == "optimal"
        assert math.isclose(plan.cost, cost, rel_tol=1e-9)
        yield Row(f"Split, seed {seed}; OR-Tools", seconds, peer, 2)
    for seed in range(3):
        network = fuel(15, 10_000, seed)
        seconds, plan = timed(lambda network=network: solved(network, gap=1e-4), 7)
        peer, cost = peers.highs_assignment(network)
        assert plan.status == "optimal"
        assert math.isclose(plan.cost, cost, rel_tol=1e-4)
        yield Row(f"Single source within 0.01%, seed {seed}; HiGHS", seconds, peer, 50)
