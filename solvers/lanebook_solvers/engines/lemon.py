"""The only module that touches LEMON's network simplex, through pylmcf."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pylmcf

from lanebook_solvers.model.arrays import Floats, Ints

_UNLIMITED = np.iinfo(np.int64).max


@dataclass(frozen=True, eq=False)
class WholeGraph:
    """Every number is whole, no cost is negative, and `upper` may be infinite."""

    tail: Ints
    head: Ints
    cost: Floats
    upper: Floats
    demand: Floats


@dataclass(frozen=True, eq=False)
class WholeFlow:
    """Both are None if no flow is feasible. Reduced costs are cost + potential[tail] − potential[head]."""

    flow: Floats | None = None
    potential: Floats | None = None


class WarmSimplex:
    """Keeps its basis from one graph to the next, as long as they differ only in costs."""

    def __init__(self) -> None:
        self._loaded: WholeGraph | None = None

    def solve(self, graph: WholeGraph) -> WholeFlow:
        if not self._has_loaded(graph):
            self._load(graph)
        flow = np.zeros(len(graph.tail))
        if not len(self._edges):
            return WholeFlow() if graph.demand.any() else WholeFlow(flow, np.zeros(len(graph.demand)))
        self._lemon.set_edge_costs(graph.cost[self._edges].astype(np.int64))
        try:
            self._lemon.solve()
        except RuntimeError as error:
            if "INFEASIBLE" not in str(error):
                raise
            return WholeFlow()
        flow[self._edges] = self._lemon.result()
        return WholeFlow(flow, self._lemon.potentials().astype(float))

    def _has_loaded(self, graph: WholeGraph) -> bool:
        """This graph, or one that differs only in costs."""
        if self._loaded is None:
            return False
        columns = ("tail", "head", "upper", "demand")
        return all(np.array_equal(getattr(graph, name), getattr(self._loaded, name)) for name in columns)

    def _load(self, graph: WholeGraph) -> None:
        count = len(graph.demand)
        # No cost is negative, so a loop is never worth using.
        usable = np.flatnonzero((graph.upper > 0) & (graph.tail != graph.head))
        # pylmcf wants the edges sorted by their ends.
        edges = usable[np.argsort(graph.tail[usable] * count + graph.head[usable], kind="stable")]
        self._loaded = graph
        self._edges = edges
        if not len(edges):
            return
        is_limited = np.isfinite(graph.upper[edges])
        upper = np.full(len(edges), _UNLIMITED)
        upper[is_limited] = graph.upper[edges[is_limited]]
        self._lemon = pylmcf.Graph(count, graph.tail[edges].astype(np.int32), graph.head[edges].astype(np.int32))
        self._lemon.set_node_supply(-graph.demand.astype(np.int64))
        self._lemon.set_edge_capacities(upper)


def run_simplex(graph: WholeGraph, _report: Callable[[WholeFlow], None], _stopped: Callable[[], bool]) -> WholeFlow:
    return WarmSimplex().solve(graph)
