"""One set of values for a network's rows: those that all products share, or those of one product."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lanebook_solvers.model.arrays import NO_ROWS, NONE, Flags, Floats, Ints, marked, positions, unrepeated
from lanebook_solvers.model.curves import Curve
from lanebook_solvers.model.tables import Amounts, Arcs, Hubs, Sites, SiteTable, Sizes, Sources, Stores, Users

_NEVER_SHARED = ("cost", "unit_cost", "demand", "selling_price")


@dataclass(frozen=True, eq=False)
class Timeline:
    """The periods, and the values that change with them: a row for each period, in place of the base column."""

    periods: Sequence[str] = ("",)
    """As they stand in messages: `period 3`, `2027-01-04`. A model that speaks of no periods has one, unnamed."""
    stores: Stores = field(default_factory=lambda: Stores(NO_ROWS))
    changes: Mapping[tuple[str, str], Floats] = field(default_factory=dict)
    """By table and column, such as `("users", "demand")`."""


@dataclass(frozen=True, eq=False)
class Layer:
    """A place is at most one source, one user, one hub and one store."""

    places: Sequence[str]
    sources: Sources
    users: Users
    arcs: Arcs
    hubs: Hubs = field(default_factory=lambda: Hubs(NO_ROWS))
    timeline: Timeline = field(default_factory=Timeline)
    curves: Sequence[Curve] = ()
    amounts: Sequence[Amounts] = ()
    """In a product's own layer: one for each of the network's attributes."""
    source_sizes: Sizes = field(default_factory=lambda: Sizes(NO_ROWS))
    """Read from the shared layer only, like `hub_sizes`."""
    hub_sizes: Sizes = field(default_factory=lambda: Sizes(NO_ROWS))

    @property
    def stores(self) -> Stores:
        return self.timeline.stores

    @property
    def period_count(self) -> int:
        return len(self.timeline.periods)

    def sites(self, table: SiteTable) -> Sites:
        return self.sources if table == "sources" else self.hubs

    def sizes(self, table: SiteTable) -> Sizes:
        return self.source_sizes if table == "sources" else self.hub_sizes

    def is_sized(self, table: SiteTable) -> Flags:
        return marked(self.sizes(table).site, len(self.sites(table)))

    def with_sizes(self, table: SiteTable, sizes: Sizes) -> "Layer":
        return replace(self, source_sizes=sizes) if table == "sources" else replace(self, hub_sizes=sizes)

    def by_period(self, table: str, name: str) -> Floats:
        """A column with a row for each period."""
        base = getattr(getattr(self, table), name)
        values = self.timeline.changes.get((table, name), base)
        return np.broadcast_to(values, (self.period_count, len(base)))

    def departs_from(self, plain: float, table: str, name: str) -> bool:
        """Whether a column holds any other value, in any period."""
        return bool((unrepeated(self.by_period(table, name)) != plain).any())

    def with_columns(self, table: str, **columns: ArrayLike) -> "Layer":
        """With other values in these columns: the same in all periods, or with a row for each."""
        changes = dict(self.timeline.changes)
        base = {}
        for name, values in columns.items():
            changes.pop((table, name), None)
            base[name] = np.asarray(values)
            if base[name].ndim == 2:
                changes[table, name] = base[name]
                base[name] = base[name][0]
        rows = getattr(self, table).changed(**base)
        if table == "stores":
            return replace(self, timeline=replace(self.timeline, stores=rows, changes=changes))
        return replace(self, timeline=replace(self.timeline, changes=changes), **{table: rows})

    @cached_property
    def source_at(self) -> Ints:
        return positions(self.sources.place, len(self.places))

    @cached_property
    def user_at(self) -> Ints:
        return positions(self.users.place, len(self.places))

    @cached_property
    def hub_at(self) -> Ints:
        return positions(self.hubs.place, len(self.places))

    @cached_property
    def supplier(self) -> Ints:
        """A number for each place, equal where single sourcing counts places as one supplier."""
        sources = self.sources
        numbers = np.arange(len(self.places))
        grouped = (sources.group != NONE) & (self.hub_at[sources.place] == NONE)
        numbers[sources.place[grouped]] = len(numbers) + sources.group[grouped]
        return numbers

    @cached_property
    def single(self) -> Flags:
        """The users held to one supplier. A user at a hub draws on that hub's mix, which is one supplier."""
        return np.asarray(self.users.single & (self.hub_at[self.users.place] == NONE))

    @cached_property
    def grade(self) -> Ints:
        """By source: the first source whose goods no user could tell from its own.

        Goods of different grades lie in separate piles wherever they go, which keeps the model linear.
        """
        blended = [each.sources for each in self.amounts if each.is_blended.any()]
        quality = np.column_stack([self.sources.heat_value, *blended])
        if (quality == quality[:1]).all():
            return np.zeros(len(quality), np.intp)
        _, first, which = np.unique(quality, axis=0, return_index=True, return_inverse=True)
        return np.asarray(first[which.ravel()])

    @cached_property
    def can_pass(self) -> Flags:
        """The places that goods can enter and leave again."""
        tail = self.arcs.tail
        head = self.arcs.head
        idle = self.arcs.barred | (tail == head)
        if idle.any():
            tail = tail[~idle]
            head = head[~idle]
        return marked(tail, len(self.places)) & marked(head, len(self.places))

    @cached_property
    def in_time(self) -> Flags:
        """By period and arc: whether goods that leave then arrive within the horizon."""
        if not self.arcs.transit.any():
            return np.broadcast_to(True, (self.period_count, len(self.arcs)))
        return np.asarray(np.arange(self.period_count)[:, None] + self.arcs.transit < self.period_count)


def without_shared_terms(shared: Layer) -> Layer:
    """The own layer of a product about which nothing more is said: the costs and demands, and no limits."""
    stores = shared.stores.changed(
        storage=np.where(shared.stores.storage > 0, np.inf, 0.0), minimum_stock=0, closing_stock=0
    )
    changes = {key: values for key, values in shared.timeline.changes.items() if key[1] in _NEVER_SHARED}
    return replace(
        shared,
        sources=shared.sources.changed(capacity=np.inf, fixed_cost=0, status=0, minimum=0, total_capacity=np.inf),
        hubs=shared.hubs.changed(capacity=np.inf, fixed_cost=0, status=0),
        arcs=shared.arcs.changed(
            capacity=np.inf, minimum=0, fixed_cost=0, twin=NONE, vehicle_capacity=np.inf, vehicle_cost=0
        ),
        timeline=replace(shared.timeline, stores=stores, changes=changes),
    )
