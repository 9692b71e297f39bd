"""Tabu search over spanning-tree pivots, rated at the true cost."""

import numpy as np

from lanebook_solvers.algorithms.concave.best import Best
from lanebook_solvers.algorithms.concave.pivots import Pivots, Tree
from lanebook_solvers.model.arrays import Flags, Floats

_STAYS_OUT = 8
_PIVOTS_AT_ONCE = 6
_EDGES_PER_NODE = 11
# Shares of what opening a typical edge costs: the noise on a rating, and the toll for each earlier entry of the edge.
_NOISE = 0.02
_WEAR = 0.06
_KEPT_OF_WEAR = 0.98
_SHORTLIST_NOISE = 0.2


class Tabu:
    """One long walk that takes the best pivot, uphill too. An edge that has left the plan stays out for a while."""

    def __init__(self, best: Best, flow: Floats, reduced: Floats, random: np.random.Generator) -> None:
        """`reduced` is each edge's cost per unit over that of the cheapest way, fixed costs aside."""
        self.best, self.pricing, self.random, self.flow = best, best.pricing, random, flow.copy()
        graph, ceiling, edges = self.pricing.graph, self.pricing.ceiling, np.arange(len(flow))
        self._ends = graph.tail.tolist(), graph.head.tolist()
        self._dust = 1e-11 * float(np.abs(graph.demand).sum() + graph.lower.sum())
        self._opening = np.abs(self.pricing.tangent(edges, np.zeros(len(flow)))[1])
        paid = self._opening[(flow > 0) & (self._opening > 0)]
        self._typical = float(np.median(paid)) if len(paid) else float(self._opening.mean())
        self._burden = self._opening + reduced * np.minimum(ceiling / 2, np.median(graph.demand[graph.demand > 0]))
        self._burden[graph.upper == 0] = np.inf
        self._entered, self._out_until = np.zeros(len(flow)), np.zeros(len(flow))
        self._step = self._centre = 0

    def walk(self, steps: int) -> None:
        """Offers the cheapest flow on the way."""
        pricing, flow = self.pricing, self.flow
        allowed, ranks = self._shortlist(), self._opening * self.random.uniform(0.7, 1.3, (7, len(flow)))
        kept, least = None, np.inf
        self._entered *= _KEPT_OF_WEAR
        for _ in range(steps):
            if self.best.finished:
                break
            self._step += 1
            tree = Tree(pricing, flow, allowed, ranks[self._step % len(ranks)], self._ends, self._dust, self._centre)
            self._centre = tree.centre if self._step % 8 == 1 else self._centre
            self._take_best(tree, tree.pivots())
            if (cost := pricing.total(flow)) < least:
                kept, least = flow.copy(), cost
        if kept is not None:
            self.best.consider(kept, "Search", "Found a cheaper plan by pivots")

    def _shortlist(self) -> Flags:
        """Rating every edge of a dense network is slow. Each walk draws its own list, so that more get a turn."""
        burden = self._burden * self.random.lognormal(0, _SHORTLIST_NOISE, len(self.flow))
        most = min(_EDGES_PER_NODE * len(self.pricing.graph.demand), len(burden) - 1)
        return np.asarray((burden <= np.partition(burden, most)[most]) | (self.flow > 0) | (self._opening == 0))

    def _take_best(self, tree: Tree, pivots: Pivots) -> None:
        """With it go the next best, if they gain and their cycles are apart."""
        edge, graph = pivots.edge, self.pricing.graph
        toll = _WEAR * self._entered[edge] * (pivots.change > 0) - _NOISE * self.random.gumbel(size=len(edge))
        rating = np.where(self._out_until[edge] < self._step, pivots.change + self._typical * toll, np.inf)
        touched = np.zeros(len(self.flow), bool)
        for order, pick in enumerate(rating.argsort()[:_PIVOTS_AT_ONCE].tolist()):
            if rating[pick] >= (0 if order else np.inf):
                break
            cycle, new = tree.push(edge[pick], pivots.sign[pick], pivots.quantity[pick])
            if not touched[cycle].any():
                touched[cycle], self.flow[cycle] = True, new
                at_limit = (new == graph.lower[cycle]) | (new == graph.upper[cycle])
                self._out_until[cycle[at_limit]] = self._step + _STAYS_OUT
                self._entered[edge[pick]] += 1
