"""The shortest route to every exit, for all commodities at once.

A commodity is a circulation: its goods start at its root, and each of its *exits* is an edge that leads back there.

    root ──▶ · ──▶ · ──▶ user
      ▲                   │         So a route is a path from the head of an exit to its tail, and then the exit.
      └─────── exit ──────┘
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from lanebook_solvers.engines.graphs import feasible_potentials
from lanebook_solvers.model.arrays import NO_ROWS, NONE, Floats, Ints, spread
from lanebook_solvers.model.tolerances import SUM_ROUNDING
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.walks import Walks

_MOST_LABELS = 10_000_000
_MOST_CYCLES = 50


class ShortestRoutes:
    def __init__(self, program: Program) -> None:
        self.program = program
        edges = program.edges
        self.exits = np.flatnonzero(edges.commodity != NONE)
        self._inner = np.flatnonzero(edges.commodity == NONE)
        products = np.unique(edges.product[self.exits]).tolist()
        self._graphs = [_ProductGraph(program, product) for product in products]

    def untangled(self, length: Floats) -> tuple[Floats, Floats, list[Ints]]:
        """Lengths that Dijkstra can take, the potentials added to them, and any cycles of negative length.

        An edge of each such cycle is made infinitely long, so routes are truly the shortest only if there is none.
        """
        edges = self.program.edges
        inner = self._inner
        length = length.copy()
        potential = np.zeros(self.program.node_count)
        cycles: list[Ints] = []
        while (length[inner] < 0).any():
            potential, found = feasible_potentials(
                edges.tail[inner], edges.head[inner], length[inner], len(potential), slack=SUM_ROUNDING
            )
            if not len(found):
                break
            cycle = inner[found]
            cycles.append(cycle)
            most_negative = cycle[length[cycle].argmin()]
            length[most_negative] = np.inf
            if len(cycles) == _MOST_CYCLES:
                # That is enough for one round, so the other negative lengths count as zero.
                potential = np.zeros(len(potential))
                length[inner] = length[inner].clip(0)
        length += potential[edges.tail] - potential[edges.head]
        length[inner] = length[inner].clip(0)
        return length, potential, cycles

    def search(self, length: Floats, under: Floats | float) -> tuple[Floats, Walks]:
        """By edge, the length of the shortest route that ends with it; and the routes that are `under` a length.

        Only exits may have negative lengths.
        """
        best = np.full(len(length), np.inf)
        under = np.broadcast_to(under, len(length))
        found = [(NO_ROWS, NO_ROWS)]
        for graph in self._graphs:
            for exits, tree, distance, before in graph.trees(length):
                best[exits] = distance[tree, graph.tail_of(exits)] + length[exits]
                wanted = best[exits] < under[exits]
                found.append(graph.traced(exits[wanted], tree[wanted], before))
        size, edge = map(np.concatenate, zip(*found, strict=True))
        return best, Walks(np.append(0, size.cumsum()), edge, np.zeros(len(size)))

    def through(self, length: Floats) -> Floats:
        """By edge: the length of the shortest route that uses it."""
        best = np.full(len(length), np.inf)
        for graph in self._graphs:
            for exits, tree, distance, _ in graph.trees(length):
                for number, outward in enumerate(distance):
                    onward = graph.distance_out(exits[tree == number], length)
                    by_this_root = outward[graph.tail] + length[graph.edges] + onward[graph.head]
                    best[graph.edges] = np.minimum(best[graph.edges], by_this_root)
        return best


class _ProductGraph:
    """One product's edges other than exits, sorted by their ends. Its nodes are numbered from zero.

    SciPy takes one edge for each *pair* of ends, so of parallel edges it gets the shortest.
    """

    def __init__(self, program: Program, product: int) -> None:
        self._all = program.edges
        self._first = int(program.first_node[product])
        self._count = int(program.first_node[product + 1]) - self._first
        of_product = self._all.product == product
        is_exit = self._all.commodity != NONE
        own = np.flatnonzero(of_product & ~is_exit)
        self.edges = own[np.lexsort((self._all.head[own], self._all.tail[own]))]
        self.tail = self.tail_of(self.edges)
        self.head = self._head_of(self.edges)

        # Each pair's key, and where its first edge stands; and each edge's pair.
        keys = self.tail * self._count + self.head
        self._keys, self._lead, self._pair = np.unique(keys, return_index=True, return_inverse=True)
        self._chosen = self.edges[self._lead]
        """By pair: its shortest edge, at the lengths of the last `trees`."""
        heads = self.head[self._lead].astype(np.int32)
        starts = self.tail[self._lead].searchsorted(np.arange(self._count + 1)).astype(np.int32)
        self._matrix: Any = csr_array((np.ones(len(heads)), heads, starts), shape=(self._count, self._count))

        self._exits = np.flatnonzero(of_product & is_exit)
        self._roots, self._tree = np.unique(self._head_of(self._exits), return_inverse=True)

    def tail_of(self, edges: Ints) -> Ints:
        return self._all.tail[edges] - self._first

    def _head_of(self, edges: Ints) -> Ints:
        return self._all.head[edges] - self._first

    def trees(self, length: Floats) -> Iterator[tuple[Ints, Ints, Floats, Any]]:
        """For a batch of roots at a time: their exits, the root of each, and Dijkstra's distances and predecessors."""
        self._set_lengths(length[self.edges])
        size = max(1, _MOST_LABELS // self._count)
        for start in range(0, len(self._roots), size):
            distance, before = dijkstra(self._matrix, indices=self._roots[start:][:size], return_predecessors=True)
            batch = (self._tree >= start) & (self._tree < start + size)
            yield self._exits[batch], self._tree[batch] - start, distance, before

    def _set_lengths(self, length: Floats) -> None:
        has_parallel_edges = len(self._lead) < len(length)
        if not has_parallel_edges:
            self._matrix.data = length
            return
        by_pair = np.minimum.reduceat(length, self._lead)
        # Of several writes to one place the last stays, so the first of equal edges wins.
        shortest = np.flatnonzero(length == by_pair[self._pair])[::-1]
        self._chosen = spread(self._pair[shortest], self.edges[shortest], len(by_pair), NONE)
        self._matrix.data = by_pair

    def traced(self, exits: Ints, tree: Ints, before: Any) -> tuple[Ints, Ints]:
        """The number of edges on each route, and the edges. All routes are followed back together."""
        route = np.arange(len(exits))
        node = self.tail_of(exits)
        steps = [(route, exits)]
        while len(route):
            previous = before[tree[route], node].astype(np.intp)
            # SciPy gives a root a negative predecessor.
            goes_on = previous >= 0
            route = route[goes_on]
            previous = previous[goes_on]
            pair = self._keys.searchsorted(previous * self._count + node[goes_on])
            steps.append((route, self._chosen[pair]))
            node = previous
        owner, edge = map(np.concatenate, zip(*reversed(steps), strict=True))
        return np.bincount(owner, minlength=len(exits)), edge[np.argsort(owner, kind="stable")]

    def distance_out(self, exits: Ints, length: Floats) -> Floats:
        """By node: the shortest way on and out through one of these exits, at the lengths of the last `trees`."""
        # The search runs backwards from one more node. Exits may be negative, so all are lifted by the same amount.
        outside = self._count
        lowest = float(length[exits].min())
        forward = self._matrix.tocoo()
        tails = np.append(forward.col, np.full(len(exits), outside))
        heads = np.append(forward.row, self.tail_of(exits))
        lengths = np.append(forward.data, length[exits] - lowest)
        backward: Any = csr_array((lengths, (tails, heads)), shape=(outside + 1, outside + 1))
        return np.asarray(dijkstra(backward, indices=[outside])[0, :outside] + lowest)
