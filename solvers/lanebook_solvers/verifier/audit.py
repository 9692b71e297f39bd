"""The sums that the checks look at."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lanebook_solvers.model.arrays import (
    NONE,
    Flags,
    Floats,
    Ints,
    cells_where,
    distinct,
    looked_up,
    marked,
    picked,
    totals,
)
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.solution import Quantities, Solution
from lanebook_solvers.model.tables import SITE_TABLES, SiteTable
from lanebook_solvers.model.tolerances import LIMIT_SLACK, SUM_ROUNDING
from lanebook_solvers.verifier.sites import OpenSites, open_sites


class VerificationError(Exception):
    """An algorithm returned a plan that breaks the model: a defect in Lanebook."""


@dataclass(frozen=True, eq=False)
class Loads:
    """By period, and by arc, source, hub and store."""

    flow: Floats
    supply: Floats
    handled: Floats
    stock: Floats

    @cached_property
    def departures(self) -> tuple[Ints, Ints]:
        """The periods and arcs in use."""
        return cells_where(self.flow)

    def at(self, table: SiteTable) -> Floats:
        return self.supply if table == "sources" else self.handled


class Audit:
    def __init__(self, network: Network, solution: Solution) -> None:
        self.network = network
        self.solution = solution

    @cached_property
    def dust(self) -> float:
        largest = max(part.quantity.max(initial=0) for part in self.solution)
        return SUM_ROUNDING * float(max(largest, self.solution.served.quantity.sum()))

    @cached_property
    def goods(self) -> list["Goods"]:
        return [Goods(self, product) for product in range(len(self.network.products))]

    @cached_property
    def shared_loads(self) -> Loads:
        """In Factor × quantity."""
        if len(self.goods) == 1 and self.goods[0].factor == 1:
            return self.goods[0].loads

        def weighed(name: str) -> Floats:
            return np.asarray(sum(goods.factor * getattr(goods.loads, name) for goods in self.goods))

        return Loads(weighed("flow"), weighed("supply"), weighed("handled"), weighed("stock"))

    @cached_property
    def sites(self) -> dict[SiteTable, OpenSites]:
        def of(table: SiteTable) -> OpenSites:
            quantity = np.sum([goods.loads.at(table).sum(axis=0) for goods in self.goods], axis=0)
            return open_sites(self.network, table, self.shared_loads.at(table), quantity, self.dust)

        return {table: of(table) for table in SITE_TABLES}

    def loaded_layers(self) -> Iterator[tuple[Layer, Loads]]:
        """The shared layer and each product's own, with the loads that count against it."""
        yield self.network.shared, self.shared_loads
        for goods in self.goods:
            yield goods.own, goods.loads

    def exceeds(self, quantity: Floats, limit: Floats | float) -> Flags:
        return np.asarray(quantity > limit + LIMIT_SLACK * np.abs(limit) + self.dust)

    def forbid(self, broken: Flags, fault: str, places: Ints) -> None:
        """The last axis of `broken` runs over `places`."""
        if broken.any():
            place = places[int(broken.argmax()) % len(places)]
            raise VerificationError(f'{fault} at "{self.network.places[place]}"')

    def cap(self, quantity: Floats, limit: Floats | float, fault: str, places: Ints) -> None:
        self.forbid(self.exceeds(quantity, limit), fault, places)


class Goods:
    """One product's part of a plan.

    Goods of different grades or origins cannot stand in for each other, so balances are kept by *pile*: one sort of
    goods, a period and a place. Only the piles that the plan touches are numbered.
    """

    def __init__(self, audit: Audit, product: int) -> None:
        self.network = audit.network
        self.product = product
        self.factor = audit.network.products[product].factor
        self.own = audit.network.products[product].own
        self.flow = audit.solution.flow.of_product(product)
        self.supply = audit.solution.supply.of_product(product)
        self.served = audit.solution.served.of_product(product)
        self.stock = audit.solution.stock.of_product(product)
        self.turning = audit.solution.turning.of_product(product)
        self.tail = self.own.arcs.tail[self.flow.row]
        self.head = self.own.arcs.head[self.flow.row]
        self.arrives = self.flow.period + self.own.arcs.transit[self.flow.row]
        self.heat_value = audit.network.products[product].heat_value
        self._exceeds = audit.exceeds

    @cached_property
    def received(self) -> Floats:
        """By row of `flow`: what arrives."""
        return np.asarray(
            self.flow.quantity * self.own.by_period("arcs", "efficiency")[self.flow.period, self.flow.row]
        )

    @cached_property
    def demand_met(self) -> Floats:
        """By row of `served`."""
        return np.asarray(self.served.quantity * self.heat_of(self.served.origin, self.served.grade))

    def heat_of(self, origin: Ints, grade: Ints) -> Floats:
        return np.where(origin == NONE, picked(self.own.sources.heat_value, grade, self.heat_value), self.heat_value)

    @cached_property
    def supplier(self) -> Ints:
        """A number for each place. A Group of sources is one supplier, and so is a hub's mix."""
        own = self.own
        supplier = np.arange(len(own.places))
        grouped = own.sources.take(own.sources.group != NONE)
        supplier[grouped.place] = len(own.places) + grouped.group
        supplier[own.hubs.place] = own.hubs.place
        return supplier

    @cached_property
    def has_store(self) -> Flags:
        """By place."""
        stores = self.own.stores
        return marked(stores.place[stores.storage + stores.initial_stock > 0], len(self.own.places))

    @cached_property
    def grades(self) -> Ints:
        """By source: the first with the same heat value and the same amounts of what users limit. One 0 follows."""
        limited = [each for each in self.own.amounts if np.isfinite([each.least, each.most]).any()]
        qualities = zip(self.own.sources.heat_value, *(each.sources for each in limited), strict=True)
        first: dict[tuple[float, ...], int] = {}
        return np.array([*(first.setdefault(quality, source) for source, quality in enumerate(qualities)), 0])

    def kinds(self, part: Quantities) -> Ints:
        """A number for each sort of goods that no other can stand in for: each grade, and then each origin."""
        return np.where(part.origin == NONE, part.grade, len(self.own.places) + part.origin)

    @cached_property
    def piles(self) -> "Piles":
        return Piles(self)

    @cached_property
    def loads(self) -> Loads:
        own = self.own
        periods = own.period_count
        piles = self.piles
        passed = np.where(self._exceeds(piles.arrived, piles.consumed), piles.arrived - piles.consumed, 0.0)
        hub = looked_up(own.hubs.place, piles.place)
        handled = Quantities(hub, passed, piles.period).take(hub != NONE)
        return Loads(
            self.flow.by_period(periods, len(own.arcs)),
            self.supply.by_period(periods, len(own.sources)),
            handled.by_period(periods, len(own.hubs)),
            self.stock.by_period(periods, len(own.stores)),
        )

    @cached_property
    def demands(self) -> "DemandsMet":
        network = self.network
        own = self.own
        pairs = np.flatnonzero(network.pairs.product == self.product)
        user = np.append(np.arange(len(own.users)), network.pairs.user[pairs])
        origin = np.append(np.full(len(own.users), NONE), network.pairs.origin[pairs])
        of_pairs = np.broadcast_to(network.pair_demand[:, pairs], (own.period_count, len(pairs)))
        wanted = np.hstack([own.by_period("users", "demand"), of_pairs])
        width = len(own.users)
        demand = looked_up((origin + 1) * width + user, (self.served.origin + 1) * width + self.served.row)
        served = self.served.changed(row=demand, quantity=self.demand_met).take(demand != NONE)
        return DemandsMet(user, wanted, served.by_period(own.period_count, len(user)), demand == NONE, pairs)

    @cached_property
    def turned_from(self) -> Ints:
        """For each turn, the row of `flow` that brings its goods, or NONE."""
        turning = self.turning
        return looked_up(
            self._key(self.kinds(self.flow), self.arrives, self.flow.row),
            self._key(self.kinds(turning), turning.period, turning.row),
        )

    @cached_property
    def turned_onto(self) -> Ints:
        """For each turn, the row of `flow` that takes its goods on, or NONE."""
        turning = self.turning
        return looked_up(
            self._key(self.kinds(self.flow), self.flow.period, self.flow.row),
            self._key(self.kinds(turning), turning.period, turning.onward),
        )

    @cached_property
    def staying(self) -> Floats:
        """By row of `flow`: what does not go on at once by a turn."""
        return self.received - totals(self.turned_from, self.turning.quantity, len(self.flow))

    def _key(self, kind: Ints, period: Ints, arc: Ints) -> Ints:
        return (kind * self.own.period_count + period) * len(self.own.arcs) + arc


@dataclass(frozen=True, eq=False)
class DemandsMet:
    """One product's demands: that of each user, and then those of its pairs. The tables are by period and demand.

    They are in the unit of demand.
    """

    user: Ints
    wanted: Floats
    served: Floats
    unasked: Flags
    """By row of the solution's `served`: whether no demand has that user and that origin."""
    pairs: Ints


class Piles:
    """What enters and leaves each pile of one product."""

    def __init__(self, goods: Goods) -> None:
        own = goods.own
        flow = goods.flow
        self._shape = (2 * len(own.places), own.period_count, len(own.places))
        kept = goods.stock.take(goods.stock.period + 1 < own.period_count)
        stores = own.stores
        survives = kept.quantity * (1 - stores.loss[kept.row])
        parts = [
            (self._keys(goods.kinds(flow), goods.arrives, goods.head), goods.received),
            (self._keys(goods.kinds(flow), flow.period, goods.tail), flow.quantity),
            (self._keys_of(goods, goods.supply, own.sources.place), goods.supply.quantity),
            (self._keys_of(goods, goods.served, own.users.place), goods.served.quantity),
            (self._keys_of(goods, goods.stock, stores.place), goods.stock.quantity),
            (self._keys(goods.kinds(kept), kept.period + 1, stores.place[kept.row]), survives),
            (self._keys(goods.grades[stores.source], 0, stores.place), stores.initial_stock),
        ]
        self._known, pile = distinct(np.concatenate([keys for keys, _ in parts]))
        piles = np.split(pile, np.cumsum([len(keys) for keys, _ in parts[:-1]]))
        kind, self.period, self.place = np.unravel_index(self._known, self._shape)
        self.origin = np.where(kind < len(own.places), NONE, kind - len(own.places))
        self.grade = np.where(self.origin == NONE, kind, 0)
        sums = [self.summed(pile, quantity) for pile, (_, quantity) in zip(piles, parts, strict=True)]
        self.arrived, self.sent, self.supplied, self.consumed, self.stored, carried, initial = sums
        self.in_store = carried + initial
        """When the period begins."""
        self.reached = piles[0]
        """By row of `flow`: the pile that it joins."""
        self.left = piles[1]

    def summed(self, pile: Ints, quantity: Floats) -> Floats:
        return totals(pile, quantity, len(self._known))

    def _keys_of(self, goods: Goods, part: Quantities, places: Ints) -> Ints:
        return self._keys(goods.kinds(part), part.period, places[part.row])

    def _keys(self, kind: Ints, period: ArrayLike, place: Ints) -> Ints:
        return np.asarray(np.ravel_multi_index(np.broadcast_arrays(kind, period, place), self._shape))
