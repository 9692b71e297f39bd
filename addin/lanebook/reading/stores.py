"""The stores: what Sources, Hubs and Users say about stock. A place has one store, whatever its roles."""

from dataclasses import dataclass, replace

import numpy as np

from lanebook.reading.declared import blank, inherited
from lanebook.reading.place_rows import PlaceRows, cell_of_place
from lanebook.reading.places import Places
from lanebook.schema.chosen import Settings
from lanebook.schema.places import SOURCES
from lanebook_solvers.model.arrays import NONE, Floats, Ints, rows_where
from lanebook_solvers.model.tables import Stores

_FLOORS = {"Minimum stock": "minimum_stock", "Closing stock": "closing_stock"}


@dataclass(frozen=True)
class StoresByLayer:
    """All are on the same rows."""

    shared: Stores
    own: list[Stores]

    def of(self, product: int) -> Stores:
        return self.shared if product == NONE else self.own[product]


def read_stores(
    places: Places, sheets: list[tuple[PlaceRows, Ints]], products: int, settings: Settings
) -> StoresByLayer:
    """Each of the `sheets` comes with the places of its shared rows."""
    # The three sheets have the same columns of stock, so any of them will do for the schema.
    titles = list(SOURCES.targets("stores"))
    for_all = {title: places.attribute(title) for title in titles}
    for_each = {title: _given_by_product(title, places, sheets, products) for title in titles}
    if products > 1:
        for place in rows_where(for_all["Initial stock"] > 0):
            message = "This Initial stock has no product. Move it to a row of its own for this place, with a Product."
            places.problems.error(places.cell(place, "Initial stock"), message, "stock of no product")
    for_all["Storage"], for_each["Storage"] = _room(for_all["Storage"], for_each["Storage"])

    nothing = blank(Stores(np.arange(len(places))), "stores", SOURCES, settings)
    shared = _with_given(nothing, for_all)
    start = inherited(shared, "stores", SOURCES)
    own = [_with_given(start, {title: for_each[title][product] for title in titles}) for product in range(products)]
    shared = replace(shared, initial_stock=np.sum([each.initial_stock for each in own], axis=0))
    _warn_of_no_room(places, nothing, shared, own)
    for product, stores in enumerate([shared, *own], NONE):
        _check_floors(places, sheets, product, stores)

    kept = (shared.storage > 0) | (shared.initial_stock > 0)
    return StoresByLayer(shared.take(kept), [each.take(kept) for each in own])


def _given_by_product(title: str, places: Places, sheets: list[tuple[PlaceRows, Ints]], products: int) -> Floats:
    """By product and place, with NaN where no row gives it."""
    values = np.full((products, len(places)), np.nan)
    for sheet, place_of in sheets:
        given = sheet.own.given(title)
        rows = np.flatnonzero(~np.isnan(given))
        cells = sheet.product[rows], place_of[sheet.row[rows]]
        differs = ~np.isnan(values[cells]) & (values[cells] != given[rows])
        for row in rows[differs].tolist():
            message = f"Another sheet gives this place and product another {title}. Keep one value."
            places.problems.error(sheet.own.address(title, row), message, title)
        values[cells] = given[rows]
    return values


def _room(for_all: Floats, for_each: Floats) -> tuple[Floats, Floats]:
    """Storage without blanks. A blank is no limit if the other kind of row gives room, and otherwise no room."""
    own = np.where(np.isnan(for_each), np.where(for_all > 0, np.inf, 0.0), for_each)
    own[:, for_all == 0] = 0
    shared = np.where(np.isnan(for_all), np.where(own.any(axis=0), np.inf, 0.0), for_all)
    return shared, own


def _with_given(stores: Stores, given: dict[str, Floats]) -> Stores:
    columns = {}
    for title, target in SOURCES.targets("stores").items():
        columns[target.column] = np.where(np.isnan(given[title]), getattr(stores, target.column), given[title])
    return replace(stores, **columns)


def _check_floors(places: Places, sheets: list[tuple[PlaceRows, Ints]], product: int, stores: Stores) -> None:
    for title, column in _FLOORS.items():
        floor = getattr(stores, column)
        for place in rows_where(floor > stores.storage):
            storage = stores.storage[place]
            message = f"A {title} needs a Storage. Give one, or inf for no limit."
            if storage:
                message = (
                    f"The {title}, {floor[place]:.10g}, is above the Storage, {storage:.10g}. Correct one of them."
                )
            places.problems.error(cell_of_place(sheets, place, product, title) or "", message, title)


def _warn_of_no_room(places: Places, nothing: Stores, shared: Stores, own: list[Stores]) -> None:
    for title, target in SOURCES.targets("stores").items():
        if title in ("Storage", "Initial stock", *_FLOORS):
            continue
        unstated = getattr(nothing, target.column)
        is_stated = np.any([getattr(each, target.column) != unstated for each in (shared, *own)], axis=0)
        for place in rows_where(is_stated & (shared.storage == 0))[:1]:
            message = f"A {title} has no effect where Storage is blank or zero. Give a Storage, or inf for no limit."
            places.problems.warn(places.cell(place, title), message)
