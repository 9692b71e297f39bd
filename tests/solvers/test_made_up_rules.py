"""Rules that the package has never heard of, added without editing it."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from lanebook_solvers.algorithms.mip.narrowing import solve_program
from lanebook_solvers.algorithms.registry import RefusalError
from lanebook_solvers.model.arrays import NONE
from lanebook_solvers.model.run import Options, Run
from lanebook_solvers.program.builder import Rule, always
from lanebook_solvers.program.rules import RULES
from lanebook_solvers.program.tables import Choices, LimitKind, Limits, Step, Weights
from lanebook_solvers.solve import solve
from lanebook_solvers.verifier import CHECKS, VerificationError
from tests.support.networks import INF, allocation, fuel, program_of, seeds, whole


def at_most_two_lanes(builder):
    """A limit on whole-number choices."""
    journeys = builder.edges_of(NONE, Step.JOURNEY)
    used = builder.add_choices(Choices(np.zeros(len(journeys.numbers))))
    builder.gate(journeys, used)
    limit = builder.add_limits(LimitKind("Lanes", "setting", "Most lanes"), Limits.of([NONE], upper=2.0))
    builder.weigh_choices(Weights.of(limit, used))


def no_more_than_two_lanes_are_used(audit):
    if len(audit.solution.flow) > 2:
        raise VerificationError("too many lanes")


LANES = {
    "rules": (*RULES, Rule("a limit on lanes", always, at_most_two_lanes)),
    "checks": (*CHECKS, no_more_than_two_lanes_are_used),
}


@given(seeds)
def test_a_rule_on_choices_equals_brute_force(seed):
    random = np.random.default_rng(seed)
    capacity, cost = random.integers(1, 9, 5), random.integers(1, 20, 5)
    best = INF
    for cheap, dear in itertools.permutations(range(5), 2):
        first = min(capacity[cheap], 9)
        if 9 - first <= capacity[dear]:
            best = min(best, first * cost[cheap] + (9 - first) * cost[dear])
    plan = solve(whole(allocation(capacity, [9], cost[:, None])), Options(gap=0), **LANES)
    assert (plan.status, plan.cost) == (("optimal", pytest.approx(best)) if best < INF else ("infeasible", None))


def test_an_algorithm_that_does_not_name_a_rule_refuses_it():
    network = whole(allocation([9], [9], [[1]]))
    with pytest.raises(RefusalError, match=r'cannot honour a limit on lanes\. Set Algorithm to "auto" or "exact"'):
        solve(network, Options("network-simplex"), **LANES)


def test_a_plan_that_ignores_a_rule_is_caught_by_its_check():
    with pytest.raises(VerificationError, match="too many lanes"):
        solve(whole(allocation([3] * 3, [9], [[1]] * 3)), Options(), checks=LANES["checks"])


def test_an_extra_limit_is_priced_around_the_fast_path():
    layer = fuel(6, 2000, slack=1.4)
    most = 0.8 * layer.sources.capacity[:3].sum() / 1.4

    def quota_of_the_first_three(builder):
        supplies = builder.edges_of(NONE, Step.SUPPLY)
        limit = builder.add_limits(LimitKind("Quota", "setting", "Quota"), Limits.of([NONE], upper=most))
        builder.weigh(Weights.of(limit, supplies.numbers[supplies.edges.row < 3]))

    rules = (*RULES, Rule("a quota", always, quota_of_the_first_three, is_extra=True))
    plan = solve(whole(layer), Options(), rules=rules)
    assert plan.status == "optimal"
    assert 0.99 * most < plan.solution.supply.quantity[plan.solution.supply.row < 3].sum() <= most
    assert "HiGHS" not in {step.phase for step in plan.log}


@pytest.mark.parametrize(("single", "cost"), [(False, 10 + 3 * 4), (True, 3 * 8)])
def test_the_general_model_honours_gains(single, cost):
    """Most of what takes the cheap arc is lost, so its source's 10 make only 4 of the 8 that are needed."""
    program = program_of(allocation([10, 10], [8], [[1], [3]], single=single))
    is_cheap = (program.edges.step == Step.JOURNEY) & (program.edges.row == 0)
    lossy = replace(program, edges=program.edges.changed(gain=np.where(is_cheap, 0.4, 1.0)))
    assert solve_program(lossy, Run(Options(gap=0))).bound == pytest.approx(cost)
