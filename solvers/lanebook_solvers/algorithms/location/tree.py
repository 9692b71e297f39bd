"""Branch and bound on which sites open, after Görtz and Klose (2012). Each node also proposes a set."""

import heapq
import math
from dataclasses import dataclass, field, replace
from itertools import count

import numpy as np

from lanebook_solvers.algorithms.location.best import BestDesign
from lanebook_solvers.algorithms.location.choosing import Chooser, Fixing
from lanebook_solvers.algorithms.location.placing import Placing
from lanebook_solvers.algorithms.location.prices import bound_of_tolls
from lanebook_solvers.algorithms.location.problem import Siting
from lanebook_solvers.algorithms.location.relaxation import Relaxation, Relaxed
from lanebook_solvers.algorithms.location.sets import Sets
from lanebook_solvers.algorithms.location.split import is_past_any_plan
from lanebook_solvers.model.arrays import Flags, Floats, marked
from lanebook_solvers.model.run import Run

_STEPS_AT_A_NODE = 40
_STRIDE_AT_A_NODE = 0.002


@dataclass(order=True)
class _Branch:
    bound: float
    number: int
    fixing: Fixing = field(compare=False)
    start: Relaxed = field(compare=False)


class SiteTree:
    def __init__(self, problem: Siting, sets: Sets, best: BestDesign, run: Run) -> None:
        self._problem = problem
        self.relaxation = Relaxation(problem)
        self._sets = sets
        self._best = best
        self._run = run
        self._pending: list[_Branch] = []
        self._next: _Branch | None = None
        self._numbers = count()
        self._dropped_bound = math.inf
        self._leaves: list[tuple[float, Placing]] = []
        self.node_count = 0
        self.proposal: Flags | None = None
        """The set nearest to the latest node's relaxation."""

    @property
    def bound(self) -> float:
        """Every plan lies under a pending branch, a leaf or what was dropped, so the least of their bounds holds."""
        return min(self.pending_bound, self._dropped_bound, *(max(bound, leaf.bound) for bound, leaf in self._leaves))

    @property
    def pending_bound(self) -> float:
        lowest = self._pending[0].bound if self._pending else math.inf
        return lowest if self._next is None else min(lowest, self._next.bound)

    @property
    def lowest_leaf(self) -> Placing | None:
        """Of those that may still hold a better plan."""
        unsettled = [leaf for _, leaf in self._leaves if not leaf.is_settled]
        return min(unsettled, key=lambda leaf: leaf.bound, default=None)

    def add(self, fixing: Fixing | None, start: Relaxed, bound: float) -> None:
        if fixing is not None:
            heapq.heappush(self._pending, _Branch(bound, -next(self._numbers), fixing, start))

    def step(self) -> None:
        """Go on down the likelier side for as long as that may pay, and then from the lowest branch."""
        branch = self._next or heapq.heappop(self._pending)
        self._next = self._explore(branch)

    def _drops(self, bound: float) -> bool:
        if is_past_any_plan(self._problem, bound):
            return True
        # Asked only once, since the second core may lower the target at any time.
        if bound < self._best.target:
            return False
        self._dropped_bound = min(self._dropped_bound, bound)
        return True

    def _explore(self, branch: _Branch) -> _Branch | None:
        fixing = branch.fixing
        chooser = Chooser(self._problem, fixing)
        if self._drops(branch.bound) or not chooser.is_possible:
            return None
        if not fixing.is_free.any():
            self.add_leaf(fixing.opened, branch.bound)
            return None
        self.node_count += 1
        start = replace(branch.start, stride=_STRIDE_AT_A_NODE)
        relaxed = self.relaxation.raise_bound(start, fixing, chooser, _STEPS_AT_A_NODE, self._best.target, self._run)
        bound = max(branch.bound, relaxed.bound)
        if self._drops(bound):
            return None
        assert relaxed.net is not None
        mean_pick = relaxed.mean_pick
        assert mean_pick is not None
        self.proposal = chooser.whole(as_values(self._problem, mean_pick))
        self._sets.rate(self.proposal)

        if_opened, if_closed = (relaxed.bound + penalty for penalty in chooser.penalties(relaxed.net))
        must_close = fixing.is_free & (if_opened >= self._best.target)
        must_open = fixing.is_free & (if_closed >= self._best.target)
        self._drops(float(np.append(if_opened[must_close], if_closed[must_open]).min(initial=math.inf)))
        narrowed = Fixing.of(self._problem, fixing.opened | must_open, fixing.closed | must_close)
        if narrowed is None:
            return None
        if not narrowed.is_free.any():
            return _Branch(bound, 0, narrowed, relaxed)

        site = self._site_to_branch_on(narrowed.is_free, mean_pick)
        only = marked(np.array([site]), len(must_open))
        sides = [
            (Fixing.of(self._problem, narrowed.opened | only, narrowed.closed), max(bound, if_opened[site])),
            (Fixing.of(self._problem, narrowed.opened, narrowed.closed | only), max(bound, if_closed[site])),
        ]
        likelier, other = sides if mean_pick[site] >= 0.5 else sides[::-1]
        self.add(other[0], relaxed, other[1])
        return None if likelier[0] is None else _Branch(likelier[1], 0, likelier[0], relaxed)

    def _site_to_branch_on(self, is_free: Flags, mean_pick: Floats) -> int:
        """The one in most doubt, and a large one before a small."""
        free = np.flatnonzero(is_free)
        room = self._problem.capacity.sum(axis=0)[free]
        doubt = np.minimum(mean_pick, 1 - mean_pick)[free]
        return int(free[(doubt * np.sqrt(room)).argmax()])

    def add_leaf(self, is_open: Flags, bound: float) -> Placing | None:
        tolls = self._sets.rate(is_open).tolls
        bound = max(bound, bound_of_tolls(self._problem.only(is_open), tolls.only(is_open)))
        if self._drops(bound):
            return None
        self._leaves.append((bound, self._sets.placing(is_open)))
        return self._leaves[-1][1]


def as_values(problem: Siting, mean_pick: Floats) -> Floats:
    """Values under which the best set lies nearest to the mean pick."""
    room = problem.capacity[problem.peak]
    return np.asarray((0.5 - mean_pick) * (room + room.mean()))
