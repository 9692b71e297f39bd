"""Steiner trees grown by shortest paths, and improved by cutting a part out and growing it again."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from lanebook_solvers.algorithms.steiner.arborescence import minimum_arborescence
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, marked, spread

_NOISE = 0.35
_SEARCHES_PER_TREE = 60
"""Of many waiting terminals, one in so many joins after each search for shortest paths."""

# A cut takes out a node, 2 to 5 of its neighbours, and 1 to 3 rings of the junctions around those.
_SPOKES = range(2, 6)
_RINGS = range(1, 4)
_LURE = 0.6
"""The spokes count as so much of their length, to draw the new tree through the cut's centre."""


class Grower:
    """Works on the cheapest of parallel edges. A tree is an array that gives each node's edge in, or NONE."""

    def __init__(
        self, tail: Ints, head: Ints, weight: Floats, count: int, root: int, terminals: Ints, among: Flags | None = None
    ) -> None:
        order = np.lexsort((weight, head, tail))
        if among is not None:
            order = order[among[order]]
        keys = (tail * count + head)[order]
        is_cheapest = np.diff(keys, prepend=-1) > 0
        self._keys = keys[is_cheapest]
        self.edges = order[is_cheapest]
        """The caller's number for each edge here."""
        self.tail = tail[self.edges]
        self.head = head[self.edges]
        self.weight = weight[self.edges]
        self.count = count
        self.root = root
        self.terminals = terminals
        self._is_terminal = marked(terminals, count)
        starts = self.tail.searchsorted(np.arange(count + 1)).astype(np.int32)
        self._graph: Any = csr_array((self.weight.copy(), self.head.astype(np.int32), starts), shape=(count, count))

        back = self._edges_between(self.head, self.tail).clip(max=len(self.edges) - 1)
        leads_back = (self.tail[back] == self.head) & (self.head[back] == self.tail)
        self._mirror = np.where(leads_back & (self.weight[back] == self.weight), back, np.arange(len(back)))
        """The edge that leads back at the same weight, or else the edge itself."""

    def cost(self, tree: Ints) -> float:
        return float(self.weight[tree[tree != NONE]].sum())

    def grow(self, length: Floats) -> Ints:
        """Join the nearest terminal to the tree, again and again. Those that then cost nothing more come with it."""
        tree = np.full(self.count, NONE)
        self._graph.data[:] = length
        joined = np.zeros(self.count, bool)
        joined[self.root] = True
        while len(waiting := self.terminals[~joined[self.terminals]]):
            distance, before, _ = dijkstra(
                self._graph, indices=joined.nonzero()[0], min_only=True, return_predecessors=True
            )
            nearest = waiting[distance[waiting].argsort()]
            equally_near = int((distance[nearest] <= distance[nearest[0]]).sum())
            joining = max(equally_near, 1 + len(waiting) // _SEARCHES_PER_TREE)
            above = before.tolist()
            nodes = []
            for node in nearest[:joining].tolist():
                while not joined[node]:
                    joined[node] = True
                    nodes.append(node)
                    node = above[node]
            tree[nodes] = self._edges_between(before[nodes].astype(np.intp), np.array(nodes, np.intp))
        return tree

    def regrow(self, tree: Ints, guide: Floats, random: np.random.Generator) -> Ints:
        """Cut the tree near a random node. What is left is free to use, and either way round if it is two-way."""
        used = tree[tree != NONE]
        length = guide * random.uniform(1 - _NOISE, 1 + _NOISE, len(guide))
        leads_into_tree = tree[self.head] != NONE
        centre = int(self.tail[random.choice(np.flatnonzero(leads_into_tree))])
        spokes = np.flatnonzero(leads_into_tree & (self.tail == centre))
        spoke_count = random.integers(_SPOKES.start, _SPOKES.stop)
        spokes = spokes[length[spokes].argsort()[:spoke_count]]

        is_cut = marked(np.append(self.head[spokes], centre), self.count)
        for _ in range(random.integers(_RINGS.start, _RINGS.stop)):
            touching = used[self._touch(used, is_cut)]
            ends = np.append(self.tail[touching], self.head[touching])
            is_junction = ~self._is_terminal[ends] & (ends != self.root)
            is_cut[ends[is_junction]] = True
        kept = self._without_stubs(used[~self._touch(used, is_cut)])

        length[spokes] *= _LURE
        length[self._mirror[spokes]] *= _LURE
        length[kept] = 0
        length[self._mirror[kept]] = 0
        return self.grow(length)

    def respan(self, tree: Ints) -> Ints:
        """The cheapest way to join the tree's own nodes, less the junctions that then lead nowhere."""
        inside = tree != NONE
        inside[self.root] = True
        edges = np.flatnonzero(inside[self.tail] & inside[self.head])
        chosen = minimum_arborescence(self.tail[edges], self.head[edges], self.weight[edges], self.count, self.root)
        kept = self._without_stubs(edges[chosen])
        return spread(self.head[kept], kept, self.count, NONE)

    def _edges_between(self, tail: Ints, head: Ints) -> Ints:
        """Where there is no such edge, the place where it would stand."""
        return self._keys.searchsorted(tail * self.count + head)

    def _touch(self, edges: Ints, nodes: Flags) -> Flags:
        return nodes[self.tail[edges]] | nodes[self.head[edges]]

    def _without_stubs(self, edges: Ints) -> Ints:
        while True:
            degree = np.bincount(np.append(self.tail[edges], self.head[edges]), minlength=self.count)
            loose = (degree == 1) & ~self._is_terminal
            loose[self.root] = False
            stubs = self._touch(edges, loose)
            if not stubs.any():
                return edges
            edges = edges[~stubs]
