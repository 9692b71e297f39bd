"""The clock, the stopping rule and the log of one solve."""

import copy
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from lanebook_solvers.plan import NO_GAP, Iteration

Progress = Callable[[Iteration], None]


@dataclass(frozen=True)
class Options:
    algorithm: str = "auto"
    time_limit: float = 60.0
    gap: float = 1e-4
    seed: int = 0


class Run:
    """Algorithms share out their effort by counts, never by the clock, so a run that ends in time is repeatable."""

    def __init__(self, options: Options, progress: Progress | None = None, stop: threading.Event | None = None) -> None:
        self.options = options
        self.log: list[Iteration] = []
        self.stop = stop or threading.Event()
        self._progress = progress
        self._started = time.perf_counter()
        self._silent = False
        self._cost, self._bound = math.inf, -math.inf

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.stop.is_set() else max(0.0, self.options.time_limit - self.seconds)

    @property
    def over(self) -> bool:
        return self.seconds_left == 0

    def good_enough(self, cost: float) -> float:
        """The bound that proves a plan of this cost optimal."""
        return cost - max(self.options.gap, NO_GAP) * abs(cost) if math.isfinite(cost) else cost

    def record(self, phase: str, action: str, cost: float = math.inf, bound: float = -math.inf) -> None:
        if self._silent:
            return
        self._cost = min(self._cost, cost)
        self._bound = min(max(self._bound, bound), self._cost)
        self.log.append(Iteration(phase, action, _known(self._cost), _known(self._bound), self.seconds))
        if self._progress:
            self._progress(self.log[-1])

    def forget_best(self) -> None:
        """Start the log's cost and bound afresh, because the model has changed."""
        self._cost, self._bound = math.inf, -math.inf

    def aside(self, gap: float | None = None) -> "Run":
        """The same clock for a subproblem, whose costs and bounds do not belong in the log."""
        other = copy.copy(self)
        other._silent = True
        other.options = self.options if gap is None else replace(self.options, gap=gap)
        return other


def _known(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
