"""Plan Costs: every payment, by kind, by the place that causes it, and by period."""

import numpy as np

from lanebook.results.facts import Facts
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook_solvers.arrays import NONE, Floats, Ints, totals

KINDS = ("Purchase", "Transport", "Fixed", "Handling", "Holding", "Shortage")


def costs_table(facts: Facts) -> ResultTable:
    """Transport counts for the place that it leaves. A shortage belongs to no source."""
    network, ledger, moved = facts.network, facts.ledger, facts.moved
    stores = network.timeline.stores.place if network.timeline else np.empty(0, np.intp)

    def by_site(kind: str, places: Ints, paid: Floats) -> tuple[str, Ints, Ints, Floats]:
        period, site = np.nonzero(paid)
        return kind, places[site], period, paid[period, site]

    payments = [
        by_site("Purchase", network.sources.place, ledger.purchase),
        ("Transport", facts.tail, moved.period, moved.quantity * moved.unit_cost),
        by_site("Fixed", network.sources.place, ledger.source_fixed),
        by_site("Fixed", network.hubs.place, ledger.hub_fixed),
        ("Fixed", facts.tail, moved.period, moved.fixed_cost),
        by_site("Handling", network.hubs.place, ledger.handling),
        by_site("Holding", stores, ledger.holding),
        by_site("Shortage", np.full(len(network.users), NONE), ledger.shortage),
    ]
    shape = (len(KINDS), len(network.places) + 1, network.period_count)
    keys = np.concatenate(
        [
            np.ravel_multi_index((np.full(len(place), KINDS.index(kind)), place + 1, period), shape)
            for kind, place, period, _ in payments
        ]
    )
    paid = np.concatenate([amounts for *_, amounts in payments])
    lines, line = np.unique(keys[paid != 0], return_inverse=True)
    kind, place, period = np.unravel_index(lines, shape)
    cost = totals(line, paid[paid != 0], len(lines))
    return ResultTable(
        "Plan Costs",
        [
            Column("Kind", Shown.NAME, np.array(KINDS, object)[kind]),
            Column("Source", Shown.NAME, facts.names(place - 1)),
            *facts.period_column("Period", period),
            Column("Cost", Shown.MONEY, cost),
            *([Column("Share", Shown.SHARE, cost / cost.sum())] if (cost > 0).all() else []),
        ],
    )
