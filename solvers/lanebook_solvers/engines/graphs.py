"""Shortest paths and reachability on lists of edges."""

from typing import Any

import numpy as np

from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, ranges

_ROUNDS_BETWEEN_CYCLE_CHECKS = 16


def feasible_potentials(tail: Ints, head: Ints, cost: Floats, count: int, slack: float = 1e-12) -> tuple[Floats, Ints]:
    """Potentials with cost + p[tail] − p[head] ≥ 0 on every edge; or else the edges of a negative cycle, in order.

    Bellman–Ford from every node at once. SciPy's does not name the cycle, and always makes `count` passes.
    """
    order = np.argsort(tail, kind="stable")
    start = tail[order].searchsorted(np.arange(count + 1))
    label, via = np.zeros(count), np.full(count, NONE)
    edges, rounds = np.flatnonzero(cost < 0), 0
    while len(edges):
        reach = label[tail[edges]] + cost[edges]
        better = reach + slack * (np.abs(reach) + np.abs(cost[edges])) < label[head[edges]]
        edges, reach = edges[better], reach[better]
        np.minimum.at(label, head[edges], reach)
        edges = edges[reach == label[head[edges]]]
        via[head[edges]] = edges
        changed = np.unique(head[edges])
        edges, rounds = order[ranges(start[changed], start[changed + 1])], rounds + 1
        if rounds % _ROUNDS_BETWEEN_CYCLE_CHECKS == 0 and len(cycle := _cycle_in(via, tail)):
            return label, cycle
    return label, np.empty(0, np.intp)


def _cycle_in(via: Ints, tail: Ints) -> Ints:
    above = np.append(np.where(via == NONE, NONE, tail[via]), NONE)
    for _ in range(len(via).bit_length()):
        above = above[above]
    if (start := int(above.max())) == NONE:
        return np.empty(0, np.intp)
    cycle = [via[start]]
    while tail[cycle[-1]] != start:
        cycle.append(via[tail[cycle[-1]]])
    return np.array(cycle[::-1])


def reachable(tail: Ints, head: Ints, seeds: Ints, count: int) -> Flags:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    rows, columns = np.append(tail, np.full(len(seeds), count)), np.append(head, seeds)
    graph: Any = csr_array((np.ones(len(rows)), (rows, columns)), shape=(count + 1, count + 1))
    reached = np.zeros(count + 1, bool)
    reached[breadth_first_order(graph, count, return_predecessors=False)] = True
    return reached[:-1]


def cheapest_edges(tail: Ints, head: Ints, length: Floats, count: int) -> Any:
    """A sparse matrix for SciPy's graph routines, which would otherwise add up parallel edges."""
    from scipy.sparse import csr_array

    keys = tail * count + head
    order = np.argsort(keys, kind="stable")
    first = np.flatnonzero(np.diff(keys[order], prepend=-1))
    shortest = np.minimum.reduceat(length[order], first) if len(first) else length
    starts = tail[order[first]].searchsorted(np.arange(count + 1))
    return csr_array((shortest, head[order[first]], starts), shape=(count, count))


def strong_components(tail: Ints, head: Ints, count: int) -> Ints:
    """A number for each node, equal for nodes that lie on a cycle together."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    graph: Any = csr_array((np.ones(len(tail)), (tail, head)), shape=(count, count))
    return connected_components(graph, connection="strong")[1].astype(np.intp)
