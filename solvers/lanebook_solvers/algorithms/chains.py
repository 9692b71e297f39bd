"""Tabu search among whole users, after Yagiura, Ibaraki and Glover's ejection chains (2004).

    shift    a ──user──▶ b
    swap     a ──user──▶ b ──other──▶ a
    chain    a ──user──▶ b ──other──▶ c

Each step rates every such move at once. It makes the best, and all others that gain and touch other sources. A source
may pass its limits, at a penalty that rises while it does and falls while all keep theirs, so the search swings along
the edge of the valid plans.

Any move may change the use of a quota. Its price is put into the arcs' costs, where it guides the choice of a chain's
second move, and is taken out again in the fine for the whole move.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, cells_where, totals

# The steps for which a user may not go back to the source that it left.
_SHORTEST_BAN = 2
_LONGEST_BAN = 10

# What a step at full pace multiplies a surcharge by: if its limit is passed, if only others are, and if none is.
_RISE = 1.1
_EASE = 0.99
_FALL = 0.8

_STEPS_ASTRAY = 20
_URGE = 1.05
"""For all limits, once no plan has been valid for so many steps."""

_FIRST_PENALTY = 0.1
_PENALTY_RANGE = 1e6


@dataclass(frozen=True, eq=False)
class WholeProblem:
    """The limits are by period and source, laid in one row, and then by quota."""

    cost: Floats
    """By source and user. Infinite where there is no arc."""
    weight: Floats
    """By period, source and user: the load that the user brings. One row stands for all sources if it is the same."""
    quota_weights: Sequence[Floats]
    """For each quota, by source and user. A quota limits a sum over all sources."""
    low: Floats
    """By limit, like all that follow."""
    high: Floats
    price: Floats
    """At the split optimum."""
    scale: Floats
    """A usual difference of prices."""


class ChainSearch:
    """`owner` is each user's source. A user leaves by a `candidate` arc, but may be swapped back by any."""

    def __init__(
        self, problem: WholeProblem, candidate: Flags, owner: Ints, random: np.random.Generator, pace: float = 1.0
    ) -> None:
        """Each user must have a candidate. At a `pace` under 1, valid plans come later and are better."""
        self._rise, self._ease, self._fall = np.power([_RISE, _EASE, _FALL], pace**0.5)
        self._urge = _URGE**pace
        self._problem = problem
        self.owner = owner.copy()
        self._random = random
        self._users = np.arange(len(owner))
        self._user, self._source = cells_where(np.ascontiguousarray(candidate.T))
        self._first_arc = np.searchsorted(self._user, self._users)
        self._cell = self._source * len(owner) + self._user
        self._is_uniform = problem.weight.shape[1] == 1
        self._weights = problem.weight.reshape(len(problem.weight), -1)
        self._weight = self._weight_at(self._cell, self._user)
        self._shape = (len(problem.weight), len(problem.cost))
        self._first_quota = len(problem.weight) * len(problem.cost)
        self._cost = problem.cost
        for price, weight in zip(problem.price[self._first_quota :], problem.quota_weights, strict=True):
            self._cost = self._cost + price * weight
        self._open_cost = self._cost.copy()
        """Infinite for the arcs in use, and for those that are banned since they were left."""
        self._open_cost[owner, self._users] = np.inf
        self._freed_at: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._step = 0
        self._last_valid = 0
        self._has_minimums = bool((problem.low > 0).any())
        # At its price alone, passing a limit just pays. Only what comes on top of that is adapted.
        self._price = np.abs(problem.price)
        self._surcharge = _FIRST_PENALTY * problem.scale
        self._take_stock()

    @property
    def is_valid(self) -> bool:
        return not self._miss.any()

    @property
    def cost(self) -> float:
        return float(self._problem.cost[self.owner, self._users].sum())

    def step(self) -> None:
        self._step += 1
        for source, user in self._freed_at.pop(self._step, ()):
            if self.owner[user] != source:
                self._open_cost[source, user] = self._cost[source, user]
        for user, source in self._best_moves():
            ban = int(self._random.integers(_SHORTEST_BAN, _LONGEST_BAN + 1))
            self._freed_at[self._step + ban].append((self.owner[user], user))
            self._open_cost[source, user] = np.inf
            self.owner[user] = source
        self._take_stock()
        self._adapt_surcharges()

    def _adapt_surcharges(self) -> None:
        if self.is_valid:
            self._last_valid = self._step
            self._surcharge *= self._fall
        else:
            self._surcharge *= np.where(self._miss > 0, self._rise, self._ease)
        # Otherwise an excess can wander among many sources for ever, always to where it is cheapest.
        if self._step - self._last_valid > _STEPS_ASTRAY:
            self._surcharge *= self._urge
        scale = self._problem.scale
        self._surcharge.clip(scale / _PENALTY_RANGE, scale * _PENALTY_RANGE, out=self._surcharge)

    def _take_stock(self) -> None:
        problem = self._problem
        cell = self.owner * len(self.owner) + self._users
        self._paid = self._cost.take(cell)
        self._held = self._weight_at(cell, self._users)
        self._caused = [weight.take(cell) for weight in problem.quota_weights]
        of_sources = [totals(self.owner, held, len(problem.cost)) for held in self._held]
        self._load = np.append(of_sources, [each.sum() for each in self._caused])
        self._miss = np.maximum(np.maximum(self._load - problem.high, problem.low - self._load), 0)

    def _weight_at(self, cell: Ints, user: Ints) -> Floats:
        return self._weights.take(user if self._is_uniform else cell, axis=1)

    def _of_sources(self, by_limit: Floats) -> Floats:
        """By period and source."""
        return by_limit[: self._first_quota].reshape(self._shape)

    def _fine_on(self, limit: Ints | int, load: Floats, change: Floats | float) -> Floats:
        """The load is the smaller array, so the limit is taken from that first."""
        problem = self._problem
        miss = (load - problem.high[limit]) + change
        if self._has_minimums:
            miss = np.maximum(miss, (problem.low[limit] - load) - change)
        np.maximum(miss, 0, out=miss)
        miss *= self._penalty[limit]
        return miss

    def _fine(self, source: Ints, load: Floats, change: Floats) -> Floats:
        """On these sources, in all periods."""
        fine = self._fine_on(source, load[0], change[0])
        for period in range(1, len(load)):
            fine += self._fine_on(source + period * len(self._cost), load[period], change[period])
        return fine

    def _quota_fine(self, changes: list[Floats]) -> Floats | float:
        """For moves that change the use of the quotas so."""
        fine: Floats | float = 0.0
        for limit, change in enumerate(changes, self._first_quota):
            fine += self._fine_on(limit, self._load[limit], change) - self._problem.price[limit] * change
            fine -= self._penalty[limit] * self._miss[limit]
        return fine

    def _best_moves(self) -> list[tuple[int, int]]:
        """Each user that moves, and where to. Empty if all moves are banned."""
        owner = self.owner
        self._penalty = self._price + self._surcharge
        load = self._of_sources(self._load)
        fine = self._of_sources(self._penalty * self._miss).sum(axis=0)
        load_without = load[:, owner] - self._held
        fine_without = self._fine(owner, load_without, np.zeros(len(load)))
        leaving = fine_without - fine[owner] - self._paid

        entry = self._open_cost.take(self._cell) - fine[self._source]
        load_with = load[:, self._source] + self._weight
        arriving = entry + self._fine(self._source, load_with, np.zeros(len(load)))
        quotas = list(zip(self._problem.quota_weights, self._caused, strict=True))
        changes = [weight.take(self._cell) - caused[self._user] for weight, caused in quotas]

        # From here on, a row for each open arc from a to b, and a column for each other user that b serves.
        arcs = np.flatnonzero(entry < np.inf)
        if not len(arcs):
            return []
        user = self._user[arcs]
        a = owner[user]
        b = self._source[arcs]
        members, is_blank = self._members()
        other = members[b]
        ejecting = self._fine(b[:, None], load_with[:, arcs, None], (-self._held[:, members])[:, b])
        ejecting += np.where(is_blank, np.inf, -self._paid[members])[b]

        cell_back = other + a[:, None] * len(owner)
        back = self._fine(a[:, None], load_without[:, user, None], self._weight_at(cell_back, other))
        back += self._open_cost.take(cell_back)
        back -= fine_without[user][:, None]
        # A chain that ends at a is rated too high, since a has more room by then. The swap rates it rightly.
        best_arrival = np.minimum.reduceat(arriving, self._first_arc)
        best_arcs = np.flatnonzero(arriving == best_arrival[self._user])
        onward_arc = best_arcs[self._user[best_arcs].searchsorted(self._users)]
        onward = best_arrival[members][b]
        if quotas:
            onward += self._quota_fine([change[arcs, None] + change[onward_arc][other] for change in changes])
            returns = [weight.take(cell_back) - caused[other] for weight, caused in quotas]
            back += self._quota_fine([change[arcs, None] + each for change, each in zip(changes, returns, strict=True)])
        ejecting += np.minimum(back, onward)

        rows = np.arange(len(arcs))
        column = ejecting.argmin(axis=1)
        by_ejecting = ejecting[rows, column] + entry[arcs]
        by_shifting = (arriving + self._quota_fine(changes))[arcs]
        ejected = np.where(by_ejecting < by_shifting, other[rows, column], NONE)
        c = np.where(onward[rows, column] < back[rows, column], self._source[onward_arc[ejected]], a)
        change = np.minimum(by_shifting, by_ejecting) + leaving[user]
        return _apart(np.column_stack([user, a, b, ejected, c])[self._in_turn(change)])

    def _in_turn(self, change: Floats) -> Ints:
        """The best move, and then the best few of the others that gain. Under a quota, all moves would interact."""
        gaining = np.flatnonzero(change < 0)
        if len(gaining) < 2 or len(self._problem.quota_weights):
            return np.array([change.argmin()])
        return gaining[np.argsort(change[gaining])[: len(self._cost) // 2]]

    def _members(self) -> tuple[Ints, Flags]:
        """A row of users for each source, and which cells only fill the row up."""
        counts = np.bincount(self.owner, minlength=len(self._problem.cost))
        is_blank = np.arange(counts.max()) >= counts[:, None]
        members = np.zeros(is_blank.shape, np.intp)
        members[~is_blank] = np.argsort(self.owner, kind="stable")
        return members, is_blank


def _apart(moves: Ints) -> list[tuple[int, int]]:
    """The steps of those moves that touch no source which an earlier one has."""
    steps = []
    touched: set[int] = set()
    for user, a, b, ejected, c in moves.tolist():
        sources = {a, b} if ejected == NONE else {a, b, c}
        if touched.isdisjoint(sources):
            touched |= sources
            steps += [(user, b)] if ejected == NONE else [(user, b), (ejected, c)]
    return steps
