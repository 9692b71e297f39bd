"""What one product's goods are like: their heat values and attributes, by source and in an Initial stock."""

from dataclasses import replace

import numpy as np

from lanebook.cells.names import name_key
from lanebook.reading.declared import LayerRows, laid, of_rows
from lanebook.reading.parts import Parts
from lanebook.reading.place_rows import PlaceRows
from lanebook.schema.fuels import least_of, most_of
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, marked, rows_where
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.tables import Amounts, Attribute
from lanebook_solvers.model.wording import content

_HEAT = "Heat value"


def read_attributes(parts: Parts) -> list[Attribute]:
    """One for each row of the sheet."""
    reader = parts.reader("Attributes")
    reader.keys("Attribute")  # This reports the rows whose name is blank or unreadable.
    prices = reader.numbers("Price").tolist()
    limits = reader.numbers("Limit").tolist()
    names = [reader.text("Attribute", row) for row in range(len(reader))]
    shares = parts.settings.labels.shares
    return [Attribute(name, prices[row], limits[row], name_key(name) in shares) for row, name in enumerate(names)]


def with_qualities(parts: Parts, product: int, own: Layer, attributes: list[Attribute]) -> Layer:
    if parts.has_heat_values:
        own = own.with_columns("sources", heat_value=_heat_values(parts, product))
    own = replace(own, amounts=[_amounts(parts, product, own, each) for each in attributes])
    return own.with_columns("stores", source=_sources_of_stock(parts, product, own))


def _heat_values(parts: Parts, product: int) -> Floats:
    given = _stated(parts.sources, product, _HEAT, len(parts.source_places))
    default = parts.products.numbers(product).get("heat_value", np.nan)
    remedy = "Other goods have one, so Demand counts in their energy. Type it, or 1 if one unit meets one of demand."
    return _of_every_source(parts, product, _HEAT, np.where(np.isnan(given), default, given), remedy)


def _amounts(parts: Parts, product: int, own: Layer, attribute: Attribute) -> Amounts:
    name = attribute.name
    least, most = _blend_limits(parts, product, own, attribute)
    sources = _stated(parts.sources, product, name, len(own.sources))
    if np.isfinite(least).any() or np.isfinite(most).any():
        remedy = "A user limits the average, so each source needs its amount. Type it, or 0 for none."
        sources = _of_every_source(parts, product, name, sources, remedy)
    hubs = _stated(parts.hubs, product, name, len(own.hubs))
    arcs = _laid_in_turn([parts.arc_rows(NONE), parts.arc_rows(product)], name, len(own.arcs))
    return Amounts(np.nan_to_num(sources), np.nan_to_num(hubs), np.nan_to_num(arcs), least, most)


def _blend_limits(parts: Parts, product: int, own: Layer, attribute: Attribute) -> tuple[Floats, Floats]:
    """By user. One that needs none of the product has no limits for it."""
    name = attribute.name
    least = _stated(parts.users, product, least_of(name), len(own.users))
    most = _stated(parts.users, product, most_of(name), len(own.users))
    for user in rows_where(least > most):
        floor = content(least[user], attribute.is_share)
        ceiling = content(most[user], attribute.is_share)
        message = f"The {least_of(name)}, {floor}, is above the {most_of(name)}, {ceiling}. Correct one of them."
        parts.problems.error(parts.users.cell(user, product, least_of(name)), message, least_of(name))
    is_idle = ~own.by_period("users", "demand").any(axis=0)
    return np.where(is_idle | np.isnan(least), -np.inf, least), np.where(is_idle | np.isnan(most), np.inf, most)


def _stated(sheet: PlaceRows, product: int, column: str, count: int) -> Floats:
    return _laid_in_turn([sheet.of(NONE), sheet.of(product)], column, count)


def _laid_in_turn(layers: list[LayerRows], column: str, count: int) -> Floats:
    """By row of the model's table, with NaN where no row gives it."""
    values = np.full(count, np.nan)
    for rows in layers:
        if column in rows.reader:
            values = laid(values, rows, rows.reader.numbers(column, of_rows(values, rows, np.nan)))
    return values


def _of_every_source(parts: Parts, product: int, column: str, values: Floats, remedy: str) -> Floats:
    """A source of other products only is given another's value, so that it makes no grade of its own."""
    supplies = _supplies(parts, product)
    for source in rows_where(np.isnan(values) & supplies):
        name = parts.places.names[parts.source_places[source]]
        of_product = f' for "{parts.products.names[product]}"' if parts.products.are_named else ""
        message = f'"{name}" has no {column}{of_product}. {remedy}'
        parts.problems.error(parts.sources.cell(source, product, column), message, ("blank", column))
    is_known = supplies & ~np.isnan(values)
    return np.where(is_known, values, next(iter(values[is_known]), 1.0))


def _supplies(parts: Parts, product: int) -> Flags:
    return ~marked(parts.sources.absent(product), len(parts.source_places))


def _sources_of_stock(parts: Parts, product: int, own: Layer) -> Ints:
    """By store: its Stock source, or else its own place, or else any source if all are alike."""
    suppliers = parts.source_places[_supplies(parts, product)]
    place = np.full(len(own.places), NONE)
    place[suppliers] = suppliers
    for sheet, place_of in parts.sheets_of_places:
        for layer, among in ((NONE, parts.source_places), (product, suppliers)):
            reader, at, _ = sheet.of(layer)
            role = "source" if layer == NONE else "source of this product"
            named = parts.places.refer(reader, "Stock source", among, role)
            place[place_of[at[named != NONE]]] = named[named != NONE]

    stores = own.stores
    place = place[stores.place]
    is_unknown = ~np.isin(place, suppliers)
    for store in rows_where(is_unknown & (stores.initial_stock > 0)):
        if own.grade.any():
            message = (
                "The sources differ in Heat value or in an attribute that a user limits, so it matters what this "
                "Initial stock is. Add a column Stock source, and name a source whose goods it is like."
            )
            where = parts.cell_of_place(int(stores.place[store]), product, "Initial stock")
            parts.problems.error(where, message, "stock of no source")
    return np.where(is_unknown, 0, own.source_at[place])
