"""What `auto` runs on a network with fixed charges or curves."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from lanebook_solvers.concave.best import Best
from lanebook_solvers.concave.lozovanu_pasha import Repricing
from lanebook_solvers.concave.pricing import Pricing
from lanebook_solvers.concave.race import race
from lanebook_solvers.concave.tabu import Tabu
from lanebook_solvers.exact import whole_model
from lanebook_solvers.linear.min_cost_flow import min_cost_flow
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome
from lanebook_solvers.prohibitive import bar
from lanebook_solvers.run import Run

_MOST_NODES_FOR_PIVOTS = 3_000
_STEPS_PER_WALK = 60
_REPRICINGS_PER_WALK = 10
_WALKS_PER_MERGE = 200
_REPRICINGS_PER_MERGE = 30
_OWN_STEPS = 10
_MERGE_SIZE = 1.7
_MERGE_NODES = 30


def solve(network: Network, run: Run) -> Outcome:
    best = Best(Pricing(network), run)
    repricing = Repricing(best)
    repricing.start()
    if best.finished:
        return best.outcome
    return race(best, network, _Search(best, repricing).improve, _OWN_STEPS)


class _Search:
    """Walks by pivots, or re-prices a large network. Now and then HiGHS merges the arcs that good plans share."""

    def __init__(self, best: Best, repricing: Repricing) -> None:
        self.best, self.repricing, self._steps = best, repricing, 0
        self.random = np.random.default_rng(best.run.options.seed)

    def improve(self) -> None:
        self._steps += 1
        if self._steps % (_WALKS_PER_MERGE if self._tabu else _REPRICINGS_PER_MERGE) == 0:
            self._merge()
        elif self._tabu:
            self._tabu.walk(_STEPS_PER_WALK)
            # A pivot is rated on the tangents to the curves, so it is blind to the next tier.
            for _ in range(_REPRICINGS_PER_WALK if self.best.pricing.network.curves else 0):
                self._reprice()
        else:
            self._reprice()

    @cached_property
    def _tabu(self) -> Tabu | None:
        best, graph = self.best, self.best.pricing.graph
        assert best.flow is not None
        if len(graph.demand) > _MOST_NODES_FOR_PIVOTS or not (graph.demand > 0).any():
            return None
        slope, _ = best.pricing.tangent(np.arange(len(best.flow)), np.zeros(len(best.flow)))
        potential = min_cost_flow(replace(graph, cost=slope), best.run).potential
        if potential is None:
            return None
        return Tabu(best, best.flow, (slope + potential[graph.tail] - potential[graph.head]).clip(0), self.random)

    def _reprice(self) -> None:
        """Lozovanu and Pasha's rounds again, from the best plan's prices shaken."""
        assert self.best.flow is not None
        pricing = self.best.pricing
        price = self.repricing.lowest.copy()
        used, price[used] = pricing.average(self.best.flow)
        shaken = pricing.linear + (price - pricing.linear) * self.random.lognormal(0, 0.4, len(price))
        self.repricing.rounds(shaken, 8)

    def _merge(self) -> None:
        best, pricing = self.best, self.best.pricing
        assert best.flow is not None
        arcs, shared = pricing.view.arcs, best.shared_edges(int(_MERGE_SIZE * np.count_nonzero(best.flow)))
        costly = (pricing.fixed[arcs] > 0) | (pricing.curve[arcs] >= 0)
        narrowed = bar(pricing.network, np.flatnonzero(costly & ~shared[arcs]))
        effort = whole_model.Effort(node_limit=_MERGE_NODES)
        run = best.run.aside()
        # HiGHS can spend all the time there is at its first node.
        run.options = replace(run.options, time_limit=min(run.options.time_limit, 1.5 * run.seconds))
        merged = whole_model.solve(narrowed, run, best.outcome.solution, effort).solution
        best.adopt(merged, "Search", "Merged the arcs that good plans share")
