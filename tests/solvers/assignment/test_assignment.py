"""Networks with an Efficiency on their arcs, through `auto` and the verifier."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from lanebook_solvers.algorithms.allocation import undecided
from lanebook_solvers.algorithms.assignment import search, split
from lanebook_solvers.algorithms.catalogue import ASSIGNMENT, GENERAL, way_for
from lanebook_solvers.algorithms.linear import solve_linear
from lanebook_solvers.analysis.sensitivity.what_if import prices_as_decided, sensitivity_of
from lanebook_solvers.analysis.study import Study
from lanebook_solvers.model.objective import LEAST_COST, MOST_PROFIT
from lanebook_solvers.model.run import ANY_PLAN, Options, Run
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.solve import solve
from tests.support.assignments import (
    cheapest_plan,
    cheapest_split,
    jobs,
    lossy_fuel,
    random_lossy_allocation,
    textbook_matrices,
    with_efficiency,
)
from tests.support.networks import INF, allocation, flow_of, seeds, solved, whole

SHAPES = {
    "plain": {},
    "tight": {"slack": 0.985},
    "missing arcs": {"missing": 0.6, "slack": 1.3},
    "giants": {"spread": 2.0, "slack": 1.2, "seed": 3},
    "groups": {"sources": {"group": [0, 0, 1, 1, -1, -1, -1, -1]}},
    "minimums": {"slack": 1.5, "sources": {"minimum": 12_000}},
    "shortage": {"slack": 0.9, "users": {"shortage_cost": 105}},
}


def way_of(network):
    return way_for(Instance(whole(network)))


def split_optimum(layer):
    return cheapest_split(layer, np.ones(len(layer.arcs), bool))


@pytest.mark.parametrize("searches", [False, True])
@given(seed=seeds)
def test_small_networks_agree_with_brute_force(searches, seed):
    network = random_lossy_allocation(seed)
    expected = cheapest_plan(network)
    with pytest.MonkeyPatch.context() as patch:
        if searches:
            patch.setattr(search, "_FEW_ALTERNATIVES", -1)
            patch.setattr(search, "_FIRST_PATIENCE", 1)
            patch.setattr(split, "_DOUBTFUL_PER_SOURCE", 1)
        plan = solved(network)
    assert way_of(network) is ASSIGNMENT or (network.arcs.efficiency == 1).all()
    if expected == INF:
        assert plan.status == "infeasible"
        return
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(expected, abs=1e-7))
    assert all(step.bound is None or step.bound <= expected + 1e-6 for step in plan.log)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_split_optimum_is_that_of_the_plain_lp(shape):
    network = lossy_fuel(8, 1500, single=False, **SHAPES[shape])
    plan = solved(network)
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(split_optimum(network), rel=1e-9))


@pytest.mark.parametrize("shape", [*SHAPES, "some split"])
def test_single_sourcing_is_proven_and_repeatable(shape):
    network = lossy_fuel(8, 3000, **SHAPES.get(shape, {"single": np.arange(3000) % 3 > 0}))
    plan = solved(network, gap=1e-4)
    again = solved(network, gap=1e-4)
    assert plan.status == "optimal"
    assert np.array_equal(flow_of(plan, 24_000), flow_of(again, 24_000))


@pytest.mark.parametrize("single", [False, True])
def test_losses_that_use_up_the_spare_capacity_leave_no_plan(single):
    assert solved(lossy_fuel(6, 1000, slack=0.93, single=single), gap=0.01).status == "infeasible"


@pytest.mark.parametrize("kind", "CDE")
def test_textbook_jobs_end_at_the_whole_models_optimum(kind, monkeypatch):
    monkeypatch.setattr(search, "_FEW_ALTERNATIVES", 0)
    monkeypatch.setattr(undecided, "_FIRST_ALTERNATIVES", 4)
    network = jobs(*textbook_matrices(kind, 4, 16, seed=0))
    plan = solved(network)
    assert (plan.status, plan.cost) == ("optimal", pytest.approx(solved(network, "exact").cost))


@pytest.mark.parametrize(("kind", "gap"), [("C", 0.005), ("D", 0.005), ("E", 0.002)])
def test_prices_on_the_users_and_dives_close_a_gap_that_the_split_optimum_cannot(kind, gap):
    network = jobs(*textbook_matrices(kind, 20, 100, seed=1))
    plan = solved(network, gap=gap)
    assert plan.status == "optimal"
    assert split_optimum(network) < plan.cost * (1 - gap)


def test_a_loose_gap_gets_the_first_plan_with_a_bound():
    plan = solved(jobs(*textbook_matrices("D", 20, 200, seed=0)), gap=ANY_PLAN)
    assert [step.phase for step in plan.log] == ["Prices", "Chains", "Check"]
    assert plan.gap < 0.03


@pytest.mark.parametrize("phase", ["Chains", "Diving"])
def test_stopping_keeps_the_best_plan_so_far(phase):
    stop = threading.Event()
    network = whole(jobs(*textbook_matrices("D", 10, 100, seed=0)))
    plan = solve(network, Options(), lambda step: step.phase == phase and stop.set(), stop)
    assert plan.status == "feasible"
    assert [step.phase for step in plan.log[-2:]] == [phase, "Check"]


def test_vehicles_carry_what_is_sent():
    layer = allocation([INF, INF], [10], [[1], [2]], single=True)
    arcs = layer.arcs.changed(efficiency=[0.8, 1], vehicle_capacity=10, vehicle_cost=50)
    network = replace(layer, arcs=arcs)
    assert way_of(network) is ASSIGNMENT
    assert solved(network).cost == pytest.approx(70)


def test_a_dearer_parallel_arc_that_loses_less_is_left_to_the_general_model():
    layer = allocation([10], [9], [[1]])
    network = replace(layer, arcs=layer.arcs.take(np.zeros(2, int)).changed(cost=[1, 3], efficiency=[0.5, 1]))
    assert way_of(network) is GENERAL
    assert flow_of(solved(network), 2) == pytest.approx([2, 8])


def test_sources_to_open_are_left_to_the_general_model():
    network = with_efficiency(allocation([9, 9], [4], [[1], [2]], sources={"fixed_cost": [20, 1]}), 0.5)
    assert way_of(network) is GENERAL
    assert solved(network).cost == pytest.approx(17)


@pytest.mark.parametrize("loses", [False, True])
def test_one_more_unit_of_capacity_saves_what_solving_again_does(loses):
    layer = lossy_fuel(4, 60, slack=1.1)
    layer = replace(layer, sources=layer.sources.changed(heat_value=[1, 1.2, 0.9, 1]))
    layer = layer if loses else with_efficiency(layer, 1)
    study = Study(whole(layer), solved(layer, gap=0.05))
    capacities = np.flatnonzero(study.program.where_kind(lambda kind: kind.title == "Source capacity"))
    step = 1e-3
    nudged = [layer.sources.changed(capacity=layer.sources.capacity + step * more) for more in np.eye(4)]
    savings = np.array([split_optimum(replace(layer, sources=each)) for each in nudged]) - split_optimum(layer)
    assert savings.min() < 0
    assert prices_as_decided(study)[capacities] == pytest.approx(savings / step, abs=1e-3)


@pytest.mark.parametrize("objective", [LEAST_COST, MOST_PROFIT], ids=lambda objective: objective.figure)
@pytest.mark.parametrize("shape", ["plain", "shortage", "minimums"])
def test_a_split_plan_has_the_prices_of_its_whole_program(shape, objective):
    layer = lossy_fuel(8, 1500, single=False, **SHAPES[shape])
    layer = replace(layer, sources=layer.sources.changed(heat_value=np.linspace(0.95, 1.2, 8)))
    if objective is MOST_PROFIT:
        layer = replace(layer, users=layer.users.changed(selling_price=90, shortage_cost=INF))
    network = replace(whole(layer), objective=objective)
    study = Study(network, solved(network))
    assert way_of(network) is ASSIGNMENT
    assert sensitivity_of(study).prices == pytest.approx(solve_linear(study.program, Run(Options())).prices, abs=1e-6)
