"""What `auto` runs on an allocation."""

from lanebook_solvers.allocation.incumbent import Incumbent
from lanebook_solvers.allocation.problem import NetworkView
from lanebook_solvers.allocation.search import search
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome
from lanebook_solvers.run import Run


def solve(network: Network, run: Run) -> Outcome:
    view, best = NetworkView(network), Incumbent(run)
    if view.fixed_cost.any():
        from lanebook_solvers.allocation.opening import choose_sources

        choose_sources(view.problem, view.fixed_cost, best)
    else:
        search(view.problem, best)
    return Outcome(None if best.flow is None else view.solution(best.flow, best.prices), best.bound)
