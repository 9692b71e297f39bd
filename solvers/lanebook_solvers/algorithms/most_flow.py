"""Among the plans that deliver the most, finds the cheapest."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.mip.narrowing import solve_program
from lanebook_solvers.algorithms.rays import endless_ray
from lanebook_solvers.model.arrays import picked
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import ENGINE
from lanebook_solvers.program.mapping import loading_of, solution_of
from lanebook_solvers.program.program import Program


def cheapest_of_the_most(program: Program, found: Found, run: Run) -> Found:
    if found.solution is None or (program.is_linear and not program.edges.cost.any()):
        return found
    if found.prices is not None:
        budget = np.flatnonzero(program.where_kind(lambda kind: kind.counts_charges))
        # Where the Budget has a price, every plan of the most flow spends it all.
        if (picked(found.prices, budget, 0.0) * program.row_scale[budget] < -ENGINE).any():
            return found
    by_cost = replace(program, objective=program.edges.cost, counts_cost=True)
    if endless_ray(by_cost, run):
        return found
    most = -float(program.objective @ loading_of(program, found.solution).flow(len(program.edges)))
    run.record("Cost", "Looking for the cheapest plan that delivers as much")
    cheapest = solve_program(by_cost.with_limit(-program.objective, most, np.inf), run.aside()).loading
    return found if cheapest is None else replace(found, solution=solution_of(program, cheapest))
