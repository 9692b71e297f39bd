"""Plan Flows and Plan Stock."""

import numpy as np

from lanebook.results.facts import Facts
from lanebook.results.tables import Column, ResultTable, Shown


def flows_table(facts: Facts) -> ResultTable:
    moved, arc_set = facts.moved, facts.model.arc_set
    rows = np.flatnonzero(moved.arc < arc_set.listed)
    names = arc_set.names
    return ResultTable(
        "Plan Flows",
        [
            Column("From", Shown.NAME, facts.names(facts.tail[rows])),
            Column("To", Shown.NAME, facts.names(facts.head[rows])),
            *([Column("Arc", Shown.NAME, [names[arc] or None for arc in moved.arc[rows].tolist()])] if names else []),
            *facts.period_column("Period", moved.period[rows]),
            *facts.period_column("Arrives", facts.arrives[rows]),
            Column("Quantity", Shown.QUANTITY, moved.quantity[rows]),
            Column("Unit cost", Shown.MONEY, moved.unit_cost[rows]),
            Column("Cost", Shown.MONEY, facts.freight[rows]),
        ],
    )


def stock_table(facts: Facts) -> ResultTable | None:
    timeline, stock = facts.network.timeline, facts.solution.stock
    if timeline is None or stock is None or not len(timeline.stores):
        return None
    store, period = np.nonzero(stock.T)
    held, storage = stock[period, store], timeline.stores.storage[store]
    return ResultTable(
        "Plan Stock",
        [
            Column("Place", Shown.NAME, facts.names(timeline.stores.place[store])),
            *facts.period_column("Period", period),
            Column("Stock", Shown.QUANTITY, held),
            Column("Storage", Shown.QUANTITY, storage),
            Column("Share used", Shown.SHARE, np.where(np.isfinite(storage), held / storage, np.nan)),
            Column("Holding cost", Shown.MONEY, facts.ledger.holding[period, store]),
        ],
    )
