"""Plan Users."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lanebook.results.attributes import blend_columns
from lanebook.results.distances import distance_column, km_by_user
from lanebook.results.facts import DECIMALS, Facts, without_dust
from lanebook.results.tables import Column, ResultTable, Shown, stacked
from lanebook.results.today import Comparison
from lanebook_solvers.model.arrays import NONE, Floats, Ints, least, looked_up, picked, totals
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.solution import Quantities
from lanebook_solvers.model.tolerances import ON_BOUNDARY
from lanebook_solvers.program.rules import ARC_FIXED_COSTS, BLENDS, CURVES, VEHICLES

WORTH_SERVING = "Worth serving"


def users_table(facts: Facts, today: Comparison | None) -> ResultTable | None:
    return stacked([*(_users_of(facts, product, today) for product in facts.products), _pairs(facts)])


def _users_of(facts: Facts, product: int, today: Comparison | None) -> ResultTable:
    users = facts.network.shared.users

    def by_user(served: Quantities) -> Floats:
        return np.asarray(facts.study.by_user(served)[product])

    columns = [
        Column("User", Shown.NAME, facts.names(users.place)),
        *facts.product_column(np.full(len(users), product)),
        Column("Source", Shown.NAME, _suppliers(facts, product)),
        *_figures(facts, facts.demand[product], facts.shortage[product], by_user),
        *blend_columns(facts, product),
    ]
    if _has_plain_alternatives(facts):
        place, extra = _next_best(facts, product)
        columns.append(Column("Next best source", Shown.NAME, facts.names(place)))
        columns.append(Column("Extra cost", Shown.MONEY, extra))
    if today:
        current = facts.model.current[product]
        changed = np.where(facts.has_moved[product], "yes", "no")
        columns.append(Column("Current source", Shown.NAME, facts.names(current)))
        columns.append(Column("Changed", Shown.NAME, np.where(current == NONE, np.array(None), changed)))
        if facts.network.shared.users.switching_cost.any():
            columns.append(Column("Switching cost", Shown.MONEY, facts.switching_paid[product]))
        columns.append(Column("Saving", Shown.MONEY, without_dust(today.saving_by_user[product])))
    table = ResultTable("Plan Users", columns + distance_column(km_by_user(facts, product)))
    # With products or pairs, most users want only some of the goods.
    lists_all = len(facts.products) == 1 and not len(facts.network.pairs)
    return table if lists_all else table.take(np.flatnonzero(facts.demand[product]))


def _pairs(facts: Facts) -> ResultTable | None:
    """Further rows, for the demands with a From."""
    network = facts.network
    pairs = network.pairs
    if not len(pairs):
        return None

    def by_pair(served: Quantities) -> Floats:
        paired = served.take(served.origin != NONE)
        return totals(_pair_of(facts, paired), paired.quantity, len(pairs))

    demand = network.pair_demand.sum(axis=0)
    served = by_pair(facts.met)
    short = np.where(served < demand * (1 - ON_BOUNDARY), demand - served, 0.0)
    columns = [
        Column("User", Shown.NAME, facts.names(network.shared.users.place[pairs.user])),
        *facts.product_column(pairs.product),
        Column("Source", Shown.NAME, facts.names(pairs.origin)),
        *_figures(facts, demand, short, by_pair),
    ]
    return ResultTable("Plan Users", columns)


def _pair_of(facts: Facts, paired: Quantities) -> Ints:
    pairs = facts.network.pairs
    shape = (len(facts.products), len(facts.network.places), len(facts.network.shared.users))
    keys = np.ravel_multi_index((pairs.product, pairs.origin, pairs.user), shape)
    return looked_up(keys, np.ravel_multi_index((paired.product, paired.origin, paired.row), shape))


def _figures(facts: Facts, demand: Floats, shortage: Floats, by_row: Callable[[Quantities], Floats]) -> list[Column]:
    """`by_row` adds up what is served for each row of the table."""
    objective = facts.network.objective
    cost = by_row(facts.study.paid_for_served).round(DECIMALS)
    columns = [Column("Demand", Shown.DEMAND, demand)]
    if objective.demand_is_ceiling or facts.has_heat_values:
        columns.append(Column("Delivered", Shown.QUANTITY, by_row(facts.solution.served)))
    if facts.has_heat_values:
        columns.append(Column("Energy", Shown.DEMAND, by_row(facts.met).round(DECIMALS)))
    columns.append(Column("Cost to serve", Shown.MONEY, cost))
    if objective.revenue:
        revenue = by_row(_earned(facts)).round(DECIMALS)
        columns.append(Column("Revenue", Shown.MONEY, revenue))
        columns.append(Column("Margin", Shown.MONEY, without_dust(revenue - cost)))
        columns.append(Column(WORTH_SERVING, Shown.NAME, _worth_serving(demand, by_row(facts.met))))
    may_go_short = any(np.isfinite(own.users.shortage_cost).any() for own in facts.network.own_layers)
    if (may_go_short or facts.result.partial) and not objective.demand_is_ceiling:
        columns.append(Column("Shortage", Shown.DEMAND, shortage))
    return columns


def _earned(facts: Facts) -> Quantities:
    """What is served, with its revenue in place of its quantity. The ledger does not tell a user from its pairs."""
    network = facts.network
    met = facts.met
    prices = np.array([own.by_period("users", "selling_price") for own in network.own_layers])
    price = prices[met.product, met.period, met.row]
    if network.pair_price is not None:
        paired = met.take(met.origin != NONE)
        price[met.origin != NONE] = network.pair_price[paired.period, _pair_of(facts, paired)]
    return met.changed(quantity=met.quantity * price)


def _worth_serving(demand: Floats, met: Floats) -> NDArray[Any]:
    """With no ceiling on its Demand, a user that gets anything is served as far as it pays."""
    words = np.full(len(demand), "yes", object)
    words[np.isfinite(demand) & (met < demand * (1 - ON_BOUNDARY))] = "in part"
    words[met == 0] = "no"
    words[demand == 0] = None
    return words


def _suppliers(facts: Facts, product: int) -> NDArray[Any]:
    """The main supplier, followed by any others."""
    deliveries = facts.deliveries.take(facts.deliveries.product == product)
    names = facts.names(facts.main_supplier[product])
    for row in np.flatnonzero(np.diff(deliveries.user, prepend=NONE) == 0):
        names[deliveries.user[row]] += f" + {facts.network.places[deliveries.supplier[row]]}"
    return names


def _has_plain_alternatives(facts: Facts) -> bool:
    """Whether another source would simply cost so much per unit."""
    is_per_unit = facts.study.instance.applying.isdisjoint({ARC_FIXED_COSTS, CURVES, VEHICLES, BLENDS})
    return facts.study.is_direct and is_per_unit and not facts.model.horizon and len(facts.network.shared.sources) > 1


def _next_best(facts: Facts, product: int) -> tuple[Ints, Floats]:
    """The cheapest source that a user does not use, and how much more it would cost, capacity aside."""
    own = facts.network.own_layers[product]
    arcs = own.arcs
    count = len(own.places)
    per_unit = _per_unit_of_demand(facts, own)
    per_unit[facts.solution.flow.of_product(product).row] = np.inf
    cheapest = least(arcs.head, per_unit, count)
    # Written from the last to the first, so that the first of equals stays.
    best = np.flatnonzero((per_unit == cheapest[arcs.head]) & np.isfinite(per_unit))[::-1]
    source = np.full(count, NONE)
    source[arcs.head[best]] = arcs.tail[best]
    place = own.users.place
    received = facts.study.by_user(facts.met)[product]
    rate = np.where((received > 0) & (source[place] != NONE), cheapest[place], np.nan)
    return source[place], without_dust(rate * received - facts.cost_to_serve[product])


def _per_unit_of_demand(facts: Facts, own: Layer) -> Floats:
    """By arc: what meeting a unit of demand over it costs, or infinity."""
    arcs = own.arcs
    sources = own.sources
    purchase = np.where(sources.excluded | facts.network.shared.sources.excluded, np.inf, sources.unit_cost)
    freight = np.where(arcs.barred, np.inf, arcs.cost)
    for attribute, amounts in zip(facts.network.attributes, own.amounts, strict=True):
        purchase = purchase + attribute.price * amounts.sources
        freight = freight + attribute.price * amounts.arcs
    source = own.source_at[arcs.tail]
    per_unit_sent = picked(purchase, source, np.inf) + freight
    return np.asarray(per_unit_sent / (picked(sources.heat_value, source, 1.0) * arcs.efficiency))
