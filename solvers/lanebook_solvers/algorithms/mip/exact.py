"""The algorithm `exact`: the whole program in HiGHS."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lanebook_solvers.algorithms.mip.following import follow_goods
from lanebook_solvers.algorithms.mip.model import MixedModel
from lanebook_solvers.algorithms.routes import arc_model
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import Flags, Floats
from lanebook_solvers.model.curves import Power
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.solution import Solution
from lanebook_solvers.program.ceilings import Ceilings, ceilings_of, most_served
from lanebook_solvers.program.directions import with_directions_apart
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import found_of, solution_of
from lanebook_solvers.program.program import Program, Reached
from lanebook_solvers.program.tables import Loading, Step

_MOST_REFINEMENTS = 60


@dataclass(frozen=True)
class Effort:
    tight: bool = False
    """Whether to add rows that lift the bound."""
    apart: bool = False
    """Whether HiGHS gets a process of its own, even for a small model."""
    node_limit: int | None = None
    bound_cap: float = math.inf
    """The log shows no bound above this, for a program that is only a part of the real one."""


def objection(instance: Instance) -> str | None:
    return None


def solve(instance: Instance, run: Run) -> Found:
    program = with_directions_apart(instance.program)
    return found_of(program, solve_whole(program, run))


def solve_among(program: Program, usable: Flags, run: Run, start: Loading | None, effort: Effort) -> Reached:
    """The bound holds only for plans on the `usable` edges. The edges of `start` are usable too."""
    if start is not None:
        usable = usable | (start.flow(len(usable)) > 0)
        start = start.changed(edge=(usable.cumsum() - 1)[start.edge])
    reached = solve_whole(program.keeping(usable), run, start, effort)
    if reached.loading is None:
        return reached
    return replace(reached, loading=reached.loading.changed(edge=np.flatnonzero(usable)[reached.loading.edge]))


def solve_whole(program: Program, run: Run, start: Loading | None = None, effort: Effort | None = None) -> Reached:
    """A power curve is replaced by pieces below it, and more are added where plans lie until the bound closes."""
    if program.is_linear:
        return arc_model.solve(program, run)
    effort = effort or Effort()
    served = most_served(program)
    if math.isinf(served):
        served = _most_delivered(program, run)
    if math.isinf(served):
        return Reached(start, -math.inf if run.over else math.inf)
    ceilings = ceilings_of(program, served)
    trusted = math.inf if ceilings.proven else _bound_past(program, ceilings, run)
    shown = min(trusted, effort.bound_cap)
    powers = [number for number, curve in enumerate(program.network.curves) if isinstance(curve, Power)]
    is_bent = np.isin(program.edges.curve, powers)

    best = start
    flow = None if start is None else start.flow(len(is_bent))
    value = math.inf if flow is None else program.value(flow)
    bound = -math.inf
    knots: dict[int, list[float]] = defaultdict(list)
    for attempt in range(_MOST_REFINEMENTS):
        has_new_knots = flow is not None and _add_knots(knots, is_bent, flow)
        if attempt and not has_new_knots:
            break
        mixed = MixedModel(program, ceilings, knots)
        if effort.tight:
            follow_goods(mixed)
        mixed.arcs.announce(run)
        answer = optimise(
            mixed.model,
            run,
            None if best is None else mixed.start(best.flow(len(is_bent))),
            effort.node_limit,
            shown,
            apart=effort.apart,
            true_costs=not is_bent.any(),
            on_plan=partial(_show, mixed, run),
        )
        bound = max(bound, min(answer.bound, trusted))
        if answer.values is None:
            break
        loading = mixed.arcs.loading(answer.values)
        flow = loading.flow(len(is_bent))
        if (latest := program.value(flow, mixed.chosen(answer.values, flow))) <= value and latest < math.inf:
            best = loading
            value = latest
        if is_bent.any():
            run.record("HiGHS", "Priced the plan on the true curves", value, min(bound, shown))
        if run.over or bound >= run.good_enough(value):
            break
    return Reached(best, min(bound, value))


def _show(mixed: MixedModel, run: Run, cost: float, values: Floats) -> None:
    def solution() -> Solution:
        return solution_of(mixed.program, mixed.arcs.loading(values))

    run.show(cost, solution)


def _add_knots(knots: dict[int, list[float]], is_bent: Flags, flow: Floats) -> bool:
    fresh = [edge for edge in np.flatnonzero(is_bent & (flow > 0)).tolist() if flow[edge] not in knots[edge]]
    for edge in fresh:
        knots[edge].append(float(flow[edge]))
    return bool(fresh)


def _most_delivered(program: Program, run: Run) -> float:
    """Without any decisions. Infinite if even that has no plan."""
    serves = (program.edges.step == Step.SERVE).astype(float)
    return abs(arc_model.solve(replace(program.relaxed, objective=-serves, offset=0.0), run.aside()).bound)


def _bound_past(program: Program, ceilings: Ceilings, run: Run) -> float:
    """A bound on the plans that pass a ceiling."""
    weights = (program.ceiling > ceilings.anywhere).astype(float)
    return arc_model.solve(program.relaxed.with_limit(weights, ceilings.anywhere, np.inf), run.aside()).bound
