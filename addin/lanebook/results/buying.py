"""Plan Buying and Plan Products: what to take from each source, by period and by product."""

import numpy as np

from lanebook.results.facts import DECIMALS, Facts
from lanebook.results.formats import Shown
from lanebook.results.tables import Column, ResultTable, with_sound_headers
from lanebook_solvers.model.arrays import Floats, totals

_MOST_ACROSS = 200


def buying_table(facts: Facts) -> ResultTable | None:
    """A row for each period and product, and a column for each source in use."""
    network = facts.network
    supply = facts.solution.supply
    if network.period_count < 2 or not len(supply):
        return None
    product, period = np.divmod(np.arange(len(facts.products) * network.period_count), network.period_count)
    sources, source = np.unique(supply.row, return_inverse=True)
    row = supply.product * network.period_count + supply.period
    bought = totals(row * len(sources) + source, supply.quantity, len(period) * len(sources)).reshape(len(period), -1)
    columns = [
        *facts.period_column("Period", period),
        *facts.product_column(product),
        Column("Total to buy", Shown.QUANTITY, bought.sum(axis=1).round(DECIMALS)),
        *_across(facts.names(network.shared.sources.place[sources]).tolist(), bought),
    ]
    return ResultTable("Plan Buying", with_sound_headers(columns)).take(np.isin(product, supply.product))


def products_table(facts: Facts) -> ResultTable | None:
    """A row for each source, and a column for each product."""
    network = facts.network
    supply = facts.solution.supply
    if len(facts.products) < 2 or not len(supply):
        return None
    sources = network.shared.sources
    shape = (len(sources), len(facts.products))
    bought = totals(supply.row * shape[1] + supply.product, supply.quantity, shape[0] * shape[1]).reshape(shape)
    total = "Total to buy" if (network.factors == 1).all() else "Total to buy, by Factor"
    columns = [
        Column("Source", Shown.NAME, facts.names(sources.place)),
        Column(total, Shown.WEIGHED, facts.weighed_by_row(supply, len(sources)).round(DECIMALS)),
        *_across([product.name for product in network.products], bought),
    ]
    return ResultTable("Plan Products", with_sound_headers(columns))


def _across(titles: list[str], quantities: Floats) -> list[Column]:
    """Of very many columns, the largest keep their own, and one more holds the rest."""
    by_size = np.argsort(-quantities.sum(axis=0), kind="stable")
    own = np.sort(by_size[:_MOST_ACROSS]).tolist()
    columns = [Column(titles[each], Shown.QUANTITY, quantities[:, each].round(DECIMALS)) for each in own]
    if len(rest := by_size[_MOST_ACROSS:]):
        columns.append(Column(f"{len(rest):,} others", Shown.QUANTITY, quantities[:, rest].sum(axis=1).round(DECIMALS)))
    return columns
