"""From the split optimum to plans that give each single-source user one supplier, by the search in `chains`."""

import math
from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.branching import large_users
from lanebook_solvers.algorithms.allocation.rounding import held_to_suppliers
from lanebook_solvers.algorithms.allocation.split import Split
from lanebook_solvers.algorithms.assignment.prices import usual_difference
from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.algorithms.assignment.split import solve_split
from lanebook_solvers.algorithms.chains import ChainSearch
from lanebook_solvers.algorithms.incumbent import Incumbent
from lanebook_solvers.model.arrays import Flags, Floats, least_of
from lanebook_solvers.model.run import Run

_CANDIDATES_PER_SOURCE = 20
_STEPS_PER_PATIENCE = 75
_PATIENCE_IN_A_BRANCH = 2
_SHARE_OF_THE_GAP_TO_ROUND = 0.3


def round_small_users(problem: Assignment, split: Split, run: Run) -> Floats | None:
    """A valid plan near a split optimum in which the large users are already placed, if one is found."""
    assert split.flow is not None
    if large_users(problem)[problem.wrongly_split(split.flow)].any():
        return None
    if not len(problem.wrongly_split(split.flow)):
        return split.flow
    best = Incumbent(run.aside(run.options.gap * _SHARE_OF_THE_GAP_TO_ROUND))
    best.prove(split.bound)
    Rounding(problem, split, best).improve(_PATIENCE_IN_A_BRANCH)
    return best.flow


class Rounding:
    def __init__(self, problem: Assignment, split: Split, best: Incumbent) -> None:
        assert split.flow is not None
        self._problem = problem
        self._split_flow = split.flow
        self._prices = split.prices
        self._best = best
        self._inherited = best.flow
        self._random = np.random.default_rng(best.run.options.seed)
        self._candidate_count = _CANDIDATES_PER_SOURCE * len(split.prices)

    def improve(self, patience: int) -> None:
        """Each call looks at more arcs than the last."""
        best = self._best
        # A plan from an earlier method may lie more moves from the split optimum than the first search has steps.
        inherited, self._inherited = self._inherited, None
        if best.flow is inherited:
            self._offer_resplit(self._split_flow)
        if best.finished:
            return
        start = self._split_flow if best.flow is None or best.flow is inherited else best.flow
        if (flow := self._search_from(start, patience * _STEPS_PER_PATIENCE)) is not None:
            self._offer_resplit(flow)
        self._candidate_count *= 2

    def _search_from(self, start: Floats, steps: int) -> Floats | None:
        """Offers each better plan. Returns the best, or else where it ended, which splitting may yet make valid."""
        problem = self._problem
        best = self._best
        candidate = self._candidates() | (start > 0)
        stays = np.count_nonzero(start, axis=0) > 1
        stays[problem.wrongly_split(start)] = False
        stays |= np.count_nonzero(candidate, axis=0) == 1
        users = np.flatnonzero(~stays)
        if not len(users):
            return None
        kept = start * stays
        part = replace(problem.among(users, problem.load_of(kept)), base_cost=problem.cost_of(kept))
        owner = start[:, users].argmax(axis=0)
        whole = part.for_chains(self._prices, usual_difference(part))
        search = ChainSearch(whole, candidate[:, users], owner, self._random)

        def plan() -> Floats:
            flow: Floats = kept.copy()
            flow[search.owner, users] = 1
            return flow

        found = None
        least_cost = math.inf
        logged_cost = best.cost
        for _ in range(steps):
            if search.is_valid and part.base_cost + search.cost < least_cost:
                least_cost = part.base_cost + search.cost
                found = plan()
                is_first = best.flow is None
                best.offer(found, least_cost, "Chains", "Moved whole users until all fitted" if is_first else None)
                logged_cost = least_cost if is_first else logged_cost
            if best.finished:
                break
            search.step()
        if best.cost < logged_cost:
            best.run.record("Chains", "Shifted and swapped whole users to lower the cost", best.cost, best.bound)
        return plan() if found is None else found

    def _candidates(self) -> Flags:
        """Small users have the least regret and fill gaps closely. Those of least regret for their size make room."""
        regret = np.where(self._split_flow > 0, np.inf, self._problem.regret(self._prices))
        small = least_of(regret, self._candidate_count)
        marginal = least_of(regret / self._problem.size, self._candidate_count)
        wrongly_split = np.zeros_like(small)
        wrongly_split[:, self._problem.wrongly_split(self._split_flow)] = True
        return np.asarray(small | marginal | (self._split_flow > 0) | (wrongly_split & self._problem.has_arc))

    def _offer_resplit(self, flow: Floats) -> None:
        """The cheapest plan that keeps each single-source user with its main supplier in `flow`."""
        problem = self._problem
        if self._best.finished or not problem.divisible.any():
            return
        main = problem.flow_of(np.where(problem.weight > 0, flow, 0.0).argmax(axis=0)) * flow
        held = held_to_suppliers(problem, main, self._prices)
        if (better := solve_split(held, self._best.run.aside(), self._prices).flow) is not None:
            action = "Gave each single-source user one supplier, and split the rest again"
            self._best.offer(better, problem.cost_of(better), "Rounding", action)
