"""The support, its two formulas for reduced costs, its test of optimality, and the increment (22)."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given

from lanebook_solvers.algorithms.routes.arc_model import ArcModel
from lanebook_solvers.algorithms.routes.support import Support
from lanebook_solvers.analysis.sensitivity.by_prices import rates_by_prices
from lanebook_solvers.analysis.sensitivity.rates import Rate
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.run import Options, Run
from lanebook_solvers.model.tables import Arcs
from lanebook_solvers.program.rules.arcs import ARC_CAPACITY
from tests.support.networks import INF, program_of, seeds, solved
from tests.support.traffic import random_traffic, roads, with_pairs
from tests.support.traffic_oracles import lp_value


def optimum(program):
    arcs = ArcModel(program)
    answer = optimise(arcs.model, Run(Options()), wants_basis=True)
    assume(answer.basic is not None)
    return arcs, answer, Support(arcs, answer.basic)


def other_plan(arcs, seed):
    """A vertex that is the cheapest at other costs, with its basis."""
    other = ArcModel(arcs.program)
    other.model.forget_costs(0)
    noise = other.model.add_columns(np.ones(1), -INF, INF)
    row = other.model.add_rows(1, 0, 0)
    other.model.add_terms(row, np.arange(len(arcs.cost)), np.random.default_rng(seed).random(len(arcs.cost)))
    other.model.add_terms(row, noise, -1)
    answer = optimise(other.model, Run(Options()), wants_basis=True)
    return answer.values[:-1], np.delete(answer.basic, [noise[0], -1])


@pytest.mark.parametrize("periods", [0, 3])
@given(seeds)
def test_23_equals_29_equals_the_reduced_costs_of_highs(periods, seed):
    arcs, answer, support = optimum(program_of(random_traffic(seed, periods=periods)))
    assert len(support.cyclic) == len(support.tight)
    assert len(support.tree) + len(support.hung) == arcs.balance.shape[0]
    assert support.by_cycles == pytest.approx(support.by_potentials, abs=1e-8)
    assert support.by_cycles == pytest.approx(arcs.reduced_costs(answer), abs=1e-7)
    assert support.multipliers == pytest.approx(answer.duals[arcs.limit_rows], abs=1e-7)


@given(seeds)
def test_the_criterion_accepts_optimal_plans_and_rejects_worse_ones(seed):
    arcs, answer, support = optimum(program_of(random_traffic(seed)))
    assume(len(arcs.cost))
    plan, basic = other_plan(arcs, seed)
    is_worse = arcs.cost @ (plan - answer.values) > 1e-6
    assert not any(map(len, support.violations(answer.values)))
    assert any(map(len, support.violations(plan))) == is_worse
    assert not is_worse or any(map(len, Support(arcs, basic).violations(plan)))


@given(seeds)
def test_22_gives_the_cost_of_any_change_of_plan(seed):
    arcs, answer, support = optimum(program_of(random_traffic(seed)))
    assume(len(arcs.cost))
    change = other_plan(arcs, seed)[0] - answer.values
    assert sum(terms.sum() for terms in support.increment(change)) == pytest.approx(arcs.cost @ change, abs=1e-7)


def two_roads(cheap_capacity=INF, demand=(3, 4)):
    return with_pairs(roads(2, Arcs([0, 0], [1, 1], [1, 5], [cheap_capacity, INF])), [0, 0], [1, 1], demand, (1.0, 2.0))


def test_a_negative_reduced_cost_fails_26_and_27_though_the_paper_is_silent():
    program = program_of(two_roads())
    dear = replace(program, objective=np.where(program.objective > 0, 6 - program.objective, 0))
    answer = optimise(ArcModel(dear).model, Run(Options()), wants_basis=True)
    support = Support(ArcModel(program), answer.basic)
    columns, _ = support.violations(answer.values)
    assert support.by_cycles[columns].tolist() == [-4, -4]
    assert np.isinf(support.arcs.upper[columns]).all()


def test_29_agrees_with_23_only_when_gamma_is_subtracted():
    support, _ = solved(two_roads(cheap_capacity=5), "pilipchuk").certificate
    as_printed = support.by_potentials + support.arcs.weights.T @ support.multipliers
    assert support.multipliers.tolist() == [-2]
    assert support.by_potentials == pytest.approx(support.by_cycles)
    assert as_printed != pytest.approx(support.by_cycles)


@pytest.mark.parametrize("algorithm", ["pilipchuk", "column-generation", "exact"])
@given(seeds)
def test_prices_bound_what_re_solving_gives(algorithm, seed):
    """The cost is convex in each limit, so a price is the slope of a line that touches it from below."""
    network = random_traffic(seed)
    assume((plan := solved(network, algorithm)).status == "optimal")
    program = program_of(network)
    limits, prices = program.limits, plan.prices
    for step in (-0.01, 0.01):
        for limit in np.flatnonzero(limits.is_extra):
            constraints = list(network.constraints)
            old = constraints[limits.row[limit]]
            constraints[limits.row[limit]] = replace(old, lower=old.lower + step, upper=old.upper + step)
            changed = replace(network, constraints=constraints)
            assert lp_value(changed) >= plan.cost + step * prices[limit] - 1e-7
        for limit in np.flatnonzero(program.where_kind(lambda kind: kind == ARC_CAPACITY) & (limits.product < 0))[:2]:
            capacity = network.shared.arcs.capacity + step * (network.shared.arcs.lane == limits.row[limit])
            changed = replace(network, shared=network.shared.with_columns("arcs", capacity=capacity))
            assert lp_value(changed) >= plan.cost + step * prices[limit] - 1e-7


@pytest.mark.parametrize("algorithm", ["pilipchuk", "column-generation", "exact"])
def test_prices_and_reduced_costs_of_a_small_case(algorithm):
    """The light product gains 4 for each unit of room and the heavy one 2, so the light one fills the cheap road."""
    network = two_roads(cheap_capacity=2)
    program, prices = program_of(network), solved(network, algorithm).prices
    rates = rates_by_prices(program, prices).rates
    arcs = rates.take(rates.kind == Rate.REDUCED_COST)
    assert prices[program.where_kind(lambda kind: kind == ARC_CAPACITY)].tolist() == [-4]
    assert dict(zip(zip(arcs.product, arcs.row, strict=True), arcs.value, strict=True)) == {
        (0, 0): 0,
        (0, 1): 0,
        (1, 0): 4,
        (1, 1): 0,
    }
