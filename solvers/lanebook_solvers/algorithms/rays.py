"""Finds a way to gain without end: a cycle that earns money, or a route that nothing limits."""

from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.model.arrays import Flags, picked, totals
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import DUST, NO_GAP
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.rules import STORAGE, TURNS
from lanebook_solvers.program.walks import Walks, decomposed


@dataclass(frozen=True, eq=False)
class Ray:
    """One walk on the edges of `program`, and what a unit on it gains."""

    program: Program
    walk: Walks
    gain: float


def ray_of(instance: Instance, run: Run) -> Ray | None:
    # Where no route is longer than two arcs, nothing moves but what users take, so no program need be compiled.
    if (instance.is_direct or _has_two_echelons(instance)) and np.isfinite(instance.network.all_demands).all():
        return None
    return endless_ray(instance.program, run)


def _has_two_echelons(instance: Instance) -> bool:
    if not instance.applying.isdisjoint({STORAGE, TURNS}):
        return False
    layers = instance.network.own_layers
    return not any(
        (own.can_pass[own.arcs.tail] & own.can_pass[own.arcs.head] & ~own.arcs.barred).any() for own in layers
    )


def endless_ray(program: Program, run: Run, usable: Flags | bool = True) -> Ray | None:
    """A flow on `usable` edges that improves the objective, and that could be added to any plan any number of times."""
    if not (program.objective < 0).any():
        return None
    objective = program.objective
    if program.counts_cost:
        objective = objective + picked([curve.final_rate for curve in program.network.curves], program.edges.curve, 0.0)
        gates = program.gates
        by_vehicle = gates.weight * (program.choices.cost / program.choices.size)[gates.choice]
        objective = objective + totals(gates.edge, by_vehicle, len(objective))
    open_edges = np.isinf(program.ceiling) & np.isfinite(objective) & usable
    if not (objective[open_edges] < 0).any():
        return None
    from lanebook_solvers.algorithms.linear import solve_linear

    cone = replace(_cone(program.relaxed), objective=objective).keeping(open_edges)
    cone = cone.with_ceilings(np.arange(len(cone.edges)), 1.0)
    if (loading := solve_linear(cone, run.aside(), by_routes=False).loading) is None:
        return None
    paid = cone.objective[loading.edge] * loading.quantity
    if -paid.sum() <= NO_GAP * np.abs(paid).sum():
        return None
    walks = decomposed(cone, loading, DUST)
    gain = -walks.total(cone.objective, cone.edges.gain)
    best = int((gain * walks.quantity).argmax())
    return Ray(cone, walks.take(np.arange(len(gain)) == best), float(gain[best]))


def _cone(program: Program) -> Program:
    """The flows that bring no limit nearer."""
    limits = program.limits
    lower = np.where(np.isfinite(limits.lower), 0.0, -np.inf)
    upper = np.where(np.isfinite(limits.upper), 0.0, np.inf)
    firm = limits.changed(lower=lower, upper=upper, under_price=np.inf, over_price=np.inf)
    return replace(program, limits=firm, offset=0.0)
