"""Minimum-cost flow in decimals, on an engine that takes only whole numbers and costs of zero or more."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.algorithms.flow.graph import FlowGraph
from lanebook_solvers.algorithms.flow.reductions import with_potentials, without_capacities, without_minimums
from lanebook_solvers.engines.graphs import feasible_potentials
from lanebook_solvers.engines.lemon import WarmSimplex, WholeFlow, WholeGraph, run_simplex
from lanebook_solvers.engines.worker import run_apart
from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.run import Run

_EXACT_IN_FLOATS = 2.0**50
_EDGES_WORTH_A_PROCESS = 200_000
_COST_TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class Flow:
    """An infinite `bound` proves that no flow is feasible. With no flow and no proof, another engine must try."""

    flow: Floats | None = None
    bound: float = -math.inf
    potential: Floats | None = None


def min_cost_flow(graph: FlowGraph, run: Run, warm: WarmSimplex | None = None) -> Flow:
    """The graph must have no negative cycle of unlimited capacity."""
    if (graph.lower > graph.upper).any():
        return Flow(bound=math.inf)
    most = np.abs(graph.demand).sum() + 2 * graph.lower.sum()
    if (graph.cost < 0).any():
        most += 2 * graph.upper[np.isfinite(graph.upper)].sum()
    upper = np.where(graph.upper > most, np.inf, graph.upper)
    quantities = np.concatenate([graph.demand, graph.lower[graph.lower > 0], upper[np.isfinite(upper)]])
    per_unit, exact = _scale(quantities, _EXACT_IN_FLOATS / (most or 1))
    # LEMON adds up costs along paths, in 62 bits. The reductions do so in floats.
    room = _EXACT_IN_FLOATS * (1 if (graph.cost < 0).any() else min(2**11, len(graph.demand))) / len(graph.demand)
    per_cost, _ = _scale(graph.cost, room / (np.abs(graph.cost).max(initial=0) or 1))

    demand = np.round(graph.demand * per_unit)
    demand[demand.argmin()] -= demand.sum()
    lower, upper = np.round(graph.lower * per_unit), np.round(upper * per_unit)
    whole = FlowGraph(graph.tail, graph.head, np.round(graph.cost * per_cost), lower, upper, demand)
    found = _solve_whole(whole, run, warm)
    if found is None:
        return Flow()
    if found.flow is None or found.potential is None:
        # Rounded quantities may fail to fit where the true ones do, but never by more than a unit for each.
        slack = len(quantities)
        loose = replace(whole, lower=np.maximum(lower - slack, 0), upper=np.where(upper > 0, upper + slack, 0))
        proven = exact or ((again := _solve_whole(loose, run)) is not None and again.flow is None)
        return Flow(bound=math.inf) if proven and (exact or demand[graph.demand > 0].all()) else Flow()
    flow = found.flow / per_unit
    if not exact:
        flow = np.where(
            found.flow > math.sqrt(len(quantities)) * 4, np.clip(flow, graph.lower, graph.upper), graph.lower
        )
    return _confirmed(graph, flow, found.potential / per_cost)


def _scale(values: Floats, most: float) -> tuple[float, bool]:
    """A power of ten up to `most` that makes the values whole, and True; or else a power of two, and False."""
    scale, values = 1.0, values[values != np.round(values)]
    while scale <= min(most, 1e9):
        scaled = values * scale
        values = values[np.abs(scaled - np.round(scaled)) > 1e-15 * np.abs(scaled)]
        if not len(values):
            return scale, True
        scale *= 10
    return 2.0 ** math.floor(math.log2(most)), False


def _solve_whole(graph: FlowGraph, run: Run, warm: WarmSimplex | None = None) -> WholeFlow | None:
    """None if time ran out, or if rounding made a cycle negative."""
    count, shift = len(graph.demand), np.zeros(len(graph.demand))
    graph, restore_minimums = without_minimums(graph)
    restore_capacities = None
    if (graph.cost < 0).any():
        free = np.isinf(graph.upper)
        shift, cycle = feasible_potentials(graph.tail[free], graph.head[free], graph.cost[free], count, slack=0)
        if len(cycle):
            return None
        # The negative edges left have capacities. Once a node of their own feeds them, its potential can lift them.
        graph = with_potentials(graph, shift)
        negative = np.flatnonzero(graph.cost < 0)
        lift = np.append(np.zeros(count), -graph.cost[negative])
        graph, restore_capacities = without_capacities(graph, negative)
        graph = with_potentials(graph, lift)
    job = WholeGraph(graph.tail, graph.head, graph.cost, graph.upper, graph.demand)
    if len(job.tail) > _EDGES_WORTH_A_PROCESS:
        found = run_apart(run_simplex, job, lambda _: None, lambda: run.over)
    elif warm:
        found = None if run.over else warm.solve(job)
    else:
        found = None if run.over else run_simplex(job, lambda _: None, lambda: False)
    if found is None or found.flow is None or found.potential is None:
        return found
    flow = restore_capacities(found.flow) if restore_capacities else found.flow
    return WholeFlow(restore_minimums(flow), found.potential[:count] + shift)


def _confirmed(graph: FlowGraph, flow: Floats, potential: Floats) -> Flow:
    """The flow, if it balances and is optimal at the true costs too: no edge could change it for the better."""
    potential = potential - potential[graph.demand.argmin()]
    at_tail, at_head = potential[graph.tail], potential[graph.head]
    reduced = graph.cost + at_tail - at_head
    tolerance = _COST_TOLERANCE * (np.abs(graph.cost) + np.abs(at_tail) + np.abs(at_head))
    dust = 1e-12 * max(float(np.abs(graph.demand).sum()), float(flow.max(initial=0)))
    could_improve = ((reduced < -tolerance) & (flow < graph.upper - dust)) | (
        (reduced > tolerance) & (flow > graph.lower + dust)
    )
    if could_improve.any() or np.abs(graph.net_inflow(flow) - graph.demand).max() > dust:
        return Flow()
    return Flow(flow, float((graph.cost * flow).sum()), potential)
