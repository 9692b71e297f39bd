"""The true cost of a flow on a program's graph, and the straight lines that stand in for it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from lanebook_solvers.algorithms.flow.expansion import several_commodities
from lanebook_solvers.algorithms.flow.graph import FlowGraph
from lanebook_solvers.algorithms.flow.view import FlowView
from lanebook_solvers.model.arrays import NONE, Floats, Ints, least, spread, totals
from lanebook_solvers.model.curves import Curve
from lanebook_solvers.model.tolerances import TINY
from lanebook_solvers.program.ceilings import ceilings_of, least_charges, most_served
from lanebook_solvers.program.directions import with_directions_apart
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Step


def unsuitable_charges(instance: Instance) -> str | None:
    """An objection: each edge can have only one fixed cost here, and needs a ceiling."""
    if objection := several_commodities(instance):
        return objection
    program = instance.program
    if np.bincount(program.gates.edge).max(initial=0) > 1:
        return "a Fixed cost both for all products and for one"
    if math.isinf(most_served(program)):
        return "a Demand without a ceiling"
    if (program.has_positive & program.has_negative).any():
        return "a constraint with Weights of both signs"
    return None


class Pricing:
    """By edge of the graph. Edges of one `charge` pay its fixed cost once between them, as a hub's periods do."""

    def __init__(self, program: Program) -> None:
        self.view = FlowView(with_directions_apart(program))
        self.curves = program.network.curves
        program = self.view.program
        self._program = program
        count = len(self.view.graph.tail)
        edges = np.arange(len(program.edges))
        self.linear = self.view.graph.cost
        self.curve = spread(edges, program.edges.curve, count, NONE)
        self.is_journey = spread(edges, program.edges.step == Step.JOURNEY, count, False)
        carrier = self.view.gate_carrier
        choice = program.gates.choice
        self.fixed = spread(carrier, program.choices.cost[choice], count, 0.0)
        self.charge = np.arange(count)
        """The first edge that has the same choice."""
        self.charge[carrier] = least(choice, carrier, len(program.choices))[choice]

    @cached_property
    def _edge_ceiling(self) -> Floats:
        return ceilings_of(self._program, most_served(self._program)).edge

    @cached_property
    def ceiling(self) -> Floats:
        """The largest useful flow, which is finite."""
        view = self.view
        carried = view.with_bundles(self._edge_ceiling)
        of_the_rest = view.graph.upper[view.carrier_count :]
        return np.minimum(np.append(carried, of_the_rest), view.graph.upper)

    @cached_property
    def graph(self) -> FlowGraph:
        """The view's graph, with ceilings where a cycle could otherwise look endless at some prices."""
        graph = self.view.graph
        useful = np.where(self.curve == NONE, np.inf, np.maximum(self.ceiling, graph.lower))
        return replace(graph, upper=np.minimum(graph.upper, useful))

    def total(self, flow: Floats) -> float:
        used = np.flatnonzero(flow > 0)
        paid = self.fixed[np.unique(self.charge[used])].sum()
        return float(self.view.offset + paid + self.variable(used, flow[used]).sum())

    def variable(self, edges: Ints, quantity: Floats) -> Floats:
        """All but the fixed cost."""
        cost = self.linear[edges] * quantity
        for curve, own in self._curves_among(edges):
            cost[own] += curve.cost(quantity[own])
        return np.asarray(cost)

    def average(self, flow: Floats) -> tuple[Ints, Floats]:
        """The edges in use, and φ(x)/x on each."""
        used = np.flatnonzero(flow > 0)
        quantity = flow[used]
        charge = self.charge[used]
        # A fixed cost is spread over all the flow that pays it together.
        sharing = totals(charge, quantity, len(flow))[charge]
        return used, self.variable(used, quantity) / quantity + self.fixed[used] / sharing

    def least_average(self) -> Floats:
        """A price per unit that no useful flow undercuts, so that the linear problem gives a bound."""
        price = self.linear.copy()
        price[self.view.gate_carrier] += least_charges(self._program, self._edge_ceiling)
        live = np.flatnonzero(self.ceiling > 0)
        for curve, own in self._curves_among(live):
            price[live[own]] += curve.least_average(self.ceiling[live[own]])
        return price

    def underestimate(self) -> Program:
        """The linear program at the prices of `least_average`, with all its limits."""
        program = self._program
        count = len(program.edges)
        added = self.least_average() - self.linear
        objective = program.objective + added[:count]
        # A bundle is no edge of the program, so its charge goes to each edge that passes through it.
        on_a_bundle = self.view.gate_carrier >= count
        objective[program.gates.edge[on_a_bundle]] += added[self.view.gate_carrier[on_a_bundle]]
        curved = np.flatnonzero(program.edges.curve != NONE)
        return replace(program.relaxed, objective=objective).with_ceilings(curved, self.graph.upper[curved])

    def tangent(self, edges: Ints, flow: Floats) -> tuple[Floats, Floats]:
        """The slope and the intercept of the cost at `flow`; on an unused edge, at half its ceiling."""
        slope = self.linear[edges]
        intercept = self.fixed[edges]
        for curve, own in self._curves_among(edges):
            at = np.where(flow[own] > 0, flow[own], self.ceiling[edges[own]] / 2 + TINY)
            rate = curve.slope(at)
            slope[own] += rate
            intercept[own] += curve.cost(at) - rate * at
        return slope, intercept

    def _curves_among(self, edges: Ints) -> Iterator[tuple[Curve, Ints]]:
        """Each curve, and where its edges stand among these."""
        if not self.curves:
            return
        which = self.curve[edges]
        for number in np.unique(which[which != NONE]).tolist():
            yield self.curves[number], np.flatnonzero(which == number)
