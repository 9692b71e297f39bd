"""Plan Users."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lanebook.results.facts import Facts
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook.results.today import Today
from lanebook_solvers.arrays import NONE, Floats, Ints
from lanebook_solvers.network import Opening


def users_table(facts: Facts, today: Today | None) -> ResultTable:
    users, shortage = facts.network.users, facts.shortage.sum(axis=0)
    columns = [
        Column("User", Shown.NAME, facts.names(users.place)),
        Column("Source", Shown.NAME, _suppliers(facts)),
        Column("Demand", Shown.QUANTITY, facts.demand.sum(axis=0)),
        Column("Cost to serve", Shown.MONEY, facts.cost_to_serve),
    ]
    if shortage.any() or np.isfinite(users.shortage_cost).any():
        columns.append(Column("Shortage", Shown.QUANTITY, shortage))
    arcs = facts.network.arcs
    if facts.is_direct and len(facts.network.sources) > 1 and not arcs.fixed_cost.any() and not facts.network.curves:
        place, extra = _next_best(facts)
        columns += [
            Column("Next best source", Shown.NAME, facts.names(place)),
            Column("Extra cost", Shown.MONEY, extra),
        ]
    if today:
        saving = today.cost_by_user - facts.cost_to_serve - facts.ledger.shortage.sum(axis=0)
        columns += [
            Column("Current source", Shown.NAME, facts.names(facts.model.current)),
            Column(
                "Changed",
                Shown.NAME,
                np.where(facts.model.current == NONE, np.array(None), np.where(has_moved(facts), "yes", "no")),
            ),
            Column("Saving", Shown.MONEY, saving.round(9) + 0.0),
        ]
    return ResultTable("Plan Users", columns)


def has_moved(facts: Facts) -> NDArray[np.bool_]:
    """By user: whether anything comes from elsewhere than its Current source."""
    user, place, _ = facts.deliveries
    current = facts.model.current
    return np.asarray((np.bincount(user[place != current[user]], minlength=len(current)) > 0) & (current != NONE))


def _suppliers(facts: Facts) -> NDArray[Any]:
    """The main supplier, followed by any others."""
    user, place, _ = facts.deliveries
    names = facts.names(facts.main_supplier)
    for row in np.flatnonzero(np.diff(user, prepend=NONE) == 0):
        names[user[row]] += f" + {facts.network.places[place[row]]}"
    return names


def _next_best(facts: Facts) -> tuple[Ints, Floats]:
    """The cheapest source that a user does not use, and how much more it would cost, capacity aside."""
    network = facts.network
    arcs, sources, count = network.arcs, network.sources, len(network.places)
    price = np.full(count, np.inf)
    price[sources.place] = np.where(sources.status == Opening.EXCLUDE, np.inf, sources.unit_cost)
    per_unit = arcs.cost + price[arcs.tail]
    per_unit[facts.moved.arc] = per_unit[arcs.barred] = np.inf
    least, source = np.full(count, np.inf), np.full(count, NONE)
    np.minimum.at(least, arcs.head, per_unit)
    best = np.flatnonzero((per_unit == least[arcs.head]) & np.isfinite(per_unit))[::-1]
    source[arcs.head[best]] = arcs.tail[best]
    served, at = facts.served[0], network.users.place
    extra = np.where((served > 0) & (source[at] != NONE), least[at], np.nan) * served - facts.cost_to_serve
    return source[at], extra.round(9) + 0.0
