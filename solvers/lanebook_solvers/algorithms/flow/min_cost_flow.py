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
from lanebook_solvers.model.tolerances import ROUNDING

_EDGES_WORTH_A_PROCESS = 200_000

_EXACT_IN_FLOATS = 2.0**50
"""Whole numbers up to this, and sums of a few of them, are exact."""
_MORE_IN_INTEGERS = 2**11
"""LEMON's sums may be so many times larger."""
_MOST_DECIMAL_SCALE = 1e9

_LAST_DIGITS = 1e-15
"""A decimal times its power of ten is whole to within this share."""
_ROUNDED_COSTS = 1e-10
"""The share of a cost and its potentials by which rounding the costs may put a reduced cost on the wrong side."""
_DEVIATIONS = 4
"""Independent rounding errors add up to less than so many times the root of their number."""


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
    most = _most_on_an_edge(graph)
    upper = np.where(graph.upper > most, np.inf, graph.upper)
    quantities = np.concatenate([graph.demand, graph.lower[graph.lower > 0], upper[np.isfinite(upper)]])
    per_unit, is_exact = _scale(quantities, _EXACT_IN_FLOATS / (most or 1))
    per_cost = _cost_scale(graph)

    demand = np.round(graph.demand * per_unit)
    # The largest supply makes up for the rounding, so that the demands still add up to zero.
    demand[demand.argmin()] -= demand.sum()
    whole = replace(
        graph,
        cost=np.round(graph.cost * per_cost),
        lower=np.round(graph.lower * per_unit),
        upper=np.round(upper * per_unit),
        demand=demand,
    )
    found = _solve_whole(whole, run, warm)
    if found is None:
        return Flow()
    if found.flow is None or found.potential is None:
        no_demand_vanished = demand[graph.demand > 0].all()
        is_proven = is_exact or (no_demand_vanished and _fails_even_if_loosened(whole, len(quantities), run))
        return Flow(bound=math.inf) if is_proven else Flow()
    flow = found.flow / per_unit
    if not is_exact:
        is_real = found.flow > _DEVIATIONS * math.sqrt(len(quantities))
        flow = np.where(is_real, np.clip(flow, graph.lower, graph.upper), graph.lower)
    return _confirmed(graph, flow, found.potential / per_cost)


def _most_on_an_edge(graph: FlowGraph) -> float:
    """In some optimal flow. Only negative costs make it pay to fill capacities beyond what the demands need."""
    most = np.abs(graph.demand).sum() + 2 * graph.lower.sum()
    if (graph.cost < 0).any():
        most += 2 * graph.upper[np.isfinite(graph.upper)].sum()
    return float(most)


def _cost_scale(graph: FlowGraph) -> float:
    """Each cost must be exact in floats, and so must a path's, if the reductions of negative costs add it up."""
    node_count = len(graph.demand)
    longest_path = _EXACT_IN_FLOATS
    if not (graph.cost < 0).any():
        longest_path *= min(_MORE_IN_INTEGERS, node_count)
    largest_cost = np.abs(graph.cost).max(initial=0) or 1
    scale, _ = _scale(graph.cost, longest_path / node_count / largest_cost)
    return scale


def _fails_even_if_loosened(whole: FlowGraph, slack: int, run: Run) -> bool:
    """Rounded quantities may fail to fit where the true ones do, but never by more than a unit for each."""
    lower = np.maximum(whole.lower - slack, 0)
    upper = np.where(whole.upper > 0, whole.upper + slack, 0)
    found = _solve_whole(replace(whole, lower=lower, upper=upper), run)
    return found is not None and found.flow is None


def _scale(values: Floats, most: float) -> tuple[float, bool]:
    """A power of ten up to `most` that makes the values whole, and True; or else a power of two, and False."""
    scale = 1.0
    values = values[values != np.round(values)]
    while scale <= min(most, _MOST_DECIMAL_SCALE):
        scaled = values * scale
        values = values[np.abs(scaled - np.round(scaled)) > _LAST_DIGITS * np.abs(scaled)]
        if not len(values):
            return scale, True
        scale *= 10
    return 2.0 ** math.floor(math.log2(most)), False


def _solve_whole(graph: FlowGraph, run: Run, warm: WarmSimplex | None = None) -> WholeFlow | None:
    """None if time ran out, or if rounding made a cycle negative."""
    count = len(graph.demand)
    shift = np.zeros(count)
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
    found = _run_engine(WholeGraph(graph.tail, graph.head, graph.cost, graph.upper, graph.demand), run, warm)
    if found is None or found.flow is None or found.potential is None:
        return found
    flow = restore_capacities(found.flow) if restore_capacities else found.flow
    return WholeFlow(restore_minimums(flow), found.potential[:count] + shift)


def _run_engine(job: WholeGraph, run: Run, warm: WarmSimplex | None) -> WholeFlow | None:
    if len(job.tail) > _EDGES_WORTH_A_PROCESS:
        return run_apart(run_simplex, job, lambda _: None, lambda: run.over)
    if run.over:
        return None
    return (warm or WarmSimplex()).solve(job)


def _confirmed(graph: FlowGraph, flow: Floats, potential: Floats) -> Flow:
    """The flow, if it balances and is optimal at the true costs too: no edge could change it for the better."""
    potential = potential - potential[graph.demand.argmin()]
    at_tail = potential[graph.tail]
    at_head = potential[graph.head]
    reduced = graph.cost + at_tail - at_head
    tolerance = _ROUNDED_COSTS * (np.abs(graph.cost) + np.abs(at_tail) + np.abs(at_head))
    dust = ROUNDING * max(float(np.abs(graph.demand).sum()), float(flow.max(initial=0)))
    should_rise = (reduced < -tolerance) & (flow < graph.upper - dust)
    should_fall = (reduced > tolerance) & (flow > graph.lower + dust)
    imbalance = np.abs(graph.net_inflow(flow) - graph.demand).max()
    if should_rise.any() or should_fall.any() or imbalance > dust:
        return Flow()
    return Flow(flow, float((graph.cost * flow).sum()), potential)
