"""The tuned search among open sources. Each stage runs only while the gap is open."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.branching import branch_on_large_users
from lanebook_solvers.algorithms.allocation.exchanges import Exchanges
from lanebook_solvers.algorithms.allocation.problem import SHORTAGE, Allocation
from lanebook_solvers.algorithms.allocation.rounding import WholeUsers, resplit, round_split
from lanebook_solvers.algorithms.allocation.split import Split, solve_split
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.wording import counted

_LARGEST_EXACT = 2**53
"""Floats hold every whole number up to this."""


def search(problem: Allocation, best: Incumbent) -> None:
    problem = tightened(problem)
    split = price_and_round(problem, best)
    if split.flow is None:
        return
    if not best.finished:
        branch_on_large_users(problem, split, best, solve_split, round_split)
    if not best.finished:
        _exchange(problem, split, best)
    if not best.finished:
        from lanebook_solvers.algorithms.allocation.undecided import decide_the_rest

        decide_the_rest(problem, split, best)


def price_and_round(problem: Allocation, best: Incumbent) -> Split:
    """The first stages, which usually give the proof."""
    split = solve_split(problem, best.run)
    best.prove(split.bound)
    if split.flow is not None and best.bound < best.target:
        offer_rounding(problem, split, best)
    return split


def tightened(problem: Allocation) -> Allocation:
    """The same valid plans, with a split optimum nearer to them."""
    return _in_whole_lots(_without_hopeless_arcs(problem))


def _in_whole_lots(problem: Allocation) -> Allocation:
    """Where users come whole and in multiples of one lot, such as a truckload, so do the sources' loads."""
    demand = problem.demand
    if not len(demand) or not problem.single.all() or problem.divisible.any():
        return problem
    if demand.max() > _LARGEST_EXACT or (demand % 1).any():
        return problem
    lot = float(np.gcd.reduce(demand.astype(np.int64)))
    capacity = np.floor((problem.capacity + problem.tolerance) / lot) * lot
    minimum = np.ceil((problem.minimum - problem.tolerance) / lot).clip(0) * lot
    # The split solver takes for granted that no source's limits cross.
    if (minimum > capacity).any():
        return problem
    return replace(problem, capacity=capacity, minimum=minimum)


def _without_hopeless_arcs(problem: Allocation) -> Allocation:
    """Close each supplier to the single-source users that it could never serve in full."""
    room = np.where(problem.same_supplier, problem.capacity, 0.0).sum(axis=1)
    users = np.flatnonzero(problem.single & (problem.demand > room.min() + problem.tolerance))
    # A user that may go short can take a part from any supplier.
    shortage_cost = problem.cost[:, users][problem.supplier == SHORTAGE]
    users = users[np.isinf(shortage_cost).all(axis=0)]
    if not len(users):
        return problem
    cost = problem.cost.copy()
    is_too_large = problem.demand[users] > room[:, None] + problem.tolerance
    cost[:, users] = np.where(is_too_large, np.inf, cost[:, users])
    return replace(problem, cost=cost)


def offer_rounding(problem: Allocation, split: Split, best: Incumbent) -> None:
    assert split.flow is not None
    wrong = len(problem.wrongly_split(split.flow)) if problem.single.any() else 0
    if not wrong:
        best.offer(split.flow, problem.cost_of(split.flow), "Prices", "Served every user at those prices")
    elif (flow := round_split(problem, split, best.run)) is not None:
        action = f"Gave one supplier to each of {counted(wrong, 'split user')}, and refilled the sources"
        best.offer(flow, problem.cost_of(flow), "Rounding", action)


def _exchange(problem: Allocation, split: Split, best: Incumbent) -> None:
    if best.flow is None:
        return
    whole = WholeUsers(problem, best.flow)
    exchanges = Exchanges(whole.problem, best.flow[:, whole.users].argmax(axis=0))
    cost = best.cost
    count = 0
    for exchange in exchanges.made(best.run):
        cost += exchange.change
        count += 1
        if best.bound >= best.run.good_enough(cost):
            break
    if not count:
        return
    flow = resplit(problem, whole.flow_with(exchanges.owner), best.run, split.prices)
    if flow is not None:
        best.offer(flow, problem.cost_of(flow), "Exchanges", f"Made {counted(count, 'exchange')} of whole users")
