"""From a split plan to one that gives each single-source user one supplier."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.exchanges import Exchanges
from lanebook_solvers.algorithms.allocation.knapsack import pack
from lanebook_solvers.algorithms.allocation.problem import SHORTAGE, Allocation
from lanebook_solvers.algorithms.allocation.split import Split, solve_split
from lanebook_solvers.model.arrays import NONE, Floats, Ints
from lanebook_solvers.model.run import Run


class WholeUsers:
    """The users that move whole, as a problem of their own. Those that `flow` splits rightly stay as they are."""

    def __init__(self, problem: Allocation, flow: Floats) -> None:
        stays = np.count_nonzero(flow > 0, axis=0) > 1
        stays[problem.wrongly_split(flow)] = False
        self.users, self._kept = np.flatnonzero(~stays), flow * stays
        self.problem = problem.among(self.users, self._kept.sum(axis=1)) if stays.any() else problem

    def flow_with(self, owner: Ints) -> Floats:
        flow: Floats = self._kept.copy()
        flow[owner, self.users] = self.problem.demand
        return flow


def round_split(problem: Allocation, split: Split, run: Run) -> Floats | None:
    """A valid plan near the split optimum, if one is found."""
    assert split.flow is not None
    whole = WholeUsers(problem, split.flow)
    usual = split.flow.argmax(axis=0)[whole.users]
    owner = _fill_in_turn(whole.problem, split.prices, _leaves_first(problem, split), usual)
    exchanges = Exchanges(whole.problem, owner)
    if not exchanges.feasible:
        any(exchanges.feasible for _ in exchanges.made(run))
    return resplit(problem, whole.flow_with(exchanges.owner), run, split.prices)


def resplit(problem: Allocation, flow: Floats, run: Run, prices: Floats) -> Floats | None:
    """The cheapest plan that keeps each single-source user with its supplier in `flow`, if there is any."""
    feasible = problem.within_limits(flow.sum(axis=1))
    if not problem.divisible.any():
        return flow if feasible else None
    better = solve_split(held_to_suppliers(problem, flow, prices), run.aside(), prices).flow
    return flow if feasible and (better is None or run.over) else better


def held_to_suppliers(problem: Allocation, flow: Floats, prices: Floats) -> Allocation:
    """The problem without the arcs that would change a single-source user's supplier."""
    real = (problem.supplier != SHORTAGE)[:, None]
    # A user that gets nothing keeps its best source in reserve.
    rank = np.where(flow > 0, -np.inf, problem.cost + prices[:, None])
    supplier = problem.supplier[np.where(real, rank, np.inf).argmin(axis=0)]
    closed = real & problem.single & (problem.supplier[:, None] != supplier)
    return replace(problem, cost=np.where(closed, np.inf, problem.cost))


def _leaves_first(problem: Allocation, split: Split) -> Ints:
    """Each source before the one that it trades marginal users with, so that remainders drift to spare capacity."""
    assert split.flow is not None
    depth, above = np.zeros(len(split.relieves), int), split.relieves
    for _ in split.relieves:
        depth += above != NONE
        above = np.where(above == NONE, NONE, split.relieves[above])
    load = split.flow.sum(axis=1)
    leeway = np.minimum(problem.capacity - load, np.where(problem.minimum > 0, load - problem.minimum, np.inf))
    return np.lexsort((leeway, -depth))


def _fill_in_turn(problem: Allocation, prices: Floats, order: Ints, usual: Ints) -> Ints:
    """Each source takes the users that gain most over their best priced source among those still to come.

    Ties go to each user's `usual` source, because the split plan has already found room for that choice.
    """
    fallback = np.full((len(order), len(problem.demand)), np.inf)
    for turn in range(len(order) - 1, 0, -1):
        np.minimum(fallback[turn], problem.cost[order[turn]] + prices[order[turn]], out=fallback[turn - 1])
    owner, waiting = np.empty(len(problem.demand), np.intp), np.arange(len(problem.demand))
    for turn, source in enumerate(order):
        later, left = order[turn + 1 :], problem.demand[waiting].sum()
        high = min(problem.capacity[source], left - problem.minimum[later].clip(0).sum())
        low = min(high, max(problem.minimum[source], left - problem.capacity[later].sum()))
        users = waiting[np.isfinite(problem.cost[source, waiting])]
        gain = fallback[turn, users] - problem.cost[source, users]
        gain += np.where(usual[users] == source, 1e-9, -1e-9) * (
            np.abs(problem.cost[source, users]) + abs(prices[source])
        )
        taken = users[pack(gain, problem.demand[users], low - problem.tolerance / 2, high + problem.tolerance / 2)]
        owner[taken] = source
        waiting = np.setdiff1d(waiting, taken, assume_unique=True)
    return owner
