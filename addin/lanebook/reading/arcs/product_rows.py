"""The rows of Arcs that name a product: which arc each is about, and the arcs that only such rows give."""

import numpy as np

from lanebook.cells.grids import Address
from lanebook.cells.names import name_key
from lanebook.reading.arcs.arc_list import ArcList, check_return_costs, names_of
from lanebook.reading.arcs.batch import ArcBatch
from lanebook.reading.declared import LayerRows
from lanebook.reading.places import Places
from lanebook.reading.products import Products
from lanebook.reading.table_reader import TableReader
from lanebook_solvers.model.arrays import NONE, rows_where
from lanebook_solvers.model.tables import Arcs

_Way = tuple[int, int, str]
"""An arc's tail and head, and the key of its name."""


class ProductRows:
    """`shared` is the list of the rows for all products, and `own` that of the others."""

    def __init__(self, reader: TableReader, products: Products) -> None:
        product = products.named_in(reader)
        self.has_costs = bool(reader.filled("Cost").any())
        self.shared = ArcList(reader.take(np.flatnonzero(product == NONE)), has_costs=self.has_costs)
        self.own = ArcList(reader.take(np.flatnonzero(product != NONE)), has_costs=self.has_costs)
        self._product = product[product != NONE]
        self._out = np.full(len(self._product), NONE)
        self._back = np.full(len(self._product), NONE)
        if len(self._product):
            self._mark_shared_rows(len(products))

    @property
    def are_all_bans(self) -> bool:
        cost = self.own.reader.given("Cost")
        return len(cost) > 0 and bool(np.isinf(cost).all())

    def of(self, product: int) -> LayerRows:
        rows = np.flatnonzero((self._product == product) & (self._out != NONE))
        return LayerRows(self.own.reader.take(rows), self._out[rows], self._back[rows])

    @property
    def of_all(self) -> LayerRows:
        return LayerRows(self.own.reader, self._out, self._back)

    def cell(self, arc: int, product: int, column: str) -> Address | None:
        rows = np.flatnonzero((self._product == product) & ((self._out == arc) | (self._back == arc)))
        return self.own.reader.address(column, rows[0]) if len(rows) else None

    def _mark_shared_rows(self, product_count: int) -> None:
        """A shared row may leave its Cost blank only if every product has a row of its own."""
        shared = self.shared.reader
        products_on: dict[tuple[str | None, ...], set[int]] = {}
        for product, way in zip(self._product.tolist(), _ways_as_typed(self.own.reader), strict=True):
            products_on.setdefault(way, set()).add(product)
        for row, (tail, head, label) in enumerate(_ways_as_typed(shared)):
            products = products_on.get((tail, head, label), set())
            if self.shared.two_way[row]:
                products = products | products_on.get((head, tail, label), set())
            is_blank = self.has_costs and not shared.text("Cost", row)
            shared.has_own_rows[row] = len(products) == product_count if is_blank else bool(products)

    def further_arcs(self, batches: list[ArcBatch], places: Places) -> list[ArcBatch]:
        """The arcs that only products' rows give, barred to the other products. They follow the `batches`."""
        reader = self.own.reader
        if not len(reader):
            return []
        arc_on, twins = _indexed(batches)
        new: list[tuple[int, int, int]] = []

        def arc_for(way: _Way, row: int) -> int:
            if way not in arc_on:
                arc_on[way] = len(twins) + len(new)
                new.append((way[0], way[1], row))
            return arc_on[way]

        tails, heads = self.own.ends(places)
        labels = [key or "" for key in reader.keys("Arc")]
        ways = list(zip(tails.tolist(), heads.tolist(), labels, strict=True))
        stated = set(zip(ways, self._product.tolist(), strict=True))
        says_which = reader.filled("Two-way")
        for row in rows_where((tails != NONE) & (heads != NONE)):
            tail, head, label = ways[row]
            way_back = (head, tail, label)
            out = self._out[row] = arc_for(ways[row], row)
            if self.own.two_way[row] and tail != head:
                self._back[row] = arc_for(way_back, row)
            elif not says_which[row] and out < len(twins) and (way_back, self._product[row]) not in stated:
                # The row covers both ways of a shared two-way arc, unless the way back has a row of its own.
                self._back[row] = twins[out]
        self._check_repeats()
        check_return_costs(reader, (self._back == NONE) & (self._out != NONE))

        new_tails, new_heads, row_of = np.array(new, np.intp).reshape(-1, 3).T
        batch = ArcBatch(
            Arcs(new_tails, new_heads, barred=np.ones(1, bool)),
            lambda arc, column: reader.address(column, row_of[arc]),
            names_of(reader, row_of),
            same_both_ways=np.isnan(reader.given("Return cost"))[row_of],
        )
        return [batch]

    def _check_repeats(self) -> None:
        reader = self.own.reader
        first: dict[tuple[int, int], int] = {}
        for row, product in enumerate(self._product.tolist()):
            arcs = [int(arc) for arc in (self._out[row], self._back[row]) if arc != NONE]
            earliest = min((first.setdefault((arc, product), row) for arc in arcs), default=row)
            if earliest != row:
                message = f"This arc and product also stand in {reader.address('Product', earliest)}. Keep one row."
                reader.problems.error(reader.address("Product", row), message, "repeated product")


def _ways_as_typed(reader: TableReader) -> list[tuple[str | None, str | None, str | None]]:
    return list(zip(reader.keys("From"), reader.keys("To"), reader.keys("Arc"), strict=True))


def _indexed(batches: list[ArcBatch]) -> tuple[dict[_Way, int], list[int]]:
    """The arc on each way, and the twin of each arc, counting through all the batches."""
    arc_on: dict[_Way, int] = {}
    twins: list[int] = []
    for batch in batches:
        arcs = batch.arcs
        start = len(twins)
        labels = map(name_key, batch.names) if batch.names else [""] * len(arcs)
        ways = zip(arcs.tail.tolist(), arcs.head.tolist(), labels, strict=True)
        arc_on |= {way: arc for arc, way in enumerate(ways, start)}
        twins += np.where(arcs.twin == NONE, NONE, arcs.twin + start).tolist()
    return arc_on, twins
