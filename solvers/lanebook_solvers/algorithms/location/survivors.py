"""The sites and arcs that a better plan could still use, and HiGHS on all of them."""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.location.best import BestDesign
from lanebook_solvers.algorithms.location.choosing import Fixing
from lanebook_solvers.algorithms.location.model import SitingModel
from lanebook_solvers.algorithms.location.problem import Siting
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.engines.worker import Worker
from lanebook_solvers.model.arrays import Flags
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import counted


@dataclass(frozen=True, eq=False)
class Survivors:
    fixing: Fixing
    arcs: Flags
    bound_outside: float
    """Holds for every plan that goes beyond these."""

    @property
    def arc_count(self) -> int:
        """Of the users that have a choice."""
        counts = np.count_nonzero(self.arcs, axis=0)
        return int(counts[counts > 1].sum())


def solve_for_all(
    problem: Siting, survivors: Survivors, best: BestDesign, run: Run, worker: Worker | None = None
) -> None:
    model = SitingModel(problem, survivors.arcs, survivors.fixing, whole_users=True)
    plan = best.flow
    start = None if plan is None else model.start_from(plan)
    best.run.record("HiGHS", f"Solving for the {counted(len(model.arcs), 'arc')} in doubt", bound=best.bound)
    answer = optimise(model.model, run.aside(), start, worker=worker)
    if answer.values is not None:
        best.offer_design(model.plan_of(answer.values), "HiGHS", "Placed the undecided users")
    best.prove(min(answer.bound, survivors.bound_outside))
