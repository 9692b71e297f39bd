"""Networks with traffic against the plain LP and brute force."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, example, given, reject

from lanebook_solvers.algorithms.mip import narrowing
from lanebook_solvers.algorithms.routes import column_generation, racing
from lanebook_solvers.model.tables import Opening
from tests.support.networks import random_allocation, random_network, seeds, solved, with_tiers
from tests.support.oracles import assert_solves_to, brute_force_cost, lp_cost
from tests.support.traffic import as_traffic, random_traffic
from tests.support.traffic_oracles import assert_reaches, lp_value


def included(network):
    return sum(
        sites.fixed_cost[sites.status == Opening.INCLUDE].sum()
        for sites in (network.shared.sources, network.shared.hubs)
    )


@pytest.mark.parametrize("periods", [0, 3])
@given(seeds)
def test_one_product_by_routes_equals_the_lp(periods, seed):
    network = random_network(seed, periods=periods)
    expected = lp_cost(network)
    for algorithm in ("pilipchuk", "column-generation"):
        assert_solves_to(solved(network, algorithm), expected)


@pytest.mark.parametrize(("periods", "curves"), [(0, False), (3, False), (0, True)])
@given(seeds)
@example(396)  # In these two, HiGHS saves a trifle by using up its tolerances.
@example(2120)
def test_decisions_by_routes_equal_brute_force(periods, curves, seed):
    network = random_network(seed, decisions=True, periods=periods)
    network = with_tiers(network, seed) if curves else network
    assume((expected := brute_force_cost(network, 40)) is not None)
    assert_solves_to(solved(as_traffic(network), "exact"), expected)


@given(seeds)
def test_narrowing_to_the_likeliest_offers_loses_nothing(seed):
    network = random_allocation(seed)
    assume((expected := brute_force_cost(network, 100)) is not None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(narrowing, "_FIRST_ALTERNATIVES", 0.5)
        assert_solves_to(solved(as_traffic(network)), expected)


@pytest.mark.parametrize("max_flow", [False, True])
@pytest.mark.parametrize("periods", [0, 3])
@given(seeds)
def test_products_pairs_turns_and_constraints_equal_the_lp(periods, max_flow, seed):
    network = random_traffic(seed, periods=periods, max_flow=max_flow)
    expected = lp_value(network)
    for algorithm in ("exact", "column-generation", *["pilipchuk"] * (not max_flow)):
        assert_reaches(solved(network, algorithm), expected)


@pytest.mark.parametrize("max_flow", [False, True])
@given(seeds)
def test_estimated_prices_change_no_answer(max_flow, seed):
    network = random_traffic(seed, max_flow=max_flow)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(column_generation, "_DEMANDS_WORTH_AN_ESTIMATE", 1)
        assert_reaches(solved(network, "column-generation"), lp_value(network))


@pytest.mark.parametrize("patience", [0, math.inf])
@given(seeds)
def test_routes_racing_the_arc_model_equal_the_lp_whichever_decides(patience, seed):
    network = random_traffic(seed, periods=3, max_flow=seed % 2 == 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(narrowing, "solve_linear", racing.solve)
        patch.setattr(column_generation, "_NEW_ROUTES_IF_QUICK", patience)
        assert_reaches(solved(network), lp_value(network))


def closings(network):
    """Every choice of the sites and arcs to open, as a network without the others, and the fixed costs paid."""
    views = network.layers
    charges = [
        (number, table, row, getattr(view, table).fixed_cost[row])
        for number, view in enumerate(views)
        for table, rows in (
            ("sources", view.sources.optional),
            ("hubs", view.hubs.optional),
            ("arcs", (view.arcs.fixed_cost > 0) & (view.arcs.lane == np.arange(len(view.arcs)))),
        )
        for row in np.flatnonzero(rows)
    ]
    if len(charges) > 4:
        reject()
    for is_open in itertools.product([True, False], repeat=len(charges)):
        chosen = list(views)
        for (number, table, row, _), on in zip(charges, is_open, strict=True):
            rows = getattr(chosen[number], table)
            if not on and table == "arcs":
                chosen[number] = replace(
                    chosen[number], arcs=replace(rows, capacity=np.where(rows.lane == row, 0, rows.capacity))
                )
            elif not on:
                status = np.where(np.arange(len(rows)) == row, Opening.EXCLUDE, rows.status)
                chosen[number] = replace(chosen[number], **{table: replace(rows, status=status)})
        paid = included(network) + sum(charge[3] for charge, on in zip(charges, is_open, strict=True) if on)
        yield replace(network.with_own_layers(chosen[1:]), shared=chosen[0]), paid


@pytest.mark.parametrize("max_flow", [False, True])
@given(seeds)
def test_shared_and_own_fixed_costs_equal_brute_force(max_flow, seed):
    assert_equals_every_closing(random_traffic(seed, decisions=True, max_flow=max_flow), max_flow)


@pytest.mark.parametrize("max_flow", [False, True])
@pytest.mark.parametrize("seed", [688, 2389, 2795, 4332])
def test_fixed_costs_under_weights_of_both_signs_with_no_finite_optimum(max_flow, seed):
    assert_equals_every_closing(random_traffic.as_drawn(seed, decisions=True, max_flow=max_flow), max_flow)


def assert_equals_every_closing(network, max_flow):
    network = network.with_users_split()
    expected, plan = min(lp_value(*closing) for closing in closings(network)), solved(network)
    sign = -1 if max_flow else 1
    assert plan.bound is None or sign * plan.bound <= expected + 1e-6
    if plan.status == "feasible":
        assert sign * plan.objective == pytest.approx(expected, abs=1e-7)
    elif plan.status == "no plan":
        assert (expected, len(network.constraints) > 0) == (math.inf, True)
        assert "Give a Capacity" in plan.causes[0].message
    else:
        assert_reaches(plan, expected)
