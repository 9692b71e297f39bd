"""Plan Flows, Plan Build and Plan Stock."""

import numpy as np

from lanebook.results.distances import distance_column, road_km
from lanebook.results.facts import DECIMALS, Facts
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook_solvers.model.arrays import Floats, Ints, looked_up, totals
from lanebook_solvers.model.ledger import Ledger, Payment
from lanebook_solvers.model.solution import Quantities
from lanebook_solvers.program.rules import ARC_FIXED_COSTS


def flows_table(facts: Facts) -> ResultTable:
    moved = facts.ledger.lines(Payment.TRANSPORT)
    moved = moved.take(moved.row < facts.model.arc_set.listed)
    opened = facts.ledger.lines(Payment.ARC_OPENING)
    vehicles = facts.ledger.lines(Payment.VEHICLES)
    charges = _along(facts, moved, opened, opened.amount) + _along(facts, moved, vehicles, vehicles.amount)
    transit = np.array([own.arcs.transit for own in facts.network.own_layers])[moved.product, moved.row]
    return ResultTable(
        "Plan Flows",
        [
            *facts.arc_columns(moved.row),
            *facts.product_column(moved.product),
            *facts.period_column("Period", moved.period),
            *facts.period_column("Arrives", moved.period + transit),
            Column("Quantity", Shown.QUANTITY, moved.quantity),
            *_arrivals(facts, moved),
            *_vehicles(facts, moved, vehicles),
            Column("Unit cost", Shown.PRICE, moved.rate),
            Column("Cost", Shown.MONEY, moved.amount + charges),
            *distance_column(road_km(facts, moved.row)),
        ],
    )


def _arrivals(facts: Facts, moved: Ledger) -> list[Column]:
    arriving = facts.arriving
    columns = []
    if any((own.arcs.efficiency < 1).any() for own in facts.network.own_layers):
        received = _along(facts, moved, arriving, arriving.quantity)
        columns.append(Column("Received", Shown.QUANTITY, received.round(DECIMALS)))
    if facts.has_heat_values:
        columns += facts.energy_column(arriving, _rows_in(facts, moved, arriving), len(moved))
    return columns


def _vehicles(facts: Facts, moved: Ledger, lines: Ledger) -> list[Column]:
    """A product has its share of the vehicles that it shares, and they are as full for one as for another."""
    network = facts.network
    if not any(np.isfinite(layer.arcs.vehicle_capacity).any() for layer in network.layers):
        return []
    own_size = np.array([own.arcs.vehicle_capacity for own in network.own_layers])[moved.product, moved.row]
    shared_size = network.shared.arcs.vehicle_capacity[moved.row] / network.factors[moved.product]
    full_loads = moved.quantity / own_size + moved.quantity / shared_size
    started = _along(facts, moved, lines, lines.quantity)
    started = np.where(started > 0, started, np.nan)
    return [
        Column("Vehicles", Shown.NUMBER, started.round(DECIMALS)),
        Column("Fill", Shown.SHARE, (full_loads / started).round(DECIMALS)),
    ]


def _along(facts: Facts, table: Ledger, lines: Ledger | Quantities, values: Floats) -> Floats:
    """For each line of `table`, the sum of the `values` of those `lines` that have its row, product and period."""
    return totals(_rows_in(facts, table, lines) + 1, values, len(table) + 1)[1:]


def _rows_in(facts: Facts, table: Ledger, lines: Ledger | Quantities) -> Ints:
    def keys(each: Ledger | Quantities) -> Ints:
        return (each.row * len(facts.products) + each.product) * facts.network.period_count + each.period

    return looked_up(keys(table), keys(lines))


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
            Column("Fixed cost per unit", Shown.PRICE, fixed / carried),
            *distance_column(road_km(facts, arc)),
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
    stock = facts.solution.stock
    own = np.array([each.stores.storage for each in network.own_layers])
    storage = np.minimum(own, network.shared.stores.storage / network.factors[:, None])[held.product, held.row]
    return ResultTable(
        "Plan Stock",
        [
            Column("Place", Shown.NAME, facts.names(held.place)),
            *facts.product_column(held.product),
            *facts.period_column("Period", held.period),
            Column("Stock", Shown.QUANTITY, held.quantity),
            *facts.energy_column(stock, _rows_in(facts, held, stock), len(held)),
            *_floors(facts, held),
            *_losses(facts, held),
            Column("Storage", Shown.QUANTITY, storage),
            Column("Share used", Shown.SHARE, np.where(np.isfinite(storage), held.quantity / storage, np.nan)),
            Column("Holding cost", Shown.MONEY, held.amount),
        ],
    )


def _floors(facts: Facts, held: Ledger) -> list[Column]:
    """In the last period, a Closing stock counts as a Minimum stock."""
    network = facts.network
    floors = np.array([layer.stores.minimum_stock for layer in network.layers])
    last_floors = np.maximum(floors, [layer.stores.closing_stock for layer in network.layers])
    is_last = held.period == network.period_count - 1
    shared = np.where(is_last, last_floors[0, held.row], floors[0, held.row])
    own = np.where(is_last, last_floors[held.product + 1, held.row], floors[held.product + 1, held.row])
    by_title = {"Minimum stock": own, "Shared minimum": shared}
    if len(facts.products) == 1:
        by_title = {"Minimum stock": np.maximum(own, shared / network.factors[0])}
    return [Column(title, Shown.QUANTITY, values) for title, values in by_title.items() if values.any()]


def _losses(facts: Facts, held: Ledger) -> list[Column]:
    if not any(own.stores.loss.any() for own in facts.network.own_layers):
        return []
    lost = facts.lost_in_store
    return [Column("Lost", Shown.QUANTITY, _along(facts, held, lost, lost.quantity).round(DECIMALS))]
