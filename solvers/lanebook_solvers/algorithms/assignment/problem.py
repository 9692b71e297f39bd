"""The allocation in which a user's load depends on the source that serves it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.algorithms.chains import WholeProblem
from lanebook_solvers.model.arrays import Flags, Floats, Ints
from lanebook_solvers.model.tolerances import BOUND_SLACK, ROUNDING, SUM_ROUNDING


@dataclass(frozen=True, eq=False)
class Assignment(Allocation):
    """Each user counts as one unit of demand, so `cost` is that of a whole user, and a plan is a matrix of shares.

    Capacities, minimums, loads and prices are by limit: first one for each source, and then any extra limits.
    """

    weight: Floats = field(kw_only=True)
    """What each source must send to serve each whole user. Zero where there is no arc, and for shortage."""
    extra_weights: Sequence[Floats] = field(default=(), kw_only=True)
    """For each extra limit, likewise: what each arc adds to its load. Never negative."""

    @cached_property
    def has_arc(self) -> Flags:
        return np.isfinite(self.cost)

    @cached_property
    def most_load(self) -> Floats:
        """By limit: its capacity, or the load of all arcs at once if that is less."""
        return np.asarray(np.minimum(self.capacity, self.load_of(self.has_arc)))

    @cached_property
    def play(self) -> Floats:
        """By limit: how far a load may pass it through rounding error alone."""
        return SUM_ROUNDING * np.abs(self.most_load)

    @cached_property
    def size(self) -> Floats:
        """By user: its mean weight over its sources, or 1 if it has none."""
        sends = self.has_arc & (self.weight > 0)
        total = (self.weight * sends).sum(axis=0)
        return np.where(total > 0, total / sends.sum(axis=0).clip(1), 1.0)

    @cached_property
    def dearest(self) -> float:
        """No plan costs more, so a bound well above this proves that there is none."""
        return self.base_cost + float(np.where(self.has_arc, self.cost, -np.inf).max(axis=0).sum())

    @cached_property
    def lot(self) -> float:
        """1 if all weights are whole numbers, else 0."""
        return float(_are_whole(self.weight))

    @cached_property
    def _has_whole_costs(self) -> bool:
        return not self.divisible.any() and _are_whole(np.append(self.cost[self.has_arc], self.base_cost))

    def rounded_up(self, bound: float) -> float:
        """Where every plan costs a whole number, so does the best."""
        if not math.isfinite(bound) or not self._has_whole_costs:
            return bound
        return max(bound, math.ceil(bound - BOUND_SLACK * (1 + abs(bound))))

    def to_beat(self, cost: float) -> float:
        """The bound from which no plan is cheaper than `cost`."""
        return min(cost, cost - 1 + BOUND_SLACK * abs(cost)) if self._has_whole_costs and cost < math.inf else cost

    def priced(self, prices: Floats) -> Floats:
        source_count = len(self.cost)
        priced = self.cost + prices[:source_count, None] * self.weight
        for price, weight in zip(prices[source_count:], self.extra_weights, strict=True):
            priced += price * weight
        return priced

    def load_of(self, flow: Floats | Flags) -> Floats:
        of_sources = (flow * self.weight).sum(axis=1)
        return np.append(of_sources, [(flow * weight).sum() for weight in self.extra_weights])

    def keeps_limits(self, load: Floats) -> Flags:
        return (load <= self.capacity + self.play) & (load >= self.minimum - self.play)

    def within_limits(self, load: Floats) -> bool:
        return bool(self.keeps_limits(load).all())

    def among(self, users: Ints, others_load: Floats) -> Self:
        weight, *extra_weights = (each.take(users, axis=1) for each in (self.weight, *self.extra_weights))
        return replace(super().among(users, others_load), weight=weight, extra_weights=extra_weights)

    def for_chains(self, prices: Floats, scale: float) -> WholeProblem:
        low = self.minimum - self.play
        high = self.most_load + self.play
        return WholeProblem(
            self.cost, self.weight[None], self.extra_weights, low, high, prices, np.full(len(low), scale)
        )

    def keeping(self, allowed: Flags) -> Self:
        return replace(self, cost=np.where(allowed, self.cost, np.inf))


def _are_whole(values: Floats) -> bool:
    return bool((np.abs(values - values.round()) <= ROUNDING * np.abs(values)).all())
