"""Stock: what is there at the start, and what is held from each period to the next."""

import numpy as np

from lanebook_solvers.model.arrays import NONE
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.sides import Side, Sides
from lanebook_solvers.program.tables import Edges, LimitKind, Step

STORE_CAPACITY = LimitKind("Storage", "store", "Storage")
MINIMUM_STOCK = LimitKind("Minimum stock", "store", "Minimum stock")
CLOSING_STOCK = LimitKind("Closing stock", "store", "Closing stock")
INITIAL_STOCK = LimitKind("Initial stock", "store", "Initial stock", is_a_fact=True)


def has_stock(network: Network) -> bool:
    return any(own.stores.storage.any() or own.stores.initial_stock.any() for own in network.own_layers)


def define_storage(builder: Builder) -> None:
    for sides in builder.sides:
        _bring_initial_stock(builder, sides)
        _hold(builder, sides)
        _join_the_yard(builder, sides)
    for product, layer in builder.network.numbered_layers():
        held = builder.edges_of(product, Step.HOLD)
        storage = layer.by_period("stores", "storage")
        builder.limit(STORE_CAPACITY, product, held, held.edges.row, upper=np.where(storage > 0, storage, np.inf))


def _bring_initial_stock(builder: Builder, sides: Sides) -> None:
    stores = sides.own.stores
    store = np.flatnonzero(stores.initial_stock > 0)
    yard = sides.node(Side.YARD, stores.place[store])
    brought = builder.add_edges(sides, Edges.of(sides.root_of(stores.source[store]), yard, Step.INITIAL_STOCK, store))
    stock = stores.initial_stock
    builder.limit(INITIAL_STOCK, sides.product, brought, store, lower=stock, upper=np.where(stock > 0, stock, np.inf))


def _hold(builder: Builder, sides: Sides) -> None:
    stores = sides.own.stores
    period, store = sides.each_period(np.flatnonzero(stores.storage > 0))
    place = stores.place[store]
    is_last = period + 1 == sides.own.period_count
    onward = np.where(is_last, sides.end_of_stock, sides.node(Side.YARD, place, period + 1))
    shelf = sides.node(Side.SHELF, place, period)
    builder.add_edges(sides, Edges.of(shelf, onward, Step.HOLD, store, period, stores.holding_cost[store]))
    if len(store):
        grade = np.arange(len(sides.grades))
        leftover = Edges.of(sides.end_of_stock, sides.roots[grade], Step.LEAVE_IN_STOCK, NONE, sides.own.period_count)
        builder.add_edges(sides, leftover.changed(commodity=sides.first_commodity + grade))


def _join_the_yard(builder: Builder, sides: Sides) -> None:
    """A source's yard already leads to its dock, and reaches the user at its own place only by its own arc."""
    draws = sides.is_store & ~sides.is_source
    builder.add_edges(sides, sides.from_arrivals(Side.SHELF, sides.holds, Step.PASS))
    builder.add_edges(sides, sides.from_yards(Side.SHELF, sides.holds, Step.LINK))
    builder.add_edges(sides, sides.from_yards(Side.DOCK, draws, Step.LINK))
    builder.add_edges(sides, sides.from_yards(Side.TABLE, draws & sides.is_user, Step.DRAW))
    builder.add_edges(sides, sides.from_yards(Side.DOOR, draws & sides.is_door, Step.DRAW))


def has_stock_floors(network: Network) -> bool:
    return any(layer.stores.minimum_stock.any() or layer.stores.closing_stock.any() for layer in network.layers)


def define_stock_floors(builder: Builder) -> None:
    for product, layer in builder.network.numbered_layers():
        held = builder.edges_of(product, Step.HOLD)
        builder.limit(MINIMUM_STOCK, product, held, held.edges.row, lower=layer.by_period("stores", "minimum_stock"))
        closing = np.zeros((layer.period_count, len(layer.stores)))
        closing[-1] = layer.stores.closing_stock
        builder.limit(CLOSING_STOCK, product, held, held.edges.row, lower=closing)


STORAGE = Rule("stock", has_stock, define_storage)
STOCK_FLOORS = Rule("a Minimum stock or a Closing stock", has_stock_floors, define_stock_floors)
