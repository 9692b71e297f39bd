"""What `auto` runs on an allocation."""

from lanebook_solvers.algorithms.allocation.matrix import MatrixView, does_not_fit
from lanebook_solvers.algorithms.allocation.search import search
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.rules import SOURCE_OPENING

_FEW_SOURCES = 100
_USERS_PER_SOURCE_TO_DECOMPOSE = 20


def objection(instance: Instance) -> str | None:
    shared = instance.network.shared
    if len(shared.sources) * shared.period_count > _FEW_SOURCES:
        return "many sources"
    # With few users for each source, the opening decisions are the whole problem, and HiGHS is better at those.
    if SOURCE_OPENING in instance.applying and len(shared.users) < _USERS_PER_SOURCE_TO_DECOMPOSE * len(shared.sources):
        return "sources to open for few users"
    return does_not_fit(instance)


def solve(instance: Instance, run: Run) -> Found:
    view = MatrixView(instance.network)
    best = Incumbent(run, as_solution=view.solution)
    if view.fixed_cost.any():
        from lanebook_solvers.algorithms.allocation.opening import choose_sources

        choose_sources(view.problem, view.fixed_cost, best)
    else:
        search(view.problem, best)
    return best.found
