"""What an arc costs, on top of its Cost per unit, as a function of the quantity in one departure. Never negative."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.model.arrays import Floats, Ints

_ON_BOUNDARY = 1e-9


@dataclass(frozen=True, eq=False)
class Pieces:
    """Straight pieces that nowhere lie above a curve. If `convex`, each is dearer than the last and they join up."""

    start: Floats
    end: Floats
    intercept: Floats
    slope: Floats
    convex: bool


@dataclass(frozen=True, eq=False)
class Tiers:
    """`starts` rise from 0. With `all_units` one rate prices everything, and on a boundary it is the cheaper one."""

    name: str
    starts: Floats
    rates: Floats
    all_units: bool = False

    @property
    def final_rate(self) -> float:
        return float(self.rates[-1])

    @property
    def rewards_volume(self) -> bool:
        """Whether a larger quantity can cost less in all."""
        return self.all_units

    def cost(self, quantity: Floats) -> Floats:
        above, below = self._tier(quantity * (1 + _ON_BOUNDARY)), self._tier(quantity * (1 - _ON_BOUNDARY))
        return np.minimum(*(self._intercepts[tier] + self.rates[tier] * quantity for tier in (above, below)))

    def slope(self, quantity: Floats) -> Floats:
        return self.rates[self._tier(quantity)]

    def least_average(self, ceiling: Floats) -> Floats:
        """The lowest cost per unit of any quantity up to `ceiling`, which is positive."""
        corners = np.minimum(np.append(self.starts[1:], np.inf)[:, None], ceiling)
        return np.asarray((self.cost(corners) / corners).min(axis=0))

    def last_bend(self, _earnings: float) -> float:
        """Past this quantity, sending more round a cycle cannot pay unless it pays for ever."""
        return float(self.starts[-1])

    def pieces(self, ceiling: float, _knots: Collection[float]) -> Pieces:
        used = self.starts <= ceiling * (1 + _ON_BOUNDARY)
        start, end = (
            np.minimum(self.starts[used], ceiling),
            np.minimum(np.append(self.starts[1:], np.inf)[used], ceiling),
        )
        steps = np.diff(self.rates[used])
        convex = not len(steps) or (not self.all_units and bool((steps >= 0).all()))
        return Pieces(start, end, self._intercepts[used], self.rates[used], convex)

    @property
    def _intercepts(self) -> Floats:
        return np.cumsum(-np.diff(self.rates, prepend=0) * self.starts) * (not self.all_units)

    def _tier(self, quantity: Floats) -> Ints:
        return np.maximum(self.starts.searchsorted(quantity, "right") - 1, 0)


@dataclass(frozen=True, eq=False)
class Power:
    """scale × quantity ^ exponent."""

    name: str
    scale: float
    exponent: float
    rewards_volume = False

    @property
    def final_rate(self) -> float:
        return 0.0 if self.exponent < 1 or not self.scale else self.scale if self.exponent == 1 else np.inf

    def cost(self, quantity: Floats) -> Floats:
        return np.asarray(self.scale * quantity**self.exponent)

    def slope(self, quantity: Floats) -> Floats:
        return np.asarray(self.scale * self.exponent * quantity ** (self.exponent - 1))

    def least_average(self, ceiling: Floats) -> Floats:
        return self.cost(ceiling) / ceiling * (self.exponent <= 1)

    def last_bend(self, earnings: float) -> float:
        """Where a further unit costs more than the most that a cycle can earn on it."""
        if self.exponent <= 1 or not self.scale:
            return 0.0
        return float(np.exp(min(np.log(earnings / (self.scale * self.exponent) + 1e-300) / (self.exponent - 1), 30)))

    def pieces(self, ceiling: float, knots: Collection[float]) -> Pieces:
        """Chords under a concave power and tangents under a convex one. Both touch it at the `knots`."""
        at = np.unique([0, *np.minimum([ceiling / 16, ceiling / 4, ceiling, *knots], ceiling)])
        at = at[np.diff(at, prepend=-np.inf) > 1e-7 * ceiling]
        if self.exponent <= 1:
            at[-1] = ceiling
            slope = np.diff(self.cost(at)) / np.diff(at)
            return Pieces(at[:-1], at[1:], self.cost(at[:-1]) - slope * at[:-1], slope, self.exponent == 1)
        slope = self.slope(at)
        intercept = self.cost(at) - slope * at
        corners = np.clip(-np.diff(intercept) / np.maximum(np.diff(slope), 1e-300), at[:-1], at[1:])
        return Pieces(np.append(0, corners), np.append(corners, ceiling), intercept, slope, convex=True)


Curve = Tiers | Power
