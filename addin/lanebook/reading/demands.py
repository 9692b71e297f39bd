"""The Demands sheet."""

import numpy as np

from lanebook.reading.columns import TableReader
from lanebook.reading.horizon import EVERY, OUTSIDE, Horizon
from lanebook.reading.places import Places
from lanebook_solvers.arrays import NONE, Floats, Ints, spread, totals


def users_named(reader: TableReader, places: Places, listed: Ints, *, closed_list: bool) -> tuple[Ints, Ints]:
    """The places of all users, the `listed` first, and each row's user. With a `closed_list`, a new name is a typo."""
    if closed_list:
        named = places.refer(reader, "User", np.arange(len(places)), "user")
    else:
        keys = reader.keys("User")
        for key, row in sorted(
            {key: row for row, key in reversed(list(enumerate(keys))) if key}.items(), key=lambda each: each[1]
        ):
            places.add(key, reader.text("User", row), user=True)
        named = places.find(keys, user=True)
    everyone = np.append(listed, np.setdiff1d(named[named != NONE], listed))
    return everyone, spread(everyone, np.arange(len(everyone)), len(places) + 1, NONE)[named]


def demand_by_period(reader: TableReader, user: Ints, base: Floats, horizon: Horizon | None) -> Floats:
    """A row without a period replaces the base demand, and a row with one replaces that. Repeated rows add up."""
    demand, periods, count = reader.given("Demand"), len(horizon.periods) if horizon else 1, len(base)
    period = horizon.of(reader.table.columns["Period"]) if horizon and "Period" in reader else np.full(len(user), EVERY)
    rows = np.flatnonzero((user != NONE) & (period != OUTSIDE) & ~np.isnan(demand))
    cell = (period[rows] + 1) * count + user[rows]
    rows_in = np.bincount(cell, minlength=(periods + 1) * count)
    if len(repeated := rows[rows_in[cell] > 1]):
        same = rows[cell == cell[rows == repeated[0]]]
        message = (
            f"This row repeats the user and period of {reader.address('Demand', same[0])}. "
            "Repeated rows were added up: "
            f"{len(repeated):,} rows in all."
        )
        reader.problems.note(reader.address("Demand", same[1]), message)
    given, stated = (
        totals(cell, demand[rows], len(rows_in)).reshape(periods + 1, count),
        rows_in.reshape(periods + 1, count) > 0,
    )
    return np.where(stated[1:], given[1:], np.where(stated[0], given[0], base))
