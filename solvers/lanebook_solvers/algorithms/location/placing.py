"""For a given set of open sites: from the split optimum to valid plans, and on to a proof of the best."""

import math

import numpy as np

from lanebook_solvers.algorithms.allocation.branching import favour
from lanebook_solvers.algorithms.location.best import BestDesign
from lanebook_solvers.algorithms.location.large_users import with_large_users_placed
from lanebook_solvers.algorithms.location.model import SitingModel
from lanebook_solvers.algorithms.location.newton import ROUGH
from lanebook_solvers.algorithms.location.packing import packed
from lanebook_solvers.algorithms.location.prices import Tolls
from lanebook_solvers.algorithms.location.problem import Blueprint, Shares, Siting
from lanebook_solvers.algorithms.location.rounding import rounded
from lanebook_solvers.algorithms.location.split import all_open, best_split, regret_at
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import Flags, Floats, least_of
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import BOUND_SLACK

_FIRST_ALTERNATIVES = 300
_GROWTH = 3
_NODES_PER_TRIAL = 200

_HOPE_LEFT_BY_A_SEARCH = 0.6
"""Of the way from the best cost so far down to the bound."""
_WEARINESS = 0.03


class Placing:
    """`bound` holds for all plans with exactly these sites open, and `cost` is that of the best found among them."""

    def __init__(self, problem: Siting, is_open: Flags, start: Tolls, best: BestDesign, run: Run) -> None:
        self._problem = problem
        self._is_open = is_open
        self._best = best
        self._random = np.random.default_rng(run.options.seed)
        part = problem.only(is_open)
        self._split = best_split(part, start.only(is_open), run, ROUGH)
        self.bound = self._split.bound
        self.cost = math.inf
        self.searches = 0
        self._plan: Blueprint | None = None
        self._alternatives = _FIRST_ALTERNATIVES
        self._is_exhausted = False
        if self._split.plan is not None and part.admits(self._split.plan.deliveries):
            self._offer(part, self._split.plan, "Prices", "Served every user at the sites' prices")

    @property
    def is_settled(self) -> bool:
        """Whether more work on it is of no use."""
        return self._split.plan is None or self._is_exhausted or self.bound >= self._best.target

    @property
    def promise(self) -> float:
        """A guess at what another search would reach. It is less hopeful after each."""
        if math.isinf(self._best.cost):
            return self.searches
        # Searches that found nothing count as twice as far from the bound as the best plan is.
        missed = min(self.cost - self.bound, 2 * (self._best.cost - self.bound))
        return self.bound + missed * (1 - _HOPE_LEFT_BY_A_SEARCH**self.searches) * (1 + _WEARINESS * self.searches)

    def adopt(self, plan: Blueprint) -> None:
        """A plan with these sites that was found elsewhere."""
        if (cost := self._problem.cost_of(plan)) < self.cost:
            self.cost = cost
            self._plan = self._problem.as_part(plan)

    def search(self, run: Run) -> None:
        """Each call tries harder than the last."""
        if self.is_settled:
            return
        part = self._problem.only(self._is_open)
        held, start, tolls = self._start(part, run)
        plan = packed(held, start, tolls, self.searches, self._is_enough, self._random, run)
        self.searches += 1
        if plan is not None:
            self._offer(part, plan, "Chains", "Shifted and swapped whole users")

    def prove(self, run: Run) -> None:
        """HiGHS on the likeliest alternatives, more of them at each call. In the end, on all that could pay."""
        if self.is_settled:
            return
        part = self._problem.only(self._is_open)
        allowed, bound_outside, is_last = self._next_trial(part)
        model = SitingModel(part, allowed, all_open(part), whole_users=True)
        start = None if self._plan is None else model.start_from(self._plan)
        node_limit = None if is_last else _NODES_PER_TRIAL
        answer = optimise(model.model, run.aside(), start, node_limit, cutoff=self._best.cost)
        if answer.values is not None:
            self._offer(part, model.plan_of(answer.values), "HiGHS", "Placed the undecided users")
        self.bound = max(self.bound, min(answer.bound, bound_outside))
        self._is_exhausted = is_last and not run.over

    def _start(self, part: Siting, run: Run) -> tuple[Siting, Shares, Tolls]:
        """In turn: a rounding; the split optimum, where no earlier packing holds the search back; and the best plan."""
        turn = self.searches % 3
        if turn == 2 and self._plan is not None:
            return part, self._plan.deliveries, self._split.tolls
        held, split = with_large_users_placed(part, self._split, self._random if self.searches else None, run)
        assert split.plan is not None
        if turn == 0 and len(part.demand) == 1:
            return held, rounded(held, split.plan.deliveries, split.tolls, self._random), split.tolls
        return held, split.plan.deliveries, split.tolls

    def _next_trial(self, part: Siting) -> tuple[Flags, float, bool]:
        """The arcs, a bound for the plans that use any other, and whether no other could pay."""
        assert self._split.plan is not None
        regret = regret_at(part, self._split.tolls)
        penalty = least_regret_of_any_use(part, regret)
        in_split = part.arcs_of(self._split.plan.deliveries)
        gap = self._best.target - self._split.bound
        allowed = part.has_arc & ~in_split & (penalty <= gap * (1 + BOUND_SLACK))
        is_last = bool(2 * self._alternatives >= np.count_nonzero(allowed))
        if not is_last:
            rank = np.where(allowed, regret, np.inf) / favour(part.size, np.flatnonzero(in_split.sum(axis=0) > 1))
            allowed = least_of(rank, self._alternatives) | least_of(rank / part.size, self._alternatives // 2)
        self._alternatives *= _GROWTH
        allowed |= in_split
        if self._plan is not None:
            allowed |= part.arcs_of(self._plan.deliveries)
        return allowed, self._split.bound + penalty[part.has_arc & ~allowed].min(initial=math.inf), is_last

    def _is_enough(self, cost: float) -> bool:
        return self.bound >= self._best.run.good_enough(cost)

    def _offer(self, part: Siting, plan: Blueprint, phase: str, action: str) -> None:
        if (cost := part.cost_of(plan)) < self.cost:
            self.cost = cost
            self._plan = plan
            self._best.offer_design(self._problem.from_part(self._is_open, plan), phase, action)


def least_regret_of_any_use(problem: Siting, regret: Floats) -> Floats:
    """An arc that can be used in part may add next to nothing."""
    return np.where(problem.is_whole, regret, 0.0)
