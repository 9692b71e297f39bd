"""Branch and bound on the large users.

Rounding makes up for a small split user with other small users. A split city cannot be made up for, and it also leaves
the split optimum too far below any valid plan to prove one. So cities are placed by branching.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import SHORTAGE, Allocation, AnyAllocation
from lanebook_solvers.algorithms.allocation.split import Split
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.arrays import Flags, Floats, Ints
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import counted

_LARGE = 15
"""A user is large at this many times the median demand."""
_FAVOUR_LARGE = 10.0
_FAVOUR_SPLIT = 100.0
_NODES = 600
_NODES_BEFORE_GIVING_UP = 60

_Bans = tuple[tuple[int, Flags], ...]
"""Users, each with the sources closed to it."""


@dataclass(order=True)
class _Node:
    bound: float
    number: int
    """Settles ties, the older node first."""
    bans: _Bans = field(compare=False)
    prices: Floats = field(compare=False)


def large_users(problem: Allocation) -> Flags:
    return is_large(problem.size)


def favour(size: Floats, split_users: Ints) -> Floats:
    """By user: how many times less its regrets count, since its alternatives are the likeliest to be needed."""
    factor = np.where(is_large(size), _FAVOUR_LARGE, 1.0)
    factor[split_users] *= _FAVOUR_SPLIT
    return factor


def is_large(size: Floats) -> Flags:
    return np.asarray(size >= _LARGE * np.median(size))


def branch_on_large_users(
    problem: AnyAllocation,
    root: Split,
    best: Incumbent,
    solve_split: Callable[[AnyAllocation, Run, Floats], Split],
    round_split: Callable[[AnyAllocation, Split, Run], Floats | None],
) -> None:
    large = large_users(problem)
    aside = best.run.aside()
    pending = [_Node(root.bound, 0, (), root.prices)]
    # Every valid plan lies under a pending node or a leaf, so the least of their bounds holds for all.
    leaf_bound = math.inf
    solved = 0
    while pending and solved < _NODES and not best.finished:
        node = heapq.heappop(pending)
        restricted = _with_bans(problem, node.bans)
        split = solve_split(restricted, aside, node.prices) if node.bans else root
        solved += 1
        bound = max(node.bound, split.bound)
        branches: _Bans = ()
        if split.flow is not None and bound < best.target:
            if node.bans and (flow := round_split(restricted, split, aside)) is not None:
                action = f"Rounded again with {counted(len(node.bans), 'decision')} on large users"
                best.offer(flow, problem.cost_of(flow), "Branching", action)
            branches = _branches(restricted, split.flow, large)
        for side, ban in enumerate(branches):
            heapq.heappush(pending, _Node(bound, 2 * solved + side, (*node.bans, ban), split.prices))
        if not branches:
            leaf_bound = min(leaf_bound, bound)
        pending_bound = pending[0].bound if pending else math.inf
        best.prove(min(leaf_bound, pending_bound))
        # Once a leaf is lowest, small users hold the bound down, and branching cannot lift it.
        is_held_down = leaf_bound <= pending_bound < best.target
        if is_held_down and best.flow is not None and solved > _NODES_BEFORE_GIVING_UP:
            break
    if solved > 1:
        best.run.record("Branching", f"Tried {solved - 1:,} placings of large users", bound=best.bound)


def _with_bans(problem: AnyAllocation, bans: _Bans) -> AnyAllocation:
    cost = problem.cost.copy()
    for user, closed in bans:
        cost[closed, user] = np.inf
    return replace(problem, cost=cost)


def _branches(problem: Allocation, flow: Floats, large: Flags) -> _Bans:
    """For the large user with most at stake: with its main supplier, or without."""
    users = problem.wrongly_split(flow)
    users = users[large[users]]
    if not len(users):
        return ()
    is_real = problem.supplier != SHORTAGE
    parts = np.where(is_real[:, None], flow[:, users], 0.0)
    at_stake = parts.sum(axis=0) - parts.max(axis=0)
    pick = int(at_stake.argmax())
    user = int(users[pick])
    is_main = problem.supplier == problem.supplier[parts[:, pick].argmax()]
    return (user, is_real & ~is_main), (user, is_main)
