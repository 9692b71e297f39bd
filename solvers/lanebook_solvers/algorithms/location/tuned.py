"""What `auto` runs on a question of network design."""

from lanebook_solvers.algorithms.allocation.deliveries import not_known_beforehand
from lanebook_solvers.algorithms.allocation.tuned import first_rounding
from lanebook_solvers.algorithms.location.best import BestDesign
from lanebook_solvers.algorithms.location.search import search
from lanebook_solvers.algorithms.location.view import SitingView, does_not_fit
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.rules import DESIGN, PASSING


def objection(instance: Instance) -> str | None:
    return does_not_fit(instance.network) or not_known_beforehand(instance)


def solve(instance: Instance, run: Run) -> Found:
    is_plain_allocation = instance.applying.isdisjoint(DESIGN | {PASSING})
    rounding = first_rounding(instance, run) if is_plain_allocation else None
    if rounding and rounding.finished:
        return rounding.found
    view = SitingView(instance.network)
    best = BestDesign(view, run)
    search(view.problem, best)
    if rounding is None:
        return best.found
    better = rounding if rounding.cost < best.cost else best
    better.prove(max(rounding.bound, best.bound))
    return better.found
