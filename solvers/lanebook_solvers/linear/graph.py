"""A network as a plain flow graph, in which supplying, passing and going short are edges like any other."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lanebook_solvers.arrays import NONE, Floats, Ints, spread, totals
from lanebook_solvers.network import Network, Opening
from lanebook_solvers.plan import Solution


@dataclass(frozen=True, eq=False)
class FlowGraph:
    """At each node, inflow − outflow = `demand`. The demands add up to zero."""

    tail: Ints
    head: Ints
    cost: Floats
    lower: Floats
    upper: Floats
    demand: Floats

    def net_inflow(self, flow: Floats) -> Floats:
        return totals(self.head, flow, len(self.demand)) - totals(self.tail, flow, len(self.demand))

    def residual(self, flow: Floats, dust: float) -> tuple[Ints, Ints, Floats]:
        """The tail, head and cost of every way to add flow to an edge or take it off."""
        more, less = flow < self.upper - dust, flow > self.lower + dust
        tail, head = np.append(self.tail[more], self.head[less]), np.append(self.head[more], self.tail[less])
        return tail, head, np.append(self.cost[more], -self.cost[less])


class NetworkGraph:
    """The network without its yes-or-no decisions and without the sharing of two-way capacity: a relaxation.

    Node p is where arcs arrive at place p, and `leaving[p]` where they leave. All goods come from `root`. The slices
    give the edges of each kind; those of `arcs`, `supply` and `passing` line up with the network's tables.
    """

    def __init__(self, network: Network) -> None:
        self.network, self._blocks, self._edge_count = network, list[list[np.ndarray]](), 0
        sources, users, hubs, arcs, count = (
            network.sources,
            network.users,
            network.hubs,
            network.arcs,
            len(network.places),
        )
        limiting = np.isfinite(hubs.usable_capacity) | (hubs.unit_cost != 0) | hubs.optional
        both_roles = sources.place[network.user_at[sources.place] != NONE]
        self.two_sided = np.union1d(hubs.place[limiting], both_roles)
        self.leaving = np.arange(count)
        self.leaving[self.two_sided] = count + np.arange(len(self.two_sided))
        self.root = count + len(self.two_sided)

        closed = arcs.barred | network.closed_by_pin
        upper = np.where(closed, 0.0, arcs.capacity)
        self.arcs = self._add(self.leaving[arcs.tail], arcs.head, arcs.cost, arcs.minimum, upper)

        limited = np.flatnonzero(np.isfinite(sources.total_capacity) | sources.optional)
        _, first, site = np.unique(network.origin[sources.place[limited]], return_index=True, return_inverse=True)
        feeder = spread(limited, self.root + 1 + site, len(sources), self.root)
        self.supply = self._add(
            feeder, self.leaving[sources.place], sources.unit_cost, sources.firm_minimum, sources.usable_capacity
        )
        self.total_sources = limited[first]
        self.total = self._add(self.root, feeder[self.total_sources], 0, 0, sources.total_capacity[self.total_sources])

        handling = totals(hubs.place, hubs.unit_cost, count)[self.two_sided]
        limit = spread(hubs.place, hubs.usable_capacity, count, np.inf)[self.two_sided]
        self.passing = self._add(self.two_sided, self.leaving[self.two_sided], handling, 0, limit)

        self.short_users = short = np.flatnonzero(np.isfinite(users.shortage_cost))
        self.shortage = self._add(self.root, users.place[short], users.shortage_cost[short], 0, users.demand[short])
        self.leftover = self._add(np.full(int(network.sink != NONE), network.sink), self.root, 0, 0, np.inf)

        demand = totals(users.place, users.demand, self.root + 1 + len(first))
        demand[self.root] = -users.demand.sum()
        tail, head, cost, lower, upper = (np.concatenate(column) for column in zip(*self._blocks, strict=True))
        self.graph = FlowGraph(tail, head, cost, lower, upper, demand)

    @cached_property
    def ceilings(self) -> Ints:
        """The edges whose upper limit is a number that the planner could raise."""
        sources, hubs, arcs = self.network.sources, self.network.hubs, self.network.arcs
        typed = np.isfinite(self.graph.upper[: self.shortage.start])
        typed[self.arcs] &= ~(arcs.barred | self.network.closed_by_pin)
        typed[self.supply] &= (sources.status != Opening.EXCLUDE) & ~sources.is_stock
        typed[self.passing] &= ~np.isin(self.two_sided, hubs.place[hubs.status == Opening.EXCLUDE])
        return np.flatnonzero(typed)

    def solution(self, flow: Floats) -> Solution:
        shortage = spread(self.short_users, flow[self.shortage], len(self.network.users), 0.0)
        return Solution(flow[self.arcs], flow[self.supply], shortage)

    def flow_of(self, solution: Solution) -> Floats:
        network, flow = self.network, np.zeros(self._edge_count)
        flow[self.arcs], flow[self.supply] = solution.flow, solution.supply
        flow[self.shortage] = solution.shortage[self.short_users]
        surplus = self.graph.net_inflow(flow) - self.graph.demand
        flow[self.passing] = np.maximum(surplus[self.two_sided], 0)
        flow[self.total] = -surplus[self.root + 1 :]
        flow[self.leftover] = surplus[network.sink]
        return flow

    def _add(self, tail: ArrayLike, head: ArrayLike, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> slice:
        amounts = (np.asarray(column, float) for column in (cost, lower, upper))
        self._blocks.append(list(np.broadcast_arrays(tail, head, *amounts)))
        start, self._edge_count = self._edge_count, self._edge_count + len(self._blocks[-1][0])
        return slice(start, self._edge_count)
