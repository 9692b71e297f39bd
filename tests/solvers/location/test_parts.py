"""Each bound and rating that the search relies on, against the linear program or brute force."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings

from lanebook_solvers.algorithms.location.choosing import Chooser, Fixing
from lanebook_solvers.algorithms.location.newton import COLD_START, SHARP, estimate_tolls
from lanebook_solvers.algorithms.location.prices import Tolls, bound_of_tolls
from lanebook_solvers.algorithms.location.relaxation import Relaxation, first_prices
from lanebook_solvers.algorithms.location.split import best_split
from lanebook_solvers.algorithms.location.swaps import likely_moves
from lanebook_solvers.algorithms.location.view import SitingView
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.run import Options, Run
from tests.support import sitings
from tests.support.designs import random_design
from tests.support.networks import fuel, seeds, solved


def undecided(problem):
    nothing = np.zeros(len(problem.candidates), bool)
    return Fixing.of(problem, nothing, nothing)


def valid_sets(problem):
    site, required, echelon = problem.candidates.site, problem.candidates.required, problem.candidates.echelon
    for flags in itertools.product([False, True], repeat=len(site)):
        is_open = np.array(flags)
        counts = [(count, is_open[echelon == number].sum()) for number, count in enumerate(problem.counts)]
        has_one_size = len(set(site[is_open])) == is_open.sum() and set(site[required]) <= set(site[is_open])
        if has_one_size and all(count.least <= opened <= count.most for count, opened in counts):
            yield is_open


@given(seeds)
def test_no_set_with_room_enough_beats_the_pick_or_its_penalties(seed):
    problem = SitingView(random_design.as_drawn(seed, rules=("counts", "sizes"))).problem
    fixing = undecided(problem)
    if fixing is None or len(problem.candidates) > 9 or not problem.has_arc.any(axis=0).all():
        return
    chooser = Chooser(problem, fixing)
    servers = chooser.echelons[0]
    sets = [each for each in valid_sets(problem) if servers.room @ each[servers.rows] >= servers.needed]
    sets = np.array([each for each in sets if not (each & fixing.closed).any()])
    assert chooser.is_possible == bool(len(sets))
    if len(sets):
        value = np.random.default_rng(seed).normal(3, 10, len(problem.candidates))
        pick = chooser.relaxed(value)
        opening, closing = chooser.penalties(pick.net)
        penalty = np.where(sets, opening, closing)[:, fixing.is_free].max(axis=1, initial=0)
        assert (sets @ value >= pick.total + penalty - 1e-7).all()
        assert chooser.whole(value).tolist() in sets.tolist()


SPLIT = {
    "months": lambda seed: sitings.by_month(Network.of_one_product(fuel(6, 150, seed, single=False)), seed, 3),
    "minimums": lambda seed: Network.of_one_product(fuel(6, 200, seed, 2, single=False, sources={"minimum": 2000})),
    "service": lambda seed: sitings.with_service_level(
        Network.of_one_product(fuel(8, 200, seed, 2, single=False)), 0.5
    ),
    "depots": lambda seed: sitings.depots(3, 6, 200, seed, single=False).with_layers(
        lambda layer: layer.with_columns("hubs", fixed_cost=0)
    ),
}


@pytest.mark.parametrize("build", SPLIT.values(), ids=SPLIT)
@pytest.mark.parametrize("seed", range(2))
def test_newtons_tolls_come_near_the_linear_optimum_and_the_split_plan_meets_it(build, seed):
    network = build(seed)
    expected = solved(network, "exact").cost
    problem = SitingView(network).problem
    run = Run(Options())
    tolls = estimate_tolls(problem, Tolls.none(problem), COLD_START, SHARP, run).tolls
    assert expected * (1 - 1e-5) <= bound_of_tolls(problem, tolls) <= expected * (1 + 1e-12)
    split = best_split(problem, tolls, run)
    assert (problem.cost_of(split.plan), split.bound) == pytest.approx((expected, expected), rel=1e-9)


@settings(max_examples=6)
@given(seeds)
def test_every_change_of_one_server_that_pays_is_among_the_likely_moves(seed):
    network = sitings.depots(3, 4, 25, seed, False, True) if seed % 2 else sitings.sites(7, 30, seed, single=False)
    problem = SitingView(network).problem
    run = Run(Options())

    def value(is_open):
        part = problem.only(is_open)
        return best_split(part, Tolls.none(part), run)

    start = np.arange(len(problem.candidates)) != seed % len(problem.candidates)
    now = value(start)
    likely = [
        each.tolist() for each, _ in likely_moves(problem, undecided(problem), start, now.tolls.from_part(start), 0)
    ]
    echelon = problem.candidates.echelon
    for other in valid_sets(problem):
        opened, closed = echelon[other & ~start], echelon[start & ~other]
        if len(closed) <= 1 and {*opened, *closed} == {echelon[0]} and value(other).bound < now.bound - 1e-6:
            assert other.tolist() in likely


@pytest.mark.parametrize("build", [sitings.sites, lambda m, n, seed, single: sitings.depots(3, m, n, seed, single)])
def test_the_prices_on_the_users_come_within_a_few_percent_of_the_optimum(build):
    network = build(12, 80, 4, single=False)
    problem = SitingView(network).problem
    fixing = undecided(problem)
    relaxed = Relaxation(problem).raise_bound(
        first_prices(problem), fixing, Chooser(problem, fixing), 200, math.inf, Run(Options())
    )
    assert 0.98 < relaxed.bound / solved(network, "exact").cost <= 1 + 1e-12
