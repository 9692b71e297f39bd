"""The split problem's dual, smoothed so that Newton's method can climb it.

Each user spreads its demand over the sources in proportion to exp(−(cost + price) / temperature). The dual's slope in
a source's price is then that source's load less its limit: its capacity at a positive price, its minimum at a negative.
"""

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.tolerances import TINY

# These three are in temperatures.
_REACH = 9.0
"""How far prices may move before the users in doubt must be chosen again."""
_LONGEST_STEP = 3.0
_SETTLED = 0.3
"""A step so short is the last."""

_NEWTON_STEPS = 10
_TRIES_PER_STEP = 4
_SHORTENING = 3

_LOWEST_EXPONENT = -60.0
"""Keeps the exponential well inside single precision, in which it is quicker."""

_DAMPING = 1e-5
"""As a share of the average load. Keeps the curvature invertible where a source has no user in doubt."""


class SmoothDual:
    """The smoothed dual near `start`. A `move` is a change of prices, measured in temperatures."""

    def __init__(self, sample: Allocation, weight: Floats, start: Floats, temperature: float) -> None:
        self._sample = sample
        self._weight = weight
        self._start = start
        self._temperature = temperature
        exponent = sample.cost + start[:, None]
        exponent -= exponent.min(axis=0)
        exponent *= -1 / temperature
        np.maximum(exponent, _LOWEST_EXPONENT, out=exponent)
        self._kernel = np.exp(exponent.astype(np.float32)).astype(float)
        """By source and user. A move only rescales its rows, so the exponential is taken once."""
        self._zero = -start / temperature
        """The move that takes each price to zero."""
        # Only a minimum lets a price fall below zero, and only a capacity lets it rise above.
        to_zero = np.clip(self._zero, -_REACH, _REACH)
        self._lowest = np.where(sample.minimum > 0, -_REACH, to_zero)
        self._highest = np.where(np.isfinite(sample.capacity), _REACH, to_zero)
        self._damping = _DAMPING * weight.sum() / len(start) + TINY

    def maximise(self) -> tuple[Floats, bool]:
        """The best prices within reach, and whether they came to rest inside it."""
        move = np.zeros(len(self._start))
        value = self._value(move)
        for _ in range(_NEWTON_STEPS):
            step = self._newton_step(move)
            length = float(np.abs(step).max())
            if length < _SETTLED:
                move = self._after(move, step)
                break
            step *= _LONGEST_STEP / max(length, _LONGEST_STEP)
            better = self._climb(move, value, step)
            if better is None:
                break
            move, value = better
        prices = np.where(move == self._zero, 0.0, self._start + move * self._temperature)
        return prices, bool(np.abs(move).max() < _REACH)

    def _climb(self, move: Floats, value: float, step: Floats) -> tuple[Floats, float] | None:
        """A better move along the step, and its value."""
        for _ in range(_TRIES_PER_STEP):
            trial = self._after(move, step)
            trial_value = self._value(trial)
            if trial_value > value:
                return trial, trial_value
            step = step / _SHORTENING
        return None

    def _after(self, move: Floats, step: Floats) -> Floats:
        trial = np.minimum(np.maximum(move + step, self._lowest), self._highest)
        # The dual has a corner where a price is zero, so a step stops there.
        crosses_zero = (move - self._zero) * (trial - self._zero) < 0
        return np.where(crosses_zero, self._zero, trial)

    def _value(self, move: Floats) -> float:
        limit = np.where(move > self._zero, self._sample.capacity, self._sample.minimum)
        paid_by_users = -(self._weight @ np.log(np.exp(-move) @ self._kernel))
        worth_of_limits = (move - self._zero) @ limit
        return float(paid_by_users - worth_of_limits)

    def _newton_step(self, move: Floats) -> Floats:
        sample = self._sample
        factor = np.exp(-move)
        total = factor @ self._kernel
        per_total = self._weight / total
        load = factor * (self._kernel @ per_total)
        # At a price of zero, any load from the minimum to the capacity will do.
        at_least = np.where(move > self._zero, sample.capacity, sample.minimum)
        at_most = np.where(move < self._zero, sample.minimum, sample.capacity)
        excess = load - np.minimum(np.maximum(load, at_least), at_most)

        is_blocked = np.where(excess < 0, move <= self._lowest, move >= self._highest)
        rests_at_zero = (move == self._zero) & (excess == 0)
        is_free = ~(is_blocked | rests_at_zero)
        if is_free.all():
            # Moving all prices together changes no load, so one stays. The caller sets their common level.
            is_free[np.abs(move - self._zero).argmin()] = False

        factor = np.where(is_free, factor, 0.0)
        overlap = (self._kernel * (per_total / total)) @ self._kernel.T
        curvature = overlap * -np.outer(factor, factor)
        diagonal = slice(None, None, len(move) + 1)
        curvature.flat[diagonal] += load + self._damping
        return np.asarray(np.linalg.solve(curvature, np.where(is_free, excess, 0.0)), dtype=float)
