"""The trees of a network whose costs do not depend on quantity: exact ones, a bound, and a search for better ones."""

import math

import numpy as np
from scipy.sparse.csgraph import dijkstra

from lanebook_solvers.algorithms.concave.best import Best
from lanebook_solvers.algorithms.steiner.arborescence import minimum_arborescence
from lanebook_solvers.algorithms.steiner.ascent import dual_ascent
from lanebook_solvers.algorithms.steiner.growing import Grower
from lanebook_solvers.engines.graphs import cheapest_edges, reachable
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, marked, spread, totals
from lanebook_solvers.model.wording import counted
from lanebook_solvers.program.tables import Step

_ASCENTS = 4
_PULL_OF_THE_BOUND = 3
"""In a first tree, an edge's reduced cost counts so many times on top of its weight."""
_GUIDED_SHARE = 0.5
"""So many of the regrowths heed the reduced costs too."""
_HEAT = 0.35
"""The usual rise that a warm spell accepts, as a share of the average edge's weight."""
_SPELL_PER_USER = 3
_REGROWTHS_PER_RESPAN = 2
_EDGES_PER_PLACE = 4

_JUST_PAST_WHOLE = 1e-6
"""A bound that passes a whole number by no more than this may do so only by rounding."""


class SteinerTrees:
    """`edges` are those of the network's graph that may still be in a cheapest tree."""

    def __init__(self, best: Best) -> None:
        self.best = best
        self.pricing = best.pricing
        graph = self.pricing.graph
        self.root = self.pricing.view.root
        self.count = len(graph.demand)
        self.terminals = np.flatnonzero(graph.demand > 0)
        self._random = np.random.default_rng(best.run.options.seed)
        self._steps = 0

        usable = (graph.upper > 0) & (graph.head != self.root) & (graph.tail != graph.head)
        reached = reachable(graph.tail[usable], graph.head[usable], np.array([self.root]), self.count)
        leads_on = reachable(graph.head[usable], graph.tail[usable], self.terminals, self.count)
        self.exist = bool(reached[self.terminals].all())
        self._use(np.flatnonzero(usable & reached[graph.tail] & leads_on[graph.head]))

        # Edges that share a charge may all be in the tree, so for a bound each bears only its part.
        charge = self.pricing.charge
        sharing = np.bincount(charge[self.edges], minlength=len(charge))[charge]
        self._share = self.pricing.fixed / sharing.clip(1)
        self._charges_are_shared = not np.array_equal(self._share, self.pricing.fixed)

        # What the goods cost is the same in every plan.
        prices = graph.cost[(graph.upper > 0) & (graph.cost != 0)]
        price = prices.min() if len(prices) else 0.0
        self._base = self.pricing.view.offset + float(graph.demand[self.terminals].sum() * price)

    def _use(self, edges: Ints) -> None:
        self.edges = edges
        self.tail = self.pricing.graph.tail[edges]
        self.head = self.pricing.graph.head[edges]
        self.weight = self.pricing.fixed[edges]

    def _new_grower(self, among: Flags | None = None) -> Grower:
        return Grower(self.tail, self.head, self.weight, self.count, self.root, self.terminals, among)

    def solve_special_case(self) -> bool:
        """Exactly, if there is one user, or if every place is a user or comes free with one."""
        if not np.array_equal(self._share[self.edges], self.weight):
            return False
        free = self.weight == 0
        covered = reachable(self.tail[free], self.head[free], np.append(self.terminals, self.root), self.count)
        if len(self.terminals) == 1:
            grower = self._new_grower()
            tree = grower.grow(grower.weight)
            edges = grower.edges[tree[tree != NONE]]
            action = "One user: took the shortest path"
        elif covered[self.head].all():
            edges = minimum_arborescence(self.tail, self.head, self.weight, self.count, self.root)
            action = "Every place is a user: took the minimum arborescence, or forest"
        else:
            return False
        self.best.bound = self._base + float(self.weight[edges].sum())
        self._offer(self.edges[edges], action)
        return True

    def bound_and_start(self) -> None:
        best = self.best
        run = best.run
        weights_are_whole = not (self.pricing.fixed % 1).any()
        for attempt in range(_ASCENTS):
            order = self._random.permutation(self.terminals)
            shares = self._share[self.edges]
            bound, reduced = dual_ascent(self.tail, self.head, shares, self.count, self.root, order, run)
            proven = math.ceil(bound - _JUST_PAST_WHOLE) if weights_are_whole else bound
            best.bound = max(best.bound, self._base + proven)
            run.record("Bound", f"Dual ascent on a Steiner tree for {counted(len(order), 'user')}", bound=best.bound)
            grower = self._new_grower()
            self._grower = grower
            tree = grower.grow(grower.weight + _PULL_OF_THE_BOUND * reduced[grower.edges])
            if not attempt or grower.cost(tree) <= self._tree_cost:
                self._keep(tree, "Grew a tree along the arcs that the bound pays for")
            if best.finished:
                return
            self._drop_hopeless_edges(self._base + bound, reduced)

    def improve(self) -> None:
        grower = self._grower
        guide = self._guide if self._random.random() < _GUIDED_SHARE else grower.weight
        tree = grower.regrow(self._tree, guide, self._random)
        self._steps += 1
        if self._steps % _REGROWTHS_PER_RESPAN == 0:
            tree = grower.respan(tree)
        # A slightly dearer tree may be kept, to get out of a local optimum. Such spells alternate with strict ones.
        spell = self._steps // (_SPELL_PER_USER * len(self.terminals))
        heat = _HEAT if spell % 2 else 0.0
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
        # With shared charges, a tree may cost less than its weights add up to.
        if self.best.flow is None or self._base + cost < self.best.cost or self._charges_are_shared:
            self._offer(self._tree_edges, action)
        self._tree = tree
        self._tree_cost = cost

    def _drop_hopeless_edges(self, bound: float, reduced: Floats) -> None:
        """A tree with an edge also has a way to it and on to a terminal, whose reduced costs add to the bound."""
        assert self.best.flow is not None
        lengths = cheapest_edges(self.tail, self.head, reduced, self.count)
        from_root = dijkstra(lengths, indices=[self.root], min_only=True)
        to_terminal = dijkstra(lengths.T, indices=self.terminals, min_only=True)
        least_with_it = bound + from_root[self.tail] + reduced + to_terminal[self.head]
        in_tree = np.isin(self.edges, self._tree_edges)
        in_best_plan = self.best.flow[self.edges] > 0
        kept = (least_with_it < self.best.cost) | in_best_plan | in_tree
        self._use(self.edges[kept])
        self._narrow_the_grower(reduced[kept], in_tree[kept])

    def _narrow_the_grower(self, reduced: Floats, in_tree: Flags) -> None:
        """Growing is quicker on a few edges at each place. The bound and HiGHS still see all."""
        likely = (reduced == 0) | in_tree | self._among_cheapest(self.tail) | self._among_cheapest(self.head)
        grower = self._new_grower(likely)
        self._grower = grower
        self._guide = (self.weight + reduced)[grower.edges]
        # The same tree, in the new grower's numbers.
        tree_edges = np.flatnonzero(in_tree[grower.edges])
        self._tree = spread(grower.head[tree_edges], tree_edges, self.count, NONE)

    def _among_cheapest(self, end: Ints) -> Flags:
        """Whether each edge is among the few cheapest at that end of it, ties included."""
        order = np.lexsort((self.weight, end))
        first = end[order].searchsorted(end)
        last = end[order].searchsorted(end, "right") - 1
        dearest_kept = order[np.minimum(first + _EDGES_PER_PLACE - 1, last)]
        return np.asarray(self.weight <= self.weight[dearest_kept])

    def _offer(self, edges: Ints, action: str) -> None:
        """Each edge of a tree carries the demand below it."""
        graph = self.pricing.graph
        # One more node stands above the root and all that are outside the tree. What reaches it is dropped.
        beyond = self.count
        above = spread(graph.head[edges], graph.tail[edges], self.count + 1, beyond)
        below = np.append(graph.demand.clip(0), 0.0)
        # Each round doubles the number of levels that `below` has gathered, and the steps that `above` takes.
        for _ in range(self.count.bit_length()):
            below = below + totals(above, below, self.count + 1)
            below[beyond] = 0
            above = above[above]
        flow = spread(edges, below[graph.head[edges]], len(graph.tail), 0.0)
        self.best.consider(flow, "Tree", action)
