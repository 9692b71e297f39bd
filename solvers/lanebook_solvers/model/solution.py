"""A plan, as the quantities that are not zero."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Self

import numpy as np

from lanebook_solvers.model.arrays import NO_ROWS, NONE, Columns, Floats, Ints, column, totals
from lanebook_solvers.model.tolerances import ROUNDING

_TIDY_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class Quantities(Columns):
    """`row` is in one of the network's tables. `origin` is the place that a pair's goods come from, else NONE."""

    row: Ints = column(np.intp)
    quantity: Floats = column(float, 0)
    period: Ints = column(np.intp, 0)
    product: Ints = column(np.intp, 0)
    origin: Ints = column(np.intp, NONE)
    grade: Ints = column(np.intp, 0)
    """See `Layer.grade`. It is 0 for a pair's goods."""

    def of_product(self, product: int) -> Self:
        """With NONE, of all products."""
        return self if product == NONE else self.take(self.product == product)

    def by_period(self, period_count: int, row_count: int) -> Floats:
        """The sums by period and row."""
        sums = totals(self.period * row_count + self.row, self.quantity, period_count * row_count)
        return sums.reshape(period_count, row_count)


@dataclass(frozen=True, eq=False)
class Turning(Quantities):
    """Goods that arrive by the arc `row` in `period`, and leave at once by the arc `onward`."""

    onward: Ints = column(np.intp, NONE)


@dataclass(frozen=True, eq=False)
class Solution:
    flow: Quantities
    """By arc: what is sent, in the period of departure."""
    supply: Quantities
    """By source."""
    served: Quantities
    """By user, in the goods' own unit. What that leaves of a Demand is a shortage."""
    stock: Quantities = field(default_factory=lambda: Quantities(NO_ROWS))
    """By store, at the period's end."""
    turning: Turning = field(default_factory=lambda: Turning(NO_ROWS))
    """Only at the places where the product has listed turns."""

    def __iter__(self) -> Iterator[Quantities]:
        return (getattr(self, each.name) for each in fields(self))

    def tidied(self) -> "Solution":
        """With 1.9999999999999998 as 2."""
        flow, supply, served, stock = (part.changed(quantity=tidy(part.quantity)) for part in list(self)[:-1])
        return Solution(flow, supply, served, stock, self.turning.changed(quantity=tidy(self.turning.quantity)))


def tidy(quantities: Floats) -> Floats:
    rounded = quantities.round(_TIDY_DECIMALS)
    return np.where(np.abs(quantities - rounded) <= ROUNDING * np.abs(quantities), rounded, quantities)
