"""The search for a design and its proof. A first plan and bound come at once, and both cores then improve them."""

import math
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import numpy as np

from lanebook_solvers.algorithms.location.best import BestDesign
from lanebook_solvers.algorithms.location.choosing import Chooser, Fixing
from lanebook_solvers.algorithms.location.outlook import Outlook
from lanebook_solvers.algorithms.location.problem import Siting
from lanebook_solvers.algorithms.location.regions import RegionSearch
from lanebook_solvers.algorithms.location.relaxation import Relaxation, first_prices
from lanebook_solvers.algorithms.location.sets import Sets
from lanebook_solvers.algorithms.location.split import is_past_any_plan
from lanebook_solvers.algorithms.location.survivors import Survivors, solve_for_all
from lanebook_solvers.algorithms.location.tree import SiteTree, as_values
from lanebook_solvers.engines.worker import Worker
from lanebook_solvers.model.wording import counted

FEW_ARCS = 100
"""HiGHS decides so few sooner than any search."""
_STEPS = (40, 60, 100, 100)
_RESERVE = 0.03
_PATIENCE = 30
_LEAST_TURN = 0.05
"""Seconds. Shorter turns count as equal, so that the clock does not steer a small search."""
_SECONDS_ALONE = 0.7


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
        self._relaxation = Relaxation(problem)
        self._tree = SiteTree(problem, self._relaxation, self._sets, best, self._run)

    def run(self) -> None:
        outlook = self._price_the_users() if self._fixing.is_free.any() else self._price_the_sites()
        if self._best.finished:
            return
        survivors = outlook.survivors(self._best.target, self._best.flow)
        if survivors.arc_count <= FEW_ARCS:
            solve_for_all(self._problem, survivors, self._best, self._run)
            return
        with self._second_core(outlook):
            self._take_turns(
                {self._branch: 3, self._place: 1, self._move_sites: 1, self._deepen: 1.5, self._prove: 1.5}
            )
        self._best.run.record(
            "Branching", f"Tried {counted(self._tree.node_count, 'choice')} of sites", bound=self._best.bound
        )

    def _price_the_users(self) -> Outlook:
        problem = self._problem
        best = self._best
        sets = self._sets
        chooser = Chooser(problem, self._fixing)
        relaxed = first_prices(problem)
        for steps in _STEPS:
            relaxed = self._relaxation.raise_bound(relaxed, self._fixing, chooser, steps, best.target, self._run)
            best.prove(math.inf if is_past_any_plan(problem, relaxed.bound) else relaxed.bound)
            best.run.record("Prices", "Priced the users, with a knapsack for each site", bound=best.bound)
            if self._run.over:
                break
            assert relaxed.mean_pick is not None
            values = as_values(problem, relaxed.mean_pick)
            if best.flow is None:
                sets.placing(chooser.whole(values, _RESERVE)).search(self._run)
            for value in (values, *relaxed.values[-2:]):
                sets.rate(chooser.whole(value))
            if steps == _STEPS[-1]:
                if sets.leader is not None:
                    sets.descend(sets.leader, _PATIENCE)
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

    def _take_turns(self, weights: dict[Callable[[], bool], float]) -> None:
        """Each job says whether it had anything to do. The one that has had least time for its weight goes first."""
        spent = dict.fromkeys(weights, 0.0)
        while not self._run.over:
            for job in sorted(spent, key=spent.__getitem__):
                started = self._run.seconds
                if job():
                    spent = {each: max(seconds, spent[job]) for each, seconds in spent.items()}
                    spent[job] += max(self._run.seconds - started, _LEAST_TURN) / weights[job]
                    break
            else:
                self._best.prove(self._tree.bound)
                return
            self._best.prove(self._tree.bound)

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
        starts = [self._sets.leader, None if self._best.flow is None else self._best.flow.is_open, self._tree.proposal]
        for start in starts:
            if start is not None and self._fixing.is_free.any() and self._sets.descend(start, _PATIENCE):
                return True
        return False

    def _deepen(self) -> bool:
        if self._best.flow is not None:
            self._sets.placing(self._best.flow.is_open).adopt(self._best.flow)
        hopeful = [each for each in self._sets.placings.values() if not each.is_settled and each.rounds < 12]
        if not hopeful:
            return False
        min(hopeful, key=lambda each: each.promise(self._best.cost)).search(self._run)
        return True

    def _prove(self) -> bool:
        leaf = self._tree.lowest_leaf
        if leaf is None or leaf.bound > self._tree.pending_bound:
            return False
        is_alone = self._tree.pending_bound == math.inf
        leaf.prove(self._run if is_alone else self._run.for_seconds(1 + self._run.seconds / 5))
        return True

    @contextmanager
    def _second_core(self, outlook: Outlook) -> Iterator[None]:
        ended = threading.Event()

        def work() -> None:
            if not ended.wait(_SECONDS_ALONE - self._run.seconds):
                with closing(Worker()) as worker:
                    RegionSearch(outlook, self._best, self._run.until(ended.is_set), worker).work()

        with ThreadPoolExecutor(1) as pool:
            working = pool.submit(work)
            try:
                yield
            finally:
                ended.set()
            working.result()
