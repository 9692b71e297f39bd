"""The solve step on 15 × 10,000 with an Efficiency on every arc, verification included."""

import math

from tests.benchmarks import peers
from tests.benchmarks.measuring import Row, timed
from tests.support.assignments import lossy_fuel
from tests.support.networks import solved


def measure():
    for seed in range(3):
        network = lossy_fuel(15, 10_000, seed, single=False)
        seconds, plan = timed(lambda network=network: solved(network), 5)
        peer, cost = peers.highs_assignment(network, whole=False)
        assert plan.status == "optimal"
        assert math.isclose(plan.cost, cost, rel_tol=1e-9)
        yield Row(f"Efficiencies, split, seed {seed}; HiGHS", seconds, peer, 5)
    for seed in range(2):
        network = lossy_fuel(15, 10_000, seed)
        seconds, plan = timed(lambda network=network: solved(network, gap=1e-4), 5)
        peer, cost = peers.highs_assignment(network)
        assert plan.status == "optimal"
        assert math.isclose(plan.cost, cost, rel_tol=1e-4)
        yield Row(f"Efficiencies, single source within 0.01%, seed {seed}; HiGHS", seconds, peer, 20)
