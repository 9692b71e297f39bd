"""True one-sided rates, for a plan that is an optimal flow on its program's graph."""

import numpy as np

from lanebook_solvers.algorithms.flow.view import FlowView, is_one_flow
from lanebook_solvers.analysis.sensitivity.detours import Detours, without_noise
from lanebook_solvers.analysis.sensitivity.rates import Rate, Rates, Sensitivity
from lanebook_solvers.engines.graphs import feasible_potentials
from lanebook_solvers.model.arrays import NONE, Floats, Ints, joined, least, marked, picked, spread, totals
from lanebook_solvers.model.tolerances import DUST
from lanebook_solvers.program.directions import opposite_edges
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Step

MOST_UNUSED_ARCS = 2_000


def rates_by_detours(program: Program, flow: Floats, *, only_limits: bool = False) -> Sensitivity | None:
    """None where something shapes the plan that the graph cannot hold."""
    if (
        not is_one_flow(program)
        or program.network.objective.demand_is_ceiling
        or (program.edges.step == Step.TURN).any()
    ):
        return None
    analysis = _Analysis(FlowView(program), flow)
    if analysis.a_loose_limit_binds():
        return None
    tail, head, cost = analysis.view.graph.residual(analysis.flow, analysis.dust)
    potential, cycle = feasible_potentials(tail, head, cost, len(analysis.view.graph.demand), slack=DUST)
    if len(cycle):
        return None
    detours = Detours(tail, head, cost, potential, analysis.view.root)
    limits = analysis.limit_rates(detours)
    prices = spread(limits.row, limits.value, len(program.limits), 0.0)
    if only_limits:
        return Sensitivity(limits, prices)
    unused, left_out = analysis.reduced_costs(detours)
    return Sensitivity(
        joined(analysis.marginal_costs(detours), limits, unused), prices, left_out, lists_unused_arcs=True
    )


class _Analysis:
    def __init__(self, view: FlowView, edge_flow: Floats) -> None:
        self.view = view
        self.program = program = view.program
        self.edge_flow = edge_flow
        self.flow = view.graph_flow(edge_flow)
        self.dust = DUST * max(float(view.set_quantity.sum()), float(edge_flow.max(initial=0)))
        load = program.load(edge_flow)
        margin = self.dust * program.row_scale
        self.is_full = load >= program.limits.upper - margin
        self.is_at_floor = load <= program.limits.lower + margin

    def a_loose_limit_binds(self) -> bool:
        """A two-way arc that is full in one direction does not count: a flow the other way would only cancel some."""
        program = self.program
        terms = program.terms
        count = len(program.limits)
        is_tight = marked(self.view.loose, count) & (self.is_full | self.is_at_floor)
        if not is_tight.any():
            return False
        is_used = self.edge_flow[terms.member] > self.dust
        cancels = opposite_edges(program)[terms.member] != NONE
        is_one_way = (totals(terms.limit, is_used, count) <= 1) & (totals(terms.limit, ~cancels, count) == 0)
        is_empty = ~(program.has_positive | program.has_negative)
        return bool((is_tight & ~is_empty & (program.limits.is_extra | ~is_one_way)).any())

    def marginal_costs(self, detours: Detours) -> Rates:
        own = self.program.network.own_layers[0]
        nodes = self.program.demand_nodes
        heat = self.program.network.products[0].heat_of(np.array(NONE), np.array(0))
        marginal = picked(detours.from_root, nodes, np.inf) / heat
        marginal[:, own.users.place] = np.minimum(marginal[:, own.users.place], own.users.shortage_cost)
        place, period = np.indices(nodes.T.shape).reshape(2, -1)
        return Rates.of(Rate.MARGINAL_COST, place, 0, period, marginal[period, place], True)

    def limit_rates(self, detours: Detours) -> Rates:
        """For the limits that the plan reaches, and for all extra ones."""
        program = self.program
        graph = self.view.graph
        bounds = self.view.bounds
        bounds = bounds.take(program.where_kind(lambda kind: kind.is_listed)[bounds.limit])
        full = bounds.take(self.is_full[bounds.limit] & (self.flow[bounds.edge] >= bounds.upper - self.dust))
        low = bounds.take(self.is_at_floor[bounds.limit] & (bounds.lower > 0))

        # One more unit on a full edge must come back by a detour. One less on an edge at its floor must go by one.
        start = np.append(graph.head[full.edge], graph.tail[low.edge])
        end = np.append(graph.tail[full.edge], graph.head[low.edge])
        own_cost = np.append(graph.cost[full.edge], -graph.cost[low.edge])
        detour, is_exact = detours.between(start, end)
        change = without_noise(own_cost + detour, own_cost).clip(None, 0)
        # Easing one of two limits that hold the same edge gains nothing.
        is_alone = np.concatenate([np.bincount(each.edge)[each.edge] == 1 for each in (full, low)])
        eased = joined(full, low)
        count = len(program.limits)
        saving = -least(eased.limit, np.where(is_alone, change, 0.0) / eased.weight, count).clip(None, 0)
        is_floor = marked(low.limit[change[len(full) :] < 0], count)
        listed = np.flatnonzero(marked(eased.limit, count) | program.limits.is_extra)
        value = np.where(is_floor, saving, -saving)[listed] + 0.0
        limits = program.limits.take(listed)
        return Rates.of(
            Rate.LIMIT, listed, limits.product, limits.period, value, ~marked(eased.limit[~is_exact], count)[listed]
        )

    def reduced_costs(self, detours: Detours) -> tuple[Rates, int]:
        """Of the unused arcs that come nearest to paying; and the number of the others."""
        graph = self.view.graph
        edges = self.program.edges
        unused = self._unused_journeys()
        left_out = max(len(unused) - MOST_UNUSED_ARCS, 0)
        if left_out:
            least_fall = graph.cost[unused] + detours.at_least(graph.head[unused], graph.tail[unused])
            unused = np.sort(unused[np.argsort(least_fall, kind="stable")[:MOST_UNUSED_ARCS]])
        back, is_exact = detours.between(graph.head[unused], graph.tail[unused])
        fall = without_noise(graph.cost[unused] + back, graph.cost[unused]).clip(0)
        return Rates.of(Rate.REDUCED_COST, edges.row[unused], 0, edges.period[unused], fall, is_exact), left_out

    def _unused_journeys(self) -> Ints:
        """A two-way arc counts as used if either direction is."""
        edges = self.program.edges
        arcs = self.program.network.shared.arcs
        journeys = np.flatnonzero(edges.step == Step.JOURNEY)
        departure = edges.period[journeys] * len(arcs) + arcs.lane[edges.row[journeys]]
        both_ways = totals(departure, self.edge_flow[journeys], 0)[departure]
        return np.asarray(journeys[(both_ways <= self.dust) & (self.view.graph.upper[journeys] > self.dust)])
