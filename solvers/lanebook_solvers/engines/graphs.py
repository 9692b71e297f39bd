"""Shortest paths and reachability on lists of edges."""

from typing import Any

import numpy as np

from lanebook_solvers.model.arrays import NO_ROWS, NONE, Flags, Floats, Ints, marked, picked, ranges
from lanebook_solvers.model.tolerances import ROUNDING

_ROUNDS_BETWEEN_CYCLE_CHECKS = 16


def feasible_potentials(
    tail: Ints, head: Ints, cost: Floats, count: int, slack: float = ROUNDING
) -> tuple[Floats, Ints]:
    """Potentials with cost + p[tail] − p[head] ≥ 0 on every edge; or else the edges of a negative cycle, in order.

    Bellman–Ford from every node at once. SciPy's does not name the cycle, and always makes `count` passes.
    """
    by_tail = np.argsort(tail, kind="stable")
    start = tail[by_tail].searchsorted(np.arange(count + 1))
    label = np.zeros(count)
    via = np.full(count, NONE)
    # With every label at zero, only a negative edge can lower one. Later, only an edge out of a lowered node can.
    edges = np.flatnonzero(cost < 0)
    rounds = 0
    while len(edges):
        reach = label[tail[edges]] + cost[edges]
        noise = slack * (np.abs(reach) + np.abs(cost[edges]))
        is_better = reach + noise < label[head[edges]]
        edges = edges[is_better]
        reach = reach[is_better]
        np.minimum.at(label, head[edges], reach)
        winners = edges[reach == label[head[edges]]]
        via[head[winners]] = winners
        lowered = np.unique(head[winners])
        edges = by_tail[ranges(start[lowered], start[lowered + 1])]
        rounds += 1
        if rounds % _ROUNDS_BETWEEN_CYCLE_CHECKS == 0 and len(cycle := _cycle_in(via, tail)):
            return label, cycle
    return label, NO_ROWS


def _cycle_in(via: Ints, tail: Ints) -> Ints:
    """The edges of a cycle among those by which the nodes were last reached. Any such cycle is negative."""
    # NONE indexes the extra last entry, so a walk that has ended stays ended.
    above = np.append(picked(tail, via), NONE)
    # Each round doubles the steps. A walk of more steps than there are nodes has ended, or stands on a cycle.
    for _ in range(len(via).bit_length()):
        above = above[above]
    start = int(above.max())
    if start == NONE:
        return NO_ROWS
    cycle = [via[start]]
    while tail[cycle[-1]] != start:
        cycle.append(via[tail[cycle[-1]]])
    return np.array(cycle[::-1])


def reachable(tail: Ints, head: Ints, seeds: Ints, count: int) -> Flags:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    # One more node leads to every seed, so that a single search starts from all of them.
    root = count
    rows = np.append(tail, np.full(len(seeds), root))
    columns = np.append(head, seeds)
    graph: Any = csr_array((np.ones(len(rows)), (rows, columns)), shape=(count + 1, count + 1))
    reached: Any = breadth_first_order(graph, root, return_predecessors=False)
    return marked(reached, count + 1)[:root]


def cheapest_edges(tail: Ints, head: Ints, length: Floats, count: int) -> Any:
    """A sparse matrix for SciPy's graph routines, which would otherwise add up parallel edges."""
    from scipy.sparse import csr_array

    keys = tail * count + head
    order = np.argsort(keys, kind="stable")
    first = np.flatnonzero(np.diff(keys[order], prepend=-1))
    shortest = np.minimum.reduceat(length[order], first) if len(first) else length
    kept = order[first]
    starts = tail[kept].searchsorted(np.arange(count + 1))
    return csr_array((shortest, head[kept], starts), shape=(count, count))


def strong_components(tail: Ints, head: Ints, count: int) -> Ints:
    """A number for each node, equal for nodes that lie on a cycle together."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    graph: Any = csr_array((np.ones(len(tail)), (tail, head)), shape=(count, count))
    return connected_components(graph, connection="strong")[1].astype(np.intp)
