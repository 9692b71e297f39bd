"""Heat values, attributes and prices that may not do what was meant."""

import numpy as np

from lanebook.cells.unit_text import unit_in_heading
from lanebook.problems import Problems
from lanebook.reading.model import Model
from lanebook.schema.fuels import WITH_AMOUNTS, least_of, most_of
from lanebook_solvers.model.arrays import NONE, rows_where
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.objective import MOST_PROFIT


def heat_values(model: Model, problems: Problems) -> None:
    parts = model.parts
    if not parts.has_heat_values:
        return
    for product in np.unique(model.network.pairs.product).tolist():
        if "heat_value" not in parts.products.numbers(product):
            pair = int(np.argmax(model.network.pairs.product == product))
            message = "A demand with a From draws on no source, so its product needs a Heat value. Give it in Products."
            problems.error(model.cell_of(Finding("", "pair", pair, "From", product=product)), message)
    tables = [table for table in model.layout.tables.values() if "Demand" in table.columns]
    if tables and not any(unit_in_heading(table.headings.get("Demand", "")) for table in tables):
        unit = model.settings.labels.demand or "energy"
        message = f"The goods have a Heat value, so Demand counts in {unit}, not in the quantity bought."
        problems.note(tables[0].columns["Demand"].header, message)


def attributes(model: Model, problems: Problems) -> None:
    parts = model.parts
    for row, attribute in enumerate(model.network.attributes):
        name = attribute.name
        if not any(parts.reader(role).filled(name).any() for role in WITH_AMOUNTS):
            message = f'Nothing has any "{name}". Add a column headed {name} to Sources, Hubs or Arcs.'
            has_terms = attribute.price != 0 or np.isfinite(attribute.limit)
            report = problems.error if has_terms else problems.warn
            report(parts.reader("Attributes").address("Attribute", row), message)
        parts.sources.shared.warn_of_blanks(name, "It counts as 0 there. Type 0 if that is meant.")
        _limits_of_pairs(model, name, problems)


def _limits_of_pairs(model: Model, name: str, problems: Problems) -> None:
    users = model.parts.users
    pairs = model.network.pairs
    for product in np.unique(pairs.product).tolist():
        for reader, at, _ in (users.of(NONE), users.of(product)):
            is_paired = np.isin(at, pairs.user[pairs.product == product])
            for column in (most_of(name), least_of(name)):
                for row in rows_where(is_paired & reader.filled(column))[:1]:
                    message = f"{column} does not count a demand with a From, since that draws on no source."
                    problems.warn(reader.address(column, row), message)


def selling_prices(model: Model, problems: Problems) -> None:
    parts = model.parts
    network = model.network
    readers = [parts.reader("Users"), parts.demands.reader]
    priced = [reader for reader in readers if reader.filled("Selling price").any()]
    if network.objective != MOST_PROFIT:
        for reader in priced[:1]:
            message = 'Selling price was not used: it applies only if Objective is "max profit".'
            problems.warn(reader.table.columns["Selling price"].header, message)
        return
    if not priced:
        message = '"max profit" needs prices. Add a column Selling price to Users or Demands.'
        problems.error(model.settings.where("Objective"), message)
    for reader in priced if len(priced) == 1 else ():
        listing = parts.users.shared if reader is readers[0] else reader
        listing.warn_of_blanks("Selling price", "It counts as 0 there, unless another row gives it.")


def stock(model: Model, problems: Problems) -> None:
    parts = model.parts
    for product, own in enumerate(model.network.own_layers):
        for store in rows_where(own.stores.loss > 0)[:1] if model.network.period_count == 1 else ():
            message = "Storage loss was not used: stock is lost between periods, and the model has only one."
            problems.warn(parts.cell_of_place(int(own.stores.place[store]), product, "Storage loss"), message)
    stores = model.network.shared.stores
    stocked = stores.place[stores.initial_stock > 0]
    for sheet, place_of in parts.sheets_of_places:
        for reader, at in ((sheet.shared, np.arange(len(sheet.shared))), (sheet.own, sheet.row)):
            for row in rows_where(reader.filled("Stock source") & ~np.isin(place_of[at], stocked))[:1]:
                message = "Stock source was not used: it says what the Initial stock is, and this place has none."
                problems.warn(reader.address("Stock source", row), message)
