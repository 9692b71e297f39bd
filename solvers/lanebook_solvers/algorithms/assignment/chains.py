"""Tabu search among whole users, after Yagiura, Ibaraki and Glover's ejection chains (2004).

    shift    a ──user──▶ b
    swap     a ──user──▶ b ──other──▶ a
    chain    a ──user──▶ b ──other──▶ c

Each step rates every such move at once and makes the best. A source may pass its limits, at a penalty that rises while
it does and falls while all keep theirs, so the search swings along the edge of the valid plans.

Any move may change the load of an extra limit. Its price is put into the arcs' costs, where it guides the choice of a
chain's second move, and is taken out again in the fine for the whole move.
"""

from collections import defaultdict

import numpy as np

from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.model.arrays import Flags, Floats, Ints, cells_where, totals

# The steps for which a user may not go back to the source that it left.
_SHORTEST_BAN = 2
_LONGEST_BAN = 10

# What a step multiplies a source's surcharge by: if it passes a limit, if only others do, and if none does.
_RISE = 1.1
_EASE = 0.99
_FALL = 0.8

_STEPS_ASTRAY = 30
_URGE = 1.05
"""For all sources, once no plan has been valid for so many steps."""

_FIRST_PENALTY = 0.1
_PENALTY_RANGE = 1e6


class ChainSearch:
    """`owner` is each user's source. A user leaves by a `candidate` arc, but may be swapped back by any."""

    def __init__(
        self,
        problem: Assignment,
        candidate: Flags,
        owner: Ints,
        prices: Floats,
        scale: float,
        random: np.random.Generator,
    ) -> None:
        """Each user must have a candidate. `scale` is a usual difference of prices."""
        self.problem = problem
        self.owner = owner.copy()
        self._random = random
        self._users = np.arange(len(owner))
        self._user, self._source = cells_where(np.ascontiguousarray(candidate.T))
        self._first_arc = np.searchsorted(self._user, self._users)
        self._cell = self._source * len(owner) + self._user
        self._weight = problem.weight.take(self._cell)
        self._sources = np.arange(len(problem.cost))
        self._extra_prices = prices[len(self._sources) :]
        self._cost = problem.priced(np.append(np.zeros(len(self._sources)), self._extra_prices))
        self._open_cost = self._cost.copy()
        """Infinite for the arcs in use, and for those that are banned since they were left."""
        self._open_cost[owner, self._users] = np.inf
        self._freed_at: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        self._step = 0
        self._last_valid = 0
        self._high = problem.most_load + problem.play
        self._low = problem.minimum - problem.play
        self._has_minimums = bool((problem.minimum > 0).any())
        # At its price alone, passing a limit just pays. Only what comes on top of that is adapted.
        self._price = np.abs(prices)
        self._surcharge = np.full(len(prices), _FIRST_PENALTY * scale)
        self._scale = scale
        self._take_stock()

    @property
    def is_valid(self) -> bool:
        return not self._miss.any()

    @property
    def cost(self) -> float:
        return self.problem.base_cost + float(self.problem.cost[self.owner, self._users].sum())

    def step(self) -> None:
        self._step += 1
        for source, user in self._freed_at.pop(self._step, ()):
            if self.owner[user] != source:
                self._open_cost[source, user] = self._cost[source, user]
        for user, source in self._best_move():
            ban = int(self._random.integers(_SHORTEST_BAN, _LONGEST_BAN + 1))
            self._freed_at[self._step + ban].append((self.owner[user], user))
            self._open_cost[source, user] = np.inf
            self.owner[user] = source
        self._take_stock()
        self._adapt_surcharges()

    def _adapt_surcharges(self) -> None:
        if self.is_valid:
            self._last_valid = self._step
            self._surcharge *= _FALL
        else:
            self._surcharge *= np.where(self._miss > 0, _RISE, _EASE)
        # Otherwise an excess can wander among many sources for ever, always to where it is cheapest.
        if self._step - self._last_valid > _STEPS_ASTRAY:
            self._surcharge *= _URGE
        self._surcharge.clip(self._scale / _PENALTY_RANGE, self._scale * _PENALTY_RANGE, out=self._surcharge)

    def _take_stock(self) -> None:
        cell = self.owner * len(self.owner) + self._users
        self._paid = self._cost.take(cell)
        self._held = self.problem.weight.take(cell)
        self._caused = [weight.take(cell) for weight in self.problem.extra_weights]
        of_sources = totals(self.owner, self._held, len(self._sources))
        self._load = np.append(of_sources, [each.sum() for each in self._caused])
        self._miss = self._miss_at(self._load, np.arange(len(self._load)))

    def _miss_at(self, load: Floats, limit: Ints | int) -> Floats:
        miss = np.maximum(load - self._high[limit], 0)
        if self._has_minimums:
            miss += np.maximum(self._low[limit] - load, 0)
        return miss

    def _extra_fine(self, changes: list[Floats]) -> Floats | float:
        """For moves that change the extra limits' loads so."""
        fine: Floats | float = 0.0
        for limit, (change, price) in enumerate(zip(changes, self._extra_prices, strict=True), len(self._sources)):
            miss = self._miss_at(self._load[limit] + change, limit) - self._miss[limit]
            fine += (self._price[limit] + self._surcharge[limit]) * miss - price * change
        return fine

    def _best_move(self) -> list[tuple[int, int]]:
        """Each user that moves, and where to. Empty if all moves are banned."""
        owner = self.owner
        penalty = self._price + self._surcharge
        load_without = self._load[owner] - self._held
        fine_without = penalty[owner] * self._miss_at(load_without, owner)
        fine = penalty * self._miss
        leaving = fine_without - fine[owner] - self._paid

        entry = self._open_cost.take(self._cell) - fine[self._source]
        load_with = self._load[self._source] + self._weight
        arriving = entry + penalty[self._source] * self._miss_at(load_with, self._source)
        extras = list(zip(self.problem.extra_weights, self._caused, strict=True))
        changes = [weight.take(self._cell) - caused[self._user] for weight, caused in extras]
        shift = arriving + leaving[self._user] + self._extra_fine(changes)
        best_shift = int(shift.argmin())
        if shift[best_shift] == np.inf:
            return []

        # From here on, a row for each open arc from a to b, and a column for each other user that b serves.
        arcs = np.flatnonzero(entry < np.inf)
        user = self._user[arcs]
        a = owner[user][:, None]
        b = self._source[arcs][:, None]
        members, is_blank = self._members()
        released = np.where(is_blank, np.inf, -self._paid[members])
        other = members[b[:, 0]]
        ejecting = self._miss_at(load_with[arcs][:, None] - self._held[members][b[:, 0]], b)
        ejecting *= penalty[b]
        ejecting += released[b[:, 0]]
        ejecting += (entry[arcs] + leaving[user])[:, None]

        cell_back = other + a * len(owner)
        back = self._miss_at(load_without[user][:, None] + self.problem.weight.take(cell_back), a)
        back *= penalty[a]
        back += self._open_cost.take(cell_back)
        back -= fine_without[user][:, None]
        # A chain that ends at a is rated too high, since a has more room by then. The swap rates it rightly.
        best_arrival = np.minimum.reduceat(arriving, self._first_arc)
        onward = best_arrival[members][b[:, 0]]
        if extras:
            best_arcs = np.flatnonzero(arriving == best_arrival[self._user])
            onward_arc = best_arcs[self._user[best_arcs].searchsorted(members)][b[:, 0]]
            onward += self._extra_fine([change[arcs, None] + change[onward_arc] for change in changes])
            returns = [weight.take(cell_back) - caused[other] for weight, caused in extras]
            back += self._extra_fine([change[arcs, None] + each for change, each in zip(changes, returns, strict=True)])
        ejecting += np.minimum(back, onward)

        row, column = np.unravel_index(ejecting.argmin(), ejecting.shape)
        if shift[best_shift] <= ejecting[row, column]:
            return [(int(self._user[best_shift]), int(self._source[best_shift]))]
        ejected = int(other[row, column])
        destination = a[row, 0]
        if onward[row, column] < back[row, column]:
            destination = self._source[np.where(self._user == ejected, arriving, np.inf).argmin()]
        return [(int(user[row]), int(b[row, 0])), (ejected, int(destination))]

    def _members(self) -> tuple[Ints, Flags]:
        """A row of users for each source, and which cells only fill the row up."""
        counts = np.bincount(self.owner, minlength=len(self._sources))
        is_blank = np.arange(counts.max()) >= counts[:, None]
        members = np.zeros(is_blank.shape, np.intp)
        members[~is_blank] = np.argsort(self.owner, kind="stable")
        return members, is_blank
