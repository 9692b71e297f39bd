"""Which candidates to open, if each had a value of its own: within the counts, and with room enough for all."""

import math
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.allocation.knapsack import fill_in_order, pack
from lanebook_solvers.algorithms.location.problem import Siting
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, least, marked
from lanebook_solvers.model.tolerances import LIMIT_SLACK, TINY

_HALVINGS = 20


@dataclass(frozen=True, eq=False)
class Fixing:
    """What is decided, by candidate."""

    opened: Flags
    closed: Flags

    @property
    def is_free(self) -> Flags:
        return np.asarray(~(self.opened | self.closed))

    @classmethod
    def of(cls, problem: Siting, opened: Flags, closed: Flags) -> "Fixing | None":
        """With all that follows from these decisions, or None if they clash."""
        candidates = problem.candidates
        site = candidates.site
        count = int(site.max(initial=0)) + 1
        opened_sizes = np.bincount(site[opened], minlength=count)
        closed = closed | (problem.minimum > problem.capacity).any(axis=0) | ((opened_sizes[site] > 0) & ~opened)
        sizes_left = np.bincount(site[~closed], minlength=count)[site]
        if (opened & closed).any() or (opened_sizes > 1).any() or (candidates.required & (sizes_left == 0)).any():
            return None
        return cls(opened | (candidates.required & ~closed & (sizes_left == 1)), closed)


@dataclass(frozen=True, eq=False)
class Pick:
    share: Floats
    """By candidate: how far it is open."""
    total: float
    """No valid set has a lower sum of values."""
    net: Floats
    """By candidate: its value, less what it is worth towards the count or the room that binds."""


class Chooser:
    def __init__(self, problem: Siting, fixing: Fixing) -> None:
        self._fixing = fixing
        self._problem = problem
        self.echelons = [Echelon(problem, number, fixing) for number in range(len(problem.counts))]
        self._is_no_site = problem.candidates.echelon == NONE

    @property
    def is_possible(self) -> bool:
        return all(echelon.is_possible for echelon in self.echelons)

    def relaxed(self, value: Floats) -> Pick:
        share = self._is_no_site.astype(float)
        net = np.where(self._fixing.closed, np.inf, value)
        total = float(value[self._is_no_site].sum())
        for echelon in self.echelons:
            pick = echelon.relaxed(value[echelon.rows])
            share[echelon.rows] = pick.share
            net[echelon.rows] = pick.net
            total += pick.total
        return Pick(share, total, net)

    def whole(self, value: Floats, reserve: float = 0.0) -> Flags:
        """A set within the counts. If one is found, it has `reserve` more room than is needed."""
        is_open = self._is_no_site.copy()
        for echelon in self.echelons:
            is_open[echelon.rows] = echelon.whole(value[echelon.rows], reserve)
        return np.asarray(is_open)

    def penalties(self, net: Floats) -> tuple[Floats, Floats]:
        """By candidate: the least that opening it adds to a pick's total, and the least that closing it does."""
        candidates = self._problem.candidates
        site = candidates.site
        count = int(site.max()) + 1
        unopened = np.where(candidates.required | self._fixing.opened, np.inf, 0.0)
        best = least(site, net, count)[site]
        chosen = np.minimum(best, unopened)
        is_best = net == best
        is_tied = np.bincount(site[is_best], minlength=count)[site] > 1
        second = least(site[~is_best], net[~is_best], count)[site]
        other = np.minimum(np.where(is_best & ~is_tied, second, best), unopened)
        is_closed = self._fixing.closed
        chosen[is_closed] = 0
        return net - chosen, np.where(is_closed, 0.0, other - chosen)


class Echelon:
    """The sources, or the hubs, that are not closed. Values and picks are by their `rows`."""

    def __init__(self, problem: Siting, number: int, fixing: Fixing) -> None:
        candidates = problem.candidates
        is_member = candidates.echelon == number
        self.rows = rows = np.flatnonzero(is_member & ~fixing.closed)
        self.room = problem.capacity[problem.peak, rows]
        self.needed = _needed(problem, is_member) * (1 - LIMIT_SLACK)
        self._site = candidates.site[rows]
        self._must = (candidates.required | fixing.opened)[rows]
        self._has_sizes = bool((np.diff(self._site) == 0).any())

        largest = self._best_sizes(-self.room)
        must = self._must[largest]
        room = self.room[largest]
        covered = room[must].sum() + np.append(0, np.cumsum(-np.sort(-room[~must])))
        enough = int(must.sum() + covered.searchsorted(self.needed))
        self.least = max(problem.counts[number].least, enough)
        self.most = int(min(problem.counts[number].most, len(largest)))

    @property
    def is_possible(self) -> bool:
        return self.least <= self.most

    def relaxed(self, value: Floats) -> Pick:
        pick = self._within_count(value)
        if self._has_sizes or self.room @ pick.share >= self.needed:
            return pick
        return max(pick, self._with_room(value), key=lambda each: each.total)

    def whole(self, value: Floats, reserve: float) -> Flags:
        needed = self.needed * (1 + reserve)
        taken = self._within_count(value).share > 0
        if self.room[taken].sum() >= needed:
            return taken
        if not self._has_sizes:
            room = np.maximum(self.room, TINY**0.5)
            packed = pack(np.where(self._must, np.inf, -value / room), room, needed, math.inf)
            if self.least <= packed.sum() <= self.most:
                return packed
        # Room gets a price, the lowest at which the best set within the count has enough.
        low = 0.0
        high = (np.abs(value).max() + TINY) / self.room.max() * 2 ** (_HALVINGS / 2)
        taken = self._within_count(value - high * self.room).share > 0
        for _ in range(_HALVINGS):
            price = (low + high) / 2
            trial = self._within_count(value - price * self.room).share > 0
            if self.room[trial].sum() >= needed:
                taken = trial
                high = price
            else:
                low = price
        return taken

    def _best_sizes(self, value: Floats) -> Ints:
        if not self._has_sizes:
            return np.arange(len(value))
        order = np.lexsort((value, self._site))
        return np.asarray(order[np.diff(self._site[order], prepend=NONE) != 0])

    def _within_count(self, value: Floats) -> Pick:
        best = self._best_sizes(value)
        must = best[self._must[best]]
        free = best[~self._must[best]]
        free = free[np.argsort(value[free], kind="stable")]
        wanted = int(np.count_nonzero(value[free] < 0))
        count = min(max(wanted, self.least - len(must)), self.most - len(must))
        price = 0.0
        if count != wanted:
            # Any price between the last that is taken and the first that is not would do, if it has the right sign.
            price = float(value[free[max(count - 1, 0) : count + 1]].mean())
            price = min(price, 0.0) if count < wanted else max(price, 0.0)
        taken = marked(np.append(must, free[:count]), len(value))
        return Pick(taken.astype(float), float(value[taken].sum()), value - price)

    def _with_room(self, value: Floats) -> Pick:
        """The best for their room first, and the last of them in part."""
        is_sure = self._must | (value <= 0)
        rest = np.flatnonzero(~is_sure & (self.room > 0))
        rate = value[rest] / self.room[rest]
        order = np.argsort(rate)
        rest = rest[order]
        share = is_sure.astype(float)
        share[rest] = fill_in_order(self.room[rest], self.needed - self.room[is_sure].sum()) / self.room[rest]
        price = float(rate[order][share[rest] > 0].max(initial=0))
        return Pick(share, float(value @ share), value - price * self.room)


def _needed(problem: Siting, is_member: Flags) -> float:
    """In the peak period: the demand that only these candidates can meet."""
    are_plants = is_member[problem.server_count :].any()
    avoids = ~problem.is_fed if are_plants else ~is_member[: problem.server_count]
    return float(problem.demand[problem.peak, ~problem.has_arc[avoids].any(axis=0)].sum())
