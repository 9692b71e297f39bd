"""For large models with stock. Routes are several times faster if the prices can be estimated, and else far slower."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from lanebook_solvers.algorithms.routes import arc_model, column_generation
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.program import Program, Reached


def solve(program: Program, run: Run) -> Reached:
    """Both start at once. So that the clock does not choose the plan, that of the routes stands unless they give up."""
    abandoned = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        by_arcs = pool.submit(arc_model.solve, program, run.until(abandoned.is_set).aside())
        try:
            by_routes = column_generation.solve_program(program, run, only_if_quick=True)
            is_settled = by_routes.prices is not None or by_routes.bound == math.inf
            if is_settled:
                return by_routes
            if not run.over:
                run.record("HiGHS", "Routes are slow to settle, so the model of all arcs decides")
            found = by_arcs.result()
        finally:
            abandoned.set()
    if found.bound == math.inf:
        return found
    with_a_plan = by_routes if found.loading is None else found
    return replace(with_a_plan, bound=max(found.bound, by_routes.bound))
