"""What `auto` runs on a network with fixed charges or curves."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from lanebook_solvers.algorithms.concave.best import Best
from lanebook_solvers.algorithms.concave.lozovanu_pasha import Repricing
from lanebook_solvers.algorithms.concave.pricing import Pricing, unsuitable_charges
from lanebook_solvers.algorithms.concave.race import race
from lanebook_solvers.algorithms.concave.tabu import Tabu
from lanebook_solvers.algorithms.flow.expansion import expanded
from lanebook_solvers.algorithms.flow.min_cost_flow import min_cost_flow
from lanebook_solvers.algorithms.mip.exact import Effort, solve_among
from lanebook_solvers.model.arrays import NONE
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import loading_of
from lanebook_solvers.program.rules import ARC_FIXED_COSTS, CURVES

_MOST_NODES_FOR_PIVOTS = 3_000
_STEPS_PER_WALK = 60
_REPRICINGS_PER_WALK = 10
_WALKS_PER_MERGE = 200
_REPRICINGS_PER_MERGE = 30
_ROUNDS_PER_REPRICING = 8
_SHAKE = 0.4
"""The spread of the logarithm of the random factor on each charge."""
_OWN_STEPS = 10
_MERGE_SIZE = 1.7
"""How many edges HiGHS may choose from, for each one in the best plan."""
_MERGE_NODES = 30
_MERGE_TIME = 0.5
"""As a share of the time so far. HiGHS can spend all the time there is at its first node."""


def objection(instance: Instance) -> str | None:
    if instance.applying.isdisjoint({ARC_FIXED_COSTS, CURVES}):
        return "a network with no charges on its arcs"
    return unsuitable_charges(instance)


def solve(instance: Instance, run: Run) -> Found:
    program = expanded(instance, run)
    best = Best(Pricing(program), run)
    if instance.known and instance.known.solution:
        best.adopt(loading_of(program, instance.known.solution), "Search", None)
        best.prove(instance.known.bound)
    repricing = Repricing(best)
    repricing.start()
    if best.finished:
        return best.found
    every_edge = np.ones(len(program.edges), bool)
    return race(best, every_edge, _Improver(best, repricing).improve, _OWN_STEPS)


class _Improver:
    """Walks by pivots, or re-prices a large network. Now and then HiGHS merges the arcs that good plans share."""

    def __init__(self, best: Best, repricing: Repricing) -> None:
        self.best = best
        self.repricing = repricing
        self._steps = 0
        self.random = np.random.default_rng(best.run.options.seed)

    def improve(self) -> None:
        self._steps += 1
        steps_per_merge = _WALKS_PER_MERGE if self._tabu else _REPRICINGS_PER_MERGE
        if self._steps % steps_per_merge == 0:
            self._merge()
        elif self._tabu:
            self._tabu.walk(_STEPS_PER_WALK)
            # A pivot is rated on the tangents to the curves, so it is blind to the next tier.
            if self.best.pricing.curves:
                for _ in range(_REPRICINGS_PER_WALK):
                    self._reprice()
        else:
            self._reprice()

    @cached_property
    def _tabu(self) -> Tabu | None:
        best = self.best
        graph = best.pricing.graph
        assert best.flow is not None
        if len(graph.demand) > _MOST_NODES_FOR_PIVOTS or not (graph.demand > 0).any():
            return None
        slope, _ = best.pricing.tangent(np.arange(len(best.flow)), np.zeros(len(best.flow)))
        potential = min_cost_flow(replace(graph, cost=slope), best.run).potential
        if potential is None:
            return None
        reduced = slope + potential[graph.tail] - potential[graph.head]
        return Tabu(best, best.flow, reduced.clip(0), self.random)

    def _reprice(self) -> None:
        """Lozovanu and Pasha's rounds again, from the best plan's prices shaken."""
        assert self.best.flow is not None
        pricing = self.best.pricing
        price = self.repricing.lowest.copy()
        used, average = pricing.average(self.best.flow)
        price[used] = average
        charge = price - pricing.linear
        shaken = pricing.linear + charge * self.random.lognormal(0, _SHAKE, len(price))
        self.repricing.rounds(shaken, _ROUNDS_PER_REPRICING)

    def _merge(self) -> None:
        best = self.best
        pricing = best.pricing
        assert best.flow is not None
        program = pricing.view.program
        shared = best.shared_edges(int(_MERGE_SIZE * np.count_nonzero(best.flow)))
        is_costly = pricing.is_journey & ((pricing.fixed > 0) | (pricing.curve != NONE))
        usable = (shared | ~is_costly)[: len(program.edges)]
        run = best.run.aside().for_seconds(_MERGE_TIME * best.run.seconds)
        merged = solve_among(program, usable, run, best.loading, Effort(node_limit=_MERGE_NODES))
        best.adopt(merged.loading, "Search", "Merged the arcs that good plans share")
