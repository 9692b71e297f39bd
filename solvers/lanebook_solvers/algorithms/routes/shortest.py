"""The shortest route to every exit, for all commodities at once."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from lanebook_solvers.engines.graphs import feasible_potentials
from lanebook_solvers.model.arrays import NONE, Floats, Ints, spread
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.walks import Walks

_MOST_LABELS = 10_000_000
_MOST_CYCLES = 50


class ShortestRoutes:
    def __init__(self, program: Program) -> None:
        self.program, edges = program, program.edges
        self.exits = np.flatnonzero(edges.commodity != NONE)
        self._inner = np.flatnonzero(edges.commodity == NONE)
        products = np.unique(edges.product[self.exits]).tolist()
        self._graphs = [_Graph(program, product) for product in products]

    def untangled(self, length: Floats) -> tuple[Floats, Floats, list[Ints]]:
        """Lengths that Dijkstra can take, the potentials added to them, and any cycles of negative length.

        An edge of each such cycle is made infinitely long, so routes are truly the shortest only if there is none.
        """
        edges, inner, cycles = self.program.edges, self._inner, list[Ints]()
        potential, length = np.zeros(self.program.node_count), length.copy()
        while (length[inner] < 0).any():
            potential, cycle = feasible_potentials(
                edges.tail[inner], edges.head[inner], length[inner], len(potential), slack=1e-11
            )
            if not len(cycle):
                break
            cycles.append(inner[cycle])
            length[inner[cycle[length[inner[cycle]].argmin()]]] = np.inf
            if len(cycles) == _MOST_CYCLES:
                potential, length[inner] = 0 * potential, length[inner].clip(0)
        length += potential[edges.tail] - potential[edges.head]
        length[inner] = length[inner].clip(0)
        return length, potential, cycles

    def search(self, length: Floats, under: Floats | float) -> tuple[Floats, Walks]:
        """By edge, the length of the shortest route that ends with it; and the routes that are `under` a length.

        Only exits may have negative lengths.
        """
        best, under = np.full(len(length), np.inf), np.broadcast_to(under, len(length))
        found = [(np.empty(0, np.intp), np.empty(0, np.intp))]
        for graph in self._graphs:
            for exits, tree, distance, before in graph.trees(length):
                best[exits] = distance[tree, graph.local(exits)] + length[exits]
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
                    best[graph.edges] = np.minimum(
                        best[graph.edges], outward[graph.tail] + length[graph.edges] + onward[graph.head]
                    )
        return best


class _Graph:
    """One product's edges, sorted by their ends."""

    def __init__(self, program: Program, product: int) -> None:
        self._all, self._first = program.edges, int(program.first_node[product])
        self._count, of_product = int(program.first_node[product + 1]) - self._first, self._all.product == product
        own = np.flatnonzero(of_product & (self._all.commodity == NONE))
        self.edges = own[np.lexsort((self._all.head[own], self._all.tail[own]))]
        self.tail, self.head = self.local(self.edges), self._all.head[self.edges] - self._first
        self._keys, self._lead, self._pair = np.unique(
            self.tail * self._count + self.head, return_index=True, return_inverse=True
        )
        starts = self.tail[self._lead].searchsorted(np.arange(self._count + 1))
        self._matrix: Any = csr_array(
            (np.ones(len(self._lead)), self.head[self._lead].astype(np.int32), starts.astype(np.int32)),
            shape=(self._count, self._count),
        )
        self._chosen = self.edges[self._lead]
        self._exits = np.flatnonzero(of_product & (self._all.commodity != NONE))
        self._roots, self._tree = np.unique(self._all.head[self._exits] - self._first, return_inverse=True)

    def local(self, edges: Ints) -> Ints:
        return self._all.tail[edges] - self._first

    def trees(self, length: Floats) -> Iterator[tuple[Ints, Ints, Floats, Any]]:
        """For a batch of roots at a time: their exits, the root of each, and Dijkstra's distances and predecessors."""
        own = length[self.edges]
        if len(self._lead) < len(own):
            least = np.minimum.reduceat(own, self._lead)
            cheapest = np.flatnonzero(own == least[self._pair])[::-1]
            self._chosen, own = spread(self._pair[cheapest], self.edges[cheapest], len(least), NONE), least
        self._matrix.data = own
        size = max(1, _MOST_LABELS // self._count)
        for start in range(0, len(self._roots), size):
            distance, before = dijkstra(self._matrix, indices=self._roots[start:][:size], return_predecessors=True)
            batch = (self._tree >= start) & (self._tree < start + size)
            yield self._exits[batch], self._tree[batch] - start, distance, before

    def traced(self, exits: Ints, tree: Ints, before: Any) -> tuple[Ints, Ints]:
        """The number of edges on each route, and the edges. All routes are followed back together."""
        route, node, steps = np.arange(len(exits)), self.local(exits), [(np.arange(len(exits)), exits)]
        while len(route):
            previous = before[tree[route], node].astype(np.intp)
            going = previous >= 0
            route, node, previous = route[going], node[going], previous[going]
            steps.append((route, self._chosen[self._keys.searchsorted(previous * self._count + node)]))
            node = previous
        owner, edge = map(np.concatenate, zip(*reversed(steps), strict=True))
        return np.bincount(owner, minlength=len(exits)), edge[np.argsort(owner, kind="stable")]

    def distance_out(self, exits: Ints, length: Floats) -> Floats:
        """By node: the shortest way on and out through one of these exits, at the lengths of the last `trees`."""
        least, count, terms = float(length[exits].min()), self._count, self._matrix.tocoo()
        ends = np.append(terms.col, np.full(len(exits), count)), np.append(terms.row, self.local(exits))
        backward: Any = csr_array((np.append(terms.data, length[exits] - least), ends), shape=(count + 1, count + 1))
        return np.asarray(dijkstra(backward, indices=[count])[0, :-1] + least)
