"""Fixed charges and curves, against brute force."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, example, given

from lanebook_solvers.algorithms.concave import pivot_search as search
from lanebook_solvers.algorithms.concave import race
from lanebook_solvers.model.curves import Power, Tiers
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.tables import Arcs, Sources, Users
from tests.support.networks import INF, fixed_charge_transport, flow_of, random_network, seeds, solved, with_tiers
from tests.support.oracles import assert_solves_to, brute_force_cost


def with_known_cost(seed, periods):
    network = with_tiers(random_network(seed, decisions=seed % 2, periods=periods), seed)
    expected = brute_force_cost(network, 40)
    assume(expected is not None)
    return network, expected


@pytest.mark.parametrize("periods", [0, 2])
@given(seeds)
def test_tiers_at_gap_0_equal_brute_force(periods, seed):
    network, expected = with_known_cost(seed, periods)
    for algorithm in ("auto", "exact"):
        assert_solves_to(solved(network, algorithm), expected)


@pytest.mark.parametrize(("periods", "seed"), [(0, 1464), (2, 12092)])
def test_a_plan_that_costs_nothing_is_proven_despite_rounding_in_the_bound(periods, seed):
    assert_solves_to(solved(with_tiers(random_network(seed, periods=periods), seed), "exact"), 0)


@pytest.mark.parametrize("periods", [0, 2])
@given(seeds)
@example(237)  # In these two, a capacity in thirds is just enough, so HiGHS takes the first round.
@example(8119)
def test_lozovanu_pasha_brackets_the_optimum(periods, seed):
    network, expected = with_known_cost(seed, periods)
    assume(not network.single.any() and not (network.sources.optional & (network.sources.minimum > 0)).any())
    plan = solved(network, "lozovanu-pasha")
    if plan.cost is not None:
        assert plan.bound - 1e-7 <= expected <= plan.cost + 1e-7
        assert plan.status == "feasible" or plan.cost == pytest.approx(expected)
    else:
        assert plan.status == ("infeasible" if expected > 0 else "unbounded")
        assert np.isinf(expected)


@pytest.mark.parametrize("periods", [0, 2])
@given(seeds)
def test_the_search_alone_brackets_the_optimum(periods, seed):
    """Models this small go straight to HiGHS, so the steps of the search are taken here without it."""
    network, expected = with_known_cost(seed, periods)
    assume(np.isfinite(expected))

    def search_only(best, usable, improve, _steps):
        for _ in range(4 * (best.flow is not None)):
            improve()
        return best.found if best.flow is not None else race.race(best, usable, improve, 0)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "race", search_only)
        patch.setattr(search, "_STEPS_PER_WALK", 6)
        patch.setattr(search, "_WALKS_PER_MERGE", 3)
        patch.setattr(search, "_REPRICINGS_PER_MERGE", 3)
        patch.setattr(search, "_MOST_NODES_FOR_PIVOTS", 100 * (seed % 3))
        plan = solved(network)
    assert plan.bound - 1e-7 <= expected <= plan.cost + 1e-7


def parallel(curves, demand, capacity=INF):
    """One source and one user, with an arc for each curve."""
    count = len(curves)
    arcs = Arcs(np.zeros(count, int), np.ones(count, int), 0, capacity, curve=np.arange(count))
    return Layer(["S", "U"], Sources(np.array([0]), INF), Users(np.array([1]), demand, False), arcs, curves=curves)


@given(seeds)
def test_concave_powers_equal_the_best_whole_split(seed):
    random = np.random.default_rng(seed)
    scale, exponent, capacity = random.uniform(1, 9, 3), random.uniform(0.2, 1, 3), random.integers(3, 9, 3)
    splits = np.array([each for each in itertools.product(*map(range, capacity + 1)) if sum(each) == 9])
    expected = (scale * splits**exponent).sum(axis=1).min()
    network = parallel([Power("p", *each) for each in zip(scale, exponent, strict=True)], 9, capacity)
    assert_solves_to(solved(network, gap=1e-7), expected)
    assert solved(network, "lozovanu-pasha").bound <= expected + 1e-9


@pytest.mark.parametrize("algorithm", ["auto", "lozovanu-pasha", "exact"])
def test_a_minimum_does_not_open_a_barred_arc_with_a_curve(algorithm):
    network = parallel([Power("a", 1, 0.5), Power("b", 1, 0.5)], 8)
    arcs = replace(network.arcs, minimum=np.array([2.0, 0.0]), barred=np.array([True, False]))
    assert_solves_to(solved(replace(network, arcs=arcs), algorithm), INF)


def test_rising_powers_share_the_load_at_equal_slopes():
    plan = solved(parallel([Power("a", 1, 2), Power("b", 3, 2)], 8), gap=1e-5)
    assert plan.status == "optimal"
    assert plan.bound <= 6**2 + 3 * 2**2 <= plan.cost <= 48 * (1 + 1e-5)


@pytest.mark.parametrize(
    ("rates", "all_units", "costs"),
    [
        ((5, 3), False, (45, 50, 53)),
        ((5, 3), True, (45, 30, 33)),
        ((3, 5), False, (27, 30, 35)),
        ((3, 5), True, (27, 30, 55)),
    ],
)
def test_a_boundary_takes_the_cheaper_tier(rates, all_units, costs):
    curve = Tiers("t", np.array([0.0, 10.0]), np.array(rates, float), all_units)
    for quantity, cost in zip((9, 10, 11), costs, strict=True):
        assert_solves_to(solved(parallel([curve], quantity)), cost)


@pytest.mark.parametrize(("which", "cost"), [([0, 1, 0, 1, 0], 3), ([0, 1, 0, 0, 1], 2)])
def test_the_papers_example_as_stated_and_as_worked(which, cost):
    curves = [Tiers("", np.array([0.0, top]), np.array([top, 0.0])) for top in (1.0, 2.0)]
    arcs = Arcs(np.array([0, 0, 1, 1, 2]), np.array([1, 2, 2, 3, 3]), 0, curve=np.array(which))
    network = Layer(list("1234"), Sources(np.array([0]), 4), Users(np.array([3]), 4, False), arcs, curves=curves)
    assert_solves_to(solved(network), cost)
    assert solved(network, "lozovanu-pasha").cost == pytest.approx(cost)


def test_the_race_with_highs_proves_the_optimum_and_repeats():
    network = fixed_charge_transport(6, 12, seed=1, dearness=0.3)
    first, second = solved(network), solved(network)
    assert_solves_to(first, solved(network, "exact").cost)
    assert np.array_equal(flow_of(first, 72), flow_of(second, 72))
