"""From the split optimum of one period to whole users, by the allocation's knapsack for one server after another."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.algorithms.allocation.rounding import fill_in_turn
from lanebook_solvers.algorithms.location.prices import Tolls, unit_prices
from lanebook_solvers.algorithms.location.problem import Shares, Siting
from lanebook_solvers.algorithms.location.split import regret_at
from lanebook_solvers.model.arrays import Floats, joined, least, least_of

_ALTERNATIVES_PER_SERVER = 60
_TRIES_UNDER_A_QUOTA = 12
_PRICE_SHAKE = 0.03
_FINE_FOR_PASSING = 2
"""Times a limit's toll."""


def rounded(part: Siting, split: Shares, tolls: Tolls, random: np.random.Generator) -> Shares:
    """It may pass some limits slightly.

    The knapsacks know a quota only by its toll. So that toll is steered, to where the quota is just kept.
    """
    rounding = _Knapsacks(part, split, tolls)
    price = tolls.quota
    tried = []
    for _ in range(_TRIES_UNDER_A_QUOTA if price.any() else 1):
        shares = rounding.fill(price, random)
        tried.append(shares)
        is_over = part.quota_used_by(shares) > part.quota
        price = price * (1 + _PRICE_SHAKE * random.random() * np.where(is_over, 1, -1))
    return min(tried, key=rounding.loss)


class _Knapsacks:
    """Only the users that have a likely alternative take part."""

    def __init__(self, part: Siting, split: Shares, tolls: Tolls) -> None:
        self._part = part
        self._tolls = tolls
        servers = slice(part.server_count)
        self._toll = tolls.site[0, servers]
        self._regret = regret_at(part, tolls)
        self._depth = _depths(part, split, self._toll)
        self._leeway = np.where(self._depth == 0, part.capacity[0, servers] - part.load_of(split)[0], 0.0)

        alternatives = np.where(part.arcs_of(split), np.inf, self._regret)
        count = _ALTERNATIVES_PER_SERVER * part.server_count
        is_likely = (least_of(alternatives, count) | least_of(alternatives / part.size, count)).any(axis=0)
        is_split = np.bincount(split.user, minlength=part.user_count) > 1
        takes_part = part.undecided(split) | (is_likely & ~is_split)
        self._users = users = np.flatnonzero(takes_part)
        self._kept = split.take(~takes_part[split.user])
        main_server = np.zeros(part.user_count, np.intp)
        by_share = np.argsort(split.share)
        main_server[split.user[by_share]] = split.server[by_share]
        self._usual = main_server[users]

        load = part.load_of(self._kept)[0]
        feed = unit_prices(part, tolls)[0] - self._toll
        self._allocation = Allocation(
            cost=part.cost[:, users] / part.size[users] + feed[:, None],
            demand=part.size[users],
            single=part.single[users],
            capacity=part.capacity[0, servers] - load,
            minimum=part.minimum[0, servers] - load,
            supplier=part.supplier,
            names=(),
        )

    def fill(self, quota_price: Floats, random: np.random.Generator) -> Shares:
        """Each server comes before the one that it shares a user with, so that remainders drift to spare room."""
        allocation = self._allocation
        surcharge = np.tensordot(quota_price, self._part.quota_weight[:, :, self._users], 1) / allocation.demand
        order = np.lexsort((random.random(len(self._depth)), self._leeway, -self._depth))
        owner = fill_in_turn(replace(allocation, cost=allocation.cost + surcharge), self._toll, order, self._usual)
        owner = np.where(self._part.has_arc[owner, self._users], owner, self._usual)
        return joined(self._kept, Shares(owner, self._users))

    def loss(self, shares: Shares) -> float:
        """About how much dearer than the split optimum a valid plan near this one is."""
        part = self._part
        limit = np.where(self._toll < 0, part.minimum[0, : part.server_count], part.capacity[0, : part.server_count])
        unused = np.append(limit - part.load_of(shares)[0], part.quota - part.quota_used_by(shares))
        wasted = unused * np.append(self._toll, self._tolls.quota)
        regret = self._regret[shares.server, shares.user] @ shares.share
        return float(regret + np.where(wasted < 0, -_FINE_FOR_PASSING * wasted, wasted).sum())


def _depths(part: Siting, split: Shares, toll: Floats) -> Floats:
    """By server: over how many split users it is linked to one with spare room."""
    shared = split.take(np.bincount(split.user)[split.user] > 1)
    depth = np.where(toll == 0, 0.0, np.inf)
    while True:
        nearest = least(shared.user, depth[shared.server], part.user_count)
        deeper = np.minimum(depth, least(shared.server, nearest[shared.user] + 1, len(toll)))
        if (deeper < depth).any():
            depth = deeper
        elif np.isinf(depth).any():
            depth[np.where(np.isinf(depth), np.abs(toll), np.inf).argmin()] = 1
        else:
            return depth
