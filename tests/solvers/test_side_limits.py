"""Extra limits: left out, then priced, and only then given to the general model."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given

from lanebook_solvers.algorithms import side_limits
from lanebook_solvers.algorithms.flow import priced
from tests.support.networks import (
    INF,
    allocation,
    constrained,
    fixed_charge_transport,
    flow_of,
    fuel,
    random_allocation,
    random_network,
    seeds,
    solved,
    whole,
    with_tiers,
)
from tests.support.traffic import random_traffic
from tests.support.traffic_oracles import assert_reaches, lp_value


def actions(plan):
    return " ".join(step.action for step in plan.log)


DRAWS = {
    "allocation": random_allocation,
    "periods": lambda seed: random_network(seed, periods=3),
    "decisions": lambda seed: with_tiers(random_network(seed, decisions=True), seed),
    "products": lambda seed: random_traffic(seed, periods=2, decisions=bool(seed % 2)),
    "most flow": lambda seed: random_traffic(seed, max_flow=True),
}


@pytest.mark.parametrize("kind", DRAWS)
@given(seeds)
def test_a_constraint_that_the_plan_keeps_changes_no_cost(kind, seed):
    network = whole(DRAWS[kind](seed))
    plan = solved(network)
    assume(plan.status == "optimal")
    random = np.random.default_rng(seed)
    arc_count = len(network.shared.arcs)
    weights = random.choice([0, 1, 2.5], arc_count)
    total = weights @ flow_of(plan, arc_count)
    lower, upper = [(-INF, total + 1), (total - 1, INF), (total, total), (-INF, total)][random.integers(4)]
    again = solved(constrained(network, weights, lower, upper))
    assert again.status == "optimal"
    assert again.objective == pytest.approx(plan.objective, abs=1e-6)
    if not network.constraints and network.objective.cost:
        assert flow_of(again, arc_count).tolist() == flow_of(plan, arc_count).tolist()


@pytest.mark.parametrize("periods", [0, 3])
@given(seeds)
def test_limits_priced_around_the_network_simplex_equal_the_lp(periods, seed):
    layer = random_network(seed, periods=periods)
    plan = solved(layer)
    assume(plan.status == "optimal")
    random = np.random.default_rng(seed)
    network = whole(layer)
    for _ in range(random.integers(1, 4)):
        weights = random.choice([0, 1, 2.5, -1], len(layer.arcs), p=[0.4, 0.3, 0.2, 0.1])
        limit = weights @ flow_of(plan, len(layer.arcs)) + random.uniform(-2, 1)
        network = constrained(network, weights, *[(-INF, limit), (limit, INF), (limit, limit)][random.integers(3)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(priced, "_EDGES_WORTH_PRICES", 0)
        assert_reaches(solved(network), lp_value(network, network.committed_cost))


@given(seeds)
def test_whole_users_under_binding_limits_equal_brute_force(seed):
    random = np.random.default_rng(seed)
    demand, cost = random.integers(1, 9, 6), random.integers(1, 20, (3, 6))
    capacity = random.integers(demand.sum() // 2, demand.sum(), 3)
    weights = random.integers(0, 5, (2, 3, 6))
    plans = np.array(list(itertools.product(range(3), repeat=6)))
    flows = (plans[:, None, :] == np.arange(3)[:, None]) * demand
    loads = np.einsum("pij,kij->pk", flows, weights)
    limits = np.quantile(loads, random.uniform(0, 0.6), axis=0)
    valid = (flows.sum(axis=2) <= capacity).all(axis=1) & (loads <= limits).all(axis=1)
    network = allocation(capacity, demand, cost, single=True)
    for each, limit in zip(weights, limits, strict=True):
        network = constrained(network, each.ravel(), upper=limit)
    assert_reaches(solved(network), np.where(valid, (flows * cost).sum(axis=(1, 2)), INF).min())


def capped_fuel(share, users=3000, **shape):
    layer = fuel(8, users, slack=1.3, **shape)
    weights = np.random.default_rng(1).uniform(0.1, 0.4, 8)[layer.arcs.tail]
    return constrained(layer, weights, upper=share * weights @ flow_of(solved(layer, gap=1e-4), len(weights)))


def test_a_binding_cap_on_the_main_job_is_proven_without_the_general_model():
    plan = solved(capped_fuel(0.95), gap=1e-4)
    split = solved(capped_fuel(0.95).with_users_split())
    assert plan.status == split.status == "optimal"
    assert plan.bound <= split.cost * (1 + 1e-9) <= plan.cost * (1 + 1e-9)
    assert "HiGHS" not in {step.phase for step in (*plan.log, *split.log)}
    assert "Priced 1 limit" in actions(split)


@pytest.mark.parametrize("single", [False, True])
def test_a_cap_that_no_plan_can_keep_is_named(single):
    plan = solved(capped_fuel(0.3, 900, single=single), gap=1e-4)
    assert plan.status == "infeasible"
    assert 'the constraint "Rule 0"' in plan.causes[0].message


def test_a_search_whose_plans_break_a_limit_is_cut_short(monkeypatch):
    monkeypatch.setattr(side_limits, "_SHARE_OF_TIME_ASTRAY", 0)
    layer = fixed_charge_transport(3, 6, seed=2)
    best = flow_of(solved(layer), 18)
    network = constrained(layer, np.where(best > 0, 1.0, 0.0), upper=0.7 * best.sum())
    plan = solved(network)
    assert "breaks one of them" in actions(plan)
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(solved(network, "exact").cost))
