"""The algorithm `steiner`: a shortest path, a minimum arborescence or a directed Steiner tree, as the data require."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra

from lanebook_solvers.algorithms.concave.best import Best
from lanebook_solvers.algorithms.concave.pricing import Pricing
from lanebook_solvers.algorithms.concave.race import race
from lanebook_solvers.algorithms.flow.expansion import expanded
from lanebook_solvers.algorithms.mip.following import MOST_COLUMNS
from lanebook_solvers.algorithms.steiner import recognition
from lanebook_solvers.algorithms.steiner.arborescence import minimum_arborescence
from lanebook_solvers.algorithms.steiner.ascent import dual_ascent
from lanebook_solvers.algorithms.steiner.growing import Grower
from lanebook_solvers.engines.graphs import cheapest_edges, reachable
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, marked, spread, totals
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import counted
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.tables import Step

_ASCENTS = 4
_HEAT = 0.35
_SPELL_PER_USER = 3
_REGROWTHS_PER_RESPAN = 2
_EDGES_PER_PLACE = 4
_REGROWTHS_PER_USER = 25
_FIRST_REGROWTHS = 60
_OWN_REGROWTHS = 500


@dataclass(frozen=True)
class TreeSearch:
    """A large tree gets a set number of attempts, unless the search is to go on `to_the_limit` of time."""

    to_the_limit: bool

    def objection(self, instance: Instance) -> str | None:
        return recognition.objection(instance)

    def solve(self, instance: Instance, run: Run) -> Found:
        best = Best(Pricing(expanded(recognition.with_users_split(instance), run)), run)
        trees = _Trees(best)
        if not trees.reached[trees.terminals].all():
            return Found(None, math.inf)
        if trees.solve_special_case():
            return best.found
        trees.bound_and_start()
        will_race = self.to_the_limit or len(trees.terminals) * len(trees.edges) <= MOST_COLUMNS
        for _ in range(_FIRST_REGROWTHS if will_race else _REGROWTHS_PER_USER * len(trees.terminals)):
            if not best.finished:
                trees.improve()
        if best.finished or not will_race:
            return best.found
        return race(best, trees.usable_edges(), trees.improve, _OWN_REGROWTHS)


class _Trees:
    """`edges` are those of the network's graph that may still be in a cheapest tree."""

    def __init__(self, best: Best) -> None:
        self.best, self.pricing = best, best.pricing
        graph, self.root = self.pricing.graph, self.pricing.view.root
        self.count, self.terminals = len(graph.demand), np.flatnonzero(graph.demand > 0)
        usable = (graph.upper > 0) & (graph.head != self.root) & (graph.tail != graph.head)
        self.reached = reachable(graph.tail[usable], graph.head[usable], np.array([self.root]), self.count)
        leads_on = reachable(graph.head[usable], graph.tail[usable], self.terminals, self.count)
        self._use(np.flatnonzero(usable & self.reached[graph.tail] & leads_on[graph.head]))
        sharing = np.bincount(self.pricing.charge[self.edges], minlength=len(usable))[self.pricing.charge]
        # Edges that share a charge may all be in the tree, so for a bound each bears only its part.
        self._share = self.pricing.fixed / sharing.clip(1)
        self._charges_are_shared = not np.array_equal(self._share, self.pricing.fixed)
        # What the goods cost is the same in every plan.
        prices = graph.cost[(graph.upper > 0) & (graph.cost != 0)]
        price = prices.min() if len(prices) else 0.0
        self._base = self.pricing.view.offset + float(graph.demand[self.terminals].sum() * price)
        self._random, self._steps = np.random.default_rng(best.run.options.seed), 0

    def _use(self, edges: Ints) -> None:
        graph = self.pricing.graph
        self.edges, self.tail, self.head, self.weight = (
            edges,
            graph.tail[edges],
            graph.head[edges],
            self.pricing.fixed[edges],
        )

    def solve_special_case(self) -> bool:
        """Exactly, if there is one user, or if every place is a user or comes free with one."""
        if not np.array_equal(self._share[self.edges], self.weight):
            return False
        free = self.weight == 0
        covered = reachable(self.tail[free], self.head[free], np.append(self.terminals, self.root), self.count)
        if len(self.terminals) == 1:
            grower = Grower(self.tail, self.head, self.weight, self.count, self.root, self.terminals)
            tree = grower.grow(grower.weight)
            edges, action = grower.edges[tree[tree != NONE]], "One user: took the shortest path"
        elif covered[self.head].all():
            edges = minimum_arborescence(self.tail, self.head, self.weight, self.count, self.root)
            action = "Every place is a user: took the minimum arborescence, or forest"
        else:
            return False
        self.best.bound = self._base + float(self.weight[edges].sum())
        self._offer(self.edges[edges], action)
        return True

    def bound_and_start(self) -> None:
        best, run = self.best, self.best.run
        whole = not (self.pricing.fixed % 1).any()
        for attempt in range(_ASCENTS):
            order = self._random.permutation(self.terminals)
            bound, reduced = dual_ascent(
                self.tail, self.head, self._share[self.edges], self.count, self.root, order, run
            )
            best.bound = max(best.bound, self._base + (math.ceil(bound - 1e-6) if whole else bound))
            run.record("Bound", f"Dual ascent on a Steiner tree for {counted(len(order), 'user')}", bound=best.bound)
            self._grower = grower = Grower(self.tail, self.head, self.weight, self.count, self.root, self.terminals)
            tree = grower.grow(grower.weight + 3 * reduced[grower.edges])
            if not attempt or grower.cost(tree) <= self._tree_cost:
                self._keep(tree, "Grew a tree along the arcs that the bound pays for")
            if best.finished:
                return
            self._drop_hopeless_edges(self._base + bound, reduced)

    def improve(self) -> None:
        grower = self._grower
        tree = grower.regrow(self._tree, self._guide if self._random.random() < 0.5 else grower.weight, self._random)
        self._steps += 1
        if self._steps % _REGROWTHS_PER_RESPAN == 0:
            tree = grower.respan(tree)
        # A slightly dearer tree may be kept, to get out of a local optimum. Such spells alternate with strict ones.
        heat = _HEAT * (self._steps // (_SPELL_PER_USER * len(self.terminals)) % 2)
        slack = heat * self._tree_cost / len(self._tree_edges) * self._random.exponential()
        if grower.cost(tree) <= self._tree_cost + slack:
            self._keep(tree, "Cut out a part of the tree, and grew it again")

    def usable_edges(self) -> Flags:
        """Of the program."""
        edges = self.pricing.view.program.edges
        is_kept = marked(self.edges, len(self.pricing.fixed))[: len(edges)]
        return np.asarray(is_kept | (edges.step != Step.JOURNEY))

    def _keep(self, tree: Ints, action: str) -> None:
        cost = self._grower.cost(tree)
        self._tree_edges = self.edges[self._grower.edges[tree[tree != NONE]]]
        if self.best.flow is None or self._base + cost < self.best.cost or self._charges_are_shared:
            self._offer(self._tree_edges, action)
        self._tree, self._tree_cost = tree, cost

    def _drop_hopeless_edges(self, bound: float, reduced: Floats) -> None:
        """A tree with an edge also has a way to it and on to a terminal, whose reduced costs add to the bound."""
        assert self.best.flow is not None
        lengths = cheapest_edges(self.tail, self.head, reduced, self.count)
        least = bound + dijkstra(lengths, indices=[self.root], min_only=True)[self.tail] + reduced
        least += dijkstra(lengths.T, indices=self.terminals, min_only=True)[self.head]
        kept = (least < self.best.cost) | (self.best.flow[self.edges] > 0) | np.isin(self.edges, self._tree_edges)
        guide = spread(self.edges, self.weight + reduced, len(self._share), 0.0)
        self._use(self.edges[kept])
        # Growing is quicker on a few edges at each place. The bound and HiGHS still see all.
        likely = (reduced[kept] == 0) | np.isin(self.edges, self._tree_edges)
        likely |= self._among_cheapest(self.tail) | self._among_cheapest(self.head)
        self._grower = grower = Grower(self.tail, self.head, self.weight, self.count, self.root, self.terminals, likely)
        self._guide = guide[self.edges[grower.edges]]
        in_tree = np.flatnonzero(np.isin(self.edges[grower.edges], self._tree_edges))
        self._tree = spread(grower.head[in_tree], in_tree, self.count, NONE)

    def _among_cheapest(self, end: Ints) -> Flags:
        order = np.lexsort((self.weight, end))
        first, last = end[order].searchsorted(end), end[order].searchsorted(end, "right") - 1
        return np.asarray(self.weight <= self.weight[order[np.minimum(first + _EDGES_PER_PLACE - 1, last)]])

    def _offer(self, edges: Ints, action: str) -> None:
        """Each edge of a tree carries the demand below it."""
        graph = self.pricing.graph
        above = spread(graph.head[edges], graph.tail[edges], self.count + 1, self.count)
        below = np.append(graph.demand.clip(0), 0.0)
        for _ in range(self.count.bit_length()):
            below, above = below + totals(above, below, self.count + 1), above[above]
            below[-1] = 0
        self.best.consider(spread(edges, below[graph.head[edges]], len(graph.tail), 0.0), "Tree", action)
