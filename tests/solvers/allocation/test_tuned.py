"""The tuned path on models large enough for its sampling, rounding, branching and decomposition to run."""

import re
import threading
from dataclasses import replace

import numpy as np
import pytest

from lanebook_solvers.algorithms.allocation import undecided
from lanebook_solvers.model.run import Options
from lanebook_solvers.solve import solve
from tests.support.networks import INF, allocation, flow_of, fuel, solved, whole

SHAPES = {
    "plain": {},
    "tight": {"slack": 1.0005},
    "missing arcs": {"missing": 0.6, "slack": 1.3},
    "giants": {"spread": 2.0, "slack": 1.2, "seed": 3},
    "groups": {"sources": {"group": [0, 0, 1, 1, -1, -1, -1, -1]}},
    "minimums": {"slack": 1.5, "sources": {"minimum": 25_000}},
    "shortage": {"slack": 0.9, "users": {"shortage_cost": 95}},
}


@pytest.mark.parametrize("shape", SHAPES)
def test_the_split_optimum_equals_network_simplex(shape):
    network = fuel(8, 3000, single=False, **SHAPES[shape])
    expected = solved(network, "network-simplex").cost
    for algorithm in ("auto", "korchemkin"):
        plan = solved(network, algorithm)
        assert (plan.status, plan.cost) == ("optimal", pytest.approx(expected, rel=1e-10))


@pytest.mark.parametrize("shape", SHAPES)
def test_single_sourcing_is_proven_and_repeatable(shape):
    network = fuel(8, 3000, **SHAPES[shape])
    plan, again = solved(network, gap=1e-4), solved(network, gap=1e-4)
    assert plan.status == "optimal"
    assert plan.bound >= solved(replace(network, users=replace(network.users, single=False))).cost * (1 - 1e-9)
    assert np.array_equal(flow_of(plan, 24_000), flow_of(again, 24_000))


def test_decimal_demands_and_zone_prices():
    random = np.random.default_rng(0)
    demand = random.uniform(0.1, 9, 2000).round(3)
    network = allocation(np.full(5, demand.sum() / 4.9), demand, random.integers(1, 4, (5, 2000)) / 10, single=True)
    assert solved(network, gap=1e-4).status == "optimal"


@pytest.mark.parametrize("seed", range(6))
def test_the_growing_set_of_alternatives_ends_at_the_whole_models_optimum(seed, monkeypatch):
    monkeypatch.setattr(undecided, "_FIRST_ALTERNATIVES", 4)
    extras = (
        {"sources": {"group": [0, 0, -1, -1]}}
        if seed % 3 == 1
        else {"users": {"shortage_cost": 90}}
        if seed % 3
        else {}
    )
    network = fuel(4, 40, seed, spread=1.5, slack=1.3, **extras)
    plan, whole = solved(network), solved(network, "exact")
    assert (plan.status, plan.cost) == (whole.status, pytest.approx(whole.cost, rel=1e-9))


@pytest.mark.parametrize("single", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_which_sources_to_open_agrees_with_the_whole_model(seed, single):
    network = fuel(6, 150, seed, slack=2.5, missing=0.2, single=single, sources={"fixed_cost": 30_000, "minimum": 900})
    plan, whole = solved(network, gap=1e-4), solved(network, "exact", gap=1e-4)
    assert any(step.action.startswith("Opened") for step in plan.log)
    assert plan.status == whole.status == "optimal"
    assert plan.bound <= whole.cost * (1 + 1e-9)
    assert whole.bound <= plan.cost * (1 + 1e-9)


def test_parallel_arcs_count_as_their_cheapest():
    network = allocation([INF], [2], [[5]])
    doubled = replace(network, arcs=replace(network.arcs.take(np.zeros(3, int)), cost=[5, 1, 3]))
    assert flow_of(solved(doubled), 3).tolist() == [0, 2, 0]


@pytest.mark.parametrize(("sources", "users"), [(30, 500), (50, 1500), (100, 500), (150, 4500)])
def test_prices_leave_few_cycles_however_few_users_a_source_has(sources, users):
    network = fuel(sources, users, single=False, spread=0.5)
    plan = solved(network)
    assert plan.cost == pytest.approx(solved(network, "network-simplex").cost, rel=1e-9)
    (cycles,) = re.findall(r"in (\d+) cycles", plan.log[0].action)
    assert int(cycles) < 4 * sources


def test_among_many_sources_a_rounding_that_proves_the_gap_ends_the_search():
    plan = solved(fuel(55, 800, spread=0.7), gap=1e-2)
    assert (plan.status, [step.phase for step in plan.log]) == ("optimal", ["Prices", "Rounding", "Check"])


@pytest.mark.parametrize("steps_after_rounding", [1, 2])
def test_the_search_that_takes_over_from_a_rounding_never_ends_on_a_dearer_plan(steps_after_rounding):
    stop = threading.Event()
    seen = []

    def watch(step):
        seen.append(step)
        if len(seen) == 2 + steps_after_rounding:
            stop.set()

    plan = solve(whole(fuel(55, 800, spread=0.7)), Options(gap=0), watch, stop)
    assert (seen[1].phase, plan.interrupted) == ("Rounding", True)
    assert seen[1].bound <= plan.bound * (1 + 1e-12) < plan.cost <= seen[1].value * (1 + 1e-12)
