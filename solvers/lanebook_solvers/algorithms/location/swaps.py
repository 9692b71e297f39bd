"""Opening, closing or exchanging one site, with every such move rated at once (Resende and Werneck, 2007).

A rating is the bound that today's tolls give the set after the move. So a move that rates badly cannot pay, and the
others must be tried. For a plant it is only an estimate, since the hubs are taken to keep their loads.
"""

from collections.abc import Iterator

import numpy as np

from lanebook_solvers.algorithms.location.choosing import Chooser, Echelon, Fixing
from lanebook_solvers.algorithms.location.prices import Tolls, limits_of, priced_costs, unit_prices
from lanebook_solvers.algorithms.location.problem import Siting
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, totals
from lanebook_solvers.model.tolerances import TINY

_NO_OTHER = 1e3
"""What a unit is taken to cost more where its user would lose its only server, in usual differences."""


def likely_moves(
    problem: Siting, fixing: Fixing, is_open: Flags, tolls: Tolls, allowance: float
) -> Iterator[tuple[Flags, Tolls]]:
    """The sets that might cost less than `allowance` more, the likeliest first, each with tolls to start from."""
    change, opening, closing, room_price = _Rater(problem, is_open, tolls).rate_all(fixing)
    hopeful = np.flatnonzero(change < allowance)
    for move in hopeful[np.argsort(change[hopeful], kind="stable")]:
        other = is_open.copy()
        site = tolls.site.copy()
        if closing[move] != NONE:
            other[closing[move]] = False
        if opening[move] != NONE:
            other[opening[move]] = True
            site[problem.peak, opening[move]] = room_price[move]
        yield other, Tolls(site, tolls.quota)


class _Rater:
    """To a plant, a hub in one period is what a user is to a server. Either is a client."""

    def __init__(self, problem: Siting, is_open: Flags, tolls: Tolls) -> None:
        self._problem = problem
        self._is_open = is_open
        self._tolls = tolls
        self._priced = priced_costs(problem, unit_prices(problem, tolls, ~is_open), tolls.quota)
        self._refund = (tolls.site * limits_of(problem, tolls)).sum(axis=0) - problem.candidates.fixed_cost
        """By candidate: what closing it changes, apart from its clients."""

    def rate_all(self, fixing: Fixing) -> tuple[Floats, Ints, Ints, Floats]:
        """By move: its rating, the candidate that opens, the one that closes, and a toll for the first."""
        echelons = Chooser(self._problem, fixing).echelons
        rated = [self._rate(echelon, fixing) for echelon in echelons if len(echelon.rows)]
        change, opening, closing, room_price = (np.concatenate(part) for part in zip(*rated, strict=True))
        return change, opening, closing, room_price

    def _rate(self, echelon: Echelon, fixing: Fixing) -> tuple[Floats, Ints, Ints, Floats]:
        problem = self._problem
        is_plant = echelon.rows[0] >= problem.server_count
        first = problem.server_count if is_plant else 0
        cost, size, weight = self._hubs_as_clients() if is_plant else self._users_as_clients()
        serving = np.flatnonzero(self._is_open[first : first + len(cost)])
        entering = echelon.rows[~self._is_open[echelon.rows]]
        owner, paid, second = _two_cheapest(cost[serving], _NO_OTHER * problem.usual_difference * size)

        order = np.argsort(owner, kind="stable")
        starts = np.searchsorted(owner[order], np.arange(len(serving)))
        has_clients = np.bincount(owner, minlength=len(serving)) > 0
        gain = paid[order] - cost[np.ix_(entering - first, order)]
        extra = (second - paid)[order]
        weight = weight[order]
        room = problem.capacity[problem.peak, entering]
        room_price = _marginal_rates(gain, weight, room)

        # The last row opens nothing, and the last column closes nothing.
        change = np.zeros((len(entering) + 1, len(serving) + 1))
        change[:-1] = -np.inf
        prices = np.zeros(change.shape)
        for price in _prices_to_try(room_price, self._tolls.site[problem.peak, first + serving], weight, room):
            net = gain - price[:, None] * weight
            kept = net.clip(0)
            net += extra
            won = np.zeros((len(entering), len(serving) + 1))
            if len(order):
                won[:, :-1][:, has_clients] = np.add.reduceat(net.clip(0) - kept, starts[has_clients], axis=1)
            rating = -won - (price * room + kept.sum(axis=1))[:, None]
            prices[:-1] = np.where(rating > change[:-1], price[:, None], prices[:-1])
            np.maximum(change[:-1], rating, out=change[:-1])
        change[:-1] += problem.candidates.fixed_cost[entering, None]
        change[:, :-1] += self._refund[first + serving] + totals(owner, second - paid, len(serving))

        opening, closing = np.broadcast_arrays(np.append(entering, NONE)[:, None], np.append(first + serving, NONE))
        is_valid = self._is_valid(echelon, fixing, opening, closing)
        return change[is_valid], opening[is_valid], closing[is_valid], prices[is_valid]

    def _users_as_clients(self) -> tuple[Floats, Floats, Floats]:
        """Their costs by server, their sizes, and the room that they take."""
        return self._priced, self._problem.size, self._problem.demand[self._problem.peak]

    def _hubs_as_clients(self) -> tuple[Floats, Floats, Floats]:
        problem = self._problem
        count = problem.server_count
        owner = np.where(self._is_open[:count, None], self._priced, np.inf).argmin(axis=0)
        load = np.array([totals(owner, demand, count) for demand in problem.demand])
        period, server = np.nonzero(load * problem.is_fed)
        size = load[period, server]
        offers = problem.trunk + self._tolls.site[:, count:, None]
        return offers[period, :, server].T * size, size, size * (period == problem.peak)

    def _is_valid(self, echelon: Echelon, fixing: Fixing, opening: Ints, closing: Ints) -> Flags:
        problem = self._problem
        candidates = problem.candidates
        opens = opening != NONE
        closes = closing != NONE
        is_open = self._is_open[echelon.rows]
        count = is_open.sum() + opens - closes.astype(int)
        capacity = np.append(problem.capacity[problem.peak], 0)
        room = echelon.room[is_open].sum() + capacity[opening] - capacity[closing]
        is_resized = opens & closes & (candidates.site[opening] == candidates.site[closing])
        is_doubled = opens & np.isin(candidates.site, candidates.site[self._is_open])[opening]
        is_missed = closes & (candidates.required | ~fixing.is_free)[closing]
        fits = (echelon.least <= count) & (count <= echelon.most) & (room >= echelon.needed)
        return np.asarray((opens | closes) & fits & (is_resized | ~(is_doubled | is_missed)))


def _two_cheapest(cost: Floats, most_extra: Floats) -> tuple[Ints, Floats, Floats]:
    """By column: the cheapest row, its cost and that of the next, both made finite."""
    if not len(cost):
        return np.empty(0, np.intp), most_extra[:0], most_extra[:0]
    columns = np.arange(cost.shape[1])
    owner = cost.argmin(axis=0)
    paid = cost[owner, columns]
    cost[owner, columns] = np.inf
    dearest = paid[np.isfinite(paid)].max(initial=0)
    paid = np.minimum(paid, dearest + most_extra)
    return owner, paid, np.minimum(cost.min(axis=0), paid + most_extra)


def _marginal_rates(gain: Floats, weight: Floats, room: Floats) -> Floats:
    """By row: the gain for each unit of the first client that no longer fits, when the best come first."""
    rates = np.zeros(len(gain))
    full = np.flatnonzero((gain > 0) @ weight > room)
    rate = gain[full] / np.maximum(weight, TINY**0.5)
    order = np.argsort(-rate, axis=1)
    if len(full):
        last = (np.cumsum(weight[order], axis=1) > room[full, None]).argmax(axis=1)
        rows = np.arange(len(full))
        rates[full] = rate[rows, order[rows, last]].clip(0)
    return rates


def _prices_to_try(own: Floats, tolls: Floats, weight: Floats, room: Floats) -> list[Floats]:
    """A site that takes over another's clients gets fuller than by merely opening."""
    if (room >= weight.sum()).all():
        return [own]
    usual = max(float(own.mean()), float(tolls.clip(0).mean()) if len(tolls) else 0.0)
    return [own, own + usual / 2]
