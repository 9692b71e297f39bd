"""Tabu search over spanning-tree pivots, rated at the true cost."""

import numpy as np

from lanebook_solvers.algorithms.concave.best import Best
from lanebook_solvers.algorithms.concave.pivots import rated_pivots
from lanebook_solvers.algorithms.concave.tree import SpanningTrees, Tree
from lanebook_solvers.model.arrays import Flags, Floats
from lanebook_solvers.model.tolerances import SUM_ROUNDING

_STAYS_OUT = 8
_PIVOTS_AT_ONCE = 6
_EDGES_PER_NODE = 11
_STEPS_PER_CENTRE = 8

# Shares of what opening a typical edge costs: the noise on a rating, and the toll for each earlier entry of the edge.
_NOISE = 0.02
_WEAR = 0.06
_KEPT_OF_WEAR = 0.98
_SHORTLIST_NOISE = 0.2

# A flow on few edges has many trees, each with other pivots. So many orders of completing it take turns in a walk.
_RANKINGS = 7
_RANK_FACTORS = (0.7, 1.3)


class Tabu:
    """One long walk that takes the best pivot, uphill too. An edge that has left the plan stays out for a while."""

    def __init__(self, best: Best, flow: Floats, reduced: Floats, random: np.random.Generator) -> None:
        """`reduced` is each edge's cost per unit over that of the cheapest way, fixed costs aside."""
        self._best = best
        self._pricing = best.pricing
        self._random = random
        self._flow = flow.copy()
        graph = self._pricing.graph
        volume = float(np.abs(graph.demand).sum() + graph.lower.sum())
        self._trees = SpanningTrees(graph, dust=SUM_ROUNDING * volume)

        _, intercept = self._pricing.tangent(np.arange(len(flow)), np.zeros(len(flow)))
        self._opening = np.abs(intercept)
        paid = self._opening[(flow > 0) & (self._opening > 0)]
        self._typical = float(np.median(paid)) if len(paid) else float(self._opening.mean())
        usual_load = np.minimum(self._pricing.ceiling / 2, np.median(graph.demand[graph.demand > 0]))
        self._burden = self._opening + reduced * usual_load
        """Roughly what using each edge adds to a plan."""
        self._burden[graph.upper == 0] = np.inf

        self._entered = np.zeros(len(flow))
        self._out_until = np.zeros(len(flow))
        self._step = 0
        self._centre = 0

    def walk(self, steps: int) -> None:
        """Offers the cheapest flow on the way."""
        flow = self._flow
        allowed = self._shortlist()
        ranks = self._opening * self._random.uniform(*_RANK_FACTORS, (_RANKINGS, len(flow)))
        cheapest = None
        least_cost = np.inf
        self._entered *= _KEPT_OF_WEAR
        for _ in range(steps):
            if self._best.finished:
                break
            self._step += 1
            tree = self._trees.of(flow, allowed, ranks[self._step % _RANKINGS], self._centre)
            # The tables of a tree's paths grow with its depth.
            if self._step % _STEPS_PER_CENTRE == 1:
                self._centre = tree.centre
            self._take_best_pivots(tree)
            cost = self._pricing.total(flow)
            if cost < least_cost:
                cheapest = flow.copy()
                least_cost = cost
        if cheapest is not None:
            self._best.consider(cheapest, "Search", "Found a cheaper plan by pivots")

    def _shortlist(self) -> Flags:
        """Rating every edge of a dense network is slow. Each walk draws its own list, so that more get a turn."""
        burden = self._burden * self._random.lognormal(0, _SHORTLIST_NOISE, len(self._flow))
        most = min(_EDGES_PER_NODE * len(self._pricing.graph.demand), len(burden) - 1)
        is_light = burden <= np.partition(burden, most)[most]
        return np.asarray(is_light | (self._flow > 0) | (self._opening == 0))

    def _take_best_pivots(self, tree: Tree) -> None:
        """The best, even if it loses. With it go the next best, if they gain and their cycles are apart."""
        graph = self._pricing.graph
        pivots = rated_pivots(tree, self._pricing)
        edge = pivots.edge
        wear = np.where(pivots.change > 0, _WEAR * self._entered[edge], 0.0)
        toll = wear - _NOISE * self._random.gumbel(size=len(edge))
        may_enter = self._out_until[edge] < self._step
        rating = np.where(may_enter, pivots.change + self._typical * toll, np.inf)

        touched = np.zeros(len(self._flow), bool)
        too_dear = np.inf
        for pick in rating.argsort()[:_PIVOTS_AT_ONCE].tolist():
            if rating[pick] >= too_dear:
                break
            too_dear = 0.0
            cycle, new_flow = tree.pushed(edge[pick], pivots.sign[pick], pivots.quantity[pick])
            # A pivot was rated on the flow before this step, so it holds only on edges that have not changed since.
            if touched[cycle].any():
                continue
            touched[cycle] = True
            self._flow[cycle] = new_flow
            at_limit = (new_flow == graph.lower[cycle]) | (new_flow == graph.upper[cycle])
            self._out_until[cycle[at_limit]] = self._step + _STAYS_OUT
            self._entered[edge[pick]] += 1
