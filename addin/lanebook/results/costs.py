"""Plan Costs: every payment, by kind, by the place that causes it, by product and by period."""

import numpy as np

from lanebook.results.facts import Facts
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook_solvers.model.arrays import NONE, totals
from lanebook_solvers.model.ledger import Payment

_SHOWN_AS = {
    Payment.PURCHASE: "Purchase",
    Payment.TRANSPORT: "Transport",
    Payment.TURNS: "Turns",
    Payment.SOURCE_OPENING: "Fixed",
    Payment.HUB_OPENING: "Fixed",
    Payment.ARC_OPENING: "Fixed",
    Payment.HANDLING: "Handling",
    Payment.HOLDING: "Holding",
    Payment.SHORTAGE: "Shortage",
    Payment.VEHICLES: "Vehicles",
    Payment.SOURCE_SIZE: "Fixed",
    Payment.HUB_SIZE: "Fixed",
    Payment.SWITCHING: "Switching",
}
KINDS = tuple(dict.fromkeys(_SHOWN_AS.values()))


def costs_table(facts: Facts) -> ResultTable:
    """Each attribute is a kind of its own. A shortage or a move has no source, and a shared site no product."""
    paid = facts.ledger.take((facts.ledger.amount != 0) & (facts.ledger.kind != Payment.REVENUE))
    kinds = [*KINDS, *(attribute.name for attribute in facts.network.attributes)]
    kind = len(KINDS) + paid.row
    for payment, title in _SHOWN_AS.items():
        kind[paid.kind == payment] = KINDS.index(title)
    place = np.where(np.isin(paid.kind, [Payment.SHORTAGE, Payment.SWITCHING]), NONE, paid.place)
    # Places and products are shifted by one, to make room for NONE.
    shape = (len(kinds), len(facts.network.places) + 1, len(facts.products) + 1, facts.network.period_count)
    keys = np.ravel_multi_index((kind, place + 1, paid.product + 1, paid.period), shape)
    lines, line = np.unique(keys, return_inverse=True)
    kind, place, product, period = np.unravel_index(lines, shape)
    cost = totals(line, paid.amount, len(lines))
    columns = [
        Column("Kind", Shown.NAME, np.array(kinds, object)[kind]),
        Column("Source", Shown.NAME, facts.names(place - 1)),
        *facts.product_column(product - 1),
        *facts.period_column("Period", period),
        Column("Cost", Shown.MONEY, cost),
    ]
    if (cost > 0).all():
        columns.append(Column("Share", Shown.SHARE, cost / cost.sum()))
    return ResultTable("Plan Costs", columns)
