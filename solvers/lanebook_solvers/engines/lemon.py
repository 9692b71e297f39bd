"""The only module that touches LEMON's network simplex, through pylmcf."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pylmcf

from lanebook_solvers.arrays import Floats, Ints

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


def run_simplex(graph: WholeGraph, _report: Callable[[WholeFlow], None], _stopped: Callable[[], bool]) -> WholeFlow:
    count = len(graph.demand)
    usable = np.flatnonzero((graph.upper > 0) & (graph.tail != graph.head))
    flow = np.zeros(len(graph.tail))
    if not len(usable):
        return WholeFlow() if graph.demand.any() else WholeFlow(flow, np.zeros(count))
    # pylmcf wants the edges sorted by their ends.
    edges = usable[np.argsort(graph.tail[usable] * count + graph.head[usable], kind="stable")]
    limited = np.isfinite(graph.upper[edges])
    upper = np.full(len(edges), _UNLIMITED)
    upper[limited] = graph.upper[edges[limited]]
    lemon = pylmcf.Graph(count, graph.tail[edges].astype(np.int32), graph.head[edges].astype(np.int32))
    lemon.set_node_supply(-graph.demand.astype(np.int64))
    lemon.set_edge_costs(graph.cost[edges].astype(np.int64))
    lemon.set_edge_capacities(upper)
    try:
        lemon.solve()
    except RuntimeError as error:
        if "INFEASIBLE" not in str(error):
            raise
        return WholeFlow()
    flow[edges] = lemon.result()
    return WholeFlow(flow, lemon.potentials().astype(float))
