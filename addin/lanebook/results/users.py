"""Plan Users."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lanebook.results.facts import DECIMALS, Facts
from lanebook.results.tables import Column, ResultTable, Shown, stacked
from lanebook.results.today import Comparison
from lanebook_solvers.model.arrays import NONE, Floats, Ints, least, looked_up, totals
from lanebook_solvers.model.solution import Quantities
from lanebook_solvers.model.tolerances import ON_BOUNDARY
from lanebook_solvers.program.rules import ARC_FIXED_COSTS, CURVES


def users_table(facts: Facts, today: Comparison | None) -> ResultTable | None:
    return stacked([*(_users_of(facts, product, today) for product in facts.products), _pairs(facts)])


def _users_of(facts: Facts, product: int, today: Comparison | None) -> ResultTable:
    users = facts.network.shared.users
    columns = [
        Column("User", Shown.NAME, facts.names(users.place)),
        *facts.product_column(np.full(len(users), product)),
        Column("Source", Shown.NAME, _suppliers(facts, product)),
        *_figures(
            facts, *(each[product] for each in (facts.demand, facts.received, facts.cost_to_serve, facts.shortage))
        ),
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
        columns.append(Column("Saving", Shown.MONEY, today.saving_by_user[product].round(DECIMALS) + 0.0))
    table = ResultTable("Plan Users", columns)
    # With products or pairs, most users want only some of the goods.
    lists_all = len(facts.products) == 1 and not len(facts.network.pairs)
    return table if lists_all else table.take(np.flatnonzero(facts.demand[product]))


def _pairs(facts: Facts) -> ResultTable | None:
    """Further rows, for the demands with a From."""
    network = facts.network
    pairs = network.pairs
    if not len(pairs):
        return None
    shape = (len(facts.products), len(network.places), len(network.shared.users))
    keys = np.ravel_multi_index((pairs.product, pairs.origin, pairs.user), shape)

    def by_pair(served: Quantities) -> Floats:
        paired = served.take(served.origin != NONE)
        pair = looked_up(keys, np.ravel_multi_index((paired.product, paired.origin, paired.row), shape))
        return totals(pair, paired.quantity, len(pairs))

    demand = network.pair_demand.sum(axis=0)
    served = by_pair(facts.solution.served)
    short = np.where(served < demand * (1 - ON_BOUNDARY), demand - served, 0.0)
    columns = [
        Column("User", Shown.NAME, facts.names(network.shared.users.place[pairs.user])),
        *facts.product_column(pairs.product),
        Column("Source", Shown.NAME, facts.names(pairs.origin)),
        *_figures(facts, demand, served, by_pair(facts.study.paid_for_served).round(DECIMALS), short),
    ]
    return ResultTable("Plan Users", columns)


def _figures(facts: Facts, demand: Floats, received: Floats, cost: Floats, shortage: Floats) -> list[Column]:
    columns = [Column("Demand", Shown.QUANTITY, demand)]
    if facts.model.settings.max_flow:
        columns.append(Column("Delivered", Shown.QUANTITY, received))
    columns.append(Column("Cost to serve", Shown.MONEY, cost))
    may_go_short = any(np.isfinite(own.users.shortage_cost).any() for own in facts.network.own_layers)
    if (may_go_short or facts.result.partial) and not facts.model.settings.max_flow:
        columns.append(Column("Shortage", Shown.QUANTITY, shortage))
    return columns


def _suppliers(facts: Facts, product: int) -> NDArray[Any]:
    """The main supplier, followed by any others."""
    deliveries = facts.deliveries.take(facts.deliveries.product == product)
    names = facts.names(facts.main_supplier[product])
    for row in np.flatnonzero(np.diff(deliveries.user, prepend=NONE) == 0):
        names[deliveries.user[row]] += f" + {facts.network.places[deliveries.supplier[row]]}"
    return names


def _has_plain_alternatives(facts: Facts) -> bool:
    """Whether another source would simply cost so much per unit."""
    is_per_unit = facts.study.instance.applying.isdisjoint({ARC_FIXED_COSTS, CURVES})
    return facts.study.is_direct and is_per_unit and not facts.model.horizon and len(facts.network.shared.sources) > 1


def _next_best(facts: Facts, product: int) -> tuple[Ints, Floats]:
    """The cheapest source that a user does not use, and how much more it would cost, capacity aside."""
    own = facts.network.own_layers[product]
    arcs = own.arcs
    count = len(own.places)
    is_excluded = own.sources.excluded | facts.network.shared.sources.excluded
    price = np.full(count, np.inf)
    price[own.sources.place] = np.where(is_excluded, np.inf, own.sources.unit_cost)
    per_unit = np.where(arcs.barred, np.inf, arcs.cost + price[arcs.tail])
    per_unit[facts.solution.flow.of_product(product).row] = np.inf
    cheapest = least(arcs.head, per_unit, count)
    # Written from the last to the first, so that the first of equals stays.
    best = np.flatnonzero((per_unit == cheapest[arcs.head]) & np.isfinite(per_unit))[::-1]
    source = np.full(count, NONE)
    source[arcs.head[best]] = arcs.tail[best]
    place = own.users.place
    received = facts.received[product]
    rate = np.where((received > 0) & (source[place] != NONE), cheapest[place], np.nan)
    return source[place], (rate * received - facts.cost_to_serve[product]).round(DECIMALS) + 0.0
