"""Demands, pairs and products that may not say what was meant."""

import numpy as np

from lanebook.problems import Problems
from lanebook.reading.model import Model
from lanebook_solvers.model.arrays import NONE, Flags, rows_where
from lanebook_solvers.model.findings import Finding


def without_product(model: Model, problems: Problems) -> None:
    if len(model.network.products) == 1:
        return
    users = model.parts.users.shared
    demands = model.parts.demands
    counted = (demands.reader.filled("Demand") | demands.are_ceilings) & (demands.product == NONE)
    for reader, rows in ((users, users.given("Demand") > 0), (demands.reader, counted)):
        for row in rows_where(rows)[:1]:
            message = "This Demand has no Product, so it counts once for each product. Name one if that is not meant."
            problems.warn(reader.address("Demand", row), message)


def without_origin(model: Model, problems: Problems) -> None:
    if len(model.network.shared.sources) or model.network.shared.stores.initial_stock.any():
        return
    for product in range(len(model.network.products)):
        for user in rows_where(_has_demand(model, product)):
            message = "This demand has no From, and there are no Sources. Say where it comes from."
            problems.error(model.cell_of(Finding("", "user", user, "From", product=product)), message, "no origin")


def pairs(model: Model, problems: Problems) -> None:
    demands = model.parts.demands
    for pair in rows_where(model.network.shared.source_at[model.network.pairs.origin] != NONE)[:1]:
        message = (
            "This place is also a source, but a demand with a From takes none of a source's Capacity and pays no Unit "
            "cost. To draw on the source itself, clear From and give the user a Pinned source."
        )
        where = model.cell_of(Finding("", "pair", pair, "From", product=int(model.network.pairs.product[pair])))
        problems.warn(where, message)
    if not (demands.are_ceilings or model.horizon):
        for row in rows_where((demands.origin != NONE) & ~demands.reader.filled("Demand"))[:1]:
            message = "Demand is blank, so nothing is sent. Type 0 if that is meant."
            problems.warn(demands.reader.address("Demand", row), message)
    for number, product in enumerate(model.network.products):
        pinned_in_vain = np.flatnonzero((product.own.users.pinned != NONE) & ~_has_demand(model, number))
        paired = model.network.pairs.user[model.network.pairs.product == number]
        for user in np.intersect1d(pinned_in_vain, paired)[:1].tolist():
            message = "A Pinned source does not apply to a demand with a From, unless the user has Storage."
            problems.warn(model.parts.users.cell(user, number, "Pinned source"), message)


def lone_products(model: Model, problems: Problems) -> None:
    """Without a list of products, a misspelt one is simply another."""
    if "Products" in model.layout.tables:
        return
    sources = model.parts.sources
    for number, product in enumerate(model.network.products):
        has_demand = _has_demand(model, number)
        own_sources = sources.of(number).at
        none_supplies = len(sources.absent(number)) == len(sources.shared) > 0
        if not has_demand.any() and len(own_sources):
            message = f'No user needs "{product.name}" from a source. Check its spelling.'
            problems.warn(sources.cell(own_sources[0], number, "Product"), message)
        elif has_demand.any() and none_supplies:
            where = model.cell_of(Finding("", "user", int(has_demand.argmax()), "Product", product=number))
            problems.warn(where, f'No source supplies "{product.name}". Check its spelling.')


def _has_demand(model: Model, product: int) -> Flags:
    """The users that need the product from any source, in any period."""
    return np.asarray(model.network.products[product].own.by_period("users", "demand").any(axis=0))
