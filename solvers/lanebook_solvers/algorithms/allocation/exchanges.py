"""Exchanges of whole users between two sources: Steps 6 and 7 of Algorithm II.

The paper swaps one user for one and rates the swap by unit costs, which can raise the true cost. Here an exchange is
rated by its true change, and any number of users may go each way: none, for a move into spare capacity, or many, to
make room for a city.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from lanebook_solvers.algorithms.allocation.knapsack import outside, pack
from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.model.arrays import Flags, Floats, Ints, totals
from lanebook_solvers.model.run import Run

_LEAST_SAVING = 1e-10
"""As a share of all that is paid. Less may be rounding error, and exchanges could then go round for ever."""


@dataclass(frozen=True)
class Exchange:
    """Two sources, how many users went to each, and the change of cost."""

    first: int
    second: int
    to_first: int
    to_second: int
    change: float


class Exchanges:
    """Improves `owner` in place. Bringing sources within their limits comes before cost."""

    def __init__(self, problem: Allocation, owner: Ints) -> None:
        self.problem = problem
        self.owner = owner
        self.load = totals(owner, problem.demand, len(problem.capacity))
        self._members = [np.flatnonzero(owner == source) for source in range(len(self.load))]
        paid = problem.cost[owner, np.arange(len(owner))] * problem.demand
        self._least_saving = _LEAST_SAVING * float(np.abs(paid).sum())

    @property
    def feasible(self) -> bool:
        return self.problem.within_limits(self.load)

    def made(self, run: Run) -> Iterator[Exchange]:
        """Sweep over the pairs of sources until none makes strict progress."""
        changed = set(range(len(self.load)))
        while changed:
            due = changed
            changed = set()
            for first, second in combinations(range(len(self.load)), 2):
                if run.over:
                    return
                if (first in due or second in due) and (exchange := self._exchange(first, second)):
                    changed |= {first, second}
                    yield exchange

    def _exchange(self, first: int, second: int) -> Exchange | None:
        problem = self.problem
        users = np.concatenate([self._members[first], self._members[second]])
        gain = problem.cost[second, users] - problem.cost[first, users]
        size = problem.demand[users]
        was_first = np.arange(len(users)) < len(self._members[first])
        least, most = self._range_of_first(first, second)
        # Half the tolerance, so that a load in this range is safely within the limits.
        low = least - problem.tolerance / 2
        high = most + problem.tolerance / 2
        miss = outside(self.load[first], low, high)
        if not miss and not _may_pay(gain, was_first, self.load[first], least, most):
            return None

        is_first = pack(gain, size, low, high)
        moved = np.flatnonzero(is_first != was_first)
        unit_change = np.where(is_first[moved], -gain[moved], gain[moved])
        change = float((unit_change * size[moved]).sum())
        new_miss = outside(float(size[is_first].sum()), low, high)
        mends = new_miss < miss - problem.tolerance
        saves = new_miss <= miss and change < -self._least_saving
        if not (mends or saves):
            return None

        for source, taken in ((first, is_first), (second, ~is_first)):
            self._members[source] = users[taken]
            self.load[source] = size[taken].sum()
            self.owner[users[taken]] = source
        to_first = int(is_first[moved].sum())
        return Exchange(first, second, to_first, len(moved) - to_first, change)

    def _range_of_first(self, first: int, second: int) -> tuple[float, float]:
        """The loads of `first` that keep both within their limits, or else break them least."""
        problem = self.problem
        both = self.load[first] + self.load[second]
        least = max(problem.minimum[first], both - problem.capacity[second])
        most = min(problem.capacity[first], both - problem.minimum[second])
        # Where the two cross, every load between them breaks the limits by the same total.
        return min(least, most), max(least, most)


def _may_pay(gain: Floats, at_first: Flags, load: float, least: float, most: float) -> bool:
    """Whether even split users could save anything between these two sources: rule (7), with spare capacity."""
    best_outside = gain[~at_first].max(initial=-np.inf)
    worst_inside = gain[at_first].min(initial=np.inf)
    swap_pays = best_outside > worst_inside
    taking_pays = best_outside > 0 and load < most
    giving_pays = worst_inside < 0 and load > least
    return bool(swap_pays or taking_pays or giving_pays)
