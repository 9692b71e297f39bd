"""What `auto` runs on an allocation with an Efficiency on its arcs."""

import numpy as np

from lanebook_solvers.algorithms.allocation.matrix import MatrixView, does_not_fit, has_parallel_arcs
from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.algorithms.assignment.search import search
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.rules import LOSSES

_FEW_SOURCES = 200


def objection(instance: Instance) -> str | None:
    network = instance.network
    if LOSSES not in instance.applying:
        return "arcs that all lose nothing"
    if len(network.shared.sources) * network.period_count > _FEW_SOURCES:
        return "many sources"
    # The dearer of two may lose less, and so be the better.
    if has_parallel_arcs(network):
        return "several arcs between one source and one user"
    return does_not_fit(instance)


def solve(instance: Instance, run: Run) -> Found:
    view = MatrixView(instance.network)
    best = Incumbent(run, as_solution=lambda shares: view.solution(shares * view.problem.demand))
    search(assignment_of(view), best)
    return best.found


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
