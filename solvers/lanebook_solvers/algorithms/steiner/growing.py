"""Steiner trees grown by shortest paths, and improved by cutting a part out and growing it again."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from lanebook_solvers.algorithms.steiner.arborescence import minimum_arborescence
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, spread

_NOISE = 0.35


class Grower:
    """Works on the cheapest of parallel edges. A tree is an array that gives each node's edge in, or NONE."""

    def __init__(
        self, tail: Ints, head: Ints, weight: Floats, count: int, root: int, terminals: Ints, among: Flags | None = None
    ) -> None:
        order = np.lexsort((weight, head, tail))
        order = order if among is None else order[among[order]]
        keys = (tail * count + head)[order]
        self.edges, self._keys = order[np.diff(keys, prepend=-1) > 0], np.unique(keys)
        self.tail, self.head, self.weight = tail[self.edges], head[self.edges], weight[self.edges]
        self.count, self.root, self.terminals = count, root, terminals
        starts = self.tail.searchsorted(np.arange(count + 1)).astype(np.int32)
        self._graph: Any = csr_array((self.weight.copy(), self.head.astype(np.int32), starts), shape=(count, count))
        back = self._keys.searchsorted(self.head * count + self.tail).clip(max=len(self.edges) - 1)
        symmetric = (self._keys[back] == self.head * count + self.tail) & (self.weight[back] == self.weight)
        self._mirror = np.where(symmetric, back, np.arange(len(back)))
        self._is_terminal = spread(terminals, True, count, False)

    def cost(self, tree: Ints) -> float:
        return float(self.weight[tree[tree != NONE]].sum())

    def grow(self, length: Floats, tree: Ints | None = None) -> Ints:
        """Join the nearest terminal to the tree, again and again. Those that then cost nothing more come with it."""
        tree = np.full(self.count, NONE) if tree is None else tree
        self._graph.data[:] = length
        joined = tree != NONE
        joined[self.root] = True
        while len(waiting := self.terminals[~joined[self.terminals]]):
            distance, before, _ = dijkstra(
                self._graph, indices=joined.nonzero()[0], min_only=True, return_predecessors=True
            )
            nearest = waiting[distance[waiting].argsort()]
            nodes, above = [], before.tolist()
            for node in nearest[
                : max(1 + len(waiting) // 60, int((distance[nearest] <= distance[nearest[0]]).sum()))
            ].tolist():
                while not joined[node]:
                    joined[node] = True
                    nodes.append(node)
                    node = above[node]
            tree[nodes] = self._keys.searchsorted(before[nodes].astype(np.intp) * self.count + nodes)
        return tree

    def regrow(self, tree: Ints, guide: Floats, random: np.random.Generator) -> Ints:
        """Cut the tree near a random node. What is left is free to use, and either way round if it is two-way."""
        used = tree[tree != NONE]
        length = guide * random.uniform(1 - _NOISE, 1 + _NOISE, len(guide))
        centre = int(self.tail[random.choice(np.flatnonzero(tree[self.head] != NONE))])
        spokes = np.flatnonzero(self.tail == centre)
        spokes = spokes[tree[self.head[spokes]] != NONE]
        spokes = spokes[length[spokes].argsort()[: random.integers(2, 6)]]
        near = spread(np.append(self.head[spokes], centre), True, self.count, False)
        for _ in range(random.integers(1, 4)):
            cut = near[self.tail[used]] | near[self.head[used]]
            ends = np.append(self.tail[used[cut]], self.head[used[cut]])
            near[ends[~self._is_terminal[ends] & (ends != self.root)]] = True
        kept = self._without_stubs(used[~(near[self.tail[used]] | near[self.head[used]])])
        length[spokes] *= 0.6
        length[self._mirror[spokes]] *= 0.6
        length[kept] = length[self._mirror[kept]] = 0
        return self.grow(length)

    def respan(self, tree: Ints) -> Ints:
        """The cheapest way to join the tree's own nodes, less the junctions that then lead nowhere."""
        inside = tree != NONE
        inside[self.root] = True
        edges = np.flatnonzero(inside[self.tail] & inside[self.head])
        chosen = minimum_arborescence(self.tail[edges], self.head[edges], self.weight[edges], self.count, self.root)
        kept = self._without_stubs(edges[chosen])
        return spread(self.head[kept], kept, self.count, NONE)

    def _without_stubs(self, edges: Ints) -> Ints:
        while True:
            degree = np.bincount(np.append(self.tail[edges], self.head[edges]), minlength=self.count)
            loose = (degree == 1) & ~self._is_terminal
            loose[self.root] = False
            if not (stubs := loose[self.tail[edges]] | loose[self.head[edges]]).any():
                return edges
            edges = edges[~stubs]
