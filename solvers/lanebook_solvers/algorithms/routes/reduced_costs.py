"""What the best route through each edge would add to a linear optimum."""

import numpy as np

from lanebook_solvers.algorithms.routes.shortest import ShortestRoutes
from lanebook_solvers.model.arrays import NONE, Floats, least, spread
from lanebook_solvers.model.tolerances import ROUNDING, SUM_ROUNDING
from lanebook_solvers.program.program import Program

_SWEEPS_FOR_EACH_PERIOD = 3
_FURTHER_SWEEPS = 50


def reduced_costs(program: Program, prices: Floats) -> Floats:
    """By edge, for each unit on it, at these prices of the limits. Infinite if no route uses the edge."""
    length = program.objective - program.terms.charges(prices, len(program.edges))
    if (program.edges.gain != 1).any():
        return _with_gains(program, length)
    # Rounding must not turn a cycle of no cost into a negative one.
    length[(length < 0) & (program.edges.commodity == NONE)] *= 1 - SUM_ROUNDING
    shortest = ShortestRoutes(program)
    return shortest.through(shortest.untangled(length)[0])


def _with_gains(program: Program, length: Floats) -> Floats:
    """Dijkstra cannot follow losses. Sweeps find what a unit at each node has cost, and what it then still costs."""
    edges = program.edges
    count = program.node_count
    inner = np.flatnonzero(edges.commodity == NONE)
    tail = edges.tail[inner]
    head = edges.head[inner]
    gain = edges.gain[inner]
    best = np.full(len(edges), np.inf)
    for commodity, root in enumerate(program.commodities.root):
        exits = np.flatnonzero(edges.commodity == commodity)
        before = spread(np.array([root]), 0.0, count, np.inf)
        after = least(edges.tail[exits], length[exits], count)
        for _ in range(_SWEEPS_FOR_EACH_PERIOD * program.network.period_count + _FURTHER_SWEEPS):
            cheaper = np.minimum(before, least(head, (before[tail] + length[inner]) / gain, count))
            nearer = np.minimum(after, least(tail, length[inner] + gain * after[head], count))
            if np.allclose([cheaper, nearer], [before, after], rtol=ROUNDING, atol=0):
                break
            before = cheaper
            after = nearer
        best[inner] = np.minimum(best[inner], before[tail] + length[inner] + gain * after[head])
    return best
