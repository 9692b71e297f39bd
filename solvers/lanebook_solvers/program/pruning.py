"""Remark 1 of Fonoberova's paper: drop the edges that no supply reaches, or that reach no demand.

The rule is widened so that it changes no answer. A demand stays even if nothing reaches it, since that is what makes
the model infeasible. A limit from below, an all-units discount or a negative cost may make goods move by itself: round
a cycle, or into the last period's stock.
"""

import numpy as np

from lanebook_solvers.engines.graphs import reachable, strong_components
from lanebook_solvers.model.arrays import NONE, Ints, marked
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Step


def pruned(program: Program) -> Program:
    return program.keeping(marked(useful_edges(program)[1], len(program.edges)))


def useful_edges(program: Program) -> tuple[Ints, Ints]:
    """Commodities, and edges that they may need. Cycles are left to a product's ordinary goods."""
    edges = program.edges
    kinds = program.commodities
    drives = program.pulled | (program.objective < 0) | program.rewards_volume
    exits = np.flatnonzero(edges.commodity != NONE)
    owners = []
    useful = []
    for product, first in enumerate(program.first_node[:-1]):
        inner = np.flatnonzero((edges.product == product) & (edges.commodity == NONE))
        tail = edges.tail[inner] - first
        head = edges.head[inner] - first
        count = program.first_node[product + 1] - first
        is_driven = bool(drives[inner].any())
        for commodity in np.flatnonzero(kinds.product == product):
            own = exits[edges.commodity[exits] == commodity]
            aims = own if is_driven else own[edges.step[own] != Step.LEAVE_IN_STOCK]
            supplied = reachable(tail, head, kinds.root[[commodity]] - first, count)
            wanted = reachable(head, tail, edges.tail[aims] - first, count)
            is_useful = supplied[tail] & wanted[head]
            if is_driven and kinds.origin[commodity] == NONE:
                part = strong_components(tail, head, count)
                is_useful |= part[tail] == part[head]
            useful.append(np.append(inner[is_useful], own))
            owners.append(np.full(len(useful[-1]), commodity))
    return np.concatenate(owners), np.concatenate(useful)
