"""Arcs as a list: which arcs its rows make, and what they cost."""

import numpy as np

from lanebook.reading.arcs.batch import ArcBatch
from lanebook.reading.arcs.ends import Ends
from lanebook.reading.declared import LayerRows
from lanebook.reading.geography import Geography
from lanebook.reading.places import Places
from lanebook.reading.table_reader import TableReader
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, rows_where, spread
from lanebook_solvers.model.tables import Arcs


class ArcList:
    def __init__(self, reader: TableReader, *, has_costs: bool) -> None:
        """`has_costs` is about the whole sheet, of which the reader may have a part."""
        self.reader = reader
        self._has_costs = has_costs
        self.two_way = says_two_way(reader)
        every_row = np.arange(len(reader))
        self.tails = Ends(reader.table.columns["From"], reader.keys("From"), every_row)
        self.heads = Ends(reader.table.columns["To"], reader.keys("To"), every_row)
        self.rows = LayerRows(reader, np.full(len(reader), NONE), np.full(len(reader), NONE))
        """The arcs of each row. `batch` fills them in, and it is the first of all batches."""
        self.is_banned: Flags = np.zeros(len(reader), bool)
        """The rows whose way out no product may take."""

    def ends(self, places: Places) -> tuple[Ints, Ints]:
        return places.find(self.tails.keys), places.find(self.heads.keys, user=True)

    def batch(self, places: Places, geography: Geography) -> ArcBatch:
        """The ways out come first, in the order of their rows, and then the ways back."""
        reader = self.reader
        tail, head = self.ends(places)
        known = (tail != NONE) & (head != NONE)
        km = reader.given("Distance")
        cost, by_distance = priced(reader, tail, head, km, known, geography, geography.rate)
        check_priced(reader, np.isnan(cost) & known & ~reader.has_own_rows, self._has_costs or by_distance.any())
        cost = np.nan_to_num(cost, posinf=np.inf)
        check_return_costs(reader, ~self.two_way)
        follows = np.isnan(reader.given("Return cost"))
        cost_back = reader.numbers("Return cost", cost)

        # Where products have rows of their own, an arc that is closed to the others still has its shared limits.
        self.is_banned = np.isinf(cost) & ~reader.has_own_rows
        is_banned_back = np.isinf(cost_back) & ~reader.has_own_rows
        out = np.flatnonzero(known & ~self.is_banned)
        back = np.flatnonzero(known & self.two_way & ~is_banned_back & (tail != head))
        arc_out = spread(out, np.arange(len(out)), len(reader), NONE)
        arc_back = spread(back, len(out) + np.arange(len(back)), len(reader), NONE)
        self.rows = LayerRows(reader, arc_out, arc_back)

        costs = np.append(cost[out], cost_back[back])
        arcs = Arcs(
            np.append(tail[out], head[back]),
            np.append(head[out], tail[back]),
            np.nan_to_num(costs, posinf=0),
            twin=np.append(arc_back[out], arc_out[back]),
            barred=np.isinf(costs),
        )
        row_of = np.append(out, back)
        if "Distance" in reader:
            arcs = arcs.changed(distance=np.nan_to_num(km, nan=np.inf, posinf=np.inf)[row_of])
        rated_at = np.where(by_distance & np.isnan(reader.given("Rate per km")), tail, NONE)
        return ArcBatch(
            arcs,
            lambda arc, column: reader.address(column, row_of[arc]),
            names_of(reader, row_of),
            same_both_ways=np.append(follows[out], np.zeros(len(back), bool)),
            rated_at=np.append(rated_at[out], np.where(follows, rated_at, NONE)[back]),
        )


def says_two_way(reader: TableReader) -> Flags:
    if "Two-way" not in reader:
        return np.zeros(len(reader), bool)
    return np.asarray(np.array(reader.choices("Two-way"), object) == "yes")


def names_of(reader: TableReader, rows: Ints) -> list[str] | None:
    """None if no arc has a name."""
    if not any(reader.keys("Arc")):
        return None
    return [reader.text("Arc", row) for row in rows.tolist()]


def priced(
    reader: TableReader, tail: Ints, head: Ints, km: Floats, wanted: Flags, geography: Geography, rate: Floats
) -> tuple[Floats, Flags]:
    """Each row's Cost, or NaN; and the rows, of those `wanted`, whose blank was filled by a rate.

    `km` is by row, and NaN where it is not stated. `rate` is by place, for the rows that have none.
    """
    cost = reader.given("Cost").copy()
    rate = reader.numbers("Rate per km", rate[tail])
    by_rate = np.isnan(cost) & wanted & ~np.isnan(rate)
    km = geography.road_km(tail[by_rate], head[by_rate], km[by_rate], "its transport costs")
    cost[by_rate] = geography.transport_cost(rate[by_rate], km)
    return cost, by_rate


def check_priced(reader: TableReader, is_blank: Flags, others_have_costs: bool | np.bool_) -> None:
    """A row with a Curve needs no Cost."""
    unpriced = np.flatnonzero(is_blank & ~reader.filled("Curve"))
    if not len(unpriced):
        return
    if others_have_costs:
        rows = "this row" if len(unpriced) == 1 else f"{len(unpriced):,} rows, starting here"
        message = f"Cost is blank in {rows}. Fill it down the column: type 0 for a free arc, or x for no arc."
        if reader.filled("Distance")[unpriced[0]]:
            message += " Or give a Rate per km."
        reader.problems.error(reader.address("Cost", unpriced[0]), message)
    elif reader.table.unread_numbers and "Cost" not in reader and "Fixed cost" not in reader:
        where, header = reader.table.unread_numbers[0]
        message = (
            f'The arcs have no Cost column, and "{header}" was not read. '
            "If it is the cost per unit, head it Cost. Otherwise add an empty Cost column."
        )
        reader.problems.error(where, message)


def check_return_costs(reader: TableReader, is_one_way: Flags) -> None:
    for row in rows_where(~np.isnan(reader.given("Return cost")) & is_one_way):
        message = "A Return cost needs Two-way set to yes. Set it, or clear the cost."
        reader.problems.error(reader.address("Return cost", row), message, "Return cost")
