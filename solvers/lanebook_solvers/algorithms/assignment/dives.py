"""Raises the bound by prices on the users, and dives from them: afresh, and from a part of the best plan."""

import math

import numpy as np

from lanebook_solvers.algorithms.allocation.split import Split
from lanebook_solvers.algorithms.assignment.diving import SOURCES_LEFT_OPEN, dive
from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.algorithms.assignment.restricted import Restricted
from lanebook_solvers.algorithms.assignment.user_prices import (
    UserPrices,
    proven_bound,
    raise_bound,
    with_minimums_priced,
)
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.arrays import Flags

_MOST_USERS_PER_SOURCE = 100
"""With more, whole users fill a source almost as well as split ones do."""
_STEPS_FOR_THE_BOUND = 300
_NODES = 50

# Shares of the gap: the first stride for the bound, and the least and the most for a dive.
_STRIDE = 0.1
_DIVING_STRIDES = (0.02, 0.1)
_GAP_WITH_NO_PLAN = 0.01
"""A guess, as a share of the way from the bound to the dearest plan."""


def suits_dives(problem: Assignment) -> bool:
    source_count, user_count = problem.cost.shape
    has_knapsacks = not problem.divisible.any() and not problem.extra_weights
    return has_knapsacks and user_count <= _MOST_USERS_PER_SOURCE * source_count


class Dives:
    def __init__(self, problem: Assignment, split: Split, best: Incumbent) -> None:
        assert split.flow is not None
        self._problem = problem
        self._relaxed = with_minimums_priced(problem, split.prices)
        self._best = best
        self._random = np.random.default_rng(best.run.options.seed)
        self._root = UserPrices(problem.priced(split.prices).min(axis=0), split.bound, split.flow)
        self._split_bound = split.bound
        self._count = 0

    def improve(self, patience: int) -> None:
        """Until so many dives in a row have found nothing better."""
        best = self._best
        if best.finished:
            return
        self._raise_bound()
        in_vain = 0
        while in_vain < patience and not best.finished and len(self._problem.capacity) > SOURCES_LEFT_OPEN:
            in_vain = 0 if self._dive() else in_vain + 1

    @property
    def _gap(self) -> float:
        if math.isfinite(self._best.cost):
            return self._best.cost - self._split_bound
        return _GAP_WITH_NO_PLAN * (self._problem.dearest - self._split_bound)

    def _raise_bound(self) -> None:
        best = self._best
        self._root = raise_bound(self._relaxed, self._root, _STRIDE * self._gap, _STEPS_FOR_THE_BOUND, best.run)
        best.prove(self._problem.rounded_up(proven_bound(self._relaxed, self._root.prices)))
        best.run.record("Prices", "Priced the users, with a knapsack for each source", bound=best.bound)

    def _dive(self) -> bool:
        problem = self._problem
        best = self._best
        stride = self._gap * self._random.uniform(*_DIVING_STRIDES)
        allowed = dive(self._relaxed, self._root, self._settled(), stride, problem.to_beat(best.cost), best.run)
        if allowed is None:
            return False
        flow = Restricted(problem, allowed).whole(best.run.aside(), None, _NODES).flow
        if flow is None:
            return False
        return best.offer(flow, problem.cost_of(flow), "Diving", "Filled one source after another at those prices")

    def _settled(self) -> Flags:
        """Nothing for every other dive. For the rest, the users of some sources in the best plan."""
        self._count += 1
        if self._best.flow is None or self._count % 2:
            return np.zeros_like(self._problem.has_arc)
        source_count = len(self._problem.capacity)
        reopened = self._random.integers(SOURCES_LEFT_OPEN, max(source_count * 2 // 3, SOURCES_LEFT_OPEN) + 1)
        stays = self._random.permutation(source_count) >= reopened
        return np.asarray((self._best.flow > 0) & stays[:, None])
