"""The Turns sheet."""

import numpy as np

from lanebook.reading.arcs.arc_set import ArcSet
from lanebook.reading.places import Places
from lanebook.reading.products import Products
from lanebook.reading.table_reader import TableReader
from lanebook_solvers.model.arrays import NONE, rows_where
from lanebook_solvers.model.tables import Turns


def read_turns(reader: TableReader, places: Places, products: Products, arc_set: ArcSet) -> Turns:
    if not len(reader):
        return Turns(np.empty(0, np.intp))
    count = len(places)
    arcs = arc_set.arcs
    problems = reader.problems
    tail, head, _ = places.ends(reader)
    via = places.refer(reader, "Via", np.arange(count), "source, user or hub")
    cost = reader.given("Cost")
    for row in rows_where(np.isnan(cost)):
        message = "The turn has no Cost. Type 0 if it is free, or x to ban it."
        problems.error(reader.address("Cost", row), message, "turn cost")
    known = (tail != NONE) & (via != NONE) & (head != NONE)
    products.check_repeats(reader, np.where(known, (tail * count + via) * count + head, NONE), "turn")
    ways = (arcs.tail * count + arcs.head)[arcs.tail != arcs.head]
    comes = np.isin(tail * count + via, ways)
    goes = np.isin(via * count + head, ways)
    for row in rows_where(known & ~(comes & goes)):
        ends = ("Via", "To") if comes[row] else ("From", "Via")
        message = (
            f'No arc leads from "{reader.text(ends[0], row)}" to "{reader.text(ends[1], row)}", so this turn cannot '
            "be made, and the row has no effect. Check its places and their order."
        )
        problems.warn(reader.address(ends[1], row), message, "no such turn")
    return Turns(tail, via, head, cost, products.named_in(reader)).take(known & comes & goes)
