"""The best valid flow of a search on a graph, and the runners-up."""

import math

import numpy as np

from lanebook_solvers.algorithms.concave.pricing import Pricing
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.arrays import Flags, Floats
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.solution import tidy
from lanebook_solvers.model.tolerances import ROUNDING
from lanebook_solvers.program.tables import Loading


class Best(Incumbent):
    def __init__(self, pricing: Pricing, run: Run) -> None:
        super().__init__(run, as_solution=pricing.view.solution)
        self.pricing = pricing
        self._recent: list[tuple[float, Flags]] = []

    @property
    def loading(self) -> Loading | None:
        return None if self.flow is None else Loading.of_flow(self.pricing.view.edge_flow(self.flow))

    def consider(self, flow: Floats, phase: str, action: str | None) -> float:
        """Returns the flow's cost, which is infinite if it breaks a limit that the graph cannot hold."""
        if not self._keeps_loose_limits(flow):
            return math.inf
        cost = self.pricing.total(flow)
        self._recent.append((cost, flow > 0))
        if cost < self.cost - ROUNDING * abs(cost):
            self.offer(flow.copy(), cost, phase, action)
        return cost

    def adopt(self, loading: Loading | None, phase: str, action: str | None) -> None:
        """A plan on the program's edges, as HiGHS gives it."""
        if loading is not None:
            self.consider(self.on_the_graph(loading), phase, action)

    def on_the_graph(self, loading: Loading) -> Floats:
        view = self.pricing.view
        return tidy(view.graph_flow(tidy(loading.flow(len(view.program.edges)))))

    def shared_edges(self, most: int) -> Flags:
        """The edges of the best plan and of the better ones since the last call, up to about `most`."""
        assert self.flow is not None
        edges = self.flow > 0
        for _, used in sorted(self._recent, key=lambda each: each[0]):
            if np.count_nonzero(edges) < most:
                edges = edges | used
        self._recent.clear()
        return edges

    def _keeps_loose_limits(self, flow: Floats) -> bool:
        view = self.pricing.view
        if not len(view.loose):
            return True
        load = view.program.load(view.edge_flow(flow))
        return not view.program.limits.take(view.loose).broken_by(load[view.loose]).any()
