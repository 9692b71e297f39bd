"""The payments of a verified plan."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from lanebook_solvers.model.arrays import NONE, Columns, Floats, Ints, column


class Payment(IntEnum):
    """The comments say what a line's `row` is."""

    PURCHASE = 0  # A source.
    TRANSPORT = 1  # An arc.
    TURNS = 2  # The arc by which the goods arrive.
    SOURCE_OPENING = 3  # A source.
    HUB_OPENING = 4  # A hub.
    ARC_OPENING = 5  # An arc.
    HANDLING = 6  # A hub.
    HOLDING = 7  # A store.
    SHORTAGE = 8  # A user. The quantity is in the unit of demand.
    VEHICLES = 9  # An arc. The quantity is their number.
    ATTRIBUTE = 10  # An attribute. The quantity is its amount.
    REVENUE = 11  # A user. The quantity is in the unit of demand. This alone is no part of the cost.
    SOURCE_SIZE = 12  # A size, for its fixed cost. Its unit cost is in the rate of PURCHASE or HANDLING.
    HUB_SIZE = 13  # Likewise.
    SWITCHING = 14  # A user that is moved.


OPENING_PAYMENTS = {"sources": Payment.SOURCE_OPENING, "hubs": Payment.HUB_OPENING}
SIZE_PAYMENTS = {"sources": Payment.SOURCE_SIZE, "hubs": Payment.HUB_SIZE}


@dataclass(frozen=True, eq=False)
class Ledger(Columns):
    """A line for all that is bought, moved, handled, held or missed, also where its rate is zero.

    A site's fixed cost falls in the first period that uses it, and has no product if it is shared. An arc's shared
    fixed cost and vehicles are divided among the products by their loads. Transport counts for the place that it
    leaves. Every open site has a line if its opening was a decision, or if open sites are counted.
    """

    kind: Ints = column(np.intp)
    row: Ints = column(np.intp, NONE)
    place: Ints = column(np.intp, NONE)
    product: Ints = column(np.intp, NONE)
    period: Ints = column(np.intp, 0)
    quantity: Floats = column(float, 1)
    rate: Floats = column(float, 0)

    @property
    def amount(self) -> Floats:
        return self.quantity * self.rate

    @property
    def total(self) -> float:
        """The cost."""
        return float(self.amount[self.kind != Payment.REVENUE].sum())

    @property
    def revenue(self) -> float:
        return float(self.amount[self.kind == Payment.REVENUE].sum())

    @property
    def turnover(self) -> float:
        """The payments without their signs: the scale of the rounding error in `total`."""
        return float(np.abs(self.amount).sum())

    def lines(self, kind: Payment, product: int = NONE) -> "Ledger":
        """Of one product, or with NONE of all."""
        return self.take((self.kind == kind) & ((self.product == product) | (product == NONE)))
