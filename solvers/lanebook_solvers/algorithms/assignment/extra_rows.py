"""Caps and constraints, in a form in which an assignment holds them like its sources' own limits."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.allocation.matrix import MatrixView
from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.algorithms.extras import Extras
from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.tolerances import ROUNDING, SUM_ROUNDING


class ExtraRows:
    """Each user's shares add up to one, so its least weight can move to the limit's side. No weight is then negative.

    Each row is also scaled to the size of the sources' weights, so that one temperature suits all prices.
    """

    def __init__(self, extras: Extras, view: MatrixView, problem: Assignment) -> None:
        count = len(extras.limits)
        self._scales = np.ones(count)
        self._unavoidable = np.zeros((count, len(problem.demand)))
        weights = []
        for number, only_this in enumerate(np.eye(count)):
            whole = np.zeros(problem.cost.shape)
            whole[: len(view.heat)] = view.per_unit_of_demand(*extras.charges(only_this, 0)) * view.problem.demand
            least = np.where(problem.has_arc, whole, np.inf).min(axis=0)
            self._unavoidable[number] = np.where(np.isfinite(least), least, 0.0)
            above = whole - self._unavoidable[number]
            above[~problem.has_arc | (above <= ROUNDING * np.abs(whole))] = 0
            if above.any():
                self._scales[number] = problem.size.sum() / above.max(axis=0).sum()
            weights.append(above * self._scales[number])

        shift = self._unavoidable.sum(axis=1)
        dust = SUM_ROUNDING * np.abs(self._unavoidable).sum(axis=1)
        lower, upper = (
            np.where(np.abs(limit - shift) > dust, (limit - shift) * self._scales, 0.0)
            for limit in (extras.limits.lower, extras.limits.upper)
        )
        self.problem = replace(
            problem,
            capacity=np.append(problem.capacity, upper),
            minimum=np.append(problem.minimum, lower.clip(0)),
            extra_weights=weights,
        )

    def as_stated(self, prices: Floats) -> tuple[Floats, Floats]:
        """From the prices of all limits: those of the extra ones, and what each whole user cannot avoid paying them."""
        stated = prices[len(self.problem.cost) :] * self._scales
        return stated, stated @ self._unavoidable
