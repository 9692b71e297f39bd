"""The sources, hubs and users of one layer: their plain columns, and the choices and names beside them.

`above` is what the layer is laid over: blanks for the shared layer, and the shared layer for a product.
"""

from dataclasses import replace

import numpy as np

from lanebook.reading.declared import LayerRows, inherited, overlaid, with_numbers
from lanebook.reading.parts import Parts
from lanebook.reading.place_rows import PlaceRows
from lanebook_solvers.model.arrays import NONE, Floats, Ints
from lanebook_solvers.model.tables import Hubs, Opening, Sources, Users


def read_sources(parts: Parts, product: int, above: Sources) -> Sources:
    rows = parts.sources.of(product)
    reader = rows.reader
    sources = with_numbers(inherited(above, "sources", reader.table.spec), "sources", rows)
    if not parts.is_timed:
        # The only period is all periods together.
        capacity = np.minimum(sources.capacity, sources.total_capacity)
        sources = replace(sources, capacity=capacity, total_capacity=np.full(1, np.inf))
    reader.check_minimum(sources.minimum[rows.at], sources.capacity[rows.at])
    if product == NONE:
        reader.warn_of_blanks("Unit cost", "It counts as 0 there. Type 0 if that is meant.")
    group = np.array([parts.group_number(key) for key in reader.keys("Group")], np.intp)
    return replace(
        sources,
        status=_statuses(parts.sources, product, above.status),
        group=_where_named(above.group, rows, group),
    )


def read_hubs(parts: Parts, product: int, above: Hubs, ratio: Floats) -> Hubs:
    rows = parts.hubs.of(product)
    hubs = with_numbers(inherited(above, "hubs", rows.reader.table.spec), "hubs", rows, ratio)
    return replace(hubs, status=_statuses(parts.hubs, product, above.status))


def read_users(parts: Parts, product: int, above: Users) -> Users:
    """Demand aside."""
    rows = parts.users.of(product)
    reader = rows.reader
    users = with_numbers(inherited(above, "users", reader.table.spec), "users", rows)
    if "Sourcing" in reader:
        says_single = np.array(reader.choices("Sourcing"), object) == "single"
        single = np.where(reader.filled("Sourcing"), says_single, users.single[rows.at])
        users = replace(users, single=overlaid(users.single, rows.at, single))
    pinned = parts.places.refer(reader, "Pinned source", parts.suppliers, "source or hub")
    current = parts.places.refer(reader, "Current source", parts.suppliers, "source or hub", fatal=False)
    return replace(
        users, pinned=_where_named(users.pinned, rows, pinned), current=_where_named(users.current, rows, current)
    )


def _where_named(base: Ints, rows: LayerRows, named: Ints) -> Ints:
    """A blank, which is NONE, keeps the `base`."""
    given = named != NONE
    if not given.any():
        return base
    return np.asarray(overlaid(base, rows.at[given], named[given]))


def _statuses(sites: PlaceRows, product: int, above: Ints) -> Ints:
    """A product cannot open what is closed to all, nor use a site that has only rows for other products."""
    reader, at, _ = sites.of(product)
    stated = [Opening[choice.upper()] for choice in reader.choices("Status")]
    status = np.full(len(above), Opening.CONSIDER, np.intp)
    status[at] = np.where(above[at] == Opening.EXCLUDE, Opening.EXCLUDE, stated)
    status[sites.absent(product)] = Opening.EXCLUDE
    return status
