"""Moves of many whole users at once: among a few sources, every subset of their likeliest changes is tried.

Chains move two users at a time. That cannot fill a source closely with large users, least of all under a quota.
"""

import numpy as np

from lanebook_solvers.algorithms.allocation.knapsack import subset_sums
from lanebook_solvers.algorithms.chains import WholeProblem
from lanebook_solvers.model.arrays import Flags, Floats, Ints, cells_where, first_of_each, totals
from lanebook_solvers.model.tolerances import SUM_ROUNDING

_CHANGES = 14
_MOST_LINKS = 4
_SHAKE = 0.8
"""The spread of the logarithm of the random factor on each rank."""


class SubsetSearch:
    """`owner` must be a valid plan, and stays one. A user's weight must be the same at all sources."""

    def __init__(self, problem: WholeProblem, candidate: Flags, owner: Ints, random: np.random.Generator) -> None:
        self._problem = problem
        self.owner = owner.copy()
        self._random = random
        self._source, self._user = cells_where(candidate)
        self._weight = problem.weight[:, 0]
        count = len(problem.cost)
        first_quota = len(self._weight) * count
        price = problem.price[:first_quota].reshape(-1, count)
        self._is_tight = np.asarray(price.any(axis=0))
        priced = problem.cost + price.T @ self._weight
        for quota_price, weight in zip(problem.price[first_quota:], problem.quota_weights, strict=True):
            priced += quota_price * weight
        self._regret = priced - priced.min(axis=0)
        self._least_gain = SUM_ROUNDING * float(np.abs(problem.cost[candidate]).sum())
        self._take_stock()

    def step(self) -> bool:
        """Whether it found a cheaper plan."""
        problem = self._problem
        user, to = self._changes()
        origin = self.owner[user]
        change = subset_sums(problem.cost[to, user] - problem.cost[origin, user], 0.0)
        subsets = np.flatnonzero(change < -self._least_gain)
        for limit, effect in self._effects(user, origin, to):
            load = self._load[limit]
            highest = load + effect.clip(0).sum()
            lowest = load + effect.clip(None, 0).sum()
            if highest > problem.high[limit] or lowest < problem.low[limit]:
                after = subset_sums(effect, load)[subsets]
                subsets = subsets[(after <= problem.high[limit]) & (after >= problem.low[limit])]
                if not len(subsets):
                    break
        if not len(subsets):
            return False
        cheapest = subsets[change[subsets].argmin()]
        is_made = (cheapest >> np.arange(len(user))) & 1 == 1
        self.owner[user[is_made]] = to[is_made]
        self._take_stock()
        return True

    def _take_stock(self) -> None:
        problem = self._problem
        users = np.arange(len(self.owner))
        self.cost = float(problem.cost[self.owner, users].sum())
        of_sources = [totals(self.owner, weight, len(problem.cost)) for weight in self._weight]
        self._load = np.append(of_sources, [weight[self.owner, users].sum() for weight in problem.quota_weights])
        self._origin = self.owner[self._user]
        self._rank = self._regret[self._source, self._user] - self._regret[self._origin, self._user]
        self._rank[self._origin == self._source] = np.inf

    def _changes(self) -> tuple[Ints, Ints]:
        """Users, and where each would go. A few linked sources trade with each other and with those that have room."""
        random = self._random
        rank = self._rank * random.lognormal(0, _SHAKE, len(self._rank))
        in_group = np.zeros(len(self._is_tight), bool)
        in_group[self._source[random.integers(len(rank))]] = True
        for _ in range(random.integers(1, _MOST_LINKS + 1)):
            links = np.flatnonzero(in_group[self._source] != in_group[self._origin])
            if len(links):
                link = links[(np.abs(rank[links]) * random.exponential(size=len(links)) ** 2).argmin()]
                in_group[[self._source[link], self._origin[link]]] = True
        may_trade = in_group | ~self._is_tight
        touches_group = in_group[self._source] | in_group[self._origin]
        is_within = may_trade[self._source] & may_trade[self._origin] & touches_group
        arcs = np.flatnonzero(is_within & (rank < np.inf))
        arcs = arcs[np.argsort(rank[arcs])[: 2 * _CHANGES]]
        arcs = arcs[np.sort(first_of_each(self._user[arcs]))[:_CHANGES]]
        return self._user[arcs], self._source[arcs]

    def _effects(self, user: Ints, origin: Ints, to: Ints) -> list[tuple[int, Floats]]:
        """The limits that these changes touch, with what each change adds to the load."""
        problem = self._problem
        count = len(problem.cost)
        effects = [
            (period * count + source, weight[user] * ((to == source).astype(float) - (origin == source)))
            for source in np.union1d(origin, to).tolist()
            for period, weight in enumerate(self._weight)
        ]
        for limit, weight in enumerate(problem.quota_weights, len(self._weight) * count):
            effects.append((limit, weight[to, user] - weight[origin, user]))
        return effects
