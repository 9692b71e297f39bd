"""HiGHS on one region of the best plan after another, with its sites and users set free, and at last on the whole.

A region grows while HiGHS finishes in time, and the time grows while nothing better is found.
"""

import time

import numpy as np

from lanebook_solvers.algorithms.location.best import BestDesign
from lanebook_solvers.algorithms.location.choosing import Fixing
from lanebook_solvers.algorithms.location.model import SitingModel
from lanebook_solvers.algorithms.location.outlook import Outlook
from lanebook_solvers.algorithms.location.problem import Blueprint
from lanebook_solvers.algorithms.location.survivors import Survivors, solve_for_all
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.engines.worker import Worker
from lanebook_solvers.model.arrays import Flags, Floats, Ints, least_of, marked
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import TINY

_LEAST_SIZE = 2.0
_FIRST_SIZE = 4.0
"""In open servers."""
_ARCS_PER_USER = 6
_ARCS_PER_SERVER = 150
_SPARE_PLANTS = 8
_FIRST_SECONDS = 0.6
_MORE_TIME = 0.1
"""For each second spent in vain."""
_IN_TIME = 0.7
_SHARE_OF_THE_GAP = 0.1
_BLUR = (0.7, 1.3)
_BENEFIT_OF_THE_DOUBT = 0.05
_SECONDS_BETWEEN_LOOKS = 0.1
_GROWTH = 1.15
_ARCS_PER_SECOND = 5000
"""The whole is tried once a region's time is worth so many arcs."""


class RegionSearch:
    def __init__(self, outlook: Outlook, best: BestDesign, run: Run, worker: Worker) -> None:
        self._outlook = outlook
        self._problem = outlook.problem
        self._best = best
        self._run = run
        self._worker = worker
        self._random = np.random.default_rng(run.options.seed)
        self._size = _FIRST_SIZE
        self._seconds = _FIRST_SECONDS
        self._visits = np.zeros(self._problem.server_count)

    def work(self) -> None:
        """Until the run ends, or the whole is solved."""
        while not self._run.over:
            plan = self._best.flow
            survivors = self._outlook.survivors(self._best.target, plan)
            if survivors.arc_count <= _ARCS_PER_SECOND * self._seconds:
                solve_for_all(self._problem, survivors, self._best, self._run, self._worker)
                return
            if plan is None:
                time.sleep(_SECONDS_BETWEEN_LOOKS)
                self._seconds += _SECONDS_BETWEEN_LOOKS
            else:
                self._improve(plan, survivors)

    def _improve(self, plan: Blueprint, survivors: Survivors) -> None:
        arcs, fixing = self._region(plan, survivors)
        model = SitingModel(self._problem, arcs, fixing, whole_users=True)
        started = self._run.seconds
        # The plan's own gap would let HiGHS stop at once, since a region is a small part of the cost.
        run = self._run.aside(self._run.options.gap * _SHARE_OF_THE_GAP)
        answer = optimise(model.model, run, model.start_from(plan), worker=self._worker, seconds=self._seconds)
        spent = self._run.seconds - started
        in_time = spent < _IN_TIME * self._seconds
        self._size = max(self._size * _GROWTH if in_time else self._size / _GROWTH, _LEAST_SIZE)
        is_better = False
        if answer.values is not None:
            is_better = self._best.offer_design(model.plan_of(answer.values), "Regions", "Planned a region again")
        if not is_better:
            self._seconds += _MORE_TIME * spent

    def _region(self, plan: Blueprint, survivors: Survivors) -> tuple[Flags, Fixing]:
        problem = self._problem
        count = problem.server_count
        serving = np.flatnonzero(plan.is_open[:count])
        size = min(round(self._size), len(serving))
        seed = serving[(self._visits[serving] + self._random.random(len(serving))).argmin()]
        distance = self._distance_from(seed, plan)
        region = serving[np.argsort(distance[serving], kind="stable")[:size]]
        self._visits[region] += 1 / size
        self._visits[seed] += 1
        in_region = marked(region, count)[plan.deliveries.server]
        users = np.unique(plan.deliveries.user[in_region])

        may_open = ~plan.is_open & ~survivors.fixing.closed
        is_free = marked(region, len(may_open))
        is_free[:count] |= self._likeliest_servers(may_open[:count], users, size)
        is_free[count:] = plan.is_open[count:] | self._likeliest_plants(may_open[count:])
        is_free &= survivors.fixing.is_free
        fixing = Fixing(plan.is_open & ~is_free, ~plan.is_open & ~is_free)

        usable = np.flatnonzero(~fixing.closed[:count])
        regret = np.where(survivors.arcs[np.ix_(usable, users)], self._outlook.regret[np.ix_(usable, users)], np.inf)
        nearest = min(_ARCS_PER_USER, len(usable)) - 1
        regret[regret > np.partition(regret, nearest, axis=0)[nearest]] = np.inf
        arcs = problem.arcs_of(plan.deliveries)
        arcs[np.ix_(usable, users)] |= least_of(regret / problem.size[users], _ARCS_PER_SERVER * size)
        return arcs, fixing

    def _distance_from(self, seed: int, plan: Blueprint) -> Floats:
        """By server: how badly it would suit the users of this one. Chance blurs it."""
        users = plan.deliveries.user[plan.deliveries.server == seed]
        regret = self._outlook.regret[:, users] / self._problem.size[users]
        rank = np.argsort(np.argsort(regret, axis=0), axis=0)
        distance: Floats = rank.sum(axis=1) * self._random.uniform(*_BLUR, len(rank))
        distance[seed] = -1
        return distance

    def _likeliest_servers(self, may_open: Flags, users: Ints, count: int) -> Flags:
        """Those that the prices find nearly worth opening, and mainly for these users."""
        wanted = (-self._outlook.regret).clip(0)
        local_share = wanted[:, users].sum(axis=1) / wanted.sum(axis=1).clip(TINY)
        gap = max(self._best.cost - self._outlook.bound, TINY**0.5)
        doubt = self._outlook.opening[: len(may_open)] / gap
        doubt += _BENEFIT_OF_THE_DOUBT * self._random.uniform(1, 2, len(may_open))
        rank = doubt / (local_share + _BENEFIT_OF_THE_DOUBT**2)
        return least_of(np.where(may_open, rank, np.inf), count)

    def _likeliest_plants(self, may_open: Flags) -> Flags:
        rank = self._outlook.opening[self._problem.server_count :] * self._random.uniform(*_BLUR, len(may_open))
        return least_of(np.where(may_open, rank, np.inf), _SPARE_PLANTS)
