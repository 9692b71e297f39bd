"""The exact split optimum, by the tuned path: prices first, then cycles among the few users still in doubt."""

import math
from dataclasses import dataclass, field

import numpy as np

from lanebook_solvers.algorithms.allocation.prices import bound_at, choices_at, estimate_prices
from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.algorithms.allocation.source_graph import SourceGraph
from lanebook_solvers.model.arrays import NO_ROWS, NONE, Floats, Ints, totals
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import counted

_DOUBTFUL_PER_SOURCE = 40


@dataclass(frozen=True, eq=False)
class Split:
    """`flow` is None if time ran out, or if `bound` is infinite because no plan exists."""

    flow: Floats | None
    bound: float
    prices: Floats
    relieves: Ints = field(default_factory=lambda: NO_ROWS)
    """For each source, the one whose users it would take if it had more capacity. Empty where arcs lose some."""


def solve_split(problem: Allocation, run: Run, start: Floats | None = None) -> Split:
    """`start` is the prices of a similar problem."""
    source_count = len(problem.capacity)
    if np.isinf(problem.cost.min(axis=0)).any() or problem.capacity.sum() < problem.demand.sum() - problem.tolerance:
        return _no_plan(problem)

    prices = estimate_prices(problem, run, start)
    first, margin = choices_at(problem, prices)
    flow = problem.flow_of(first)
    shifts = 0
    few = _DOUBTFUL_PER_SOURCE * source_count
    if len(margin) > 2 * few:
        # Shifts are quick on a small graph, and leave little to do on the whole one.
        doubtful = np.sort(np.argpartition(margin, few)[:few])
        sure_load = totals(first, problem.demand, source_count) - flow[:, doubtful].sum(axis=1)
        graph = SourceGraph(problem.among(doubtful, sure_load), flow[:, doubtful], prices)
        shifts += _exhaust(graph, run)
        flow[:, doubtful] = graph.flow
    graph = SourceGraph(problem, flow, prices)
    shifts += _exhaust(graph, run)
    if run.over:
        valid_flow = flow if graph.feasible else None
        return Split(valid_flow, bound_at(problem, prices), prices, np.full(source_count, NONE))
    split = conclude(graph)
    if split.flow is not None:
        action = f"Priced the sources, and reached the split optimum in {counted(shifts, 'cycle')}"
        run.record("Prices", action, bound=split.bound)
    return split


def conclude(graph: SourceGraph) -> Split:
    """The result, once the graph offers no further shift."""
    if not graph.feasible:
        return _no_plan(graph.problem)
    prices, relieves = graph.prices()
    return Split(graph.flow, bound_at(graph.problem, prices), prices, relieves)


def _no_plan(problem: Allocation) -> Split:
    source_count = len(problem.capacity)
    return Split(None, math.inf, np.zeros(source_count), np.full(source_count, NONE))


def _exhaust(graph: SourceGraph, run: Run) -> int:
    count = 0
    for _ in graph.shifts():
        count += 1
        if run.over:
            break
    return count
