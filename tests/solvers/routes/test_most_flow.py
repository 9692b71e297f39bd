"""Most flow within a budget, against a linear program over every route."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given

from lanebook_solvers.algorithms.registry import RefusalError
from lanebook_solvers.analysis.study import Study
from lanebook_solvers.model.curves import Power, Tiers
from lanebook_solvers.model.tables import Arcs, Hubs, Turns
from tests.support.networks import INF, flow_of, seeds, solved
from tests.support.traffic import random_traffic, roads, street_grid, with_pairs
from tests.support.traffic_oracles import assert_reaches, lp_value, routes_value

ALGORITHMS = ["auto", "exact", "column-generation", "tran-ho"]


def random_streets(seed):
    """Few enough arcs to list every route."""
    random = np.random.default_rng(seed)
    one, other = np.transpose(np.triu_indices(5, 1))[random.permutation(10)[:6]].T
    size, both = 6, np.flatnonzero(random.random(6) < 0.5)
    tail, head = np.append(one, other[both]), np.append(other, one[both])
    twin = np.append(np.full(size, -1), both)
    twin[both] = size + np.arange(len(both))
    capacity = random.integers(1, 9, size) * 1.0
    arcs = Arcs(tail, head, random.integers(0, 5, len(tail)), np.append(capacity, capacity[both]), twin=twin)
    ways = np.array(
        [(tail[a], head[a], head[b]) for a, b in zip(*np.nonzero(head[:, None] == tail), strict=True)]
    ).reshape(-1, 3)
    turns = Turns(*ways.T, np.where(random.random(len(ways)) < 0.3, INF, random.integers(0, 3, len(ways))))
    network = roads(5, arcs, Hubs(np.arange(5), random.choice([INF, 3, 7], 5)))
    demand, budget = random.choice([INF, INF, 2], 3), random.choice([INF, 5, 30])
    return with_pairs(network, [0, 1, 0], [4, 3, 2], demand, (1.0, 2.5), turns=turns, max_flow=True, budget=budget)


def assert_within(plan, most, accuracy):
    assert plan.status in ("optimal", "feasible")
    assert most / (1 + accuracy) - 1e-9 <= plan.objective <= most + 1e-7
    assert most - 1e-7 <= plan.bound <= (1 + accuracy) * plan.objective + 1e-9


def assert_takes_no_banned_turn(network, plan):
    turns, arcs, legs = network.turns, network.shared.arcs, Study(network, plan).routing.legs
    banned = {(turns.tail[k], turns.via[k], turns.head[k]) for k in np.flatnonzero(np.isinf(turns.cost))}
    for (route, one), (same, other) in pairwise(zip(legs.route, legs.arc, strict=True)):
        assert route != same or (arcs.tail[one], arcs.head[one], arcs.head[other]) not in banned


@given(seeds)
def test_every_algorithm_against_all_routes(seed):
    network = random_streets(seed)
    expected = routes_value(network)
    for algorithm in ALGORITHMS:
        plan = solved(network, algorithm, accuracy=0.3)
        assert_within(plan, -expected, 0.3 * (algorithm == "tran-ho") + 1e-9)
        assert_takes_no_banned_turn(network, plan)
        assert plan.cost <= network.budget * (1 + 1e-9)


@pytest.mark.parametrize("periods", [0, 2])
@given(seeds)
def test_tran_ho_with_sources_stores_and_ceilings(periods, seed):
    network = random_traffic(seed, periods=periods, max_flow=True, packing=True)
    expected, plan = lp_value(network), solved(network, "tran-ho", accuracy=0.4)
    if np.isfinite(expected):
        assert_within(plan, -expected, 0.4)
    else:
        assert_reaches(plan, expected)


@given(seeds)
def test_of_the_plans_of_most_flow_the_cheapest_is_chosen(seed):
    network = random_streets(seed)
    plan = solved(network)
    assume(plan.cost > 0)
    poorer = replace(network, budget=plan.cost * 0.999)
    assert -routes_value(poorer) < plan.objective - 1e-9


def round_the_block(**more):
    """From 0 through junction 1 to 2 is banned, so the only way is round 3, 4 and 5, and through 1 again."""
    arcs = Arcs([0, 1, 1, 3, 4, 5], [1, 2, 3, 4, 5, 1], 1, 100)
    return with_pairs(roads(6, arcs, Hubs([1], 10)), [0], [2], **more, turns=Turns([0], 1, 2, INF))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_route_round_a_block_loads_its_junction_twice(algorithm):
    network = round_the_block(demand=INF, max_flow=True)
    plan = solved(network, algorithm)
    assert plan.objective == pytest.approx(5)
    assert Study(network, plan).routing.legs.arc.tolist() == [0, 2, 3, 4, 5, 1]


@pytest.mark.parametrize("algorithm", ["auto", "pilipchuk", "column-generation"])
def test_the_cheapest_route_goes_round_the_block_too(algorithm):
    assert solved(round_the_block(demand=4), algorithm).cost == 24
    assert solved(round_the_block(demand=6), algorithm).status == "infeasible"


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_opposite_flows_are_not_cancelled_into_a_banned_turn(algorithm):
    """The only way is up the two-way street to 3 and back."""
    arcs = Arcs([0, 1, 1, 3], [1, 2, 3, 1], 1, 8, twin=[-1, -1, 3, 2])
    network = with_pairs(roads(4, arcs), [0], [2], INF, turns=Turns([0], 1, 2, INF), max_flow=True)
    assert flow_of(solved(network, algorithm), 4).tolist() == [4, 4, 4, 4]


def test_a_fine_accuracy_does_not_underflow_and_the_log_closes_in():
    plan = solved(street_grid(3, 2, 300), "tran-ho", accuracy=0.01)
    assert_within(plan, solved(street_grid(3, 2, 300)).objective, 0.01)
    bounds, flows = ([getattr(step, name) for step in plan.log] for name in ("bound", "value"))
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[0] > bounds[-1]
    assert flows[:-1] == sorted(flows[:-1])


def test_tran_ho_out_of_time_keeps_a_valid_plan_and_bound():
    network = street_grid(6, 6, 3000)
    plan = solved(network, "tran-ho", accuracy=1e-5, time_limit=0.3)
    assert plan.status == "feasible"
    assert plan.objective <= solved(network).objective <= plan.bound


def test_tran_ho_refuses_what_it_cannot_scale_back():
    network = round_the_block(demand=1, max_flow=True)
    with pytest.raises(RefusalError, match=r"min cost.*pilipchuk"):
        solved(round_the_block(demand=1), "tran-ho")
    with pytest.raises(RefusalError, match=r"a Minimum.*column-generation"):
        solved(replace(network, shared=network.shared.with_columns("arcs", minimum=1)), "tran-ho")


@pytest.mark.parametrize(("exponent", "most"), [(0.5, 36), (2, 6**0.5)])
def test_a_power_curve_alone_limits_what_the_budget_buys(exponent, most):
    network = replace(roads(2, Arcs([0], [1], curve=0)), curves=[Power("haul", 2, exponent)])
    plan = solved(with_pairs(network, [0], [1], INF, max_flow=True, budget=12), gap=1e-6)
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(most, rel=1e-5))


@pytest.mark.parametrize("budget", range(0, 50, 3))
def test_a_discount_past_an_unaffordable_stretch_is_reached(budget):
    tariff = Tiers("tariff", np.array([0.0, 10]), np.array([5.0, 3]), all_units=True)
    network = with_pairs(
        replace(roads(2, Arcs([0], [1], curve=0)), curves=[tariff]), [0], [1], INF, max_flow=True, budget=budget
    )
    assert solved(network).objective == pytest.approx(budget / (5 if budget < 30 else 3))
