"""The true cost of a flow on a network's graph, and the straight lines that stand in for it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from lanebook_solvers.arrays import NONE, Floats, Ints, spread, totals
from lanebook_solvers.curves import Curve
from lanebook_solvers.exact.ceilings import ceilings_of
from lanebook_solvers.linear.graph import FlowGraph, NetworkGraph
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Solution


class Pricing:
    """By edge. Edges of one `charge` pay its fixed cost once between them, as twins and the copies of a hub do."""

    def __init__(self, network: Network) -> None:
        self.network, self.view = network, NetworkGraph(network)
        view, sources, hubs, arcs = self.view, network.sources, network.hubs, network.arcs
        count = len(view.graph.tail)
        self.linear, self.fixed, self.charge = view.graph.cost, np.zeros(count), np.arange(count)
        self.curve = spread(np.arange(len(arcs)), arcs.curve, count, NONE)
        self.fixed[view.arcs], self.charge[view.arcs] = arcs.fixed_cost, network.charged_lane
        self.fixed[view.total] = (sources.fixed_cost * sources.optional)[view.total_sources]
        self.fixed[view.passing] = totals(hubs.place, hubs.fixed_cost * hubs.optional, len(network.places))[
            view.two_sided
        ]
        passing = np.flatnonzero(self.fixed[view.passing] > 0)
        _, first, site = np.unique(network.origin[view.two_sided[passing]], return_index=True, return_inverse=True)
        self.charge[view.passing.start + passing] = view.passing.start + passing[first][site]
        self._committed = network.committed_cost

    @cached_property
    def ceiling(self) -> Floats:
        """The largest useful flow, which is finite."""
        view, ceilings = self.view, ceilings_of(self.network)
        most = np.full(len(self.fixed), ceilings.supply.sum())
        most[view.arcs], most[view.supply] = ceilings.flow, ceilings.supply
        most[view.passing], most[view.shortage] = ceilings.passing[view.two_sided], view.graph.upper[view.shortage]
        most[view.total] = totals(view.graph.tail[view.supply], ceilings.supply, len(view.graph.demand))[
            view.graph.head[view.total]
        ]
        return np.asarray(np.minimum(most, view.graph.upper))

    @cached_property
    def graph(self) -> FlowGraph:
        """The view's graph, with ceilings where a cycle could otherwise look endless at some prices."""
        graph = self.view.graph
        useful = np.where(self.curve == NONE, np.inf, np.maximum(self.ceiling, graph.lower))
        return replace(graph, upper=np.minimum(graph.upper, useful))

    def total(self, flow: Floats) -> float:
        used = np.flatnonzero(flow > 0)
        paid = self.fixed[np.unique(self.charge[used])].sum()
        return float(self._committed + paid + self.variable(used, flow[used]).sum())

    def of_solution(self, solution: Solution) -> float:
        return self.total(self.flow_of(solution))

    def flow_of(self, solution: Solution) -> Floats:
        flow = self.view.flow_of(solution)
        # Passing is worked out from balances, and its rounding error must not open a hub.
        dust = 1e-11 * float(flow.max(initial=0))
        flow[self.view.passing] *= flow[self.view.passing] > dust
        flow[self.view.total] *= flow[self.view.total] > dust
        return flow

    def variable(self, edges: Ints, quantity: Floats) -> Floats:
        """All but the fixed cost."""
        cost = self.linear[edges] * quantity
        for curve, own in self._curves_among(edges):
            cost[own] += curve.cost(quantity[own])
        return np.asarray(cost)

    def average(self, flow: Floats) -> tuple[Ints, Floats]:
        """The edges in use, and φ(x)/x on each."""
        used = np.flatnonzero(flow > 0)
        sharing = totals(self.charge[used], flow[used], len(flow))[self.charge[used]]
        return used, self.variable(used, flow[used]) / flow[used] + self.fixed[used] / sharing

    def least_average(self) -> Floats:
        """A price per unit that no useful flow undercuts, so that the linear problem gives a bound."""
        live = np.flatnonzero(self.ceiling > 0)
        price = self.linear.copy()
        price[live] += self.fixed[live] / totals(self.charge[live], self.ceiling[live], len(price))[self.charge[live]]
        for curve, own in self._curves_among(live):
            price[live[own]] += curve.least_average(self.ceiling[live[own]])
        return price

    def tangent(self, edges: Ints, flow: Floats) -> tuple[Floats, Floats]:
        """The slope and the intercept of the cost at `flow`; on an unused edge, at half its ceiling."""
        slope, intercept = self.linear[edges], self.fixed[edges]
        for curve, own in self._curves_among(edges):
            at = np.where(flow[own] > 0, flow[own], self.ceiling[edges[own]] / 2 + 1e-300)
            slope[own] += (rate := curve.slope(at))
            intercept[own] += curve.cost(at) - rate * at
        return slope, intercept

    def _curves_among(self, edges: Ints) -> Iterator[tuple[Curve, Ints]]:
        which = self.curve[edges] if self.network.curves else edges[:0]
        for number in np.unique(which[which != NONE]).tolist():
            yield self.network.curves[number], np.flatnonzero(which == number)
