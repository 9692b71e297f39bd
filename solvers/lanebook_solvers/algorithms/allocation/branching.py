"""Branch and bound on the large users.

Rounding makes up for a small split user with other small users. A split city cannot be made up for, and it also leaves
the split optimum too far below any valid plan to prove one. So cities are placed by branching.
"""

import heapq
import math
from dataclasses import dataclass, field, replace

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import SHORTAGE, Allocation
from lanebook_solvers.algorithms.allocation.rounding import round_split
from lanebook_solvers.algorithms.allocation.split import Split, solve_split
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.arrays import Flags, Floats
from lanebook_solvers.model.wording import counted

_LARGE = 15
"""A user is large at this many times the median demand."""
_NODES = 600

_Bans = tuple[tuple[int, Flags], ...]
"""Users, each with the sources closed to it."""


@dataclass(order=True)
class _Node:
    bound: float
    number: int
    bans: _Bans = field(compare=False)
    prices: Floats = field(compare=False)


def large_users(problem: Allocation) -> Flags:
    return problem.demand >= _LARGE * np.median(problem.demand)


def branch_on_large_users(problem: Allocation, root: Split, best: Incumbent) -> None:
    large, aside = large_users(problem), best.run.aside()
    pending = [_Node(root.bound, 0, (), root.prices)]
    leaves, solved = math.inf, 0
    while pending and solved < _NODES and not best.finished:
        node = heapq.heappop(pending)
        restricted = _with_bans(problem, node.bans)
        split = solve_split(restricted, aside, node.prices) if node.bans else root
        solved, bound = solved + 1, max(node.bound, split.bound)
        if split.flow is None or bound >= best.target:
            leaves = min(leaves, bound)
        else:
            if node.bans and (flow := round_split(restricted, split, aside)) is not None:
                action = f"Rounded again with {counted(len(node.bans), 'decision')} on large users"
                best.offer(flow, problem.cost_of(flow), "Branching", action)
            branches = _branches(restricted, split.flow, large)
            for side, ban in enumerate(branches):
                heapq.heappush(pending, _Node(bound, 2 * solved + side, (*node.bans, ban), split.prices))
            leaves = leaves if branches else min(leaves, bound)
        best.prove(min(leaves, pending[0].bound if pending else math.inf))
        if pending and leaves <= pending[0].bound < best.target and best.flow is not None and solved > _NODES // 10:
            break  # Small users now hold the bound down, and branching cannot lift it.
    if solved > 1:
        best.run.record("Branching", f"Tried {solved - 1:,} placings of large users", bound=best.bound)


def _with_bans(problem: Allocation, bans: _Bans) -> Allocation:
    cost = problem.cost.copy()
    for user, closed in bans:
        cost[closed, user] = np.inf
    return replace(problem, cost=cost)


def _branches(problem: Allocation, flow: Floats, large: Flags) -> _Bans:
    """For the large user with most at stake: with its main supplier, or without."""
    users = problem.wrongly_split(flow)
    if not len(users := users[large[users]]):
        return ()
    real = problem.supplier != SHORTAGE
    parts = flow[:, users] * real[:, None]
    pick = int((parts.sum(axis=0) - parts.max(axis=0)).argmax())
    main = problem.supplier == problem.supplier[parts[:, pick].argmax()]
    return (int(users[pick]), real & ~main), (int(users[pick]), main)
