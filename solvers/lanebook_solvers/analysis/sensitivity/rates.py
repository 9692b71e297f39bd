"""The figures of a sensitivity analysis."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from lanebook_solvers.model.arrays import NONE, Columns, Flags, Floats, Ints, column


class Rate(IntEnum):
    """The comments say what the `row` and the `value` are."""

    MARGINAL_COST = 0  # A place: the cost of one more unit of demand there.
    LIMIT = 1  # A limit of the program: what raising it by one adds to the cost, or takes from what is delivered.
    REDUCED_COST = 2  # An arc: what one more unit on it adds.


@dataclass(frozen=True, eq=False)
class Rates(Columns):
    """An infinite value is a change that cannot be made. Unless it `is_exact`, the true rate may be less favourable."""

    kind: Ints = column(np.intp)
    row: Ints = column(np.intp, NONE)
    product: Ints = column(np.intp, NONE)
    period: Ints = column(np.intp, NONE)
    value: Floats = column(float, 0)
    is_exact: Flags = column(bool, False)


@dataclass(frozen=True, eq=False)
class Sensitivity:
    rates: Rates
    prices: Floats
    """By limit of the program, as in `Rate.LIMIT`."""
    arcs_left_out: int = 0
    lists_unused_arcs: bool = False
    """Whether the reduced costs are those of the unused arcs only."""
