"""Picks the quickest way to solve a linear program."""

import numpy as np

from lanebook_solvers.algorithms.flow import priced
from lanebook_solvers.algorithms.flow.view import is_one_flow
from lanebook_solvers.model.arrays import NONE
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.program import Program, Reached
from lanebook_solvers.program.tables import Step

_SMALL_ARC_MODEL = 5_000
_COLUMNS_WORTH_A_RACE = 25_000
_COPIES_WORTH_ROUTES = 3


def solve_linear(program: Program, run: Run, *, by_routes: bool = True) -> Reached:
    """Routes win where the arc model would copy the graph for many origins, and where no stock makes them long."""
    if is_one_flow(program):
        if reached := priced.solve(program, run):
            return reached
        run.record("Simplex", "These numbers or shared limits do not fit the network simplex, so HiGHS takes over")
    from lanebook_solvers.algorithms.routes import arc_model, column_generation, racing

    edges = program.edges
    inner = np.bincount(edges.product[edges.commodity == NONE], minlength=len(program.network.products))
    kinds = np.unique(edges.commodity[edges.commodity != NONE])
    columns = inner[program.commodities.product[kinds]].sum()
    if columns <= _SMALL_ARC_MODEL or len(kinds) == 1 or not by_routes or not program.has_plain_routes:
        return arc_model.solve(program, run)
    if columns >= _COPIES_WORTH_ROUTES * inner.sum() or not (edges.step == Step.HOLD).any():
        return column_generation.solve_program(program, run)
    return racing.solve(program, run) if columns > _COLUMNS_WORTH_A_RACE else arc_model.solve(program, run)
