"""What a solve gives back."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.ledger import Ledger
from lanebook_solvers.model.solution import Solution
from lanebook_solvers.model.tolerances import NO_GAP


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    NO_PLAN = "no plan"
    INVALID = "invalid"
    ERROR = "error"


@dataclass(frozen=True)
class Iteration:
    """One line of the log, with the best `value` of the objective and the best bound on it that are known by then."""

    phase: str
    action: str
    value: float | None
    bound: float | None
    seconds: float
    figure: str = "cost"
    """What the value is, in a word."""

    @property
    def gap(self) -> float | None:
        return relative_gap(self.value, self.bound)


@dataclass(frozen=True, eq=False)
class Found:
    """An algorithm's answer, not yet verified. `bound` is on what algorithms lower; if infinite, no plan exists."""

    solution: Solution | None
    bound: float
    prices: Floats | None = None
    """At a linear optimum, by limit of the program: what raising it by one adds. With no plan, any that prove it."""
    certificate: Any = None
    """From `pilipchuk`."""


@dataclass(frozen=True, eq=False)
class Result:
    """With status `infeasible`, `solution` is the partial plan that serves the most, and `objective` is None."""

    status: Status
    algorithm: str
    solution: Solution | None = None
    ledger: Ledger | None = None
    objective: float | None = None
    bound: float | None = None
    log: tuple[Iteration, ...] = ()
    causes: tuple[Finding, ...] = ()
    warnings: tuple[Finding, ...] = ()
    interrupted: bool = False
    prices: Floats | None = None
    certificate: Any = None

    @property
    def partial(self) -> bool:
        return self.status is Status.INFEASIBLE and self.solution is not None

    @property
    def cost(self) -> float | None:
        return None if self.ledger is None or self.partial else self.ledger.total

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)


def relative_gap(value: float | None, bound: float | None) -> float | None:
    """|value − bound| / |value|, or None where that is unknown or undefined."""
    if value is None or bound is None or not math.isfinite(value - bound):
        return None
    if abs(value - bound) <= NO_GAP * abs(value):
        return 0.0
    return abs(value - bound) / abs(value) if value else None
