"""What `auto` runs on an allocation."""

from lanebook_solvers.algorithms.allocation.deliveries import has_parallel_arcs
from lanebook_solvers.algorithms.allocation.matrix import MatrixView, does_not_fit
from lanebook_solvers.algorithms.allocation.search import price_and_round, search, tightened
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.rules import SINGLE_SOURCING

_FEW_SOURCES = 100
_MOST_SOURCES = 200
_USERS_FOR_EACH_OF_MANY = 30
"""With fewer users for each of many sources, the network simplex is quicker."""
_FEW_FOR_WHOLE_USERS = 50


def objection(instance: Instance) -> str | None:
    shared = instance.network.shared
    if _has_too_many_sources(shared):
        return "many sources"
    # From here on, the search for a design mends a rounding sooner than exchanges between all pairs of sources do.
    has_whole_users = SINGLE_SOURCING in instance.applying
    if has_whole_users and len(shared.sources) > _FEW_FOR_WHOLE_USERS and not has_parallel_arcs(instance.network):
        return "many sources for whole users"
    return does_not_fit(instance)


def solve(instance: Instance, run: Run) -> Found:
    view = MatrixView(instance.network)
    best = Incumbent(run, as_solution=view.solution)
    search(view.problem, best)
    return best.found


def first_rounding(instance: Instance, run: Run) -> Incumbent | None:
    """Only the first stages, for an allocation whose further search lies elsewhere. None if they do not suit it."""
    if _has_too_many_sources(instance.network.shared) or does_not_fit(instance):
        return None
    view = MatrixView(instance.network)
    best = Incumbent(run, as_solution=view.solution)
    price_and_round(tightened(view.problem), best)
    return best


def _has_too_many_sources(shared: Layer) -> bool:
    count = len(shared.sources)
    if shared.period_count == 1 and len(shared.users) >= _USERS_FOR_EACH_OF_MANY * count:
        return count > _MOST_SOURCES
    return count * shared.period_count > _FEW_SOURCES
