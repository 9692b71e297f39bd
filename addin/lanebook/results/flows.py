"""Plan Flows, Plan Build and Plan Stock."""

import numpy as np

from lanebook.results.facts import Facts
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook_solvers.model.arrays import Ints, looked_up, picked, totals
from lanebook_solvers.model.ledger import Ledger, Payment
from lanebook_solvers.program.rules import ARC_FIXED_COSTS


def flows_table(facts: Facts) -> ResultTable:
    moved = facts.ledger.lines(Payment.TRANSPORT)
    moved = moved.take(moved.row < facts.model.arc_set.listed)
    opened = facts.ledger.lines(Payment.ARC_OPENING)
    fixed = picked(opened.amount, looked_up(_journeys(facts, opened), _journeys(facts, moved)), 0.0)
    transit = np.array([own.arcs.transit for own in facts.network.own_layers])[moved.product, moved.row]
    return ResultTable(
        "Plan Flows",
        [
            *facts.arc_columns(moved.row),
            *facts.product_column(moved.product),
            *facts.period_column("Period", moved.period),
            *facts.period_column("Arrives", moved.period + transit),
            Column("Quantity", Shown.QUANTITY, moved.quantity),
            Column("Unit cost", Shown.MONEY, moved.rate),
            Column("Cost", Shown.MONEY, moved.amount + fixed),
        ],
    )


def _journeys(facts: Facts, lines: Ledger) -> Ints:
    return (lines.product * facts.network.period_count + lines.period) * len(facts.network.shared.arcs) + lines.row


def build_table(facts: Facts) -> ResultTable | None:
    """The arcs whose Fixed cost the plan pays, with the dearest first in each period."""
    if ARC_FIXED_COSTS not in facts.study.instance.applying:
        return None
    arcs = facts.network.shared.arcs
    opened = facts.ledger.lines(Payment.ARC_OPENING)
    departures, departure = np.unique(opened.period * len(arcs) + opened.row, return_inverse=True)
    fixed = totals(departure, opened.amount, len(departures))
    period, arc = np.divmod(departures, len(arcs))
    flow = facts.solution.flow
    both_ways = flow.changed(row=arcs.lane[flow.row]).by_period(facts.network.period_count, len(arcs))
    carried = both_ways[period, arcs.lane[arc]]
    table = ResultTable(
        "Plan Build",
        [
            *facts.arc_columns(arc),
            *facts.period_column("Period", period),
            Column("Fixed cost", Shown.MONEY, fixed),
            Column("Carries", Shown.QUANTITY, carried),
            Column("Fixed cost per unit", Shown.MONEY, fixed / carried),
        ],
    )
    return table.take(np.lexsort((-fixed, period)))


def stock_table(facts: Facts) -> ResultTable | None:
    """For one product, Storage is what the shared limit and its own would let a place hold of it alone."""
    network = facts.network
    if not len(network.shared.stores):
        return None
    held = facts.ledger.lines(Payment.HOLDING)
    held = held.take(np.lexsort((held.period, held.row, held.product)))
    own = np.array([each.stores.storage for each in network.own_layers])
    storage = np.minimum(own, network.shared.stores.storage / network.factors[:, None])[held.product, held.row]
    return ResultTable(
        "Plan Stock",
        [
            Column("Place", Shown.NAME, facts.names(held.place)),
            *facts.product_column(held.product),
            *facts.period_column("Period", held.period),
            Column("Stock", Shown.QUANTITY, held.quantity),
            Column("Storage", Shown.QUANTITY, storage),
            Column("Share used", Shown.SHARE, np.where(np.isfinite(storage), held.quantity / storage, np.nan)),
            Column("Holding cost", Shown.MONEY, held.amount),
        ],
    )
