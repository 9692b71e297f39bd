"""The minimum arborescence, by Chu, Liu and Edmonds. networkx's takes minutes at sizes where this takes a second."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, least, marked, picked


def minimum_arborescence(tail: Ints, head: Ints, weight: Floats, count: int, root: int) -> Ints:
    """The edges of the cheapest tree from `root` to every node that has an edge in. All of those must be reachable.

    Each node takes its cheapest edge in. Where those form cycles, each cycle shrinks to one node, and all begins again.
    """
    edges = np.flatnonzero((head != root) & (tail != head))
    start = tail[edges]
    end = head[edges]
    weight = weight[edges]
    # For each first node, the node that it has become part of.
    merged = np.arange(count)
    # For each round, the edges on its cycles, and `merged` before they shrank.
    levels: list[tuple[Ints, Ints]] = []
    while True:
        least_weight = least(end, weight, count)
        cheapest = np.full(count, NONE)
        # Of several writes to one place the last stays, so the first of equal edges wins.
        ties = np.flatnonzero(weight == least_weight[end])[::-1]
        cheapest[end[ties]] = ties
        on_cycle, name = _cycles(picked(start, cheapest))
        if not on_cycle.any():
            break
        levels.append((edges[cheapest[on_cycle]], merged))
        merged = name[merged]
        # An edge into a cycle replaces one of the cycle's own, and so costs only the difference.
        weight = weight - least_weight[end]
        kept = name[start] != name[end]
        edges = edges[kept]
        start = name[start[kept]]
        end = name[end[kept]]
        weight = weight[kept]

    chosen = edges[cheapest[cheapest != NONE]]
    # Open each cycle where the tree enters it.
    for cycle_edges, merged in reversed(levels):
        is_entered = np.isin(merged[head[cycle_edges]], merged[head[chosen]])
        chosen = np.append(chosen, cycle_edges[~is_entered])
    return np.asarray(chosen)


def _cycles(above: Ints) -> tuple[Flags, Ints]:
    """Given the node above each, or NONE: which are on a cycle, and each one's name once the cycles have shrunk."""
    nodes = np.arange(len(above))
    is_top = above == NONE
    far = np.where(is_top, nodes, above)
    lowest_met = nodes
    # Each round doubles the steps. After enough of them, every node has come to a top, or all the way round a cycle.
    for _ in range(len(above).bit_length()):
        lowest_met = np.minimum(lowest_met, lowest_met[far])
        far = far[far]
    on_cycle = marked(far, len(above)) & ~is_top
    return on_cycle, np.where(on_cycle, lowest_met, nodes)
