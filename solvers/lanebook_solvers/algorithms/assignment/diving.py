"""From prices on the users to a plan: settle the source whose packing is least in doubt, price the rest, and repeat.

The last sources must take whoever is left, which prices do badly. HiGHS decides those.
"""

from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.algorithms.assignment.user_prices import UserPrices, raise_bound
from lanebook_solvers.model.arrays import Flags, Floats, Ints
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import DUST

SOURCES_LEFT_OPEN = 3
_STEPS = 30
_SOURCES_FOR_EACH_SETTLED = 20
"""Among more, several are settled at a time."""


def dive(
    problem: Assignment, start: UserPrices, settled: Flags, stride: float, cutoff: float, run: Run
) -> Flags | None:
    """The arcs that stay allowed, or None once no plan under `cutoff` can follow.

    `settled` marks the arcs that are in use from the start. Their sources take nobody else.
    """
    settled = settled.copy()
    is_open = np.asarray(~settled.any(axis=1))
    prices = start.prices.copy()
    shares = start.shares.copy()
    while not run.over:
        sources = np.flatnonzero(is_open)
        users = np.flatnonzero(~settled.any(axis=0))
        cells = np.ix_(sources, users)
        if not problem.has_arc[cells].any(axis=0).all():
            return None
        if len(sources) <= SOURCES_LEFT_OPEN or not len(users):
            settled[cells] = problem.has_arc[cells]
            return settled
        part = _part(problem, sources, users, problem.cost_of(settled.astype(float)))
        own_stride = stride * len(sources) / len(is_open)
        so_far = UserPrices(prices[users], -np.inf, shares[cells])
        reached = raise_bound(part, so_far, own_stride, _STEPS, run)
        if reached.bound >= cutoff:
            return None
        prices[users] = reached.prices
        shares[cells] = reached.shares
        if not (surest := _surest_packings(part, reached)):
            return None
        for row, taken in surest.items():
            settled[sources[row], users] = taken
            is_open[sources[row]] = False
    return None


def _part(problem: Assignment, sources: Ints, users: Ints, base_cost: float) -> Assignment:
    return replace(
        problem,
        cost=problem.cost[np.ix_(sources, users)],
        weight=problem.weight[np.ix_(sources, users)],
        demand=problem.demand[users],
        single=problem.single[users],
        capacity=problem.capacity[sources],
        minimum=problem.minimum[sources],
        supplier=problem.supplier[sources],
        base_cost=base_cost,
    )


def _surest_packings(problem: Assignment, reached: UserPrices) -> dict[int, Flags]:
    """By source: packings that keep their limits, share no user, and lie nearest to the mean of all."""
    shares: Floats = reached.shares / reached.shares.sum(axis=0).clip(DUST)
    doubt = np.array([np.abs(taken - shares).sum(axis=1) for taken in reached.packings])
    keeps_limits = np.array([problem.keeps_limits(problem.load_of(taken)) for taken in reached.packings])
    doubt[~keeps_limits] = np.inf
    least_doubt = doubt.min(axis=0)
    count = 1 + (len(least_doubt) - 1) // _SOURCES_FOR_EACH_SETTLED
    surest: dict[int, Flags] = {}
    is_taken = np.zeros(len(problem.demand), bool)
    for source in np.argsort(least_doubt, kind="stable")[:count]:
        taken = reached.packings[doubt[:, source].argmin()][source]
        if least_doubt[source] < np.inf and not (taken & is_taken).any():
            surest[int(source)] = taken
            is_taken |= taken
    return surest
