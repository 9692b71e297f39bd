"""Wong's dual ascent: a lower bound on a directed Steiner tree, and reduced costs that point to a good one."""

import heapq

import numpy as np

from lanebook_solvers.model.arrays import Floats, Ints, marked, ranges
from lanebook_solvers.model.run import Run

_NEARLY_AS_FEW = 1.25
"""A set may go before the one with the fewest ways in if it has at most so many times as many."""


def dual_ascent(
    tail: Ints, head: Ints, weight: Floats, count: int, root: int, terminals: Ints, run: Run
) -> tuple[float, Floats]:
    """Every tree enters each set of nodes that holds a terminal but not the root, so its cheapest way in is paid.

    The sets with the fewest ways in go first, since they use up least. Stopping early leaves a valid bound.
    """
    by_head = np.argsort(head, kind="stable")
    first = head[by_head].searchsorted(np.arange(count + 1))
    reduced = weight.copy()
    bound = 0.0
    # Marks one set at a time, and is cleared after each.
    inside = np.zeros(count, bool)
    is_waiting = marked(terminals, count)
    # An entry is the size of a set's cut, its terminal's rank, its nodes, and the cut: the edges that lead into it.
    queue = [
        (0, rank, np.array([terminal]), by_head[first[terminal] : first[terminal + 1]])
        for rank, terminal in enumerate(terminals.tolist())
    ]
    while queue and not run.over:
        _, rank, nodes, cut = heapq.heappop(queue)
        inside[nodes] = True
        is_waiting[terminals[rank]] = False
        # The set takes in every node that reaches it by edges that are paid in full.
        done = False
        while not done and len(paid := cut[reduced[cut] <= 0]):
            fresh = np.unique(tail[paid])
            inside[fresh] = True
            nodes = np.append(nodes, fresh)
            cut = np.append(cut, by_head[ranges(first[fresh], first[fresh + 1])])
            cut = cut[~inside[tail[cut]]]
            # Whatever reaches another waiting terminal will reach this one too.
            done = bool(inside[root] or is_waiting[fresh].any())
        inside[nodes] = False
        if done or not len(cut):
            continue
        fewest_ways_in = queue[0][0] if queue else np.inf
        if len(cut) <= _NEARLY_AS_FEW * fewest_ways_in:
            step = reduced[cut].min()
            reduced[cut] -= step
            bound += float(step)
        is_waiting[terminals[rank]] = True
        heapq.heappush(queue, (len(cut), rank, nodes, cut))
    return bound, reduced
