"""What a solve has to tell the planner, about which of their rows."""

from dataclasses import dataclass
from typing import Literal

from lanebook_solvers.model.arrays import NONE

Subject = Literal["source", "user", "hub", "arc", "place", "pair", "constraint", "attribute", "setting"]


@dataclass(frozen=True)
class Finding:
    message: str
    about: Subject | None = None
    row: int = 0
    column: str | None = None
    period: int | None = None
    product: int = NONE
