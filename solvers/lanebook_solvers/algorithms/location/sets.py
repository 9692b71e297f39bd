"""The sets of open sites that have been tried. Each is first rated by its tolls, and placed only if it may pay."""

import heapq
import math
from collections.abc import Iterator
from itertools import count, islice

from lanebook_solvers.algorithms.location.best import BestDesign
from lanebook_solvers.algorithms.location.choosing import Fixing
from lanebook_solvers.algorithms.location.newton import COLD_START, ROUGH, WARM_START, Estimate, estimate_tolls
from lanebook_solvers.algorithms.location.placing import Placing
from lanebook_solvers.algorithms.location.prices import Tolls
from lanebook_solvers.algorithms.location.problem import Siting
from lanebook_solvers.algorithms.location.swaps import likely_moves
from lanebook_solvers.model.arrays import Flags
from lanebook_solvers.model.run import Run

_LEAST_GAIN = 1e-6
"""As a share of the value. Less is within the error of a rating."""


class Sets:
    def __init__(self, problem: Siting, fixing: Fixing, best: BestDesign, run: Run) -> None:
        self._problem = problem
        self._fixing = fixing
        self._best = best
        self._run = run
        self._rated: dict[bytes, tuple[Estimate, bool]] = {}
        """With whether the rating is complete, or was cut off."""
        self._unplaced: list[tuple[float, int, Flags]] = []
        self._numbers = count()
        self._searched: dict[bytes, int] = {}
        self._neighbours: dict[bytes, Iterator[tuple[Flags, Tolls]]] = {}
        self.placings: dict[bytes, Placing] = {}
        self.leader: Flags | None = None
        """The set that rates best."""
        self._least_rating = math.inf

    def rate(self, is_open: Flags, start: Tolls | None = None, cutoff: float | None = None) -> Estimate:
        """About what the split optimum costs, or else enough to show that it is past the cutoff."""
        cutoff = self._best.cost if cutoff is None else cutoff
        key = is_open.tobytes()
        if key in self._rated:
            known, is_complete = self._rated[key]
            if is_complete or known.bound >= cutoff:
                return known
            start = known.tolls
        warmest = COLD_START if start is None else WARM_START
        if start is None:
            start = Tolls.none(self._problem) if self.leader is None else self.rate(self.leader).tolls
        found = estimate_tolls(self._problem.only(is_open), start.only(is_open), warmest, ROUGH, self._run, cutoff)
        estimate = Estimate(found.bound, found.tolls.from_part(is_open))
        self._rated[key] = (estimate, estimate.bound < cutoff)
        if estimate.bound < cutoff:
            heapq.heappush(self._unplaced, (estimate.bound, next(self._numbers), is_open))
            if estimate.bound < self._least_rating:
                self._least_rating = estimate.bound
                self.leader = is_open
        return estimate

    def descend(self, is_open: Flags, patience: int) -> bool:
        """Change one site after another, until so many of the likeliest moves have failed. False if done before."""
        if self._searched.get(is_open.tobytes(), 0) >= patience:
            return False
        rating = self.rate(is_open, cutoff=math.inf)
        while self._searched.get(is_open.tobytes(), 0) < patience and not self._run.over:
            self._searched[is_open.tobytes()] = patience
            margin = _LEAST_GAIN * abs(rating.bound)
            moves = likely_moves(self._problem, self._fixing, is_open, rating.tolls, -margin)
            for other, tolls in islice(moves, patience):
                if (trial := self.rate(other, tolls, rating.bound - margin)).bound < rating.bound - margin:
                    is_open = other
                    rating = trial
                    break
                if self._run.over:
                    break
        return True

    def look_around(self, is_open: Flags, most: int) -> bool:
        """Rate so many more of its neighbours. One that rates worse may still suit whole users better."""
        key = is_open.tobytes()
        if key not in self._neighbours:
            rating = self.rate(is_open, cutoff=math.inf)
            allowance = self._best.target - rating.bound
            self._neighbours[key] = likely_moves(self._problem, self._fixing, is_open, rating.tolls, allowance)
        moves = list(islice(self._neighbours[key], most))
        for other, tolls in moves:
            self.rate(other, tolls)
        return bool(moves)

    @property
    def has_unplaced(self) -> bool:
        return bool(self._unplaced) and self._unplaced[0][0] < self._best.target

    def place_next(self) -> None:
        """Of the sets that have not been placed, the one that rates best."""
        while self.has_unplaced:
            _, _, is_open = heapq.heappop(self._unplaced)
            if is_open.tobytes() not in self.placings:
                self.placing(is_open).search(self._run)
                return

    def placing(self, is_open: Flags) -> Placing:
        key = is_open.tobytes()
        if key not in self.placings:
            self.placings[key] = Placing(self._problem, is_open, self.rate(is_open).tolls, self._best, self._run)
        return self.placings[key]
