"""The best plan and the best bound of a search."""

import math

from lanebook_solvers.arrays import Floats
from lanebook_solvers.run import Run


class Incumbent:
    """Starting with a finite `cost` and no plan asks only for plans that beat that cost."""

    def __init__(self, run: Run, cost: float = math.inf) -> None:
        self.run, self.cost, self.bound = run, cost, -math.inf
        self.flow: Floats | None = None
        self.prices: Floats | None = None

    @property
    def target(self) -> float:
        """The bound at which the search may stop."""
        return self.run.good_enough(self.cost)

    @property
    def finished(self) -> bool:
        return self.bound >= self.target or self.run.over

    def offer(self, flow: Floats, cost: float, phase: str, action: str) -> bool:
        if cost >= self.cost:
            return False
        self.flow, self.cost = flow, cost
        self.run.record(phase, action, cost, self.bound)
        return True

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.cost))
