"""Prices on the users, which leave each server a knapsack of its own and so give each candidate a value.

At any prices, their sum and the best pick of candidates make a bound. The volume algorithm (Barahona and Anbil, 2000)
raises it: a user gets dearer while the recent picks serve it less than once. The knapsacks hold the capacity of the
peak period. Every other limit has a toll, which is steered in the same way.
"""

import math
from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.algorithms.location.choosing import Chooser, Fixing, Pick
from lanebook_solvers.algorithms.location.prices import Tolls, limits_of, plant_offers, priced_costs, unit_prices
from lanebook_solvers.algorithms.location.problem import Siting
from lanebook_solvers.model.arrays import Floats, Ints, dot, totals
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import SUM_ROUNDING, TINY

_STEPS_ON_A_SHORTLIST = 20
_SPARE_USERS = 30
_SPARE_SHARE = 2.2

_NEWEST_SHARES = (0.05, 0.15)
"""The least and the most that the latest slope counts in the mean."""
_SHARE_IN_THE_MEAN_PICK = 0.05
_VALUES_REMEMBERED = 2

# The stride grows after a step that gains, and shrinks after several that do not.
_LONGER = 1.15
_SHORTER = 0.66
_PATIENCE = 4
_FIRST_STRIDE = 0.005
_SHORTEST_STRIDE = 2e-5
_LONGEST_STRIDE = 0.3
_SHORTEST_DIRECTION = 1e-6

# A gain on the shortlists may prove false on the whole matrix.
_MOSTLY_FALSE = 0.5
_AFTER_A_FALSE_GAIN = 0.3


@dataclass(frozen=True, eq=False)
class Relaxed:
    """How far the search for prices has come."""

    user_price: Floats
    tolls: Tolls
    stride: float = _FIRST_STRIDE
    bound: float = -math.inf
    """Proven, at exactly these prices."""
    net: Floats | None = None
    """By candidate, as in `Pick`."""
    room_price: Floats | None = None
    """By server: what a unit of its knapsack is worth."""
    mean_pick: Floats | None = None
    """By candidate: the share of the recent picks that opened it."""
    values: tuple[Floats, ...] = ()
    """The candidates' values in the latest few steps."""


@dataclass(frozen=True, eq=False)
class _Response:
    bound: float
    slope: Floats
    pick: Pick
    value: Floats
    room_price: Floats


def first_prices(problem: Siting) -> Relaxed:
    """Each user pays for its cheapest server, as if that were full and shared out its fixed cost."""
    tolls = Tolls.none(problem)
    fixed_rate = problem.candidates.fixed_cost / np.maximum(problem.capacity.sum(axis=0), TINY**0.5)
    shared_out = replace(tolls, site=np.broadcast_to(fixed_rate.clip(0, 1 / TINY**0.5), tolls.site.shape))
    return Relaxed(priced_costs(problem, unit_prices(problem, shared_out), tolls.quota).min(axis=0), tolls)


def regrets(problem: Siting, relaxed: Relaxed, fixing: Fixing) -> Floats:
    """By server and user: the least that serving the whole user so adds to the bound, if the server is open."""
    assert relaxed.room_price is not None
    unit_price = unit_prices(problem, relaxed.tolls, fixing.closed).copy()
    unit_price[problem.peak] += relaxed.room_price
    return priced_costs(problem, unit_price, relaxed.tolls.quota) - relaxed.user_price


class Relaxation:
    """All prices are laid in one row: those of the users, then the tolls of the sites, then those of the quotas."""

    def __init__(self, problem: Siting) -> None:
        self._problem = problem
        self._list_length = _SPARE_USERS
        user_scale = _user_scale(problem)
        rate = user_scale.sum() / problem.size.sum()
        room = np.minimum(problem.capacity, problem.demand.sum(axis=1)[:, None])
        site_scale = rate * len(room) / np.maximum(room, problem.demand.max())
        heaviest = problem.quota_weight.max(axis=1, initial=0)
        counted = (heaviest**2 / user_scale).sum(axis=1) * (problem.quota + 1) / (heaviest.sum(axis=1) + 1)
        self._scale = np.concatenate([user_scale, site_scale.ravel(), 1 / np.maximum(counted, TINY**0.5)])
        """By price: about how far it must move to mend one unit of its slope."""
        self._whole_scale = float(user_scale.sum())

        may_rise = problem.capacity < problem.demand.sum(axis=1)[:, None]
        may_rise[problem.peak, : problem.server_count] = False
        may_rise[:, problem.server_count :] = True
        unlimited = np.full(problem.user_count, np.inf)
        quotas = np.full(len(problem.quota), np.inf)
        self._floor = np.concatenate([-unlimited, np.where(problem.minimum > 0, -np.inf, 0).ravel(), 0 * problem.quota])
        self._ceiling = np.concatenate([unlimited, np.where(may_rise, np.inf, 0).ravel(), quotas])

    def raise_bound(
        self, start: Relaxed, fixing: Fixing, chooser: Chooser, steps: int, cutoff: float, run: Run
    ) -> Relaxed:
        """The result holds the best prices that were proven, which are never worse than those of `start`."""
        centre = np.concatenate([start.user_price, start.tolls.site.ravel(), start.tolls.quota])
        stride = start.stride
        lists = self._shortlists(centre, fixing, chooser)
        at_centre = lists.proven
        best = (centre, at_centre)
        direction = at_centre.slope
        mean_pick = at_centre.pick.share if start.mean_pick is None else start.mean_pick
        values = deque([at_centre.value], _VALUES_REMEMBERED)
        in_vain = 0
        while steps > 0 and best[1].bound < cutoff and stride > _SHORTEST_STRIDE and not run.over:
            ceiling = self._ceiling.copy()
            ceiling[: len(lists.ceiling)] = lists.ceiling
            for _ in range(min(steps, _STEPS_ON_A_SHORTLIST)):
                steps -= 1
                is_blocked = np.where(direction > 0, centre >= ceiling, centre <= self._floor)
                usable = np.where(is_blocked, 0.0, direction)
                length = math.sqrt(dot(usable * usable, self._scale) / self._whole_scale)
                step = usable * self._scale * (stride / max(length, _SHORTEST_DIRECTION))
                trial = (centre + step).clip(self._floor, ceiling)
                response = lists.response(trial)
                agrees = dot(response.slope * self._scale, usable) >= 0
                direction = self._blend(direction, response.slope)
                mean_pick = mean_pick + _SHARE_IN_THE_MEAN_PICK * (response.pick.share - mean_pick)
                values.append(response.value)
                in_vain += 1
                if response.bound > at_centre.bound:
                    centre = trial
                    at_centre = response
                    in_vain = 0
                    stride = min(stride * _LONGER, _LONGEST_STRIDE) if agrees else stride
                elif in_vain % _PATIENCE == 0:
                    stride *= _SHORTER
                if at_centre.bound >= cutoff or run.over:
                    break
            new_lists = self._shortlists(centre, fixing, chooser)
            proven = new_lists.proven
            seeming_gain = at_centre.bound - best[1].bound
            false_gain = at_centre.bound - proven.bound
            if false_gain > SUM_ROUNDING * abs(proven.bound) + seeming_gain * _MOSTLY_FALSE:
                stride *= _AFTER_A_FALSE_GAIN
                self._list_length *= 2
            if proven.bound >= best[1].bound:
                lists = new_lists
                best = (centre, proven)
            else:
                lists = self._shortlists(best[0], fixing, chooser)
            centre, at_centre = best
        prices, response = best
        user_price, tolls = _apart(self._problem, prices)
        return Relaxed(
            user_price, tolls, stride, response.bound, response.pick.net, response.room_price, mean_pick, tuple(values)
        )

    def _blend(self, direction: Floats, slope: Floats) -> Floats:
        """As short a mean of the two as the limits on the newest share allow."""
        change = slope - direction
        weighted = change * self._scale
        shortest = -dot(weighted, direction) / (dot(weighted, change) + TINY)
        return direction + min(max(shortest, _NEWEST_SHARES[0]), _NEWEST_SHARES[1]) * change

    def _shortlists(self, prices: Floats, fixing: Fixing, chooser: Chooser) -> "_LikelyUsers":
        lists = _LikelyUsers(self._problem, prices, fixing, chooser, self._list_length)
        self._list_length = lists.wanted_length
        return lists


def _apart(problem: Siting, prices: Floats) -> tuple[Floats, Tolls]:
    first_quota = problem.user_count + problem.capacity.size
    site = prices[problem.user_count : first_quota].reshape(problem.capacity.shape)
    return prices[: problem.user_count], Tolls(site, prices[first_quota:])


def _user_scale(problem: Siting) -> Floats:
    """How much a user's choice of server matters: from its cheapest to its middling one."""
    ranked = np.sort(problem.cost, axis=0)
    middling = ranked[problem.has_arc.sum(axis=0) // 2, np.arange(problem.user_count)]
    usual = problem.usual_difference * problem.size
    spread = np.maximum(middling - ranked[0], 0.1 * usual)
    return np.asarray(np.minimum(spread, 10 * np.maximum(usual, usual.mean())))


class _LikelyUsers:
    """The likeliest users of each server that is not closed, a row for each.

    They hold all that a server takes at the given prices, so the response at those prices is proven. Elsewhere it is an
    estimate, and no user's price may rise so far that a server would want a user off its list.
    """

    def __init__(self, problem: Siting, prices: Floats, fixing: Fixing, chooser: Chooser, length: int) -> None:
        self._problem = problem
        self._fixing = fixing
        self._chooser = chooser
        self._servers = servers = np.flatnonzero(~fixing.closed[: problem.server_count])
        self._rows = np.arange(len(servers))[:, None]
        self._room = problem.capacity[problem.peak, servers] + problem.play
        user_price, tolls = _apart(problem, prices)
        loss = priced_costs(problem, unit_prices(problem, tolls, fixing.closed), tolls.quota)
        loss = loss[servers] if len(servers) < len(loss) else loss
        loss -= user_price
        weight = problem.demand[problem.peak]
        # A user with no demand in the peak period takes no room, so it is in or out by its own profit.
        rank = loss / np.where(weight > 0, weight, problem.size)
        if not weight.all():
            rank[(weight == 0) & (loss < 0)] = -np.inf
        while True:
            length = min(length, problem.user_count)
            self._list(np.argpartition(rank, length - 1, axis=1)[:, :length])
            taken, room_price = self._pack(-loss[self._rows, self._listed])
            longest = int(np.count_nonzero(taken, axis=1).max(initial=0))
            self.wanted_length = int(_SPARE_SHARE * longest) + _SPARE_USERS
            if length == problem.user_count or length > (longest + self.wanted_length) / 2:
                break
            length = max(self.wanted_length, 2 * length if longest == length else 0)
        self.proven = self.response(prices)
        loss += room_price[:, None] * weight
        loss[self._rows, self._listed] = np.inf
        self.ceiling = user_price + loss.min(axis=0, initial=np.inf).clip(0)

    def _list(self, listed: Ints) -> None:
        problem = self._problem
        self._listed = listed
        self._cost = problem.cost[self._servers[:, None], listed]
        self._demand = problem.demand[:, listed]
        self._quota_weight = problem.quota_weight[:, self._servers[:, None], listed]
        self._weight = self._demand[problem.peak]
        self._divisor = np.maximum(self._weight, TINY**0.5)

    def response(self, prices: Floats) -> _Response:
        problem = self._problem
        servers = self._servers
        user_price, tolls = _apart(problem, prices)
        unit_price = unit_prices(problem, tolls, self._fixing.closed)
        profit = user_price[self._listed]
        profit -= self._cost
        for price, demand in zip(unit_price[:, servers], self._demand, strict=True):
            if price.any():
                profit -= price[:, None] * demand
        for price, weight in zip(tolls.quota, self._quota_weight, strict=True):
            profit -= price * weight
        taken, room_price = self._pack(profit)
        limits = limits_of(problem, tolls)
        value = problem.candidates.fixed_cost - (tolls.site * limits).sum(axis=0)
        value[servers] -= np.einsum("ij,ij->i", np.maximum(profit, 0, out=profit), taken)
        pick = self._chooser.relaxed(value)
        bound = problem.base_cost + float(user_price.sum() - tolls.quota @ problem.quota) + pick.total

        rows = np.flatnonzero(pick.share[servers])
        served = taken[rows] * pick.share[servers[rows], None]
        unserved = 1 - totals(self._listed[rows].ravel(), served.ravel(), problem.user_count)
        load = np.zeros(problem.capacity.shape)
        load[:, servers[rows]] = np.einsum("tij,ij->ti", self._demand[:, rows], served)
        if problem.has_plants:
            feeder = plant_offers(problem, tolls, self._fixing.closed).argmin(axis=1)
            plant_count = problem.trunk.shape[1]
            for own, plant in zip(load, feeder, strict=True):
                own[problem.server_count :] = totals(plant, own[: problem.server_count], plant_count + 1)[:-1]
        at_least = np.where(problem.minimum > 0, limits, problem.capacity) * pick.share
        at_most = np.where(tolls.site < 0, problem.minimum, problem.capacity) * pick.share
        excess = load - np.minimum(np.maximum(load, at_least), at_most)
        used = np.einsum("kij,ij->k", self._quota_weight[:, rows], served)
        slope = np.concatenate([unserved, excess.ravel(), used - problem.quota])
        every_room_price = np.zeros(problem.server_count)
        every_room_price[servers] = room_price
        return _Response(bound, slope, pick, value, every_room_price)

    def _pack(self, profit: Floats) -> tuple[Floats, Floats]:
        """The share of each listed user that its server takes, the most profitable first; and the price of room."""
        taken = (profit > 0).astype(float)
        room_price = np.zeros(len(profit))
        full = np.flatnonzero(np.einsum("ij,ij->i", taken, self._weight) > self._room)
        if not len(full):
            return taken, room_price
        rows = self._rows[: len(full)]
        weight = self._weight[full]
        rate = profit[full] / self._divisor[full]
        order = np.argsort(-rate, axis=1)
        filled = np.cumsum(weight[rows, order], axis=1)
        last = (filled > self._room[full, None]).argmax(axis=1)
        price = rate[rows[:, 0], order[rows[:, 0], last]].clip(0)[:, None]
        # Users that tie at the margin share what room is left.
        is_in = rate > price
        is_marginal = rate == price
        left = self._room[full] - (weight * is_in).sum(axis=1)
        part = (left / np.maximum((weight * is_marginal).sum(axis=1), TINY**0.5)).clip(0, 1)
        taken[full] = is_in + is_marginal * part[:, None]
        room_price[full] = price[:, 0]
        return taken, room_price
