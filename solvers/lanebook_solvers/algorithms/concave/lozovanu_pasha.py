"""The algorithm `lozovanu-pasha`: price each arc at its average cost, solve the linear problem, and repeat.

See docs/methods/flows.md for where this leaves the printed steps.
"""

import math
from dataclasses import replace

from lanebook_solvers.algorithms.concave.best import Best
from lanebook_solvers.algorithms.concave.pricing import Pricing, unsuitable_charges
from lanebook_solvers.algorithms.flow.expansion import expanded
from lanebook_solvers.algorithms.flow.min_cost_flow import Flow, min_cost_flow
from lanebook_solvers.algorithms.linear import solve_linear
from lanebook_solvers.engines.lemon import WarmSimplex
from lanebook_solvers.model.arrays import Floats, Ints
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
    """The paper's rounds. If `logged`, each has a line in the log, and otherwise only those that find a better plan."""

    def __init__(self, best: Best) -> None:
        self._best = best
        self._pricing = best.pricing
        self._simplex = WarmSimplex()
        self.lowest = self._pricing.least_average()

    def start(self, *, logged: bool = False) -> None:
        """From each arc's average cost at its largest useful flow, which also gives a bound."""
        best = self._best
        first = self._solve(self.lowest)
        best.prove(first.bound + self._pricing.view.offset)
        if first.flow is not None:
            best.run.record("Bound", "Priced each arc at the least that it can cost per unit", bound=best.bound)
            self.rounds(self.lowest.copy(), _MOST_ROUNDS, logged=logged)

    def rounds(self, price: Floats, most: int, *, logged: bool = False) -> None:
        """Until a flow repeats. An unused arc keeps its last price."""
        action = None if logged else "Re-priced the arcs at their average costs"
        seen = set[int]()
        for number in range(1, most + 1):
            if self._best.finished:
                break
            flow = self._solve(price).flow  # Step 3
            if flow is None or (key := hash(flow.tobytes())) in seen:
                break
            seen.add(key)
            cost = self._best.consider(flow, "Rounds", action)
            used, average = self._pricing.average(flow)  # Step 2
            price[used] = average
            if logged:
                self._log_round(number, used, cost)

    def _log_round(self, number: int, used: Ints, cost: float) -> None:
        worth = f"true cost {amount(round(cost, 6))}" if cost < math.inf else "but it breaks a shared limit"
        arcs = counted(int(self._pricing.is_journey[used].sum()), "arc")
        self._best.run.record("Rounds", f"Round {number}: a flow on {arcs}, {worth}", cost)

    def _solve(self, price: Floats) -> Flow:
        return min_cost_flow(replace(self._pricing.graph, cost=price), self._best.run, self._simplex)
