"""The best design so far, which both cores may improve."""

import threading

from lanebook_solvers.algorithms.incumbent import BestSoFar
from lanebook_solvers.algorithms.location.problem import Blueprint
from lanebook_solvers.algorithms.location.view import SitingView
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import ROUNDING
from lanebook_solvers.model.wording import listed


class BestDesign(BestSoFar[Blueprint]):
    def __init__(self, view: SitingView, run: Run) -> None:
        super().__init__(run, as_solution=view.solution)
        self._view = view
        self._lock = threading.Lock()

    def offer_design(self, plan: Blueprint, phase: str, action: str) -> bool:
        cost = self._view.problem.cost_of(plan)
        with self._lock:
            if cost > self.cost - ROUNDING * abs(cost):
                return False
            return self.offer(plan, cost, phase, self._change_of_sites(plan) or action)

    def prove(self, bound: float) -> None:
        with self._lock:
            super().prove(bound)

    def _change_of_sites(self, plan: Blueprint) -> str:
        before = plan.is_open & False if self.flow is None else self.flow.is_open
        opened = self._view.names(plan.is_open & ~before)
        closed = self._view.names(before & ~plan.is_open)
        changes = [f"{verb} {listed(names)}" for verb, names in (("opened", opened), ("closed", closed)) if names]
        text = "; ".join(changes)
        return text[:1].upper() + text[1:]
