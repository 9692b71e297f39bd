"""Transforms of a flow graph that keep its optimum: section 3 of Fonoberova's paper.

Each returns the new graph and the way back for flows. The first nodes and edges of the new graph are the old ones.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.flow.graph import FlowGraph
from lanebook_solvers.model.arrays import Floats, Ints, totals

WayBack = Callable[[Floats], Floats]


def without_minimums(graph: FlowGraph) -> tuple[FlowGraph, WayBack]:
    """Send each minimum first, and adjust the balances at the edge's two ends."""
    if not graph.lower.any():
        return graph, lambda flow: flow
    rest = replace(
        graph,
        lower=np.zeros_like(graph.lower),
        upper=graph.upper - graph.lower,
        demand=graph.demand - graph.net_inflow(graph.lower),
    )
    return rest, lambda flow: flow + graph.lower


def without_capacities(graph: FlowGraph, edges: Ints) -> tuple[FlowGraph, WayBack]:
    """Give each of these edges a node that supplies its capacity: to the head at the edge's cost, or back to the tail.

    The tail's demand rises by the capacity. That is equation (7), with the sign of q corrected to agree with (1). The
    edges must have no minimum.
    """
    count, capacity = len(graph.demand), graph.upper[edges]
    nodes = count + np.arange(len(edges))
    tail, upper = graph.tail.copy(), graph.upper.copy()
    tail[edges], upper[edges] = nodes, np.inf
    free = np.zeros(len(edges))
    bipartite = FlowGraph(
        np.append(tail, nodes),
        np.append(graph.head, graph.tail[edges]),
        np.append(graph.cost, free),
        np.append(graph.lower, free),
        np.append(upper, free + np.inf),
        np.append(graph.demand + totals(graph.tail[edges], capacity, count), -capacity),
    )
    return bipartite, lambda flow: flow[: len(graph.tail)]


def with_potentials(graph: FlowGraph, potential: Floats) -> FlowGraph:
    """Reduced costs in place of costs, which changes the cost of every feasible flow by the same amount."""
    return replace(graph, cost=graph.cost + potential[graph.tail] - potential[graph.head])
