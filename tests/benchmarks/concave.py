"""The cost of the plan that `auto` and HiGHS on the plain MIP each reach in the same time."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.concave.pricing import Pricing
from lanebook_solvers.model.tables import Sources, Users
from tests.benchmarks import peers
from tests.benchmarks.measuring import Row
from tests.support.networks import fixed_charge_transport, program_of, solved, tree_problem

SECONDS = 10


def fixed_charge_network(count, seed):
    """Places in a square, joined to their nearest, with ten sources and twenty users."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, 1000, (count, 2))
    km = np.hypot(*(points[:, None] - points).transpose(2, 0, 1))
    tail, head = np.nonzero((near := km.argsort().argsort() < 6) | near.T)
    tail, head = tail[tail != head], head[tail != head]
    network = tree_problem(count, tail, head, np.ceil(10 * km[tail, head]), users=[1])
    demand = random.integers(10, 100, 20) * 1.0
    return replace(
        network,
        sources=Sources(np.arange(10), np.ceil(demand.sum() / 9)),
        users=Users(10 + np.arange(20), demand, False),
        arcs=replace(network.arcs, cost=np.ceil(km[tail, head] / 20)),
    )


def steiner(count, links, users, seed):
    random = np.random.default_rng(seed)
    tail = np.append(random.integers(np.arange(1, count)), random.integers(count, size=links - count + 1))
    head = np.append(np.arange(1, count), (tail[count - 1 :] + random.integers(1, count, links - count + 1)) % count)
    return tree_problem(count, tail, head, random.integers(1, 11, links), 1 + np.arange(users), two_way=True)


def measure():
    cases = {
        "Fixed-charge transport, 15 × 15": fixed_charge_transport(15, 15, 0),
        "Fixed-charge transport, 50 × 100": fixed_charge_transport(50, 100, 1),
        "The same with eight times the charges": fixed_charge_transport(50, 100, 2, dearness=8),
        "Fixed-charge network, 60 places": fixed_charge_network(60, 3),
        "Fixed-charge network, 200 places": fixed_charge_network(200, 4),
        "Steiner tree, 1,000 links": steiner(500, 1000, 80, 5),
        "Steiner tree, 12,500 links": steiner(500, 12_500, 80, 6),
    }
    for name, network in cases.items():
        plan, pricing = solved(network, time_limit=SECONDS), Pricing(program_of(network))
        _, cost = peers.highs_fixed_charge(pricing.graph, pricing.fixed, pricing.ceiling, SECONDS)
        assert plan.bound <= cost * (1 + 1e-6)
        yield Row(f"{name}, cost; HiGHS", plan.cost, cost, 1 - 1e-6, unit="")
