"""The planner's tables as arrays. Places, arcs, products and periods are numbered from 0."""

import math
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Literal

import numpy as np

from lanebook_solvers.model.arrays import NONE, Columns, Flags, Floats, Ints, column

SiteTable = Literal["sources", "hubs"]
SITE_TABLES: tuple[SiteTable, ...] = ("sources", "hubs")


class Opening(IntEnum):
    CONSIDER = 0
    INCLUDE = 1
    EXCLUDE = 2


@dataclass(frozen=True, eq=False)
class Sites(Columns):
    """What sources and hubs have in common: they can be opened, filled and paid for."""

    place: Ints = column(np.intp)
    capacity: Floats = column(float, np.inf)
    unit_cost: Floats = column(float, 0)
    fixed_cost: Floats = column(float, 0)
    status: Ints = column(np.intp, Opening.CONSIDER)

    @property
    def optional(self) -> Flags:
        """Where opening is the plan's decision."""
        return np.asarray((self.fixed_cost > 0) & (self.status == Opening.CONSIDER))

    @property
    def excluded(self) -> Flags:
        return np.asarray(self.status == Opening.EXCLUDE)

    @property
    def included(self) -> Flags:
        return np.asarray(self.status == Opening.INCLUDE)


@dataclass(frozen=True, eq=False)
class Sources(Sites):
    """The minimum of an optional source binds only if it is open."""

    minimum: Floats = column(float, 0)
    group: Ints = column(np.intp, NONE)
    total_capacity: Floats = column(float, np.inf)
    """Over all periods. Without periods it must be infinite."""
    heat_value: Floats = column(float, 1)
    """The units of demand that one unit meets."""


@dataclass(frozen=True, eq=False)
class Hubs(Sites):
    """Capacity and costs apply to what arrives and is not consumed in that period."""


@dataclass(frozen=True, eq=False)
class Sizes(Columns):
    """Alternatives for a source or hub, the row `site`. A site that has some is open only in exactly one of them.

    A size's limits hold in each period, beside the site's own. Its costs come on top of the site's own.
    Limits count Factor × quantity, and the unit cost is for each unit of any product.
    """

    site: Ints = column(np.intp)
    capacity: Floats = column(float, np.inf)
    minimum: Floats = column(float, 0)
    unit_cost: Floats = column(float, 0)
    fixed_cost: Floats = column(float, 0)


@dataclass(frozen=True)
class OpenCount:
    """How many sources, or hubs, may be open."""

    least: int = 0
    most: float = math.inf

    @property
    def is_limited(self) -> bool:
        return self.least > 0 or self.most < math.inf


@dataclass(frozen=True)
class Design:
    """Limits on the shape of the whole network."""

    open_sources: OpenCount = OpenCount()
    open_hubs: OpenCount = OpenCount()
    most_moved: float = math.inf
    service_distance: float = math.inf
    service_level: float = 0.0
    """The least share of all demand whose last arc is no longer than `service_distance`."""

    def open_count(self, table: SiteTable) -> OpenCount:
        return self.open_sources if table == "sources" else self.open_hubs

    def with_open_count(self, table: SiteTable, count: OpenCount) -> "Design":
        return replace(self, open_sources=count) if table == "sources" else replace(self, open_hubs=count)


@dataclass(frozen=True, eq=False)
class Users(Columns):
    """`pinned` is the only place that may deliver to the user. An infinite shortage cost forbids shortage.

    Demand and the two prices are in the unit of demand, which heat values convert to.
    """

    place: Ints = column(np.intp)
    demand: Floats = column(float, 0)
    single: Flags = column(bool, False)
    pinned: Ints = column(np.intp, NONE)
    shortage_cost: Floats = column(float, np.inf)
    selling_price: Floats = column(float, 0)
    current: Ints = column(np.intp, NONE)
    """The place that supplies the user today. The user is moved if it takes anything from another supplier."""
    switching_cost: Floats = column(float, 0)
    """Paid once if the user is moved. Not negative, and read from the shared layer only."""


@dataclass(frozen=True, eq=False)
class Arcs(Columns):
    """Directed arcs. The two directions of a two-way arc are `twin`s, and share one capacity and one fixed cost.

    A `barred` arc carries nothing, but keeps its price so that today's plan can still be costed. An infinite cost bars
    an arc in one period.
    """

    tail: Ints = column(np.intp)
    head: Ints = column(np.intp)
    cost: Floats = column(float, 0)
    capacity: Floats = column(float, np.inf)
    minimum: Floats = column(float, 0)
    fixed_cost: Floats = column(float, 0)
    twin: Ints = column(np.intp, NONE)
    barred: Flags = column(bool, False)
    too_far: Flags = column(bool, False)
    """Barred only by Max distance."""
    transit: Ints = column(np.intp, 0)
    curve: Ints = column(np.intp, NONE)
    efficiency: Floats = column(float, 1)
    """The share that arrives: above 0, and at most 1. All other columns count what is sent."""
    vehicle_capacity: Floats = column(float, np.inf)
    """Above 0. Each direction of a two-way arc has vehicles of its own."""
    vehicle_cost: Floats = column(float, 0)
    """Not negative, and 0 where the capacity is infinite."""
    distance: Floats = column(float, np.inf)
    """In km by road. Infinite where it is not known."""

    @property
    def lane(self) -> Ints:
        """For each arc, the first of it and its twin."""
        own = np.arange(len(self))
        return np.where(self.twin == NONE, own, np.minimum(own, self.twin))


@dataclass(frozen=True, eq=False)
class Stores(Columns):
    place: Ints = column(np.intp)
    storage: Floats = column(float, 0)
    holding_cost: Floats = column(float, 0)
    initial_stock: Floats = column(float, 0)
    source: Ints = column(np.intp, 0)
    """The row of a source whose heat value and attributes the initial stock has."""
    loss: Floats = column(float, 0)
    """The share of a period's closing stock that is gone when the next begins. Under 1."""
    minimum_stock: Floats = column(float, 0)
    closing_stock: Floats = column(float, 0)
    """The least at the last period's end."""


@dataclass(frozen=True)
class Attribute:
    """Something that goods carry or cause. `price` is charged on the plan's total, and `limit` caps that."""

    name: str
    price: float = 0.0
    limit: float = math.inf
    is_share: bool = False
    """Its amounts are shares of the goods, so messages give them in %."""


@dataclass(frozen=True, eq=False)
class Amounts:
    """One attribute of one product, per unit: by source supplied, by hub handled and by arc sent."""

    sources: Floats
    hubs: Floats
    arcs: Floats
    least: Floats
    """By user: the least average of the sources' amounts in what it takes in each period, or minus infinity."""
    most: Floats

    @property
    def is_blended(self) -> Flags:
        """By user."""
        return np.asarray(np.isfinite(self.least) | np.isfinite(self.most))


@dataclass(frozen=True, eq=False)
class Pairs(Columns):
    """Demands that come from one `origin`, a place, where they cost nothing and have no limit."""

    product: Ints = column(np.intp)
    origin: Ints = column(np.intp, NONE)
    user: Ints = column(np.intp, NONE)


@dataclass(frozen=True, eq=False)
class Turns(Columns):
    """For goods that arrive at `via` and leave in the same period. An infinite cost is a ban; other turns are free.

    A product's own row overrides the one for all products.
    """

    tail: Ints = column(np.intp)
    via: Ints = column(np.intp, NONE)
    head: Ints = column(np.intp, NONE)
    cost: Floats = column(float, 0)
    product: Ints = column(np.intp, NONE)


@dataclass(frozen=True)
class Constraint:
    name: str
    lower: float = -math.inf
    upper: float = math.inf


@dataclass(frozen=True, eq=False)
class Terms(Columns):
    """Weight × flow on an arc, as a part of a constraint. NONE is all products, or all periods."""

    constraint: Ints = column(np.intp)
    arc: Ints = column(np.intp, NONE)
    weight: Floats = column(float, 1)
    product: Ints = column(np.intp, NONE)
    period: Ints = column(np.intp, NONE)
