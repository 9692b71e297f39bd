"""What `auto` runs on an allocation with an Efficiency on its arcs, or with extra limits that prices did not settle."""

import numpy as np

from lanebook_solvers.algorithms.allocation.deliveries import has_parallel_arcs
from lanebook_solvers.algorithms.allocation.matrix import MatrixView, does_not_fit
from lanebook_solvers.algorithms.assignment.extra_rows import ExtraRows
from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.algorithms.extras import Extras
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.algorithms.mixture import FEW_LIMITS
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.rules import LOSSES, SINGLE_SOURCING

_FEW_SOURCES = 200


def objection(instance: Instance) -> str | None:
    # Without losses, this way is only for the extra limits that the network simplex cannot price.
    is_one_flow = SINGLE_SOURCING not in instance.applying and not instance.network.own_layers[0].grade.any()
    if LOSSES not in instance.applying and (is_one_flow or not _has_extras(instance)):
        return "arcs that all lose nothing"
    return is_no_assignment(instance)


def is_no_assignment(instance: Instance) -> str | None:
    network = instance.network
    if len(network.constraints) + sum(each.limit < np.inf for each in network.attributes) > FEW_LIMITS:
        return "many extra limits"
    if len(network.shared.sources) * network.period_count > _FEW_SOURCES:
        return "many sources"
    # The dearer of two may lose less, and so be the better.
    if has_parallel_arcs(network):
        return "several arcs between one source and one user"
    return does_not_fit(instance)


def solve(instance: Instance, run: Run) -> Found:
    # `auto` asks for the objection on its way to other methods, which should not pay for this import.
    from lanebook_solvers.algorithms.assignment.search import search

    view = MatrixView(instance.network)
    best = Incumbent(run, as_solution=lambda shares: view.solution(shares * view.problem.demand))
    problem = assignment_of(view)
    if _has_extras(instance):
        problem = ExtraRows(Extras(instance), view, problem).problem
    if instance.known:
        if instance.known.solution is not None:
            shares = view.flow_of(instance.known.solution) / view.problem.demand
            shares = np.where(problem.divisible, shares, shares.round())
            best.offer(shares, problem.cost_of(shares), "Limits", None)
        best.prove(instance.known.bound)
    search(problem, best)
    return best.found


def _has_extras(instance: Instance) -> bool:
    return any(rule.is_extra for rule in instance.applying)


def assignment_of(view: MatrixView) -> Assignment:
    """Its plans, times the demands, are those of the view."""
    problem = view.problem
    real = slice(len(view.heat))
    weight = np.zeros(problem.cost.shape)
    weight[real] = np.where(np.isfinite(problem.cost[real]), problem.demand / view.efficiency, 0.0)
    return Assignment(
        cost=problem.cost * problem.demand,
        demand=np.ones(len(problem.demand)),
        single=problem.single,
        capacity=problem.capacity,
        minimum=problem.minimum,
        supplier=problem.supplier,
        names=problem.names,
        base_cost=problem.base_cost,
        weight=weight,
    )
