"""The search for a design, against brute force and a separately written MIP. Every bound on the way must hold."""

import itertools
import threading
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from lanebook_solvers.algorithms.catalogue import LOCATION, way_for
from lanebook_solvers.algorithms.location import regions, search, second_core, tree
from lanebook_solvers.algorithms.location.best import BestDesign
from lanebook_solvers.algorithms.location.choosing import Chooser, Fixing
from lanebook_solvers.algorithms.location.outlook import Outlook
from lanebook_solvers.algorithms.location.placing import Placing
from lanebook_solvers.algorithms.location.prices import Tolls
from lanebook_solvers.algorithms.location.relaxation import Relaxation, first_prices
from lanebook_solvers.algorithms.location.view import SitingView
from lanebook_solvers.engines.worker import Worker
from lanebook_solvers.model.arrays import joined
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.objective import MOST_PROFIT
from lanebook_solvers.model.run import Options, Run
from lanebook_solvers.model.tables import Amounts, Arcs, Attribute, Design, OpenCount, Opening
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.solve import solve
from tests.support import sitings
from tests.support.design_oracle import design_value
from tests.support.designs import random_design
from tests.support.networks import INF, Dice, allocation, fuel, seeds, solved

fewer = settings(max_examples=settings().max_examples // 3)


def searched(network):
    """Without the short cut that small problems take, and with prices so rough that it has to branch."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "FEW_ARCS", -1)
        patch.setattr(search, "_STEPS", (20,))
        patch.setattr(tree, "_STEPS_AT_A_NODE", 10)
        return solved(network)


def assert_reaches(plan, expected, sense=1):
    if expected == INF:
        assert plan.status == "infeasible"
        return
    assert plan.status == "optimal"
    assert sense * plan.objective == pytest.approx(expected, rel=1e-7, abs=1e-5)
    assert all(step.bound is None or sense * step.bound <= expected + 1e-5 for step in plan.log)
    assert all(step.value is None or sense * step.value >= expected - 1e-5 for step in plan.log)


@given(seeds)
def test_whole_users_under_every_rule_at_once_agree_with_brute_force(seed):
    dice = Dice(seed)
    m, n = dice.count(2, 4), dice.count(3, 6)
    cost, km, demand = dice.amounts((m, n), 0, 12), dice.amounts((m, n), 1, 99), dice.amounts(n, 1, 9)
    capacity = np.ceil(demand.sum() * dice.random.uniform(0.45, 0.9, m))
    fixed, today, fee = dice.amounts(m, 1, 40), dice.random.integers(m, size=n), dice.amounts(n, 0, 9)
    design = Design(OpenCount(most=dice.count(2, m)), OpenCount(), dice.count(2, n), 60, dice.random.choice([0.2, 0.5]))

    owners = np.array(list(itertools.product(range(m), repeat=n)))
    serves = owners[:, None] == np.arange(m)[:, None]
    is_open, is_moved = serves.any(axis=2), owners != today
    is_valid = (serves @ demand <= capacity).all(axis=1) & (is_open.sum(axis=1) <= design.open_sources.most)
    is_valid &= is_moved.sum(axis=1) <= design.most_moved
    is_valid &= (km[owners, np.arange(n)] <= 60) @ demand >= design.service_level * demand.sum() - 1e-9
    costs = cost[owners, np.arange(n)] @ demand + is_open @ fixed + is_moved @ fee

    layer = allocation(capacity, demand, cost, True, {"fixed_cost": fixed}, {"current": today, "switching_cost": fee})
    network = Network.of_one_product(layer.with_columns("arcs", distance=km.ravel()), design=design)
    assert_reaches(searched(network), costs[is_valid].min(initial=INF))


@pytest.mark.parametrize("periods", [0, 2])
@pytest.mark.parametrize("depots", [False, True])
@fewer
@given(seeds)
def test_random_mixes_of_the_rules_reach_the_optimum(depots, periods, seed):
    network = random_design(seed, depots=depots, periods=periods, single=seed % 2 == 1, capacities=seed % 5 > 0)
    assert LOCATION.objection(Instance(network)) is None
    assert_reaches(searched(network), design_value(network))


@fewer
@given(seeds)
def test_groups_pins_heat_values_and_profit_keep_the_fast_path(seed):
    dice = Dice(seed)
    network = random_design.as_drawn(seed, periods=2 * (seed % 2), single=True)
    m, n = len(network.shared.sources), len(network.shared.users)
    sources = {"group": dice.random.integers(-1, 2, m), "heat_value": dice.random.choice([1, 2, 2.5], m)}
    users = {"pinned": np.where(np.arange(n) == 0, dice.count(-1, m - 1), -1), "single": dice.random.random(n) < 0.7}
    if seed % 3 == 0:
        users |= {"selling_price": dice.amounts(n, 5, 25), "shortage_cost": INF}
        network = replace(network, objective=MOST_PROFIT)
    network = network.with_layers(lambda layer: layer.with_columns("sources", **sources).with_columns("users", **users))
    assert LOCATION.objection(Instance(network)) is None
    whole = solved(network, "exact")
    sense = network.objective.sense
    assert_reaches(searched(network), INF if whole.objective is None else sense * whole.objective, sense)


@fewer
@given(seeds)
def test_blends_and_vehicles_for_whole_users_keep_the_fast_path(seed):
    dice = Dice(seed)
    network = sitings.by_month(sitings.sites(5, 6, seed, slack=6), seed, months=2)
    arcs = len(network.shared.arcs)
    trucks = {"vehicle_capacity": dice.amounts(arcs, 20, 60), "vehicle_cost": dice.amounts(arcs, 0, 500)}
    sulphur = Amounts(dice.amounts(5, 1, 4), np.empty(0), np.zeros(arcs), np.full(6, -INF), dice.amounts(6, 3, 5))
    network = replace(network, shared=network.shared.with_columns("arcs", **trucks), attributes=[Attribute("S", 2)])
    network = network.with_own_layers([replace(network.own_layers[0], amounts=[sulphur])])
    assert way_for(Instance(network)) is LOCATION
    assert_reaches(solved(network), solved(network, "exact").cost or INF)


@pytest.mark.parametrize("seed", range(4))
def test_sources_still_deliver_directly_when_every_hub_is_excluded(seed):
    layer = sitings.depots(3, 2, 5, seed, plants_may_close=True).shared
    cost = Dice(seed).amounts(15, 1, 30)
    direct = Arcs(layer.sources.place.repeat(5), np.tile(layer.users.place, 3), cost)
    layer = replace(layer, arcs=joined(layer.arcs, direct)).with_columns("hubs", status=Opening.EXCLUDE)
    network = Network.of_one_product(layer)
    assert way_for(Instance(network)) is LOCATION
    assert design_value(network) < INF
    assert_reaches(searched(network), design_value(network))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_shortages_and_hubs_without_room_cost_the_same_in_any_unit(unit):
    def in_units_of(scale):
        layer = sitings.depots(2, 3, 8, single=False).shared
        hubs = layer.hubs
        layer = layer.with_columns(
            "hubs", capacity=hubs.capacity * [0, scale, scale], fixed_cost=hubs.fixed_cost * scale
        )
        layer = layer.with_columns("sources", capacity=layer.sources.capacity * scale / 2)
        layer = layer.with_columns("users", demand=layer.users.demand * scale, shortage_cost=200)
        return Network.of_one_product(layer)

    plan = searched(in_units_of(unit))
    assert plan.status == "optimal"
    assert plan.cost / unit == pytest.approx(design_value(in_units_of(1)))


MEDIUM = {
    "sites": lambda: sitings.sites(10, 40, 1),
    "sizes": lambda: sitings.in_sizes(sitings.sites(6, 30, 2)),
    "medians": lambda: sitings.medians(25, 4, 3),
    "full medians": lambda: sitings.medians(20, 3, 4, fill=0.9),
    "plants and depots": lambda: sitings.depots(4, 6, 30, 5, single=False, plants_may_close=True),
    "months": lambda: sitings.by_month(sitings.sites(6, 25, 6), months=3),
    "service": lambda: sitings.with_service_level(sitings.sites(8, 40, 7), 0.5),
    "moves": lambda: sitings.with_few_moves(fuel(5, 60, 8, slack=1.2), 6),
}


@pytest.mark.parametrize("build", MEDIUM.values(), ids=MEDIUM)
def test_each_kind_of_question_takes_the_fast_path_to_the_whole_models_optimum(build):
    network = build()
    assert way_for(Instance(network)) is LOCATION
    assert_reaches(searched(network), solved(network, "exact").cost)


def test_the_second_core_alone_improves_region_by_region_and_proves_the_whole(monkeypatch):
    monkeypatch.setattr(regions, "_ARCS_PER_SECOND", 100)
    monkeypatch.setattr(regions, "_MORE_TIME", 5)
    network = sitings.sites(12, 40, 3)
    view = SitingView(network)
    problem, run = view.problem, Run(Options(gap=0))
    nothing = np.zeros(12, bool)
    fixing = Fixing(nothing, nothing)
    relaxed = Relaxation(problem).raise_bound(first_prices(problem), fixing, Chooser(problem, fixing), 40, INF, run)
    best = BestDesign(view, run)
    Placing(problem, ~nothing, Tolls.none(problem), best, run).search(run)
    with closing(Worker()) as worker:
        regions.RegionSearch(Outlook.of_prices(problem, fixing, relaxed), best, run, worker).work()
    assert "Regions" in {step.phase for step in run.log}
    assert (best.cost, best.bound) == pytest.approx([solved(network, "exact").cost] * 2)


def test_a_small_search_that_branches_repeats_exactly_whatever_the_clock(monkeypatch):
    network = sitings.sites(12, 150, 0, single=False)
    first = solved(network, gap=1e-4)
    monkeypatch.setattr(second_core, "_SECONDS_ALONE", 0)
    again = solved(network, gap=1e-4)
    assert "Branching" in {step.phase for step in first.log}
    assert [replace(step, seconds=0) for step in again.log] == [replace(step, seconds=0) for step in first.log]


def test_a_search_that_is_stopped_at_its_first_plan_keeps_that_and_a_bound():
    stop = threading.Event()
    plan = solve(sitings.sites(40, 400), Options(), lambda step: step.value and stop.set(), stop)
    assert (plan.status, plan.interrupted) == ("feasible", True)
    assert 0 < plan.gap < 0.2
