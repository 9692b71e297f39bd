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

        tail ──cost, capacity──▶ head        becomes        tail ◀──free── node ──cost──▶ head
    """
    count = len(graph.demand)
    capacity = graph.upper[edges]
    nodes = count + np.arange(len(edges))
    tail = graph.tail.copy()
    tail[edges] = nodes
    upper = graph.upper.copy()
    upper[edges] = np.inf
    zeros = np.zeros(len(edges))
    bipartite = FlowGraph(
        tail=np.append(tail, nodes),
        head=np.append(graph.head, graph.tail[edges]),
        cost=np.append(graph.cost, zeros),
        lower=np.append(graph.lower, zeros),
        upper=np.append(upper, np.full(len(edges), np.inf)),
        demand=np.append(graph.demand + totals(graph.tail[edges], capacity, count), -capacity),
    )
    return bipartite, lambda flow: flow[: len(graph.tail)]


def with_potentials(graph: FlowGraph, potential: Floats) -> FlowGraph:
    """Reduced costs in place of costs, which changes the cost of every feasible flow by the same amount."""
    return replace(graph, cost=graph.cost + potential[graph.tail] - potential[graph.head])
