"""The algorithm `lozovanu-pasha`: price each arc at its average cost, solve the linear problem, and repeat.

See docs/concave-costs.md for where this leaves the printed steps.
"""

import math
from dataclasses import replace

from lanebook_solvers.algorithms.concave.best import Best
from lanebook_solvers.algorithms.concave.pricing import Pricing, unsuitable_charges
from lanebook_solvers.algorithms.flow.expansion import expanded
from lanebook_solvers.algorithms.flow.min_cost_flow import Flow, min_cost_flow
from lanebook_solvers.algorithms.linear import solve_linear
from lanebook_solvers.engines.lemon import WarmSimplex
from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import amount, counted
from lanebook_solvers.program.instance import Instance

_MOST_ROUNDS = 200

objection = unsuitable_charges


def solve(instance: Instance, run: Run) -> Found:
    best = Best(Pricing(expanded(instance, run)), run)
    Repricing(best).start(logged=True)
    if best.flow is None and not best.finished:
        # Every round broke a limit outside the flow graph, or rounded quantities did not fit. HiGHS copes with both.
        reached = solve_linear(best.pricing.underestimate(), run.aside())
        best.prove(reached.bound)
        best.adopt(reached.loading, "Rounds", "Solved the first round again in HiGHS, to keep every limit exactly")
    return best.found


class Repricing:
    def __init__(self, best: Best) -> None:
        self.best, self.pricing, self._simplex = best, best.pricing, WarmSimplex()
        self.lowest = self.pricing.least_average()

    def start(self, *, logged: bool = False) -> None:
        """From each arc's average cost at its largest useful flow, which also gives a bound."""
        best, first = self.best, self._solve(self.lowest)
        best.prove(first.bound + self.pricing.view.offset)
        if first.flow is not None:
            best.run.record("Bound", "Priced each arc at the least that it can cost per unit", bound=best.bound)
            self.rounds(self.lowest.copy(), _MOST_ROUNDS, logged=logged)

    def rounds(self, price: Floats, most: int, *, logged: bool = False) -> None:
        """Until a flow repeats. An unused arc keeps its last price."""
        best, seen = self.best, set[int]()
        for number in range(1, most + 1):
            flow = None if best.finished else self._solve(price).flow  # Step 3
            if flow is None or (key := hash(flow.tobytes())) in seen:
                break
            seen.add(key)
            cost = best.consider(flow, "Rounds", None if logged else "Re-priced the arcs at their average costs")
            used, price[used] = self.pricing.average(flow)  # Step 2
            if logged:
                worth = f"true cost {amount(round(cost, 6))}" if cost < math.inf else "but it breaks a shared limit"
                arcs = counted(int(self.pricing.is_journey[used].sum()), "arc")
                best.run.record("Rounds", f"Round {number}: a flow on {arcs}, {worth}", cost)

    def _solve(self, price: Floats) -> Flow:
        return min_cost_flow(replace(self.pricing.graph, cost=price), self.best.run, self._simplex)
