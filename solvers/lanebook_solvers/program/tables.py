"""The tables that a `Program` is made of."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np

from lanebook_solvers.model.arrays import NONE, Columns, Flags, Floats, Ints, column, totals
from lanebook_solvers.model.findings import Subject
from lanebook_solvers.model.tolerances import DUST


class Step(IntEnum):
    """What an edge stands for. The comments say what its `row` is."""

    JOURNEY = 0  # An arc.
    SUPPLY = 1  # A source.
    INITIAL_STOCK = 2  # A store.
    HOLD = 3  # A store.
    TURN = 4  # A place.
    SERVE = 5  # A user.
    LEAVE_IN_STOCK = 6
    # The rest lie within a place, which is their row. A plan does not state them, and they are filled in this order.
    TAKE = 7  # From an arrival to the user.
    DRAW = 8  # From the store to the user.
    PASS = 9  # From an arrival to the store or a departure.
    LINK = 10
    ORIGIN = 11


@dataclass(frozen=True, eq=False)
class Edges(Columns):
    """An *exit* ends a route of one `commodity`, and leads back to its root. The other edges are open to all."""

    tail: Ints = column(np.intp)
    head: Ints = column(np.intp, NONE)
    step: Ints = column(np.intp, Step.LINK)
    row: Ints = column(np.intp, NONE)
    period: Ints = column(np.intp, 0)
    cost: Floats = column(float, 0)
    product: Ints = column(np.intp, 0)
    commodity: Ints = column(np.intp, NONE)
    gain: Floats = column(float, 1)
    """What reaches the head for each unit that leaves the tail."""
    revenue: Floats = column(float, 0)
    curve: Ints = column(np.intp, NONE)
    came_by: Ints = column(np.intp, NONE)
    """The arc that brought the goods: for a turn, and for an edge that sourcing rules judge."""
    goes_by: Ints = column(np.intp, NONE)
    """The arc that a turn leads onto."""


@dataclass(frozen=True, eq=False)
class Commodities(Columns):
    """Goods that can stand in for each other: a product of one `grade`, or a product from one `origin`."""

    root: Ints = column(np.intp)
    product: Ints = column(np.intp, 0)
    origin: Ints = column(np.intp, NONE)
    grade: Ints = column(np.intp, 0)


@dataclass(frozen=True, eq=False)
class Choices(Columns):
    """Whole numbers from 0 to `most`. An *offer* is a choice of a supplier, and has the number of its `buyer`."""

    cost: Floats = column(float)
    most: Floats = column(float, 1)
    buyer: Ints = column(np.intp, NONE)
    size: Floats = column(float, np.inf)
    """The load that each unit of it makes room for, as a vehicle does."""


@dataclass(frozen=True, eq=False)
class Gates(Columns):
    """The edge carries nothing while the choice is 0. Each unit on it is a load of `weight`."""

    edge: Ints = column(np.intp)
    choice: Ints = column(np.intp, NONE)
    weight: Floats = column(float, 1)


@dataclass(frozen=True, eq=False)
class Bands(Columns):
    """While the choice is 1, the sum of `limit` is at most `most`, and each unit of it costs `rate`.

    No rate is negative. At most one choice of a limit is 1. With none, its sum is 0.
    """

    choice: Ints = column(np.intp)
    limit: Ints = column(np.intp, NONE)
    most: Floats = column(float, np.inf)
    rate: Floats = column(float, 0)


@dataclass(frozen=True)
class LimitKind:
    """The label of a rule's limits: all that results and messages need to speak of them."""

    title: str
    about: Subject | Literal["store"] | None = None
    """The table that a limit's `row` is in. None for a limit that the planner never sees."""
    column: str = ""
    """The column that holds the number."""
    is_demand: bool = False
    is_a_fact: bool = False
    """Whether it tells what is there, so that it is neither a bottleneck nor something to ask more of."""
    is_an_average: bool = False
    """Whether the planner's number is the limit's `average`, which is part of its weights."""
    is_share: bool = False
    """Whether that average is a share of the goods."""
    counts_charges: bool = False
    """Whether the costs of choices and curves add to the sum."""
    counts_heat: bool = False
    """Whether each commodity's flow counts times its heat value. The flows by edge then do not tell the sum."""

    @property
    def is_listed(self) -> bool:
        """Whether it is a limit on a sum that the planner has set, and could ease."""
        return self.about is not None and not (self.is_demand or self.is_a_fact or self.is_an_average)


OF_THE_METHOD = LimitKind("")


@dataclass(frozen=True, eq=False)
class Limits(Columns):
    """Bounds on weighted sums. With no `product` a limit is shared, and with no `period` it spans them all.

    At a finite price, the sum may fall under `lower` or rise over `upper`.
    """

    row: Ints = column(np.intp)
    product: Ints = column(np.intp, NONE)
    period: Ints = column(np.intp, NONE)
    lower: Floats = column(float, -np.inf)
    upper: Floats = column(float, np.inf)
    under_price: Floats = column(float, np.inf)
    over_price: Floats = column(float, np.inf)
    kind: Ints = column(np.intp, NONE)
    """Among the program's `kinds`."""
    is_extra: Flags = column(bool, False)
    """Whether a plan is first sought without it."""
    average: Floats = column(float, np.nan)

    @property
    def stated(self) -> Floats:
        """The number that the planner typed."""
        return np.where(np.isfinite(self.upper), self.upper, self.lower)

    def missed_by(self, load: Floats) -> Floats:
        """How far each sum is over its limit, or with a negative sign under it."""
        return np.asarray(load - load.clip(self.lower, self.upper))

    def broken_by(self, load: Floats) -> Flags:
        return np.asarray(np.abs(self.missed_by(load)) > DUST * np.abs(load))


@dataclass(frozen=True, eq=False)
class Weights(Columns):
    """A sparse matrix: each limit counts `value` × its `member`, an edge or a choice. No cell is zero or repeated."""

    limit: Ints = column(np.intp)
    member: Ints = column(np.intp, NONE)
    value: Floats = column(float, 1)

    def sums(self, amounts: Floats, limit_count: int) -> Floats:
        return totals(self.limit, self.value * amounts[self.member], limit_count)

    def charges(self, prices: Floats, member_count: int) -> Floats:
        """By member: what these prices of the limits come to."""
        return totals(self.member, self.value * prices[self.limit], member_count)


@dataclass(frozen=True, eq=False)
class Loading(Columns):
    """A plan on a program's edges. Rows of one edge and commodity add up."""

    edge: Ints = column(np.intp)
    quantity: Floats = column(float, 0)
    commodity: Ints = column(np.intp, 0)

    def flow(self, edge_count: int) -> Floats:
        return totals(self.edge, self.quantity, edge_count)

    @classmethod
    def of_flow(cls, flow: Floats) -> "Loading":
        """For a program with one commodity."""
        used = np.flatnonzero(flow > 0)
        return cls(used, flow[used])
