"""Prices on the sources: the m variables of the split problem's dual.

At prices p each user takes the source of least cost + p. A positive price needs a full source, a negative one a source
at its minimum. Any prices give a lower bound, and the best give the split optimum.
"""

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.model.arrays import Floats, Ints, totals
from lanebook_solvers.model.run import Run

_SAMPLE_PER_SOURCE = 150
_FEW_PER_SOURCE = 30
_DOUBT = 12.0
"""A user is in doubt if its second choice is within this many temperatures of its first."""
_REACH = 9.0
"""How far prices may move in one stage before the users in doubt are chosen again."""
_COOLING = 4.0
_STAGES = 24
_NEWTON_STEPS = 10
_LONGEST_STEP = 3.0
_SETTLED = 0.3


def bound_at(problem: Allocation, prices: Floats) -> float:
    cheapest = (problem.cost + prices[:, None]).min(axis=0)
    limit = np.where(prices > 0, problem.capacity, problem.minimum)
    return problem.base_cost + float((cheapest * problem.demand).sum() - (prices * limit).sum())


def choices_at(problem: Allocation, prices: Floats) -> tuple[Ints, Floats]:
    """Each user's first choice, and how much dearer its second is."""
    first = np.zeros(len(problem.demand), np.intp)
    best, second = problem.cost[0] + prices[0], np.full(len(problem.demand), np.inf)
    for source in range(1, len(prices)):
        priced = problem.cost[source] + prices[source]
        np.putmask(first, priced < best, source)
        np.minimum(second, np.maximum(best, priced), out=second)
        np.minimum(best, priced, out=best)
    return first, second - best


def estimate_prices(problem: Allocation, run: Run, start: Floats | None = None) -> Floats:
    """Nearly optimal prices, by Newton's method on a dual that softmax smooths less at each stage.

    A stage works on a sample of the users in doubt, so its cost hardly depends on their number.
    """
    m = len(problem.capacity)
    prices = np.zeros(m) if start is None else start.copy()
    temperature = _first_temperature(problem) / (1 if start is None else _COOLING)
    if not temperature:
        return prices
    coldest, warming = temperature * 1e-5, True
    for _ in range(_STAGES):
        first, margin = choices_at(problem, prices)
        doubtful = np.flatnonzero(margin < _DOUBT * temperature)
        users, weight = _sample(doubtful, problem.demand[doubtful], _SAMPLE_PER_SOURCE * m)
        # The sample stands in only for changes of load. The load at these prices is known exactly.
        others_load = totals(first, problem.demand, m) - totals(first[users], weight, m)
        dual = _SmoothDual(problem.among(users, others_load), weight, prices, temperature)
        prices, settled = dual.maximise()
        prices = _best_level(problem, prices)
        if run.over or (settled and (temperature < coldest or len(doubtful) <= _FEW_PER_SOURCE * m)):
            break
        warming &= not settled
        temperature *= _COOLING if warming else 1 / _COOLING if settled else 1.5
    return prices


def _best_level(problem: Allocation, prices: Floats) -> Floats:
    """Moving all prices together changes no user's choice. It is best where the full sources just cover the demand."""
    order = np.argsort(-prices, kind="stable")
    covered = np.cumsum((problem.capacity - problem.minimum)[order]) + problem.minimum.sum()
    last = min(int(covered.searchsorted(problem.demand.sum())), len(order) - 1)
    return np.asarray(prices - prices[order[last]])


def _first_temperature(problem: Allocation) -> float:
    """The usual difference between a user's sources. Zero where there is nothing to estimate."""
    if len(problem.demand) <= 2 * len(problem.capacity):
        return 0.0
    some = slice(None, None, max(1, len(problem.demand) // 200))
    extra = problem.cost[:, some] - problem.cost[:, some].min(axis=0)
    extra = extra[(extra > 0) & (extra < np.inf)]
    return float(np.partition(extra, len(extra) // 4)[len(extra) // 4]) / 2 if len(extra) else 0.0


def _sample(users: Ints, demand: Floats, size: int) -> tuple[Ints, Floats]:
    """Users at even steps of cumulated demand, weighted to stand for all. No large user is missed."""
    if len(users) <= size:
        return users, demand
    cumulated = np.cumsum(demand)
    step = cumulated[-1] / size
    hits = np.diff(np.floor(cumulated / step + 0.5), prepend=0.0)
    drawn = np.flatnonzero(hits > 0)
    return users[drawn], hits[drawn] * step


class _SmoothDual:
    """The smoothed dual near `start`. A `move` is a change of prices, measured in temperatures."""

    def __init__(self, sample: Allocation, weight: Floats, start: Floats, temperature: float) -> None:
        self.sample, self.weight, self.start, self.temperature = sample, weight, start, temperature
        priced = sample.cost + start[:, None]
        priced -= priced.min(axis=0)
        priced *= -1 / temperature
        # A move only rescales these rows, so the exponential is taken once.
        self.kernel = np.exp(np.maximum(priced, -60.0, out=priced).astype(np.float32)).astype(float)
        self.zero = -start / temperature
        to_zero = np.clip(self.zero, -_REACH, _REACH)
        self.lowest = np.where(sample.minimum > 0, -_REACH, to_zero)
        self.highest = np.where(np.isfinite(sample.capacity), _REACH, to_zero)
        self.damping = 1e-5 * weight.sum() / len(start) + 1e-300

    def maximise(self) -> tuple[Floats, bool]:
        """The best prices within reach, and whether they came to rest inside it."""
        move = np.zeros(len(self.start))
        value = self._value(move)
        for _ in range(_NEWTON_STEPS):
            step = self._newton_step(move)
            length = float(np.abs(step).max())
            step *= _LONGEST_STEP / max(length, _LONGEST_STEP)
            for _ in range(4):
                trial = np.minimum(np.maximum(move + step, self.lowest), self.highest)
                # The dual has a corner where a price is zero, so a step stops there.
                trial = np.where((move - self.zero) * (trial - self.zero) < 0, self.zero, trial)
                if length < _SETTLED or (trial_value := self._value(trial)) > value:
                    break
                step /= 3
            else:
                break
            move = trial
            if length < _SETTLED:
                break
            value = trial_value
        prices = np.where(move == self.zero, 0.0, self.start + move * self.temperature)
        return prices, bool(np.abs(move).max() < _REACH)

    def _value(self, move: Floats) -> float:
        limit = np.where(move > self.zero, self.sample.capacity, self.sample.minimum)
        return -float(self.weight @ np.log(np.exp(-move) @ self.kernel) + (move - self.zero) @ limit)

    def _newton_step(self, move: Floats) -> Floats:
        sample, factor = self.sample, np.exp(-move)
        total = factor @ self.kernel
        per_total = self.weight / total
        load = factor * (self.kernel @ per_total)
        at_least = np.where(move > self.zero, sample.capacity, sample.minimum)
        at_most = np.where(move < self.zero, sample.minimum, sample.capacity)
        excess = load - np.minimum(np.maximum(load, at_least), at_most)
        blocked = np.where(excess < 0, move <= self.lowest, move >= self.highest)
        free = ((move != self.zero) | (excess != 0)) & ~blocked
        if free.all():
            free[np.abs(move - self.zero).argmin()] = False  # The common level is set apart, by `_best_level`.
        factor *= free
        curvature = (self.kernel * (per_total / total)) @ self.kernel.T * -np.outer(factor, factor)
        curvature.flat[:: len(move) + 1] += load + self.damping
        return np.asarray(np.linalg.solve(curvature, excess * free), dtype=float)
