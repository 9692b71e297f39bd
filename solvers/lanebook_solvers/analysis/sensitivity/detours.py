"""Cheapest paths in the residual graph of an optimal flow.

A rate that is the cost of such a detour is the true rate of change, also in a degenerate plan, where a solver's duals
are only one choice among many.
"""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from lanebook_solvers.engines.graphs import cheapest_edges, strong_components
from lanebook_solvers.model.arrays import Flags, Floats, Ints, first_of_each
from lanebook_solvers.model.tolerances import NO_GAP

_SEARCH_BUDGET = 1e8
"""Edges that the exact detours may visit in all. Past it, a figure is only a limit."""
_EDGES_THAT_A_NODE_COSTS = 10


class Detours:
    """Nodes that are joined both ways at no reduced cost count as one *part*."""

    def __init__(self, tail: Ints, head: Ints, cost: Floats, potential: Floats, root: int) -> None:
        self._potential = potential
        reduced = cost + potential[tail] - potential[head]
        reduced = without_noise(reduced, np.abs(cost) + np.abs(potential[tail])).clip(0)
        is_free = reduced == 0
        self._part = part = strong_components(tail[is_free], head[is_free], len(potential))
        across = part[tail] != part[head]
        self._graph = cheapest_edges(part[tail[across]], part[head[across]], reduced[across], int(part.max()) + 1)
        self._out = dijkstra(self._graph, indices=part[root])[part]
        self._home = dijkstra(self._graph.T, indices=part[root])[part]
        self.from_root: Floats = self._out + potential - potential[root]

    def at_least(self, start: Ints, end: Ints) -> Floats:
        return self._reduced_at_least(start, end) + self._potential[end] - self._potential[start]

    def between(self, start: Ints, end: Ints) -> tuple[Floats, Flags]:
        """The cost of each path, and whether that is exact rather than a lower limit."""
        part = self._part
        length = self._reduced_at_least(start, end)
        is_exact = (part[start] == part[end]) | (length >= self._home[start] + self._out[end])
        open_parts = part[start[~is_exact]]
        affordable = int(_SEARCH_BUDGET / (self._graph.nnz + _EDGES_THAT_A_NODE_COSTS * self._graph.shape[0]))
        for origin in open_parts[np.sort(first_of_each(open_parts))][:affordable]:
            paths = part[start] == origin
            length[paths] = dijkstra(self._graph, indices=origin)[part[end[paths]]]
            is_exact[paths] = True
        return length + self._potential[end] - self._potential[start], is_exact

    def _reduced_at_least(self, start: Ints, end: Ints) -> Floats:
        """By the triangle inequality with the root."""
        with np.errstate(invalid="ignore"):
            return np.fmax(np.fmax(self._out[end] - self._out[start], self._home[start] - self._home[end]), 0.0)


def without_noise(values: Floats, scale: Floats) -> Floats:
    return np.where(np.abs(values) <= NO_GAP * np.abs(scale), 0.0, values)
