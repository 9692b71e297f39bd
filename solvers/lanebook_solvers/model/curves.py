"""What an arc costs, on top of its Cost per unit, as a function of the quantity in one departure. Never negative."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.model.arrays import Floats, Ints
from lanebook_solvers.model.tolerances import ON_BOUNDARY, TINY

_LARGEST_LOGARITHM = 30
"""Of a quantity. An exponent just above 1 would otherwise overflow."""

_SAME_KNOT = 1e-7
"""As a share of the ceiling. Between closer knots, a slope would be mostly rounding error."""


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
        tier_above = self._tier(quantity * (1 + ON_BOUNDARY))
        tier_below = self._tier(quantity * (1 - ON_BOUNDARY))
        return np.minimum(self._cost_in(tier_above, quantity), self._cost_in(tier_below, quantity))

    def slope(self, quantity: Floats) -> Floats:
        return self.rates[self._tier(quantity)]

    def least_average(self, ceiling: Floats) -> Floats:
        """The lowest cost per unit of any quantity up to `ceiling`, which is positive."""
        # Within a tier the average only rises or only falls, so the ends of the tiers are enough to look at.
        corners = np.minimum(self._ends[:, None], ceiling)
        return np.asarray((self.cost(corners) / corners).min(axis=0))

    def last_bend(self, _earnings: float) -> float:
        """Past this quantity, sending more round a cycle cannot pay unless it pays for ever."""
        return float(self.starts[-1])

    def pieces(self, ceiling: float, _knots: Collection[float]) -> Pieces:
        used = self.starts <= ceiling * (1 + ON_BOUNDARY)
        start = np.minimum(self.starts[used], ceiling)
        end = np.minimum(self._ends[used], ceiling)
        steps = np.diff(self.rates[used])
        only_rises = not self.all_units and bool((steps >= 0).all())
        convex = not len(steps) or only_rises
        return Pieces(start, end, self._intercepts[used], self.rates[used], convex)

    @property
    def _ends(self) -> Floats:
        return np.append(self.starts[1:], np.inf)

    @property
    def _intercepts(self) -> Floats:
        """Where each tier's line meets a quantity of zero. By increments, each line joins the one before it."""
        if self.all_units:
            return np.zeros(len(self.rates))
        return np.cumsum(-np.diff(self.rates, prepend=0) * self.starts)

    def _cost_in(self, tier: Ints, quantity: Floats) -> Floats:
        return self._intercepts[tier] + self.rates[tier] * quantity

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
        if self.exponent < 1 or not self.scale:
            return 0.0
        return self.scale if self.exponent == 1 else np.inf

    def cost(self, quantity: Floats) -> Floats:
        return np.asarray(self.scale * quantity**self.exponent)

    def slope(self, quantity: Floats) -> Floats:
        return np.asarray(self.scale * self.exponent * quantity ** (self.exponent - 1))

    def least_average(self, ceiling: Floats) -> Floats:
        # A convex power is cheapest per unit on the very first, which costs next to nothing.
        if self.exponent > 1:
            return np.zeros(len(ceiling))
        return self.cost(ceiling) / ceiling

    def last_bend(self, earnings: float) -> float:
        """Where a further unit costs more than the most that a cycle can earn on it."""
        if self.exponent <= 1 or not self.scale:
            return 0.0
        # The slope is scale × exponent × quantity ^ (exponent − 1).
        logarithm = np.log(earnings / (self.scale * self.exponent) + TINY) / (self.exponent - 1)
        return float(np.exp(min(logarithm, _LARGEST_LOGARITHM)))

    def pieces(self, ceiling: float, knots: Collection[float]) -> Pieces:
        """Chords under a concave power and tangents under a convex one. Both touch it at the `knots`."""
        at = np.unique([0, *np.minimum([ceiling / 16, ceiling / 4, ceiling, *knots], ceiling)])
        at = at[np.diff(at, prepend=-np.inf) > _SAME_KNOT * ceiling]
        return self._chords(at, ceiling) if self.exponent <= 1 else self._tangents(at, ceiling)

    def _chords(self, at: Floats, ceiling: float) -> Pieces:
        # A knot just under the ceiling may have taken its place.
        at[-1] = ceiling
        slope = np.diff(self.cost(at)) / np.diff(at)
        intercept = self.cost(at[:-1]) - slope * at[:-1]
        return Pieces(at[:-1], at[1:], intercept, slope, convex=self.exponent == 1)

    def _tangents(self, at: Floats, ceiling: float) -> Pieces:
        slope = self.slope(at)
        intercept = self.cost(at) - slope * at
        crossings = -np.diff(intercept) / np.maximum(np.diff(slope), TINY)
        corners = np.clip(crossings, at[:-1], at[1:])
        return Pieces(np.append(0, corners), np.append(corners, ceiling), intercept, slope, convex=True)


Curve = Tiers | Power
