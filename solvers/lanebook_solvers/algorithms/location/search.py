"""The search for a design and its proof. A first plan and bound come at once, and both cores then improve them."""

import math
from collections.abc import Callable

import numpy as np

from lanebook_solvers.algorithms.location.best import BestDesign
from lanebook_solvers.algorithms.location.choosing import Chooser, Fixing
from lanebook_solvers.algorithms.location.outlook import Outlook
from lanebook_solvers.algorithms.location.problem import Siting
from lanebook_solvers.algorithms.location.relaxation import first_prices
from lanebook_solvers.algorithms.location.second_core import regions_on_a_second_core
from lanebook_solvers.algorithms.location.sets import Sets
from lanebook_solvers.algorithms.location.split import is_past_any_plan
from lanebook_solvers.algorithms.location.survivors import Survivors, solve_for_all
from lanebook_solvers.algorithms.location.tree import SiteTree, as_values
from lanebook_solvers.model.wording import counted

FEW_ARCS = 100
"""HiGHS decides so few sooner than any search."""
_STEPS = (40, 60, 100, 100)
"""For the prices on the users. Sets of sites are tried after each batch."""
_RESERVE = 0.03
"""The first set has so much room to spare, which makes whole users easy to fit."""
_MOVES_IN_VAIN = 30
_NEIGHBOURS_AT_A_TIME = 10
_MOST_SEARCHES_OF_A_SET = 12
_MOST_ROUNDS_ALONE = 10
_ARCS_FOR_ROUNDS_ALONE = 50_000
_LEAST_TURN = 0.05
"""Seconds. Shorter turns count as equal, so that quick tasks do not crowd out the slow ones."""
_LEAST_SECONDS_FOR_A_PROOF = 1.0
_SHARE_OF_TIME_FOR_A_PROOF = 0.2

_Task = Callable[[], bool]
"""Does a little work, and says whether there was any."""


def search(problem: Siting, best: BestDesign) -> None:
    nothing = np.zeros(len(problem.candidates), bool)
    fixing = Fixing.of(problem, nothing, nothing)
    if fixing is None or not Chooser(problem, fixing).is_possible or not problem.has_arc.any(axis=0).all():
        best.prove(math.inf)
    elif np.count_nonzero(problem.has_arc) <= FEW_ARCS:
        solve_for_all(problem, Survivors(fixing, problem.has_arc, math.inf), best, best.run)
    else:
        _DesignSearch(problem, fixing, best).run()


class _DesignSearch:
    def __init__(self, problem: Siting, fixing: Fixing, best: BestDesign) -> None:
        self._problem = problem
        self._fixing = fixing
        self._best = best
        self._run = best.run.until(lambda: best.bound >= best.target).aside()
        self._sets = Sets(problem, fixing, best, self._run)
        self._tree = SiteTree(problem, self._sets, best, self._run)

    def run(self) -> None:
        best = self._best
        outlook = self._price_the_users() if self._fixing.is_free.any() else self._price_the_sites()
        if best.finished:
            return
        survivors = outlook.survivors(best.target, best.flow)
        if survivors.arc_count <= FEW_ARCS:
            solve_for_all(self._problem, survivors, best, self._run)
            return
        weights = {
            self._branch: 3.0,
            self._place: 2.0,
            self._move_sites: 1.0,
            self._look_around: 0.5,
            self._deepen: 1.5,
            self._prove: 1.5,
        }
        if self._take_equal_turns():
            with regions_on_a_second_core(outlook, best, self._run):
                self._take_turns(weights)
        if self._tree.node_count:
            best.run.record("Branching", f"Tried {counted(self._tree.node_count, 'choice')} of sites", bound=best.bound)

    def _price_the_users(self) -> Outlook:
        problem = self._problem
        best = self._best
        sets = self._sets
        chooser = Chooser(problem, self._fixing)
        relaxed = first_prices(problem)
        for steps in _STEPS:
            relaxed = self._tree.relaxation.raise_bound(relaxed, self._fixing, chooser, steps, best.target, self._run)
            best.prove(math.inf if is_past_any_plan(problem, relaxed.bound) else relaxed.bound)
            best.run.record("Prices", "Priced the users, with a knapsack for each site", bound=best.bound)
            if self._run.over:
                break
            assert relaxed.mean_pick is not None
            values = as_values(problem, relaxed.mean_pick)
            if best.flow is None:
                sets.placing(chooser.whole(values, _RESERVE)).search(self._run)
            for value in (values, *relaxed.values):
                sets.rate(chooser.whole(value))
        self._move_sites()
        sets.place_next()
        self._tree.add(self._fixing, relaxed, relaxed.bound)
        return Outlook.of_prices(problem, self._fixing, relaxed)

    def _price_the_sites(self) -> Outlook:
        placing = self._tree.add_leaf(self._fixing.opened, -math.inf)
        self._best.prove(self._tree.bound)
        self._best.run.record("Prices", "Priced the sites, and reached the split optimum", bound=self._best.bound)
        if placing:
            placing.search(self._run)
        return Outlook.of_tolls(self._problem, self._fixing, self._sets.rate(self._fixing.opened).tolls)

    def _take_equal_turns(self) -> bool:
        """The quick tasks, alone and by count, so that a small search repeats exactly. False if it has ended."""
        for _ in range(min(_MOST_ROUNDS_ALONE, _ARCS_FOR_ROUNDS_ALONE // self._problem.cost.size)):
            for task in (self._branch, self._branch, self._branch, self._move_sites, self._place):
                if self._run.over:
                    return False
                task()
                self._best.prove(self._tree.bound)
        return not self._run.over

    def _take_turns(self, weights: dict[_Task, float]) -> None:
        """The task that has had least time for its weight goes first. One that was idle saves none up."""
        spent = dict.fromkeys(weights, 0.0)
        while not self._run.over:
            started = self._run.seconds
            in_turn = sorted(spent, key=spent.__getitem__)
            # Asking a task runs it, so this stops at the first that had work.
            done = next((task for task in in_turn if task()), None)
            self._best.prove(self._tree.bound)
            if done is None:
                return
            spent = {task: max(seconds, spent[done]) for task, seconds in spent.items()}
            spent[done] += max(self._run.seconds - started, _LEAST_TURN) / weights[done]

    def _branch(self) -> bool:
        if self._tree.pending_bound == math.inf:
            return False
        self._tree.step()
        return True

    def _place(self) -> bool:
        if not self._sets.has_unplaced:
            return False
        self._sets.place_next()
        return True

    def _move_sites(self) -> bool:
        if self._run.over or not self._fixing.is_free.any():
            return False
        plan = self._best.flow
        starts = (self._sets.leader, None if plan is None else plan.is_open, self._tree.proposal)
        return any(self._sets.descend(start, _MOVES_IN_VAIN) for start in starts if start is not None)

    def _look_around(self) -> bool:
        plan = self._best.flow
        if plan is None or not self._fixing.is_free.any():
            return False
        return self._sets.look_around(plan.is_open, _NEIGHBOURS_AT_A_TIME)

    def _deepen(self) -> bool:
        if (plan := self._best.flow) is not None:
            self._sets.placing(plan.is_open).adopt(plan)
        placings = self._sets.placings.values()
        hopeful = [each for each in placings if not each.is_settled and each.searches < _MOST_SEARCHES_OF_A_SET]
        if hopeful:
            min(hopeful, key=lambda each: each.promise).search(self._run)
        return bool(hopeful)

    def _prove(self) -> bool:
        """Only for a set that holds the bound down."""
        leaf = self._tree.lowest_leaf
        if leaf is None or leaf.bound > self._tree.pending_bound:
            return False
        run = self._run
        if self._tree.pending_bound < math.inf or leaf.searches < _MOST_SEARCHES_OF_A_SET:
            run = run.for_seconds(_LEAST_SECONDS_FOR_A_PROOF + _SHARE_OF_TIME_FOR_A_PROOF * run.seconds)
        leaf.prove(run)
        return True
