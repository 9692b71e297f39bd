"""From a split plan to one that gives each single-source user one supplier."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.exchanges import Exchanges
from lanebook_solvers.algorithms.allocation.knapsack import pack
from lanebook_solvers.algorithms.allocation.problem import SHORTAGE, Allocation, AnyAllocation
from lanebook_solvers.algorithms.allocation.split import Split, solve_split
from lanebook_solvers.model.arrays import NONE, Floats, Ints, picked
from lanebook_solvers.model.run import Run

_NUDGE = 1e-9
"""A share of the priced cost that settles a tie, and nothing else."""


class WholeUsers:
    """The users that move whole, as a problem of their own. Those that `flow` splits rightly stay as they are."""

    def __init__(self, problem: Allocation, flow: Floats) -> None:
        stays = np.count_nonzero(flow > 0, axis=0) > 1
        stays[problem.wrongly_split(flow)] = False
        self.users = np.flatnonzero(~stays)
        self._kept = np.where(stays, flow, 0.0)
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
    owner = fill_in_turn(whole.problem, split.prices, _leaves_first(problem, split), usual)
    exchanges = Exchanges(whole.problem, owner)
    if not exchanges.feasible:
        for _ in exchanges.made(run):
            if exchanges.feasible:
                break
    return resplit(problem, whole.flow_with(exchanges.owner), run, split.prices)


def resplit(problem: Allocation, flow: Floats, run: Run, prices: Floats) -> Floats | None:
    """The cheapest plan that keeps each single-source user with its supplier in `flow`, if there is any."""
    feasible = problem.within_limits(flow.sum(axis=1))
    if not problem.divisible.any():
        return flow if feasible else None
    held = held_to_suppliers(problem, flow, prices)
    better = solve_split(held, run.aside(), prices).flow
    # A solve that was cut short may have ended on a dearer plan.
    if feasible and (better is None or run.over):
        return flow
    return better


def held_to_suppliers(problem: AnyAllocation, flow: Floats, prices: Floats) -> AnyAllocation:
    """The problem without the arcs that would change a single-source user's supplier."""
    real = (problem.supplier != SHORTAGE)[:, None]
    # A user that gets nothing keeps its best source in reserve.
    rank = np.where(flow > 0, -np.inf, problem.priced(prices))
    supplier = problem.supplier[np.where(real, rank, np.inf).argmin(axis=0)]
    closed = real & problem.single & (problem.supplier[:, None] != supplier)
    return replace(problem, cost=np.where(closed, np.inf, problem.cost))


def _leaves_first(problem: Allocation, split: Split) -> Ints:
    """Each source before the one that it trades marginal users with, so that remainders drift to spare capacity."""
    assert split.flow is not None
    depth = np.zeros(len(split.relieves), int)
    above = split.relieves
    for _ in split.relieves:
        depth += above != NONE
        above = picked(split.relieves, above)
    load = split.flow.sum(axis=1)
    above_minimum = np.where(problem.minimum > 0, load - problem.minimum, np.inf)
    leeway = np.minimum(problem.capacity - load, above_minimum)
    return np.lexsort((leeway, -depth))


def fill_in_turn(problem: Allocation, prices: Floats, order: Ints, usual: Ints) -> Ints:
    """Each source takes the users that gain most over their best priced source among those still to come.

    Ties go to each user's `usual` source, because the split plan has already found room for that choice.
    """
    fallback = _best_still_to_come(problem, prices, order)
    owner = np.full(len(problem.demand), NONE)
    waiting = np.arange(len(problem.demand))
    slack = problem.tolerance / 2
    for turn, source in enumerate(order):
        # The later sources must be left enough for their minimums, and no more than they can hold.
        later = order[turn + 1 :]
        left = problem.demand[waiting].sum()
        high = min(problem.capacity[source], left - problem.minimum[later].clip(0).sum())
        low = min(high, max(problem.minimum[source], left - problem.capacity[later].sum()))

        users = waiting[np.isfinite(problem.cost[source, waiting])]
        cost = problem.cost[source, users]
        gain = fallback[turn, users] - cost
        nudge = _NUDGE * (np.abs(cost) + abs(prices[source]))
        gain += np.where(usual[users] == source, nudge, -nudge)
        taken = users[pack(gain, problem.demand[users], low - slack, high + slack)]
        owner[taken] = source
        waiting = waiting[owner[waiting] == NONE]
    return owner


def _best_still_to_come(problem: Allocation, prices: Floats, order: Ints) -> Floats:
    """By turn and user: the least priced cost at any later source. Where none is left, infinity forces the user in."""
    best = np.full((len(order), len(problem.demand)), np.inf)
    for turn in range(len(order) - 1, 0, -1):
        source = order[turn]
        np.minimum(best[turn], problem.cost[source] + prices[source], out=best[turn - 1])
    return best
