"""Each correction to the paper, on a model where the printed step fails."""

import itertools

import numpy as np
import pytest
from hypothesis import given

from lanebook_solvers.algorithms.allocation.knapsack import pack
from lanebook_solvers.algorithms.allocation.matrix import MatrixView
from lanebook_solvers.algorithms.allocation.source_graph import SourceGraph
from tests.support.networks import allocation, fuel, seeds, solved, whole


def improved(network, owners):
    """The cost before and after cancelling cycles from this start."""
    problem = MatrixView(whole(network)).problem
    graph = SourceGraph(problem, problem.flow_of(np.array(owners)))
    before = problem.cost_of(graph.flow)
    shifts = list(graph.shifts())
    assert sum(shift.change for shift in shifts) == pytest.approx(problem.cost_of(graph.flow) - before)
    return before, problem.cost_of(graph.flow)


def test_the_cycle_that_steps_7_to_9_miss():
    assert improved(allocation([1] * 3, [1] * 3, [[3, 5, 0], [7, 7, 0], [4, 7, 0]]), [0, 1, 2]) == (10, 9)


def test_spare_capacity_closes_a_cycle():
    assert improved(allocation([5, 5], [2], [[3], [1]]), [0]) == (6, 2)


def test_a_swap_is_rated_by_its_true_cost():
    """By unit costs the swap gains 2 and loses 1. But the loser is the larger user, so it would cost 8 more."""
    plan = solved(allocation([10, 10], [1, 10], [[3, 2], [1, 1]], single=True), "korchemkin")
    assert plan.cost == 3 + 10


def test_ties_do_not_repeat_for_ever():
    plan = solved(allocation([4] * 3, [1] * 12, np.ones((3, 12)), single=True), "korchemkin")
    assert (plan.status, plan.cost) == ("optimal", 12)
    assert len(plan.log) < 10


@given(seeds)
def test_a_user_stranded_by_step_4_is_given_room(seed):
    """The capacities are those of one hidden plan, with nothing to spare."""
    random = np.random.default_rng(seed)
    demand = random.integers(5, 60, 9)
    capacity = np.bincount(random.integers(3, size=9), demand, 3)
    plan = solved(allocation(capacity, demand, random.integers(1, 9, (3, 9)), single=True), "korchemkin")
    assert plan.solution.supply.by_period(1, 3)[0].tolist() == capacity.tolist()


@pytest.mark.parametrize("groups", [None, [0, 0, 0, -1, -1, -1]])
def test_algorithms_2_and_3_come_near_the_bound_and_log_each_step(groups):
    network = fuel(6, 600, missing=0.3, slack=1.2, sources=groups and {"group": groups})
    plan = solved(network, "korchemkin")
    assert plan.bound == pytest.approx(solved(network, gap=1).bound, rel=1e-3)
    assert 0 < plan.gap < 0.01
    costs = [round(step.value, 4) for step in plan.log if step.value]
    assert costs == sorted(costs, reverse=True)
    assert any(" from S" in step.action and "saving" in step.action for step in plan.log)
    assert any(step.phase == "Cycles" for step in plan.log) == bool(groups)


@given(seeds)
def test_a_small_knapsack_is_exact(seed):
    random = np.random.default_rng(seed)
    gain, size = random.normal(size=8), random.uniform(1, 9, 8)
    low, high = np.sort(random.uniform(0, size.sum(), 2))
    subsets = np.array(list(itertools.product([0, 1], repeat=8)))
    fitting = subsets[(subsets @ size >= low) & (subsets @ size <= high)]
    taken = pack(gain, size, low, high)
    assert not len(fitting) or (gain * size) @ taken == pytest.approx((fitting @ (gain * size)).max())


@pytest.mark.parametrize("seed", range(12))
def test_a_large_knapsack_comes_close_to_the_split_packing(seed):
    random = np.random.default_rng(seed)
    gain, size = random.uniform(1, 2, 3000), random.lognormal(0, 1, 3000)
    # The best items may be too small to fill the room.
    size[gain > 1.8] *= random.choice([1, 0.01])
    high = random.uniform(0.02, 0.3) * size.sum()
    order = np.argsort(-gain)
    split_gain = np.interp(high, np.cumsum(size[order]), np.cumsum((gain * size)[order]))
    taken = pack(gain, size, 0, high)
    assert size @ taken <= high
    assert split_gain * 0.99 <= (gain * size) @ taken <= split_gain * (1 + 1e-12)
