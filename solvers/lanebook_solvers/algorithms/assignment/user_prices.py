"""Prices on the users, which leave each source a knapsack of its own (Fisher, Jaikumar and Van Wassenhove, 1986).

A source earns a user's price less its cost. At any prices, their sum less all that the sources can earn is a bound.
It knows that users come whole, so it passes the split optimum. The volume algorithm (Barahona and Anbil, 2000) raises
it: a user gets dearer while the recent packings take it less than once.
"""

from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.algorithms.assignment.knapsacks import marginal_rate, pack_all
from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.model.arrays import Flags, Floats, dot
from lanebook_solvers.model.run import Run

_SPARE_USERS = 30
_USUAL_SHARE = 0.01
"""A user with this share of a source so far stays on its shortlist."""

_NEWEST_SHARE = 0.1
_PACKINGS_REMEMBERED = 20
_SHORTEST_DIRECTION = 0.01
"""Its square. Keeps a step finite when nearly every user is taken once."""

# The stride grows after a step that gains, and shrinks after several that do not.
_LONGER = 1.2
_SHORTER = 0.66
_PATIENCE = 8
_MOST_LENGTHENING = 20.0


@dataclass(frozen=True, eq=False)
class UserPrices:
    prices: Floats
    bound: float
    """Close to `proven_bound`, but no proof."""
    shares: Floats
    """The mean of the packings, in which the latest count most. It is nearly a split plan."""
    packings: tuple[Flags, ...] = ()
    """The latest few."""


def raise_bound(problem: Assignment, start: UserPrices, stride: float, steps: int, run: Run) -> UserPrices:
    """`stride` is the gain that the first step aims at. Minimums are left out, and no user may be divisible."""
    prices = start.prices
    shortlists = _Shortlists(problem, start)
    bound, taken = shortlists.pack(prices)
    shares = start.shares.copy()
    packings = deque([taken], _PACKINGS_REMEMBERED)
    longest = _MOST_LENGTHENING * stride
    in_vain = 0
    for _ in range(steps):
        if run.over:
            break
        direction = 1 - shares.sum(axis=0)
        trial = prices + stride * direction / max(dot(direction, direction), _SHORTEST_DIRECTION)
        trial = np.minimum(trial, shortlists.ceiling)
        trial_bound, taken = shortlists.pack(trial)
        shares += _NEWEST_SHARE * (taken - shares)
        packings.append(taken)
        in_vain += 1
        if trial_bound > bound:
            prices = trial
            bound = trial_bound
            in_vain = 0
            if dot(1.0 - taken.sum(axis=0), direction) >= 0:
                stride = min(stride * _LONGER, longest)
        elif in_vain % _PATIENCE == 0:
            stride *= _SHORTER
    return UserPrices(prices, bound, shares, tuple(packings))


def proven_bound(problem: Assignment, prices: Floats) -> float:
    room = problem.most_load + problem.play
    packings = pack_all(prices - problem.cost, problem.weight, room, problem.lot, as_proof=True)
    return problem.base_cost + float(prices.sum()) - packings.most_profit


def with_minimums_priced(problem: Assignment, source_prices: Floats) -> Assignment:
    """No valid plan costs more here. A source that its minimum holds up is paid for sending more."""
    reward = source_prices.clip(None, 0)
    return replace(problem, cost=problem.priced(reward), base_cost=problem.base_cost - dot(reward, problem.minimum))


class _Shortlists:
    """Each source's likeliest users. No price may rise so far that a source would want a user off its list."""

    def __init__(self, problem: Assignment, start: UserPrices) -> None:
        source_count, user_count = problem.cost.shape
        self._problem = problem
        self._room = problem.most_load + problem.play
        rate = marginal_rate(start.prices - problem.cost, problem.weight, self._room)
        asked = problem.priced(rate)
        regret = asked - start.prices
        regret[start.shares > _USUAL_SHARE] = -np.inf
        length = min(2 * int(np.count_nonzero(regret < 0, axis=1).max()) + _SPARE_USERS, user_count)
        self._listed = np.arange(source_count)[:, None], np.argpartition(regret, length - 1, axis=1)[:, :length]
        self._cost = problem.cost[self._listed]
        self._weight = problem.weight[self._listed]
        asked[self._listed] = np.inf
        self.ceiling = np.maximum(asked.min(axis=0), start.prices)

    def pack(self, prices: Floats) -> tuple[float, Flags]:
        """An estimate of the bound, and the packings."""
        problem = self._problem
        packings = pack_all(prices[self._listed[1]] - self._cost, self._weight, self._room, problem.lot, as_proof=False)
        taken = np.zeros(problem.cost.shape, bool)
        taken[self._listed] = packings.taken
        return problem.base_cost + float(prices.sum()) - packings.most_profit, taken
