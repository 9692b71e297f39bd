"""What `auto` runs on an allocation."""

from lanebook_solvers.algorithms.allocation.matrix import MatrixView, does_not_fit
from lanebook_solvers.algorithms.allocation.search import search
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.instance import Instance

_FEW_SOURCES = 100


def objection(instance: Instance) -> str | None:
    shared = instance.network.shared
    if len(shared.sources) * shared.period_count > _FEW_SOURCES:
        return "many sources"
    return does_not_fit(instance)


def solve(instance: Instance, run: Run) -> Found:
    view = MatrixView(instance.network)
    best = Incumbent(run, as_solution=view.solution)
    search(view.problem, best)
    return best.found
