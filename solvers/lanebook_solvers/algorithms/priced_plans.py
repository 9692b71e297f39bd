"""Prices extra limits around a fast path that makes whole plans, such as one source for each user.

Whole plans cannot be mixed. So the prices are steered to where the fast path's own plan lies just inside the limits.
Each solve also gives a bound.
"""

import math

import numpy as np

from lanebook_solvers.algorithms.catalogue import Algorithm
from lanebook_solvers.algorithms.extras import Extras
from lanebook_solvers.algorithms.mixture import FEW_LIMITS, Mix, Mixture
from lanebook_solvers.algorithms.rays import ray_of
from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.result import Found, relative_gap
from lanebook_solvers.model.run import ANY_PLAN, Run
from lanebook_solvers.model.solution import Solution
from lanebook_solvers.model.wording import counted

_MOST_ROUNDS = 60
_MOST_ROUNDS_IN_VAIN = 6
_MOST_BREACHES = 6
_SHARE_OF_TIME = 0.6
_SOLVES_IN_THE_TIME = 8
# Shares of the gap that is still open: how closely each solve is proven, and what staying inside the limits may cost.
_GAP_OF_A_SOLVE = 0.3
_COST_OF_THE_INSET = 0.3


def price_the_limits(extras: Extras, way: Algorithm, first: Solution, known: Found, run: Run) -> Found:
    """`first` is the fast path's plan without the limits."""
    if not extras.can_be_priced:
        return known
    search = _Search(extras, way, known, run)
    search.learn(first, np.zeros(len(extras.limits)))
    ends = run.seconds + _SHARE_OF_TIME * run.seconds_left
    # No solve is cut shorter than the first one took.
    seconds_each = max(run.seconds_left / _SOLVES_IN_THE_TIME, min(run.seconds, run.seconds_left / 2))
    for _ in range(_MOST_ROUNDS):
        if search.is_done or run.over or (run.seconds > ends and search.in_vain) or not search.step(seconds_each):
            break
    return Found(search.best, min(search.bound, search.cost))


class _Search:
    def __init__(self, extras: Extras, way: Algorithm, known: Found, run: Run) -> None:
        self.extras = extras
        self.way = way
        self.run = run
        self.best = known.solution
        self.cost = extras.value(known.solution)
        self.bound = known.bound
        self.in_vain = 0
        """The rounds since the gap last narrowed by much."""
        self._mixture = Mixture(extras.limits, 0.0)
        self._prices: list[Floats] = []
        self._was_valid: list[bool] = []
        self._inset = np.zeros(len(extras.limits))

    @property
    def is_done(self) -> bool:
        mixture = self._mixture
        is_hopeless = mixture.watched.sum() > FEW_LIMITS or mixture.breaches > _MOST_BREACHES
        return is_hopeless or self.in_vain >= _MOST_ROUNDS_IN_VAIN or self.bound >= self.run.good_enough(self.cost)

    def learn(self, solution: Solution, prices: Floats) -> None:
        extras = self.extras
        flow = extras.flow(solution)
        value = extras.program.value(flow)
        load = extras.load(flow)
        if not self._prices:
            self._mixture.turnover = abs(value) or 1.0
        self._mixture.add(value, load)
        self._prices.append(prices)
        self._was_valid.append(not extras.limits.broken_by(load).any())
        if self._was_valid[-1] and value < self.cost:
            self.best = solution
            self.cost = value

    def step(self, seconds: float) -> bool:
        """Returns whether it is worth going on."""
        if (mix := self._mixture.best(self.run, self._inset)) is None:
            return False
        prices = self._next_prices(mix)
        priced = self.extras.priced(prices)
        if ray_of(priced, self.run):
            return False
        open_before = self.cost - self.bound
        found = self.way.solve(priced, self.run.aside(self._gap_for(mix)).for_seconds(seconds))
        if found.solution is None:
            return False
        self.bound = max(self.bound, found.bound + self._mixture.worth(prices))
        self.learn(found.solution, prices)
        self._aim_inside(prices)
        has_narrowed = not mix.keeps_limits or self.cost - self.bound < 0.9 * open_before
        self.in_vain = 0 if has_narrowed else self.in_vain + 1
        outcome = "keeps them" if self._was_valid[-1] else "breaks one"
        priced_limits = counted(int(np.count_nonzero(prices)), "limit")
        self.run.record("Limits", f"Solved with a price on {priced_limits}: the plan {outcome}", self.cost, self.bound)
        return True

    def _next_prices(self, mix: Mix) -> Floats:
        """Mixing the prices as the plans are mixed is a secant step, which is quick but can stall on one side."""
        if not mix.keeps_limits or (len(self._was_valid) > 2 and self._was_valid[-1] == self._was_valid[-2]):
            return mix.prices
        return np.asarray(mix.shares @ np.array(self._prices))

    def _gap_for(self, mix: Mix) -> float:
        """While the prices are far off, a rough plan will do."""
        still_open = relative_gap(min(self.cost, mix.value), self.bound)
        if still_open is None or not mix.keeps_limits or not self.way.proves_quickly:
            return ANY_PLAN
        whole = relative_gap(self.cost, self.bound) or 0.0
        return _GAP_OF_A_SOLVE * max(self.run.options.gap, still_open, whole / 2)

    def _aim_inside(self, prices: Floats) -> None:
        """Further inside after each plan that fell outside, since whole plans do not land where they are aimed."""
        misses = next((count for count, valid in enumerate(reversed(self._was_valid)) if valid), 1)
        allowed = _COST_OF_THE_INSET * self.run.options.gap * self._mixture.turnover * 2 ** max(misses - 1, 0)
        priced = np.count_nonzero(prices)
        if priced and math.isfinite(allowed):
            self._inset = np.divide(allowed / priced, np.abs(prices), out=np.zeros(len(prices)), where=prices != 0)
