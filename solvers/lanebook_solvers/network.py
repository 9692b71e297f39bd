"""The one model that every algorithm solves.

Each place has two sides. Arcs arrive on one, where the place's demand is taken. They leave from the other, where its
supply enters. What arrives and is not consumed *passes* from the first side to the second, and that is what a hub
limits and charges for. A source serves a user at its own place over an arc from the place to itself.

Periods and products are meant to arrive as transforms that copy places and arcs, so nothing here assumes that names
are unique.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

import numpy as np

from lanebook_solvers.arrays import NONE, Columns, Flags, Floats, Ints, column, spread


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
        return np.logical_and(self.fixed_cost > 0, self.status == Opening.CONSIDER)

    @property
    def usable_capacity(self) -> Floats:
        return np.where(self.status == Opening.EXCLUDE, 0.0, self.capacity)

    @property
    def committed_cost(self) -> float:
        """The fixed costs that every plan pays."""
        return float(self.fixed_cost[self.status == Opening.INCLUDE].sum())


@dataclass(frozen=True, eq=False)
class Sources(Sites):
    """The minimum of an optional source binds only if it is open."""

    minimum: Floats = column(float, 0)
    group: Ints = column(np.intp, NONE)

    @property
    def firm_minimum(self) -> Floats:
        """What each source supplies in every plan."""
        return np.where(self.optional | (self.status == Opening.EXCLUDE), 0.0, self.minimum)


@dataclass(frozen=True, eq=False)
class Hubs(Sites):
    """Capacity and costs apply to what passes."""


@dataclass(frozen=True, eq=False)
class Users(Columns):
    """`pinned` is the only place that may deliver to the user. An infinite shortage cost forbids shortage."""

    place: Ints = column(np.intp)
    demand: Floats = column(float, 0)
    single: Flags = column(bool, False)
    pinned: Ints = column(np.intp, NONE)
    shortage_cost: Floats = column(float, np.inf)


@dataclass(frozen=True, eq=False)
class Arcs(Columns):
    """Directed arcs. The two directions of a two-way arc are `twin`s, and share one capacity and one fixed cost.

    A `barred` arc carries nothing, but keeps its price so that today's plan can still be costed.
    """

    tail: Ints = column(np.intp)
    head: Ints = column(np.intp)
    cost: Floats = column(float, 0)
    capacity: Floats = column(float, np.inf)
    minimum: Floats = column(float, 0)
    fixed_cost: Floats = column(float, 0)
    twin: Ints = column(np.intp, NONE)
    barred: Flags = column(bool, False)

    @property
    def lane(self) -> Ints:
        """For each arc, the first of it and its twin."""
        own = np.arange(len(self))
        return np.where(self.twin == NONE, own, np.minimum(own, self.twin))


@dataclass(frozen=True, eq=False)
class Network:
    """A place is at most one source, one user and one hub."""

    places: Sequence[str]
    sources: Sources
    users: Users
    arcs: Arcs
    hubs: Hubs = field(default_factory=lambda: Hubs(np.empty(0, np.intp)))

    @cached_property
    def source_at(self) -> Ints:
        return self._rows_by_place(self.sources.place)

    @cached_property
    def user_at(self) -> Ints:
        return self._rows_by_place(self.users.place)

    @cached_property
    def hub_at(self) -> Ints:
        return self._rows_by_place(self.hubs.place)

    @cached_property
    def supplier(self) -> Ints:
        """A number for each place, equal where single sourcing counts places as one supplier."""
        count, sources = len(self.places), self.sources
        grouped = (sources.group != NONE) & (self.hub_at[sources.place] == NONE)
        numbers = np.arange(count)
        numbers[sources.place[grouped]] = count + sources.group[grouped]
        return numbers

    @cached_property
    def single(self) -> Flags:
        """The users held to one supplier. A user at a hub draws on that hub's mix, which is one supplier."""
        return np.logical_and(self.users.single, self.hub_at[self.users.place] == NONE)

    @cached_property
    def can_pass(self) -> Flags:
        """The places that goods can enter and leave again."""
        arcs, count = self.arcs, len(self.places)
        tail, head = arcs.tail, arcs.head
        if (idle := arcs.barred | (tail == head)).any():
            tail, head = tail[~idle], head[~idle]
        return np.logical_and(spread(tail, True, count, False), spread(head, True, count, False))

    def _rows_by_place(self, places: Ints) -> Ints:
        return spread(places, np.arange(len(places)), len(self.places), NONE)
