"""The parts of the search on bare matrices, each against brute force."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given

from lanebook_solvers.algorithms.assignment import knapsacks, search
from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.algorithms.assignment.user_prices import proven_bound, with_minimums_priced
from lanebook_solvers.algorithms.chains import ChainSearch
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.run import Options, Run
from tests.support.assignments import cheapest_whole_plan
from tests.support.networks import INF, Dice, seeds


def random_problem(seed, most_sources=5, most_users=6):
    dice = Dice(seed)
    m = dice.count(2, most_sources)
    n = dice.count(2, most_users)
    cost = dice.sometimes(np.full((m, n), INF), dice.amounts((m, n), -5, 30), 0.5, 0.2)
    cost[dice.random.integers(m, size=n), np.arange(n)] = dice.amounts(n, 0, 30)
    weight = np.where(np.isfinite(cost), dice.amounts((m, n), 1, 12), 0.0)
    capacity = dice.sometimes(np.full(m, INF), dice.amounts(m, 0, 16 * n // m), 0.2, 0.3)
    minimum = np.minimum(dice.sometimes(dice.amounts(m, 0, 8), 0.0), capacity)
    return Assignment(cost, np.ones(n), np.ones(n, bool), capacity, minimum, np.arange(m), [""] * m, weight=weight)


def optimum(problem):
    return cheapest_whole_plan(problem.cost, problem.weight, problem.capacity, problem.minimum)


@given(seeds)
def test_knapsacks_are_exact_for_whole_weights_and_a_bound_for_any_core_and_grid(seed):
    random = np.random.default_rng(seed)
    profit = np.where(random.random((3, 9)) < 0.2, -INF, random.uniform(-3, 10, (3, 9)))
    weight = random.integers(1, 20, (3, 9)).astype(float)
    room = random.integers(0, 70, 3).astype(float)
    subsets = np.array(list(itertools.product([0, 1], repeat=9)))
    most = np.where(subsets @ weight.T <= room, subsets @ profit.clip(-1).T, -INF).max(axis=0).sum()

    packings = knapsacks.pack_all(profit, weight, room, 1, as_proof=True)
    assert ((weight * packings.taken).sum(axis=1) <= room).all()
    assert profit[packings.taken].sum() == pytest.approx(most)
    assert packings.most_profit == pytest.approx(most)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(knapsacks, "_CORE", 1 + seed % 6)
        patch.setattr(knapsacks, "_GRID", 1 + seed % 17)
        assert knapsacks.pack_all(profit, weight / 7, room / 7, 0, as_proof=True).most_profit >= most - 1e-9


@given(seeds)
def test_any_prices_on_the_users_give_a_bound(seed):
    problem = random_problem(seed)
    random = np.random.default_rng(seed)
    relaxed = with_minimums_priced(problem, random.normal(0, 1, len(problem.capacity)))
    prices = problem.cost.min(axis=0) + random.uniform(-1, 8, len(problem.demand))
    assert problem.rounded_up(proven_bound(relaxed, prices)) <= optimum(problem) + 1e-9


@given(seeds)
def test_a_step_makes_the_best_shift_swap_or_chain(seed):
    problem = random_problem(seed)
    m, n = problem.cost.shape
    random = np.random.default_rng(seed)
    owner = np.where(problem.has_arc, random.random((m, n)), -1).argmax(axis=0)
    penalty = random.uniform(0, 3, m)

    def rating(owner):
        flow = problem.flow_of(owner)
        load = problem.load_of(flow)
        return problem.cost_of(flow) + penalty @ ((load - problem.capacity).clip(0) + (problem.minimum - load).clip(0))

    def moved(owner, user, source):
        return np.where(np.arange(n) == user, source, owner)

    neighbours = []
    for user, source in itertools.product(range(n), range(m)):
        if source != owner[user]:
            shifted = moved(owner, user, source)
            onward = itertools.product(np.flatnonzero(owner == source), set(range(m)) - {source})
            neighbours += [shifted, *(moved(shifted, *move) for move in onward)]
    chains = ChainSearch(problem.for_chains(penalty, 1e-12), problem.has_arc, owner, random)
    chains.step()
    best = min(map(rating, neighbours))
    # With four sources or more, a second move can gain beside the best.
    expected = best if best < INF else rating(owner)
    assert rating(chains.owner) == pytest.approx(expected, abs=1e-6) or (m > 3 and rating(chains.owner) < expected)
    assert chains.is_valid == problem.within_limits(problem.load_of(problem.flow_of(chains.owner)))


@given(seeds)
def test_chains_and_dives_keep_the_optimum_and_its_proof(seed):
    problem = random_problem(seed)
    best = Incumbent(Run(Options(gap=0)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_FEW_ALTERNATIVES", -1)
        patch.setattr(search, "_FIRST_PATIENCE", 2)
        search.search(problem, best)
    expected = optimum(problem)
    assert best.cost == pytest.approx(expected, abs=1e-7)
    assert best.bound == pytest.approx(expected, abs=1e-6)
    assert all(step.bound is None or step.bound <= expected + 1e-6 for step in best.run.log)
    if math.isfinite(expected):
        assert problem.within_limits(problem.load_of(best.flow))
        assert problem.cost_of(best.flow) == pytest.approx(expected, abs=1e-7)
