"""What the first prices say of each site and arc: the least that a plan costs if it uses them."""

import math
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.location.choosing import Chooser, Fixing
from lanebook_solvers.algorithms.location.placing import least_regret_of_any_use
from lanebook_solvers.algorithms.location.prices import Tolls, bound_of_tolls
from lanebook_solvers.algorithms.location.problem import Blueprint, Siting
from lanebook_solvers.algorithms.location.relaxation import Relaxed, regrets
from lanebook_solvers.algorithms.location.split import regret_at
from lanebook_solvers.algorithms.location.survivors import Survivors
from lanebook_solvers.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Outlook:
    problem: Siting
    fixing: Fixing
    bound: float
    opening: Floats
    """By candidate: what opening it adds to the bound."""
    closing: Floats
    regret: Floats
    """By arc: what serving the whole user over it adds, where that is positive."""

    @classmethod
    def of_prices(cls, problem: Siting, fixing: Fixing, relaxed: Relaxed) -> "Outlook":
        assert relaxed.net is not None
        opening, closing = Chooser(problem, fixing).penalties(relaxed.net)
        return cls(problem, fixing, relaxed.bound, opening, closing, regrets(problem, relaxed, fixing))

    @classmethod
    def of_tolls(cls, problem: Siting, fixing: Fixing, tolls: Tolls) -> "Outlook":
        """Where every candidate is decided."""
        part = problem.only(fixing.opened)
        own = tolls.only(fixing.opened)
        regret = np.full(problem.cost.shape, np.inf)
        regret[fixing.opened[: problem.server_count]] = regret_at(part, own)
        nothing = np.zeros(len(problem.candidates))
        return cls(problem, fixing, bound_of_tolls(part, own), nothing, nothing, regret)

    def survivors(self, target: float, plan: Blueprint | None) -> Survivors:
        """All that a plan under the target could use, and all that this plan does."""
        problem = self.problem
        gap = target - self.bound
        is_free = self.fixing.is_free
        must_close = is_free & (self.opening > gap)
        must_open = is_free & (self.closing > gap)
        penalty = least_regret_of_any_use(problem, self.regret).clip(0) + self.opening[: problem.server_count, None]
        arcs = problem.has_arc & (penalty <= gap)
        if plan is not None:
            must_close &= ~plan.is_open
            must_open &= plan.is_open
            arcs |= problem.arcs_of(plan.deliveries)
        left_out = (self.opening[must_close], self.closing[must_open], penalty[problem.has_arc & ~arcs])
        bound_outside = self.bound + min(each.min(initial=math.inf) for each in left_out)
        return Survivors(Fixing(self.fixing.opened | must_open, self.fixing.closed | must_close), arcs, bound_outside)
