"""Wong's dual ascent: a lower bound on a directed Steiner tree, and reduced costs that point to a good one."""

import heapq

import numpy as np

from lanebook_solvers.model.arrays import Floats, Ints, ranges
from lanebook_solvers.model.run import Run


def dual_ascent(
    tail: Ints, head: Ints, weight: Floats, count: int, root: int, terminals: Ints, run: Run
) -> tuple[float, Floats]:
    """Every tree enters each set of nodes that holds a terminal but not the root, so its cheapest way in is paid.

    The sets with the fewest ways in go first, since they use up least. Stopping early leaves a valid bound.
    """
    order = np.argsort(head, kind="stable")
    first = head[order].searchsorted(np.arange(count + 1))
    reduced, bound, inside = weight.copy(), 0.0, np.zeros(count, bool)
    is_waiting = np.zeros(count, bool)
    is_waiting[terminals] = True
    queue = [
        (0, rank, np.array([terminal]), order[first[terminal] : first[terminal + 1]])
        for rank, terminal in enumerate(terminals.tolist())
    ]
    while queue and not run.over:
        _, rank, nodes, cut = heapq.heappop(queue)
        inside[nodes], is_waiting[terminals[rank]], done = True, False, False
        while not done and len(free := cut[reduced[cut] <= 0]):
            fresh = np.unique(tail[free])
            inside[fresh], nodes = True, np.append(nodes, fresh)
            cut = np.append(cut, order[ranges(first[fresh], first[fresh + 1])])
            cut = cut[~inside[tail[cut]]]
            # Whatever reaches another waiting terminal will reach this one too.
            done = bool(inside[root] or is_waiting[fresh].any())
        inside[nodes] = False
        if done or not len(cut):
            continue
        if not queue or len(cut) <= 1.25 * queue[0][0]:
            step = reduced[cut].min()
            reduced[cut] -= step
            bound += float(step)
        is_waiting[terminals[rank]] = True
        heapq.heappush(queue, (len(cut), rank, nodes, cut))
    return bound, reduced
