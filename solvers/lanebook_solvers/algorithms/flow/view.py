"""A program of one commodity as a plain flow graph: a relaxation, without its choices and its `loose` limits."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lanebook_solvers.algorithms.flow.bundles import bundled
from lanebook_solvers.algorithms.flow.graph import FlowGraph
from lanebook_solvers.model.arrays import (
    NONE,
    Columns,
    Flags,
    Floats,
    Ints,
    column,
    dot,
    greatest,
    joined,
    least,
    marked,
    picked,
    spread,
    totals,
)
from lanebook_solvers.model.solution import Solution
from lanebook_solvers.model.tolerances import ROUNDING
from lanebook_solvers.program.directions import opposite_edges
from lanebook_solvers.program.mapping import solution_of
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Loading


def is_one_flow(program: Program) -> bool:
    return len(program.commodities) == 1 and bool((program.edges.gain == 1).all())


@dataclass(frozen=True, eq=False)
class Bounds(Columns):
    """What limits say about single edges of the graph. A limit counts `weight` × the flow on the `edge`."""

    limit: Ints = column(np.intp)
    edge: Ints = column(np.intp, NONE)
    weight: Floats = column(float, 1)
    lower: Floats = column(float, -np.inf)
    upper: Floats = column(float, np.inf)


class FlowView:
    """The graph's edges are the program's, then the bundles, then those that miss a limit at its price.

    Such an edge runs beside its carrier to go `over` a ceiling, or against it to go `under` a floor, as a shortage
    does. An exit with a set quantity is closed, and that quantity is the demand of its node.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.root = int(program.commodities.root[0])
        edges = program.edges
        carrier = self._find_carriers()
        tail = np.append(
            np.where(self._bundle == NONE, edges.tail, program.node_count + self._bundle), self._bundle_tail
        )
        head = np.append(edges.head, program.node_count + np.arange(len(self._bundle_tail)))
        self.carrier_count = len(tail)

        carried = self._carried(carrier)
        limits = program.relaxed.limits
        says_something = np.isfinite(limits.lower) | np.isfinite(limits.upper) | program.is_coupled
        is_loose = says_something & ~marked(carried.limit, len(limits))
        self.loose = np.flatnonzero(is_loose)
        self.over = carried.take(np.isfinite(limits.over_price[carried.limit] + carried.upper))
        self.under = carried.take(np.isfinite(limits.under_price[carried.limit]) & (carried.lower > 0))
        self.bounds = joined(carried, self._implied(is_loose))
        lower = greatest(self.bounds.edge, self.bounds.lower, len(tail)).clip(0)
        upper = least(self.bounds.edge, self.bounds.upper, len(tail))

        is_exit = np.append(edges.commodity != NONE, np.zeros(len(self._bundle_tail), bool))
        self.set_quantity = np.where(is_exit & (lower == upper), lower, 0.0)
        node_count = program.node_count + len(self._bundle_tail)
        demand = totals(tail, self.set_quantity, node_count) - totals(head, self.set_quantity, node_count)
        missing = np.zeros(len(self.over) + len(self.under))
        costless = FlowGraph(
            np.concatenate([tail, tail[self.over.edge], head[self.under.edge]]),
            np.concatenate([head, head[self.over.edge], tail[self.under.edge]]),
            missing,
            np.append(lower - self.set_quantity, missing),
            np.concatenate([upper - self.set_quantity, np.full(len(self.over), np.inf), self.under.lower]),
            demand,
        )
        self.graph = replace(costless, cost=self.costs(program.objective))
        self.offset = program.offset + self.set_cost(program.objective)

    @property
    def under_edges(self) -> slice:
        return slice(self.carrier_count + len(self.over), None)

    def costs(self, objective: Floats, *, with_penalties: bool = True) -> Floats:
        """By edge of the graph, for this objective on the program's edges."""
        limits = self.program.limits
        cost = np.append(objective, np.zeros(len(self._bundle_tail)))
        over = limits.over_price[self.over.limit] * self.over.weight
        under = limits.under_price[self.under.limit] * self.under.weight
        penalty = np.append(over, under) if with_penalties else 0.0
        return np.append(cost, np.append(cost[self.over.edge], -cost[self.under.edge]) + penalty)

    def set_cost(self, objective: Floats) -> float:
        return dot(objective, self.set_quantity[: len(objective)])

    def edge_flow(self, flow: Floats) -> Floats:
        """A flow on the graph, on the program's edges."""
        carried, over, under = np.split(flow, [self.carrier_count, self.carrier_count + len(self.over)])
        carried = carried + self.set_quantity
        carried[self.over.edge] += over
        left = carried[self.under.edge] - under
        carried[self.under.edge] = np.where(left > ROUNDING * under, left, 0.0)
        return self._without_round_trips(carried[: len(self.program.edges)])

    def graph_flow(self, edge_flow: Floats) -> Floats:
        """The reverse of `edge_flow`."""
        carried = self.with_bundles(edge_flow)
        over = (carried[self.over.edge] - self.over.upper).clip(0)
        under = (self.under.lower - carried[self.under.edge]).clip(0)
        carried[self.over.edge] -= over
        carried[self.under.edge] += under
        return np.concatenate([np.where(self.set_quantity > 0, 0.0, carried), over, under])

    def with_bundles(self, by_edge: Floats) -> Floats:
        """With the sum for each bundle."""
        return np.append(by_edge, totals(self._bundle + 1, by_edge, len(self._bundle_tail) + 1)[1:])

    def solution(self, flow: Floats) -> Solution:
        return solution_of(self.program, Loading.of_flow(self.edge_flow(flow)))

    def prices(self, graph: FlowGraph, potential: Floats) -> Floats:
        """By limit, at an optimum of this graph. An edge's reduced cost goes to one of the bounds that hold it."""
        reduced = graph.cost + potential[graph.tail] - potential[graph.head]
        prices = np.zeros(len(self.program.limits))
        for holding, holds in ((self.ceilings, reduced < 0), (self.floors, reduced > 0)):
            bounds = holding.take(holds[holding.edge])
            np.add.at(prices, bounds.limit, reduced[bounds.edge] / bounds.weight)
        return prices.clip(-self.program.limits.over_price, self.program.limits.under_price)

    @cached_property
    def ceilings(self) -> Bounds:
        """For each edge that has an upper bound, one limit that sets it."""
        upper = least(self.bounds.edge, self.bounds.upper, self.carrier_count)[self.bounds.edge]
        return self._one_for_each_edge(np.isfinite(upper) & (self.bounds.upper == upper))

    @cached_property
    def floors(self) -> Bounds:
        lower = greatest(self.bounds.edge, self.bounds.lower, self.carrier_count)[self.bounds.edge]
        return self._one_for_each_edge((lower > 0) & (self.bounds.lower == lower))

    def _one_for_each_edge(self, among: Flags) -> Bounds:
        bounds = self.bounds.take(among)
        # Written from the last to the first, so that the first stays.
        first = spread(bounds.edge[::-1], np.arange(len(bounds))[::-1], self.carrier_count, NONE)
        return bounds.take(first[first != NONE])

    def _find_carriers(self) -> Ints:
        """Returns each limit's, and notes in `gate_carrier` the edge that stands for each of the program's gates."""
        program = self.program
        terms = program.terms
        count = len(program.limits)
        self._weight = least(terms.limit, terms.value, count)
        is_even = (self._weight > 0) & (self._weight == greatest(terms.limit, terms.value, count))
        terms = terms.take((is_even & ~program.is_coupled)[terms.limit])
        gates = program.gates
        outlets, outlet = np.unique(
            gates.choice * program.node_count + program.edges.tail[gates.edge], return_inverse=True
        )
        groups = np.append(terms.limit, count + outlet)
        bundles = bundled(groups, np.append(terms.member, gates.edge), count + len(outlets), program.edges.tail)
        self._bundle = bundles.of_edge
        self._bundle_tail = bundles.tail
        shared = bundles.carrier[count + outlet]
        self.gate_carrier = np.where(shared == NONE, gates.edge, shared)
        return bundles.carrier[:count]

    def _carried(self, carrier: Ints) -> Bounds:
        """A limit with a price is carried only by an edge on which no other bound would get in its way."""
        limit = np.flatnonzero(carrier != NONE)
        limits = self.program.limits.take(limit)
        weight = self._weight[limit]
        bounds = Bounds(limit, carrier[limit], weight, limits.lower / weight, limits.upper / weight)
        has_price = np.isfinite(limits.over_price + limits.upper) | np.isfinite(limits.under_price - limits.lower)
        if not has_price.any():
            return bounds
        count = self.carrier_count
        is_crowded = totals(bounds.edge, np.isfinite(bounds.upper), count) > 1
        is_crowded |= totals(bounds.edge, bounds.lower > 0, count) > 1
        is_crowded |= greatest(bounds.edge, bounds.lower, count).clip(0) > least(bounds.edge, bounds.upper, count)
        return bounds.take(~(has_price & is_crowded[bounds.edge]))

    def _implied(self, is_loose: Flags) -> Bounds:
        """A loose limit, such as the capacity that two directions share, may still bound each of its edges."""
        if not is_loose.any():
            return Bounds(np.flatnonzero(is_loose))
        terms = self.program.terms
        ceiling = self.program.term_ceiling
        may_miss = marked(np.append(self.over.edge, self.under.edge), self.carrier_count)
        implies = is_loose[terms.limit] & np.isfinite(ceiling) & ~may_miss[terms.member]
        return Bounds.of(terms.limit, terms.member, terms.value, upper=ceiling).take(implies)

    @cached_property
    def _back(self) -> tuple[Ints, Ints]:
        """Edges between plain places, and the edge back for each."""
        edges = self.program.edges
        opposite = opposite_edges(self.program)
        is_plain = (picked(edges.tail, opposite) == edges.head) & (picked(edges.head, opposite) == edges.tail)
        return np.flatnonzero(is_plain), opposite[is_plain]

    def _without_round_trips(self, flow: Floats) -> Floats:
        there, back = self._back
        return np.asarray(flow - spread(there, np.minimum(flow[there], flow[back]), len(flow), 0.0))
