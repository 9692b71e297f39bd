"""What a solve gives back."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal

import numpy as np

from lanebook_solvers.arrays import Floats, spread
from lanebook_solvers.ledger import Ledger

NO_GAP = 1e-9
"""Differences under this share of the cost are rounding."""


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    NO_PLAN = "no plan"
    INVALID = "invalid"
    ERROR = "error"


@dataclass(frozen=True, eq=False)
class Solution:
    """Quantities by arc, source and user. With a timeline each has a row for each period; a flow's is its departure."""

    flow: Floats
    supply: Floats
    shortage: Floats
    capacity_value: Floats | None = None
    """By source: the saving from one more unit of capacity, with the same sources open and splitting allowed."""
    stock: Floats | None = None
    """By period and store, at the period's end."""

    def tidied(self) -> "Solution":
        """With 1.9999999999999998 as 2."""
        return replace(self, flow=_tidied(self.flow), supply=_tidied(self.supply), shortage=_tidied(self.shortage))


def _tidied(quantities: Floats) -> Floats:
    used = np.flatnonzero(quantities != 0)
    exact, rounded = quantities[used], quantities[used].round(6)
    return spread(used, np.where(np.abs(exact - rounded) <= 1e-12 * exact, rounded, exact), len(quantities), 0.0)


@dataclass(frozen=True)
class Outcome:
    """An algorithm's answer. An infinite `bound` is its proof that no plan exists."""

    solution: Solution | None
    bound: float


@dataclass(frozen=True)
class Iteration:
    """One line of the log, with the best cost and bound known by then."""

    phase: str
    action: str
    cost: float | None
    bound: float | None
    seconds: float

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.bound)


@dataclass(frozen=True)
class Finding:
    """Something the planner should know, about one row of the network."""

    message: str
    about: Literal["source", "user", "hub", "arc", "place"] | None = None
    row: int = 0
    column: str | None = None
    period: int | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    """A verified result. With status `infeasible`, `solution` is the partial plan that serves the most."""

    status: Status
    algorithm: str
    solution: Solution | None = None
    ledger: Ledger | None = None
    bound: float | None = None
    log: tuple[Iteration, ...] = ()
    causes: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()
    interrupted: bool = False

    @property
    def partial(self) -> bool:
        return self.status is Status.INFEASIBLE and self.solution is not None

    @property
    def cost(self) -> float | None:
        return None if self.ledger is None or self.partial else self.ledger.total

    @property
    def gap(self) -> float | None:
        return relative_gap(self.cost, self.bound)


def relative_gap(cost: float | None, bound: float | None) -> float | None:
    """|cost − bound| / |cost|, or None where that is unknown or undefined."""
    if cost is None or bound is None or not math.isfinite(cost - bound):
        return None
    if abs(cost - bound) <= NO_GAP * abs(cost):
        return 0.0
    return abs(cost - bound) / abs(cost) if cost else None
