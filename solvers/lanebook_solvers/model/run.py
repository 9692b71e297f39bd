"""The clock, the stopping rule and the log of one solve."""

import copy
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from lanebook_solvers.model.objective import LEAST_COST, Objective
from lanebook_solvers.model.result import Iteration
from lanebook_solvers.model.solution import Solution
from lanebook_solvers.model.tolerances import NO_GAP

Progress = Callable[[Iteration], None]
Watcher = Callable[[float, Callable[[], Solution]], None]
"""Is told the cost of each better plan, and how to get that plan if it is wanted."""

ANY_PLAN = 1e9
"""A gap that the first plan with a bound closes."""


@dataclass(frozen=True)
class Options:
    algorithm: str = "auto"
    time_limit: float = 60.0
    gap: float = 1e-4
    seed: int = 0
    accuracy: float = 0.1


class Run:
    """The "cost" that algorithms lower and record is the objective's value times its sense."""

    def __init__(
        self,
        options: Options,
        progress: Progress | None = None,
        stop: threading.Event | None = None,
        objective: Objective = LEAST_COST,
    ) -> None:
        self.options = options
        self.log: list[Iteration] = []
        self.stop = stop or threading.Event()
        self._objective = objective
        self._endings: tuple[Callable[[], bool], ...] = (self.stop.is_set,)
        self._progress = progress
        self._watcher: Watcher | None = None
        self._thread = threading.current_thread()
        self._started = time.perf_counter()
        self._silent = False
        # One dictionary serves all copies of the run.
        self._best = {"cost": math.inf, "bound": -math.inf}

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        if any(has_ended() for has_ended in self._endings):
            return 0.0
        return max(0.0, self.options.time_limit - self.seconds)

    @property
    def over(self) -> bool:
        return self.seconds_left == 0

    def good_enough(self, cost: float) -> float:
        """The bound that proves a plan of this cost optimal."""
        if not math.isfinite(cost):
            return cost
        return cost - max(self.options.gap, NO_GAP) * abs(cost)

    def record(self, phase: str, action: str, cost: float = math.inf, bound: float = -math.inf) -> None:
        if self._silent:
            return
        best = self._best
        best["cost"] = min(best["cost"], cost)
        best["bound"] = min(max(best["bound"], bound), best["cost"])
        value = self.as_shown(best["cost"])
        step = Iteration(phase, action, value, self.as_shown(best["bound"]), self.seconds, self._objective.figure)
        self.log.append(step)
        # A host may be able to show progress from its own thread only.
        if self._progress and threading.current_thread() is self._thread:
            self._progress(step)

    def as_shown(self, cost: float) -> float | None:
        """In the objective's own sense, and None if unknown. Adding zero turns −0 into 0."""
        return float(self._objective.sense * cost + 0.0) if math.isfinite(cost) else None

    def show(self, cost: float, solution: Callable[[], Solution]) -> None:
        """Tell the watcher, if there is one, of a better plan."""
        if self._watcher:
            self._watcher(cost, solution)

    def forget_best(self) -> None:
        """Start the log's cost and bound afresh, because the model has changed."""
        if not self._silent:
            self._best.update(cost=math.inf, bound=-math.inf)

    def until(self, has_ended: Callable[[], bool]) -> "Run":
        """The same run, but also over once this says so."""
        other = copy.copy(self)
        other._endings = (*self._endings, has_ended)
        return other

    def for_seconds(self, seconds: float) -> "Run":
        other = copy.copy(self)
        other.options = replace(self.options, time_limit=min(self.options.time_limit, self.seconds + seconds))
        return other

    def watched_by(self, watcher: Watcher | None) -> "Run":
        other = copy.copy(self)
        other._watcher = watcher
        return other

    def aside(self, gap: float | None = None) -> "Run":
        """The same clock for a subproblem, whose plans, costs and bounds are not the run's."""
        other = self.watched_by(None)
        other._silent = True
        if gap is not None:
            other.options = replace(self.options, gap=gap)
        return other
