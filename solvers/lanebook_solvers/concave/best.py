"""The best valid flow of a search, its bound, and the runners-up."""

import math

import numpy as np

from lanebook_solvers.arrays import Flags, Floats
from lanebook_solvers.concave.pricing import Pricing
from lanebook_solvers.linear.network_simplex import keeps_side_rules
from lanebook_solvers.plan import Outcome, Solution
from lanebook_solvers.run import Run


class Best:
    def __init__(self, pricing: Pricing, run: Run) -> None:
        self.pricing, self.run = pricing, run
        self.flow: Floats | None = None
        self.cost, self.bound = math.inf, -math.inf
        self._recent: list[tuple[float, Flags]] = []

    @property
    def finished(self) -> bool:
        return self.bound >= self.run.good_enough(self.cost) or self.run.over

    @property
    def outcome(self) -> Outcome:
        return Outcome(None if self.flow is None else self.pricing.view.solution(self.flow), min(self.bound, self.cost))

    def offer(self, flow: Floats, phase: str, action: str | None) -> float:
        """Returns the flow's cost, which is infinite if it breaks a rule that the graph cannot hold."""
        if not self._is_valid(self.pricing.view.solution(flow)):
            return math.inf
        cost = self.pricing.total(flow)
        self._recent.append((cost, flow > 0))
        if cost < self.cost - 1e-12 * abs(cost):
            self.flow, self.cost = flow.copy(), cost
            if action:
                self.run.record(phase, action, cost, self.bound)
        return cost

    def adopt(self, solution: Solution | None, phase: str, action: str | None) -> None:
        if solution is not None:
            self.offer(self.pricing.flow_of(solution.tidied()), phase, action)

    def shared_edges(self, most: int) -> Flags:
        """The edges of the best plan and of the better ones since the last call, up to about `most`."""
        assert self.flow is not None
        edges = self.flow > 0
        for _, used in sorted(self._recent, key=lambda each: each[0]):
            if np.count_nonzero(edges) < most:
                edges = edges | used
        self._recent.clear()
        return edges

    def _is_valid(self, solution: Solution) -> bool:
        network = self.pricing.network
        sources = network.sources
        if (sources.optional & (sources.minimum > 0)).any():
            origin = network.origin[sources.place]
            if (np.isin(origin, origin[solution.supply > 0]) & (solution.supply < sources.minimum * (1 - 1e-9))).any():
                return False
        return keeps_side_rules(network, solution)
