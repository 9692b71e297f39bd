"""The minimum arborescence, by Chu, Liu and Edmonds. networkx's takes minutes at sizes where this takes a second."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, Floats, Ints


def minimum_arborescence(tail: Ints, head: Ints, weight: Floats, count: int, root: int) -> Ints:
    """The edges of the cheapest tree from `root` to every node that has an edge in. All of those must be reachable."""
    edges = np.flatnonzero((head != root) & (tail != head))
    start, end, weight = tail[edges], head[edges], weight[edges]
    levels: list[tuple[Ints, Ints]] = []
    merged = np.arange(count)
    while True:
        least, cheapest = np.full(count, np.inf), np.full(count, NONE)
        np.minimum.at(least, end, weight)
        ties = np.flatnonzero(weight == least[end])[::-1]
        cheapest[end[ties]] = ties
        above = np.where(cheapest == NONE, np.arange(count), np.append(start, 0)[cheapest])
        # After enough steps upwards every node is on a cycle, or at a root. A cycle is named by its lowest node.
        far, name = above, np.arange(count)
        for _ in range(count.bit_length()):
            name, far = np.minimum(name, name[far]), far[far]
        on_cycle = np.zeros(count, bool)
        on_cycle[far] = True
        on_cycle &= cheapest != NONE
        if not on_cycle.any():
            break
        levels.append((edges[cheapest[on_cycle]], merged))
        name = np.where(on_cycle, name, np.arange(count))
        weight, start, end, merged = weight - least[end], name[start], name[end], name[merged]
        kept = start != end
        edges, start, end, weight = edges[kept], start[kept], end[kept], weight[kept]
    chosen = edges[cheapest[cheapest != NONE]]
    # Open each cycle where the tree enters it.
    for cycles, merged in reversed(levels):
        chosen = np.append(chosen, cycles[~np.isin(merged[head[cycles]], merged[head[chosen]])])
    return np.asarray(chosen)
