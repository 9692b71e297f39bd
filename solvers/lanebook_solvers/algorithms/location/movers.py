"""The part of a plan that the search by chains may change."""

import numpy as np

from lanebook_solvers.algorithms.chains import WholeProblem
from lanebook_solvers.algorithms.location.prices import Tolls, limits_of, unit_prices
from lanebook_solvers.algorithms.location.problem import Shares, Siting
from lanebook_solvers.algorithms.location.split import regret_at
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, joined, least_of, marked
from lanebook_solvers.model.tolerances import BOUND_SLACK

_SERVERS_MORE = 25
"""Among few servers, each can afford more candidates."""


class Movers:
    """The buyers that have a likely alternative, each as one whole user. The others stay as they are."""

    def __init__(self, part: Siting, start: Shares, tolls: Tolls, candidates_per_server: int) -> None:
        self._part = part
        first = np.flatnonzero(np.diff(part.buyer, prepend=NONE))

        def by_buyer(values: Floats) -> Floats:
            return values if len(first) == part.user_count else np.add.reduceat(values, first, axis=-1)

        share = np.zeros((part.server_count, len(first)))
        np.add.at(share, (start.server, part.buyer[start.user]), start.share * part.portion[start.user])
        regret = by_buyer(regret_at(part, tolls))
        is_split = np.count_nonzero(share, axis=0) > 1
        must_move = marked(part.buyer[part.undecided(start)], len(first)) & np.isfinite(regret).any(axis=0)

        # Small users have the least regret and fill gaps closely. Those of least regret for their size make room.
        rank = np.where(share > 0, np.inf, regret)
        count = candidates_per_server * (part.server_count + _SERVERS_MORE)
        candidate = least_of(rank, count) | least_of(rank / by_buyer(part.size), count)
        candidate |= _best_of_each_row(rank, 2) | ((share > 0) & np.isfinite(regret))
        candidate[:, must_move] |= _best_of_each_row(rank[:, must_move].T, 4).T
        self._buyers = buyers = np.flatnonzero(must_move | (~is_split & (candidate.sum(axis=0) > 1)))
        self.candidate = candidate[:, buyers]
        self.owner = np.where(self.candidate, share[:, buyers], -1).argmax(axis=0)

        self._kept = start.take(~marked(buyers, len(first))[part.buyer[start.user]])
        load = part.load_of(self._kept)
        servers = slice(part.server_count)
        feed = unit_prices(part, tolls) - tolls.site[:, servers]
        demand = by_buyer(part.demand)[:, buyers]
        worth_of_plants = (tolls.site * limits_of(part, tolls))[:, part.server_count :]
        unpaid = part.unpaid_move(self._kept)
        self.other_costs = part.base_cost + part.linear_cost_of(self._kept) + float(part.switching_cost @ unpaid)
        """With plants, this is only an estimate, since they are priced."""
        self.other_costs += float((feed * load).sum() - worth_of_plants.sum())

        quota = part.quota - part.quota_used_by(self._kept)
        if part.quota_of_moves != NONE:
            quota[part.quota_of_moves] += BOUND_SLACK - unpaid.sum()
        quota_weight = by_buyer(part.quota_weight)[:, :, buyers]
        low = part.minimum[:, servers] - load - part.play
        high = part.capacity[:, servers] - load + part.play
        periods = _periods_that_can_bind(demand, low, high)
        self.problem = WholeProblem(
            cost=by_buyer(part.cost)[:, buyers] + feed.T @ demand,
            weight=demand[periods, None],
            quota_weights=list(quota_weight),
            low=np.append(low[periods], np.full(len(quota), -np.inf)),
            high=np.append(high[periods], quota),
            price=np.append(tolls.site[periods, servers], tolls.quota),
            scale=part.usual_difference * np.append(np.ones(low[periods].size), part.quota_unit),
        )

    def deliveries(self, owner: Ints) -> Shares:
        buyer = self._part.buyer
        users = np.flatnonzero(marked(self._buyers, len(buyer))[buyer])
        return joined(self._kept, Shares(owner[self._buyers.searchsorted(buyer[users])], users))


def _best_of_each_row(rank: Floats, count: int) -> Flags:
    best = np.zeros(rank.shape, bool)
    count = min(count, rank.shape[1])
    np.put_along_axis(best, np.argpartition(rank, count - 1, axis=1)[:, :count], True, axis=1)
    return np.asarray(best & np.isfinite(rank))


def _periods_that_can_bind(demand: Floats, low: Floats, high: Floats) -> Ints:
    can_bind = ((demand.sum(axis=1)[:, None] > high) | (low > 0)).any(axis=1)
    can_bind[0] |= not can_bind.any()
    return np.flatnonzero(can_bind)
