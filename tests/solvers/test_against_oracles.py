"""Every algorithm against the plain LP and brute force, on random models with every feature."""

from collections import Counter
from functools import partial

import numpy as np
import pytest
from hypothesis import assume, given

from lanebook_solvers.algorithms.flow import expansion
from lanebook_solvers.algorithms.location import search
from tests.support.networks import random_allocation, random_network, seeds, solved
from tests.support.oracles import assert_solves_to, brute_force_cost, lp_cost
from tests.support.traffic import random_traffic


def known_cost(network, most_cases=100):
    cost = brute_force_cost(network, most_cases)
    assume(cost is not None)
    return cost


@pytest.mark.parametrize(
    "draw",
    [
        random_allocation,
        random_network,
        partial(random_network, decisions=True, periods=3),
        partial(random_traffic, periods=3),
        partial(random_traffic, decisions=True, max_flow=True),
    ],
)
def test_most_random_models_have_an_optimum_and_some_have_no_plan(draw):
    statuses = Counter(solved(draw(seed)).status for seed in range(90))
    assert statuses["optimal"] >= 0.7 * 90
    assert statuses["infeasible"] > 0


@pytest.mark.parametrize("algorithm", ["korchemkin", "auto", "network-simplex", "exact"])
@given(seeds)
def test_split_allocation_equals_the_lp(algorithm, seed):
    network = random_allocation(seed, single=False, opening=False, most_sources=7, most_users=12)
    assert_solves_to(solved(network, algorithm), lp_cost(network))


@given(seeds)
def test_single_sourcing_at_gap_0_equals_brute_force(seed):
    network = random_allocation(seed)
    expected = known_cost(network)
    for algorithm in ("auto", "exact"):
        assert_solves_to(solved(network, algorithm), expected)


@given(seeds)
def test_the_search_for_a_design_equals_brute_force(seed):
    """`auto` hands so few arcs to HiGHS, so the search is forced here."""
    network = random_allocation(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "FEW_ARCS", -1)
        patch.setattr(search, "_STEPS", (20,))
        assert_solves_to(solved(network), known_cost(network))


@given(seeds)
def test_korchemkin_brackets_the_single_source_optimum(seed):
    network = random_allocation(seed, opening=False)
    expected, plan = known_cost(network), solved(network, "korchemkin")
    if expected == np.inf:
        assert plan.status == "infeasible"
    else:
        assert plan.bound - 1e-7 <= expected <= plan.cost + 1e-7
        assert plan.status == "feasible" or plan.cost == pytest.approx(expected)


@pytest.mark.parametrize("periods", [0, 1, 4])
@given(seeds)
def test_linear_networks_equal_the_lp(periods, seed):
    network = random_network(seed, periods=periods)
    for algorithm in ("network-simplex", "exact"):
        assert_solves_to(solved(network, algorithm), lp_cost(network))


@pytest.mark.parametrize("periods", [0, 3])
@given(seeds)
def test_networks_with_decisions_equal_brute_force(periods, seed):
    network = random_network(seed, decisions=True, periods=periods)
    expected = known_cost(network, 40)
    for algorithm in ("auto", "exact"):
        assert_solves_to(solved(network, algorithm), expected)


@given(seeds)
def test_expansion_without_pruning_equals_the_lp(seed):
    network = random_network(seed, periods=4)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(expansion, "pruned", lambda program: program)
        assert_solves_to(solved(network), lp_cost(network))
