"""Nearly optimal prices on the sources, by Newton's method on a dual that is smoothed less at each stage.

At prices p each user takes the source of least cost + p × weight. Softmax smooths that choice, and likewise each
source's choice between its capacity and its minimum, so the dual has no corner and the prices need no limits.
"""

import numpy as np

from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.model.arrays import Floats, dot
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import TINY

_STAGES = 6
_STAGES_SAVED_BY_A_START = 2
_COOLING = 4.0
_NEWTON_STEPS = 12
_FIRST_REACH = 4.0
"""The longest step, in temperatures. It doubles after each step that uses it all."""
_SETTLED = 0.5
_SHORTENINGS = 8
_FIRST_DAMPING = 1e-6
_LEAST_DAMPING = 1e-11
_EASING = 5
"""Each step taken in full eases the damping, since a tight cap leaves a long and almost level ridge to climb."""
_FAINTEST = -40.0
"""A lower exponent would change no sum, and is slow to work out."""


def usual_difference(problem: Assignment) -> float:
    """Between the costs of a user's sources, for each unit sent. It sets the scale of prices and penalties."""
    extra = (problem.cost - problem.cost.min(axis=0)) / problem.size
    extra = extra[(extra > 0) & (extra < np.inf)]
    return float(np.median(extra)) if len(extra) else 1.0


def estimate_prices(problem: Assignment, run: Run, start: Floats | None) -> Floats:
    """Every user must have an arc. Where no plan exists, the prices grow large."""
    prices = np.zeros(len(problem.capacity)) if start is None else start
    warmest = usual_difference(problem) / 2
    for stage in range(0 if start is None else _STAGES_SAVED_BY_A_START, _STAGES):
        prices = _WeightedDual(problem, warmest / _COOLING**stage).maximise(prices, run)
    lowest = np.where(problem.minimum > 0, -np.inf, 0.0)
    highest = np.where(np.isfinite(problem.capacity), np.inf, 0.0)
    return np.clip(prices, lowest, highest)


class _WeightedDual:
    """The temperature is a price. Each choice is smoothed in proportion to the quantity at stake."""

    def __init__(self, problem: Assignment, temperature: float) -> None:
        self._problem = problem
        self._temperature = temperature
        self._softness = temperature * problem.size
        self._damping = _FIRST_DAMPING
        self._least_load = problem.minimum.clip(0)
        self._leeway = (problem.most_load - self._least_load).clip(0)

    def maximise(self, prices: Floats, run: Run) -> Floats:
        value, shares = self._value_and_shares(prices)
        reach = _FIRST_REACH * self._temperature
        for _ in range(_NEWTON_STEPS):
            if run.over:
                break
            step = self._newton_step(prices, shares)
            length = float(np.abs(step).max())
            if length < _SETTLED * self._temperature:
                return prices + step
            if length > reach:
                step *= reach / length
                reach *= 2
            self._damping = max(self._damping / _EASING, _LEAST_DAMPING)
            for _ in range(_SHORTENINGS):
                trial_value, shares = self._value_and_shares(prices + step)
                if trial_value > value:
                    break
                step /= 3
                self._damping = _FIRST_DAMPING
                reach = _FIRST_REACH * self._temperature
            else:
                break
            prices = prices + step
            value = trial_value
        return prices

    def _value_and_shares(self, prices: Floats) -> tuple[float, Floats]:
        priced = self._problem.priced(prices)
        cheapest = priced.min(axis=0)
        priced -= cheapest
        priced /= -self._softness
        shares = np.exp(np.maximum(priced, _FAINTEST, out=priced), out=priced)
        total = shares.sum(axis=0)
        shares /= total
        of_users = float(cheapest.sum()) - dot(self._softness, np.log(total))
        positive_part = self._temperature * np.logaddexp(0, prices / self._temperature)
        return of_users - dot(prices, self._least_load) - dot(positive_part, self._leeway), shares

    def _newton_step(self, prices: Floats, shares: Floats) -> Floats:
        """The curvature is the covariance of the loads that each user's shares put on the limits."""
        problem = self._problem
        source_count = len(shares)
        sent = shares * problem.weight
        yielding = sent / self._softness
        products = np.zeros((len(prices), len(prices)))
        products[np.diag_indices(source_count)] = np.einsum("ij,ij->i", yielding, problem.weight)
        loads = [sent]
        for limit, weight in enumerate(problem.extra_weights, source_count):
            caused = shares * weight
            loads.append(caused.sum(axis=0))
            caused /= self._softness
            with_sources = np.einsum("ij,ij->i", yielding, weight)
            with_extras = [np.einsum("ij,ij->", caused, other) for other in problem.extra_weights]
            products[limit] = products[:, limit] = np.append(with_sources, with_extras)
        load = np.vstack(loads)
        """By limit and user."""

        fullness = (1 + np.tanh(prices / self._temperature / 2)) / 2
        excess = load.sum(axis=1) - self._least_load - fullness * self._leeway
        own = self._leeway * fullness * (1 - fullness) / self._temperature
        own += self._damping * (own + products.diagonal() + problem.size.sum() / self._temperature) + TINY
        curvature = products + np.diag(own) - np.einsum("ij,kj->ik", load / self._softness, load)
        return np.asarray(np.linalg.solve(curvature, excess), dtype=float)
