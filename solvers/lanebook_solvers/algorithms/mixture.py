"""Prices for a few limits that a fast method cannot hold: Dantzig and Wolfe's decomposition.

The method makes plans at given prices. The cheapest mix of those plans that keeps the limits gives the next prices. As
everywhere, a limit's price is what raising it by one would add to the cost, so that of a ceiling is not positive.
"""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.engines.linear_model import LinearModel
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import Flags, Floats, spread
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import DUST, ENGINE, TINY
from lanebook_solvers.program.tables import Limits

FEW_LIMITS = 8
"""With more that bind, prices settle too slowly."""

_FIRST_PENALTY = 0.25
"""For missing a firm limit by all that it allows, as a share of the turnover."""
_PENALTY_GROWTH = 4


@dataclass(frozen=True, eq=False)
class Mix:
    """`shares` is by plan, and `prices` by limit. Unless it `keeps_limits`, `value` includes penalties."""

    shares: Floats
    value: float
    prices: Floats
    keeps_limits: bool


class Mixture:
    def __init__(self, limits: Limits, turnover: float) -> None:
        self.limits = limits
        self.turnover = turnover or 1.0
        self.watched: Flags = np.zeros(len(limits), bool)
        """The limits that some plan has broken. Every mix keeps the others."""
        self.breaches = 0
        """How often no mix has kept the limits. Each time, the penalty rises."""
        self._values: list[float] = []
        self._loads: list[Floats] = []

    def add(self, value: float, load: Floats) -> None:
        self._values.append(value)
        self._loads.append(load)
        self.watched |= self.limits.broken_by(load)

    def worth(self, prices: Floats) -> float:
        """With the least cost of any plan at these prices, this makes a bound."""
        priced = np.flatnonzero(prices)
        return float(prices[priced] @ np.where(prices < 0, self.limits.upper, self.limits.lower)[priced])

    def best(self, run: Run, inset: Floats | float = 0.0) -> Mix | None:
        """With `inset`, the mix must stay so far inside each limit. None if the run is over."""
        watched = np.flatnonzero(self.watched)
        limits = self.limits.take(watched)
        inset = np.minimum(np.broadcast_to(inset, len(self.limits))[watched], (limits.upper - limits.lower) / 2)
        loads = np.array(self._loads)[:, watched]
        size = np.maximum(np.abs(loads).max(axis=0), np.abs(limits.stated)) + TINY
        penalty = _FIRST_PENALTY * _PENALTY_GROWTH**self.breaches * self.turnover / size

        # Plans differ by little, so their values are taken relative to the last.
        model = LinearModel(self._values[-1])
        share = model.add_columns(np.array(self._values) - self._values[-1], 0, np.inf)
        model.add_terms(model.add_rows(1, 1, 1), share)
        rows = model.add_rows(len(watched), limits.lower + inset, limits.upper - inset, unit=size)
        model.add_terms(rows, share[:, None], loads)
        breaches = []
        for own_price, sign in ((limits.under_price, 1), (limits.over_price, -1)):
            slack = model.add_columns(np.where(np.isinf(own_price), penalty, own_price), 0, np.inf, unit=size)
            model.add_terms(rows, slack, sign)
            breaches.append((slack[np.isinf(own_price)], size[np.isinf(own_price)]))

        answer = optimise(model, run.aside())
        if answer.values is None or answer.duals is None:
            return None
        keeps_limits = all((answer.values[slack] <= ENGINE * sizes).all() for slack, sizes in breaches)
        self.breaches += not keeps_limits
        shares = np.where(answer.values[share] > DUST, answer.values[share], 0.0)
        prices = answer.duals[rows].clip(
            np.where(np.isinf(limits.upper), 0, -np.inf), np.where(np.isinf(limits.lower), 0, np.inf)
        )
        return Mix(
            shares / shares.sum(), answer.objective, spread(watched, prices, len(self.limits), 0.0), keeps_limits
        )
