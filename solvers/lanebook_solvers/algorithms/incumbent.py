"""The best plan and the best bound of a search."""

import math
from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.solution import Solution

_Flow = TypeVar("_Flow")


class BestSoFar(Generic[_Flow]):
    """`flow` is in the search's own form. Starting with a finite `cost` asks only for plans that beat that cost."""

    def __init__(
        self, run: Run, cost: float = math.inf, as_solution: Callable[[_Flow], Solution] | None = None
    ) -> None:
        """Without `as_solution`, the search is for a subproblem, whose plans are not shown to the run."""
        self.run = run
        self.flow: _Flow | None = None
        self.cost = cost
        self.bound = -math.inf
        self._as_solution = as_solution

    @property
    def target(self) -> float:
        """The bound at which the search may stop."""
        return self.run.good_enough(self.cost)

    @property
    def finished(self) -> bool:
        return self.bound >= self.target or self.run.over

    @property
    def found(self) -> Found:
        assert self._as_solution is not None
        return Found(None if self.flow is None else self._as_solution(self.flow), min(self.bound, self.cost))

    def offer(self, flow: _Flow, cost: float, phase: str, action: str | None) -> bool:
        """The flow is kept, and must not be changed afterwards. Without an action, nothing is logged."""
        if cost >= self.cost:
            return False
        self.flow = flow
        self.cost = cost
        if action:
            self.run.record(phase, action, cost, self.bound)
        if self._as_solution:
            self.run.show(cost, partial(self._as_solution, flow))
        return True

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.cost))


Incumbent = BestSoFar[Floats]
