"""Caps and constraints that an assignment holds itself."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given

from lanebook_solvers.algorithms import linear
from lanebook_solvers.algorithms.assignment import search, split
from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.algorithms.catalogue import ASSIGNMENT
from lanebook_solvers.algorithms.chains import ChainSearch
from lanebook_solvers.algorithms.mip import exact
from lanebook_solvers.analysis.sensitivity.what_if import prices_as_decided
from lanebook_solvers.analysis.study import Study
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Options, Run
from lanebook_solvers.model.tables import Attribute
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.verifier import verify
from tests.support.assignments import lossy_fuel, random_lossy_allocation
from tests.support.fuels import burned_fuel, under_a_binding_cap
from tests.support.networks import INF, constrained, flow_of, fuel, seeds, solved, whole


@pytest.mark.parametrize("searches", [False, True])
@given(seed=seeds)
def test_ceilings_floors_and_equations_agree_with_the_whole_model(searches, seed):
    layer = random_lossy_allocation(seed)
    free = ASSIGNMENT.solve(Instance(whole(layer)), Run(Options()))
    assume(free.solution is not None)
    random = np.random.default_rng(seed)
    network = whole(layer)
    for _ in range(random.integers(1, 3)):
        weights = random.choice([0, 1, 2.5, -1], len(layer.arcs))
        total = weights @ flow_of(free, len(weights))
        step = random.uniform(0, 2)
        sides = [(-INF, total - step), (total + step, INF), (total + step, total + step), (total + step, total + 9)]
        network = constrained(network, weights, *sides[random.integers(4)])
    with pytest.MonkeyPatch.context() as patch:
        if searches:
            patch.setattr(search, "_FEW_ALTERNATIVES", -1)
            patch.setattr(search, "_FIRST_PATIENCE", 1)
            patch.setattr(split, "_DOUBTFUL_PER_SOURCE", 1)
        found = ASSIGNMENT.solve(Instance(network), Run(Options(gap=0)))
    least = exact.solve(Instance(network), Run(Options(gap=0))).bound
    assert found.bound == pytest.approx(least, abs=1e-6)
    if least < INF:
        assert verify(network, found.solution.tidied()).total == pytest.approx(least, abs=1e-6)


def test_a_swap_keeps_a_cap_that_no_single_move_can():
    """Both sources are full. Of the two swaps that would lower the load, only the dearer lowers it enough."""
    cost = np.array([[0.0, 1, 3], [1, 0, 0]])
    caused = np.array([[0.0, 0, 0], [0, 1, 5]])
    limits = np.array([1.0, 2, 2]), np.zeros(3)
    whole_users = np.ones(3), np.ones(3, bool)
    weights = {"weight": np.ones((2, 3)), "extra_weights": [caused]}
    problem = Assignment(cost, *whole_users, *limits, np.arange(2), ["", ""], **weights)
    prices = np.array([9.0, 9, 1.5])
    chains = ChainSearch(
        problem.for_chains(prices, 1.0), problem.has_arc, np.array([0, 1, 1]), np.random.default_rng(0)
    )
    chains.step()
    assert (chains.owner.tolist(), chains.is_valid, chains.cost) == ([1, 1, 0], True, 4)


@pytest.mark.parametrize("seed", range(3))
def test_a_binding_cap_with_losses_is_proven_by_prices_and_chains(seed):
    network = under_a_binding_cap(burned_fuel(lossy_fuel(8, 2000, seed, slack=1.2), seed))
    plan = solved(network, gap=3e-4)
    assert plan.status == "optimal"
    assert "HiGHS" not in {step.phase for step in plan.log}


def test_a_poor_plan_to_start_from_does_not_hold_the_chains_back():
    network = under_a_binding_cap(burned_fuel(lossy_fuel(8, 4000, slack=1.2)))
    cleanest = solved(replace(network, attributes=[Attribute("CO2", price=1e4)]), gap=0.01)
    run = Run(Options(gap=3e-4))
    ASSIGNMENT.solve(Instance(network).knowing(Found(cleanest.solution, -INF)), run)
    assert {step.phase for step in run.log} == {"Prices", "Chains"}


@pytest.mark.parametrize("draw", [fuel, lossy_fuel])
def test_a_cap_has_the_price_of_the_whole_program_without_solving_that(draw, monkeypatch):
    network = under_a_binding_cap(burned_fuel(draw(6, 400, slack=1.3)))
    study = Study(network, solved(network, gap=0.01))
    expected = linear.solve_linear(study.program, Run(Options())).prices
    monkeypatch.delattr(linear, "solve_linear")
    assert expected[study.program.limits.is_extra] < 0
    assert prices_as_decided(study) == pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("single", [False, True])
def test_a_cap_that_no_plan_can_keep_comes_with_the_least_that_would_do(single):
    network = under_a_binding_cap(burned_fuel(lossy_fuel(3, 8, slack=1.6, single=single)), depth=1.02)
    cause = solved(network).causes[0]
    assert (cause.about, cause.column) == ("attribute", "Limit")
    least = float(re.search(r"other limit is ([\d.]+)\. ", cause.message)[1])
    for share, status in ((0.9999, "infeasible"), (1.0001, "optimal")):
        assert solved(replace(network, attributes=[Attribute("CO2", limit=share * least)])).status == status


def test_prices_alone_prove_that_a_large_model_cannot_keep_its_cap(monkeypatch):
    network = under_a_binding_cap(burned_fuel(lossy_fuel(8, 2000, slack=1.2)), depth=1.02)
    monkeypatch.delattr(split, "Restricted")
    assert ASSIGNMENT.solve(Instance(network), Run(Options())).bound == INF
