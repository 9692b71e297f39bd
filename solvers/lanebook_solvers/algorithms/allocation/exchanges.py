"""Exchanges of whole users between two sources: Steps 6 and 7 of Algorithm II.

The paper swaps one user for one and rates the swap by unit costs, which can raise the true cost. Here an exchange is
rated by its true change, and any number of users may go each way: none, for a move into spare capacity, or many, to
make room for a city.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from lanebook_solvers.algorithms.allocation.knapsack import pack
from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.model.arrays import Flags, Floats, Ints, totals
from lanebook_solvers.model.run import Run


@dataclass(frozen=True)
class Exchange:
    first: int
    second: int
    to_first: int
    to_second: int
    change: float


class Exchanges:
    """Improves `owner` in place. Bringing sources within their limits comes before cost."""

    def __init__(self, problem: Allocation, owner: Ints) -> None:
        self.problem, self.owner = problem, owner
        self.load = totals(owner, problem.demand, len(problem.capacity))
        self._members = [np.flatnonzero(owner == source) for source in range(len(self.load))]
        paid = problem.cost[owner, np.arange(len(owner))] * problem.demand
        self._least_saving = 1e-10 * float(np.abs(paid).sum())

    @property
    def feasible(self) -> bool:
        return self.problem.within_limits(self.load)

    def made(self, run: Run) -> Iterator[Exchange]:
        """Sweep over the pairs of sources until none makes strict progress."""
        changed = set(range(len(self.load)))
        while changed:
            due, changed = changed, set()
            for first, second in combinations(range(len(self.load)), 2):
                if run.over:
                    return
                if (first in due or second in due) and (exchange := self._exchange(first, second)):
                    changed |= {first, second}
                    yield exchange

    def _exchange(self, first: int, second: int) -> Exchange | None:
        problem = self.problem
        users = np.concatenate([self._members[first], self._members[second]])
        gain, size = problem.cost[second, users] - problem.cost[first, users], problem.demand[users]
        was_first = np.arange(len(users)) < len(self._members[first])
        both = self.load[first] + self.load[second]
        limits = (
            max(problem.minimum[first], both - problem.capacity[second]),
            min(problem.capacity[first], both - problem.minimum[second]),
        )
        low, high = min(limits) - problem.tolerance / 2, max(limits) + problem.tolerance / 2
        miss = _miss(self.load[first], low, high)
        if not miss and not _may_pay(gain, was_first, self.load[first], limits):
            return None
        is_first = pack(gain, size, low, high)
        moved = np.flatnonzero(is_first != was_first)
        change = float((np.where(is_first[moved], -1, 1) * gain[moved] * size[moved]).sum())
        new_miss = _miss(float(size[is_first].sum()), low, high)
        if not (new_miss < miss - problem.tolerance or (new_miss <= miss and change < -self._least_saving)):
            return None
        for source, taken in ((first, is_first), (second, ~is_first)):
            self._members[source], self.load[source] = users[taken], size[taken].sum()
            self.owner[users[taken]] = source
        to_first = int(is_first[moved].sum())
        return Exchange(first, second, to_first, len(moved) - to_first, change)


def _miss(load: float, low: float, high: float) -> float:
    return max(0.0, low - load, load - high)


def _may_pay(gain: Floats, at_first: Flags, load: float, limits: tuple[float, float]) -> bool:
    """Whether even split users could save anything between these two sources: rule (7), with spare capacity."""
    best_in, worst_out = gain[~at_first].max(initial=-np.inf), gain[at_first].min(initial=np.inf)
    return bool(best_in > worst_out or (best_in > 0 and load < max(limits)) or (worst_out < 0 and load > min(limits)))
