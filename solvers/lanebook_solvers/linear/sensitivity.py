"""What a small change would do to the cost of a linear plan.

Every figure is the cost of the cheapest detour in the plan's residual graph. So it is the true rate of change, also in
a degenerate plan, where a solver's duals are only one choice among many.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components, dijkstra

from lanebook_solvers.arrays import NONE, Flags, Floats, Ints, spread
from lanebook_solvers.linear.graph import NetworkGraph
from lanebook_solvers.linear.paths import cheapest_edges, feasible_potentials
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Solution

MOST_UNUSED_ARCS = 2_000
_SEARCH_BUDGET = 1e8
"""Edges that the exact detours may visit in all. Past it, a figure is only a limit."""


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """`worth` is the saving from a unit more on each `full` edge. `fall` is what makes an `unused` arc worth using."""

    view: NetworkGraph
    marginal_cost: Floats
    """By place: the cost of a unit more demand. Infinite where it could not be met."""
    full: Ints
    worth: Floats
    unused: Ints
    fall: Floats
    unused_count: int
    exact: Flags
    """For `full` and then `unused`. Where False, the worth is at most, or the fall at least, the figure."""


def analyse(network: Network, solution: Solution, *, only_sources: bool = False) -> Sensitivity | None:
    """For an optimal plan of a static linear network. None where a rule outside the flow graph shapes the plan."""
    view = NetworkGraph(network)
    graph, flow, arcs = view.graph, view.flow_of(solution), network.arcs
    dust = 1e-10 * max(float(network.users.demand.sum()), float(flow.max(initial=0)))
    pinned_where_goods_pass = (network.users.pinned != NONE) & ~network.keeps_all[network.users.place]
    if pinned_where_goods_pass.any() or _shared_capacity_binds(network, solution, dust):
        return None
    tail, head, cost = graph.residual(flow, dust)
    potential, cycle = feasible_potentials(tail, head, cost, len(graph.demand), slack=1e-10)
    if len(cycle):
        return None
    detours = _Detours(tail, head, cost, potential, view.root)
    marginal = detours.from_root[: len(network.places)]
    users = network.users
    marginal[users.place] = np.minimum(marginal[users.place], users.shortage_cost)

    full = view.ceilings[flow[view.ceilings] >= graph.upper[view.ceilings] - dust]
    both_ways = solution.flow + np.where(arcs.twin == NONE, 0.0, solution.flow[arcs.twin])
    unused = np.flatnonzero((graph.upper[view.arcs] > dust) & (both_ways <= dust) & ~arcs.inner)
    if only_sources:
        full, unused = full[(full >= view.supply.start) & (full < view.supply.stop)], unused[:0]
    count = len(unused)
    if count > MOST_UNUSED_ARCS:
        least_fall = graph.cost[unused] + detours.at_least(graph.head[unused], graph.tail[unused])
        unused = np.sort(unused[np.argpartition(least_fall, MOST_UNUSED_ARCS)[:MOST_UNUSED_ARCS]])
    edges = np.append(full, unused)
    back, exact = detours.between(graph.head[edges], graph.tail[edges])
    round_trip = _tidy(graph.cost[edges] + back, graph.cost[edges])
    worth, fall = np.maximum(-round_trip[: len(full)], 0) + 0.0, np.maximum(round_trip[len(full) :], 0)
    # More capacity on a two-way arc serves whichever direction gains more.
    twin = np.append(arcs.twin, np.full(len(flow) - len(arcs), NONE))[full]
    worth = np.maximum(worth, spread(full, worth, len(flow) + 1, 0.0)[twin])
    return Sensitivity(view, marginal, full, worth, unused, fall, count, exact)


class _Detours:
    """Cheapest paths in the residual graph. Nodes joined both ways at no reduced cost count as one."""

    def __init__(self, tail: Ints, head: Ints, cost: Floats, potential: Floats, root: int) -> None:
        self.potential, count = potential, len(potential)
        reduced = np.maximum(_tidy(cost + potential[tail] - potential[head], np.abs(cost) + np.abs(potential[tail])), 0)
        tight = reduced == 0
        joined = cheapest_edges(tail[tight], head[tight], np.ones(int(tight.sum())), count)
        parts, part = connected_components(joined, connection="strong")
        self.part = part.astype(np.intp)
        across = self.part[tail] != self.part[head]
        self.graph = cheapest_edges(self.part[tail[across]], self.part[head[across]], reduced[across], parts)
        self._out = dijkstra(self.graph, indices=self.part[root])[self.part]
        self._home = dijkstra(self.graph.T, indices=self.part[root])[self.part]
        self.from_root = self._out + potential - potential[root]

    def at_least(self, start: Ints, end: Ints) -> Floats:
        return self._reduced_at_least(start, end) + self.potential[end] - self.potential[start]

    def between(self, start: Ints, end: Ints) -> tuple[Floats, Flags]:
        """The cost of each path, and whether that is exact rather than a lower limit."""
        length = self._reduced_at_least(start, end)
        exact = (self.part[start] == self.part[end]) | (length >= self._home[start] + self._out[end])
        open_parts = self.part[start[~exact]]
        affordable = int(_SEARCH_BUDGET / (self.graph.nnz + 10 * self.graph.shape[0]))
        for part in open_parts[np.sort(np.unique(open_parts, return_index=True)[1])][:affordable]:
            paths = self.part[start] == part
            length[paths], exact[paths] = dijkstra(self.graph, indices=part)[self.part[end[paths]]], True
        return length + self.potential[end] - self.potential[start], exact

    def _reduced_at_least(self, start: Ints, end: Ints) -> Floats:
        """By the triangle inequality with the root."""
        with np.errstate(invalid="ignore"):
            return np.fmax(np.fmax(self._out[end] - self._out[start], self._home[start] - self._home[end]), 0.0)


def _tidy(values: Floats, scale: Floats) -> Floats:
    return np.where(np.abs(values) <= 1e-9 * np.abs(scale), 0.0, values)


def _shared_capacity_binds(network: Network, solution: Solution, dust: float) -> bool:
    """Whether a two-way arc is full in a way that cancelling opposite flows cannot undo."""
    arcs = network.arcs
    own = np.flatnonzero(arcs.twin != NONE)
    twin = arcs.twin[own]
    full = solution.flow[own] + solution.flow[twin] >= arcs.capacity[own] - dust
    cancels = (arcs.head[own] == arcs.tail[twin]) & (np.minimum(solution.flow[own], solution.flow[twin]) <= dust)
    return bool((full & ~cancels).any())
