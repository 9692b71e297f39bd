"""Plan Sources and Plan Hubs."""

import numpy as np

from lanebook.results.design import Openings
from lanebook.results.facts import Facts, without_dust
from lanebook.results.tables import Column, ResultTable, Shown, stacked
from lanebook_solvers.analysis.paths import Start
from lanebook_solvers.model.arrays import NONE, Floats, Ints, marked, totals
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.solution import Quantities
from lanebook_solvers.program.rules.supply import SOURCE_CAPACITY


def sources_table(facts: Facts) -> ResultTable | None:
    if not len(facts.network.shared.sources):
        return None
    return stacked([_sources_of(facts, product) for product in facts.products])


def _sources_of(facts: Facts, product: int) -> ResultTable:
    """Capacity is what the shared limits and the product's own would let a source supply of it alone."""
    network = facts.network
    shared = network.shared
    sources = shared.sources
    own = network.own_layers[product]
    factor = network.products[product].factor
    supply = facts.solution.supply.of_product(product)
    supplied = totals(supply.row, supply.quantity, len(sources))
    by_period = np.minimum(own.by_period("sources", "capacity"), shared.by_period("sources", "capacity") / factor)
    capacity = np.minimum.reduce([by_period.sum(axis=0), own.sources.total_capacity, sources.total_capacity / factor])
    in_all = facts.weighed_by_row(facts.solution.supply, len(sources))
    openings = Openings(facts, "sources")
    columns = [
        Column("Source", Shown.NAME, facts.names(sources.place)),
        *facts.product_column(np.full(len(sources), product)),
        *openings.columns(),
        Column("Supplied", Shown.QUANTITY, supplied),
        *facts.energy_column(supply, supply.row, len(sources)),
        Column("Capacity", Shown.QUANTITY, capacity),
        Column("Share used", Shown.SHARE, _share(supplied, capacity)),
    ]
    if len(facts.products) > 1:
        columns += [
            Column("Supplied in all", Shown.WEIGHED, in_all),
            Column("Shared capacity", Shown.WEIGHED, _capacity_in_all(shared)),
            Column("Share used in all", Shown.SHARE, _share(in_all, _capacity_in_all(shared))),
        ]
    columns.append(Column("Users served", Shown.COUNT, _users_of_sources(facts, product)[sources.place]))
    if facts.prices is not None and not facts.model.horizon:
        given = facts.model.network
        may_close = given.may_close("sources", given.shared)
        value = np.where(openings.is_open | ~may_close, _capacity_values(facts, product), np.nan)
        columns.append(Column("Value of one more unit", Shown.PRICE, value))
    is_listed = ~marked(facts.model.parts.sources.absent(product), len(sources))
    return ResultTable("Plan Sources", columns).take(is_listed)


def _capacity_in_all(shared: Layer) -> Floats:
    return np.asarray(np.minimum(shared.by_period("sources", "capacity").sum(axis=0), shared.sources.total_capacity))


def _capacity_values(facts: Facts, product: int) -> Floats:
    """By source: what room for one more unit of the product would save."""
    assert facts.prices is not None
    program = facts.study.program
    is_capacity = program.where_kind(lambda kind: kind == SOURCE_CAPACITY)
    rows = np.flatnonzero(is_capacity & np.isin(program.limits.product, [NONE, product]))
    units = np.where(program.limits.product[rows] == NONE, facts.network.products[product].factor, 1.0)
    values = totals(program.limits.row[rows], -facts.prices[rows] * units, len(facts.network.shared.sources))
    return without_dust(values)


def _users_of_sources(facts: Facts, product: int) -> Ints:
    """By place: the users that get goods which it supplied, by whatever way."""
    if facts.study.is_direct:
        deliveries = facts.deliveries.take(facts.deliveries.product == product)
        return _distinct_users(facts, deliveries.supplier, deliveries.user)
    routes = facts.routing.routes
    routes = routes.take((routes.product == product) & (routes.start == Start.SOURCE) & (routes.user != NONE))
    return _distinct_users(facts, routes.place, routes.user)


def _distinct_users(facts: Facts, place: Ints, user: Ints) -> Ints:
    count = len(facts.network.places)
    return np.bincount(np.unique(user * count + place) % count, minlength=count)


def hubs_table(facts: Facts) -> ResultTable | None:
    """Handled is what arrives and counts against the Capacity. Shipped is all that leaves, Initial stock included."""
    shared = facts.network.shared
    hubs = shared.hubs
    if not len(hubs):
        return None
    lines = facts.ledger.lines(Payment.HANDLING)
    handled = facts.weighed_by_row(Quantities(lines.row, lines.quantity, product=lines.product), len(hubs))
    capacity = shared.by_period("hubs", "capacity").sum(axis=0)
    flow = facts.solution.flow
    flow = flow.take(shared.arcs.tail[flow.row] != shared.arcs.head[flow.row])
    shipped = facts.weighed_by_row(flow.changed(row=shared.arcs.tail[flow.row]), len(shared.places))
    legs = facts.routing.legs
    user = facts.routing.routes.user[legs.route]
    users_served = _distinct_users(facts, shared.arcs.tail[legs.arc[user != NONE]], user[user != NONE])
    return ResultTable(
        "Plan Hubs",
        [
            Column("Hub", Shown.NAME, facts.names(hubs.place)),
            *Openings(facts, "hubs").columns(),
            Column("Handled", Shown.WEIGHED, handled),
            Column("Capacity", Shown.WEIGHED, capacity),
            Column("Share used", Shown.SHARE, _share(handled, capacity)),
            Column("Shipped", Shown.WEIGHED, shipped[hubs.place]),
            Column("Users served", Shown.COUNT, users_served[hubs.place]),
        ],
    )


def _share(load: Floats, capacity: Floats) -> Floats:
    is_limited = np.isfinite(capacity) & (capacity > 0)
    return np.asarray(np.divide(load, capacity, out=np.full(len(load), np.nan), where=is_limited))
