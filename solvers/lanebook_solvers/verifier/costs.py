"""Works out every payment of a plan."""

from collections.abc import Iterator

import numpy as np

from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, cells_where, joined
from lanebook_solvers.model.curves import Power
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.ledger import OPENING_PAYMENTS, SIZE_PAYMENTS, Ledger, Payment
from lanebook_solvers.model.tables import SITE_TABLES, Opening, Sites, SiteTable
from lanebook_solvers.model.tolerances import DUST, LIMIT_SLACK, NO_GAP, ON_BOUNDARY
from lanebook_solvers.verifier.audit import Audit, Goods, VerificationError
from lanebook_solvers.verifier.design import moved_users


def ledger(audit: Audit) -> Ledger:
    lines = [*_shared_openings(audit), _switching(audit)]
    for goods in audit.goods:
        lines += _own_openings(goods)
        lines += _journeys(audit, goods)
        lines += _at_sites(audit, goods)
        lines += _vehicles(audit, goods)
        lines += [_turns(goods), _shortages(audit, goods)]
        lines += [each for number in range(len(audit.network.attributes)) for each in caused(goods, number)]
        if audit.network.objective.revenue:
            lines.append(_revenue(goods))
    return joined(*lines)


def the_budget_is_kept(audit: Audit) -> None:
    if np.isfinite(audit.network.budget):
        paid = ledger(audit)
        if paid.total > audit.network.budget + NO_GAP * (abs(audit.network.budget) + paid.turnover):
            raise VerificationError("the Budget is exceeded")


def turn_rates(goods: Goods) -> Floats:
    """By row of the product's `turning`."""
    turns = goods.network.turns
    listed: dict[tuple[int, ...], float] = {}
    # The product's own rows come last, and so override those for all products.
    for product in (NONE, goods.product):
        rows = turns.take(turns.product == product)
        ways = np.column_stack([rows.tail, rows.via, rows.head]).tolist()
        listed.update(zip(map(tuple, ways), rows.cost.tolist(), strict=True))
    arcs = goods.own.arcs
    turning = goods.turning
    made = np.column_stack([arcs.tail[turning.row], arcs.head[turning.row], arcs.head[turning.onward]])
    return np.array([listed.get(tuple(way), 0.0) for way in made.tolist()], float)


def caused(goods: Goods, attribute: int) -> Iterator[Ledger]:
    """An attribute's amount, by the place and the period that cause it."""
    own = goods.own
    amounts = own.amounts[attribute]
    price = goods.network.attributes[attribute].price
    for load, per_unit, places in (
        (goods.loads.supply, amounts.sources, own.sources.place),
        (goods.loads.handled, amounts.hubs, own.hubs.place),
        (goods.loads.flow, amounts.arcs, own.arcs.tail),
    ):
        period, row = cells_where(load * per_unit if per_unit.any() else load[:0])
        amount = load[period, row] * per_unit[row]
        yield Ledger.of(Payment.ATTRIBUTE, attribute, places[row], goods.product, period, amount, price)


def _vehicles(audit: Audit, goods: Goods) -> Iterator[Ledger]:
    period, arc = goods.loads.departures
    shared = (audit.network.shared, audit.shared_loads, goods.factor)
    for layer, loads, factor in (shared, (goods.own, goods.loads, 1.0)):
        size = layer.by_period("arcs", "vehicle_capacity")[period, arc]
        if np.isfinite(size).any():
            load = loads.flow[period, arc]
            started = np.ceil(load / size * (1 - LIMIT_SLACK))
            share = factor * goods.loads.flow[period, arc] / load
            cost = layer.by_period("arcs", "vehicle_cost")[period, arc]
            lines = Ledger.of(Payment.VEHICLES, arc, layer.arcs.tail[arc], goods.product, period, started * share, cost)
            yield lines.take(started > 0)


def _revenue(goods: Goods) -> Ledger:
    demands = goods.demands
    network = goods.network
    price = goods.own.by_period("users", "selling_price")[:, demands.user]
    if network.pair_price is not None:
        price[:, len(goods.own.users) :] = network.pair_price[:, demands.pairs]
    period, demand = cells_where(demands.served)
    user = demands.user[demand]
    sold = demands.served[period, demand]
    return Ledger.of(
        Payment.REVENUE, user, goods.own.users.place[user], goods.product, period, sold, price[period, demand]
    )


def _shared_openings(audit: Audit) -> Iterator[Ledger]:
    shared = audit.network.shared
    for table, found in audit.sites.items():
        sites = shared.sites(table)
        load = audit.shared_loads.at(table)
        is_listed = (sites.fixed_cost > 0) | (found.size != NONE) | audit.network.design.open_count(table).is_limited
        opened = _openings(table, sites, load, found.is_open & is_listed, NONE)
        sized = opened.take(found.size[opened.row] != NONE)
        size = found.size[sized.row]
        yield opened
        yield sized.changed(kind=SIZE_PAYMENTS[table], row=size, rate=shared.sizes(table).fixed_cost[size])


def _own_openings(goods: Goods) -> Iterator[Ledger]:
    for table in SITE_TABLES:
        sites = goods.own.sites(table)
        load = goods.loads.at(table)
        is_open = load.any(axis=0) | (sites.status == Opening.INCLUDE)
        yield _openings(table, sites, load, is_open & (sites.fixed_cost > 0), goods.product)


def _openings(table: SiteTable, sites: Sites, load: Floats, is_listed: Flags, product: int) -> Ledger:
    site = np.flatnonzero(is_listed)
    first_period = (load > 0).argmax(axis=0)[site]
    return Ledger.of(
        OPENING_PAYMENTS[table], site, sites.place[site], product, first_period, 1.0, sites.fixed_cost[site]
    )


def _switching(audit: Audit) -> Ledger:
    users = audit.network.shared.users
    user = np.flatnonzero(moved_users(audit))
    return Ledger.of(Payment.SWITCHING, user, users.place[user], rate=users.switching_cost[user])


def _journeys(audit: Audit, goods: Goods) -> Iterator[Ledger]:
    own = goods.own
    period, arc = goods.loads.departures
    quantity = goods.loads.flow[period, arc]
    rate = own.by_period("arcs", "cost")[period, arc] + _curve_rates(own, arc, quantity)
    yield Ledger.of(Payment.TRANSPORT, arc, own.arcs.tail[arc], goods.product, period, quantity, rate)

    shared_flow = audit.shared_loads.flow
    share = goods.factor * quantity / shared_flow[period, arc]
    fixed = _fixed_costs(own, goods.loads.flow, period, arc)
    fixed += share * _fixed_costs(audit.network.shared, shared_flow, period, arc)
    yield Ledger.of(Payment.ARC_OPENING, arc, own.arcs.tail[arc], goods.product, period, 1.0, fixed).take(fixed > 0)


def _fixed_costs(layer: Layer, flow: Floats, period: Ints, arc: Ints) -> Floats:
    """Of used arcs. If both directions of a two-way arc are used, the first pays."""
    twin = layer.arcs.twin[arc]
    paid_by_twin = (twin != NONE) & (twin < arc) & (flow[period, twin] > 0)
    return np.where(paid_by_twin, 0.0, layer.by_period("arcs", "fixed_cost")[period, arc])


def _curve_rates(layer: Layer, arc: Ints, flow: Floats) -> Floats:
    """The average cost per unit that its curve adds to each shipment."""
    rates = np.zeros(len(flow))
    for number, curve in enumerate(layer.curves):
        own = layer.arcs.curve[arc] == number
        if isinstance(curve, Power):
            rates[own] = curve.scale * flow[own] ** (curve.exponent - 1)
            continue
        quantity = flow[own, None]
        ends = np.append(curve.starts[1:], np.inf)
        if curve.all_units:
            applies = (quantity >= curve.starts * (1 - ON_BOUNDARY)) & (quantity <= ends * (1 + ON_BOUNDARY))
            rates[own] = np.where(applies, curve.rates, np.inf).min(axis=1)
        else:
            in_each_tier = np.clip(quantity - curve.starts, 0, ends - curve.starts)
            rates[own] = in_each_tier @ curve.rates / flow[own]
    return rates


def _at_sites(audit: Audit, goods: Goods) -> Iterator[Ledger]:
    own = goods.own
    for kind, table, column, load, of_sizes in (
        (Payment.PURCHASE, "sources", "unit_cost", goods.loads.supply, audit.sites["sources"].unit_cost),
        (Payment.HANDLING, "hubs", "unit_cost", goods.loads.handled, audit.sites["hubs"].unit_cost),
        (Payment.HOLDING, "stores", "holding_cost", goods.loads.stock, np.zeros(len(own.stores))),
    ):
        period, row = cells_where(load)
        place = getattr(own, table).place[row]
        rate = own.by_period(table, column)[period, row] + of_sizes[row]
        yield Ledger.of(kind, row, place, goods.product, period, load[period, row], rate)


def _turns(goods: Goods) -> Ledger:
    turning = goods.turning
    via = goods.own.arcs.head[turning.row]
    return Ledger.of(
        Payment.TURNS, turning.row, via, goods.product, turning.period, turning.quantity, turn_rates(goods)
    )


def _shortages(audit: Audit, goods: Goods) -> Ledger:
    """What is missing of a firm demand has no price: it is rounding, or the plan is a partial one."""
    demands = goods.demands
    may_go_short = np.isfinite(goods.own.users.shortage_cost[demands.user])
    may_go_short &= not audit.network.objective.demand_is_ceiling
    period, demand = cells_where(may_go_short & (demands.served < demands.wanted * (1 - DUST)))
    user = demands.user[demand]
    users = goods.own.users.take(user)
    missing = demands.wanted[period, demand] - demands.served[period, demand]
    return Ledger.of(Payment.SHORTAGE, user, users.place, goods.product, period, missing, users.shortage_cost)


CHECKS = (the_budget_is_kept,)
