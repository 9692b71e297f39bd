"""The rows of Sources, Hubs or Users, parted into those for all products and those for one."""

from dataclasses import dataclass, replace

import numpy as np

from lanebook.cells.grids import Address
from lanebook.reading.declared import LayerRows
from lanebook.reading.products import Products
from lanebook.reading.table_reader import TableReader
from lanebook_solvers.model.arrays import NONE, Ints, rows_where, spread


@dataclass(frozen=True, eq=False)
class PlaceRows:
    """`shared` has one row for each place, and `own` the rows that name a `product`."""

    shared: TableReader
    own: TableReader
    product: Ints
    row: Ints
    """For each of `own`, its row in `shared`."""
    implied: Ints
    """The places that have rows only for single products. Their shared rows are blank."""

    def of(self, product: int) -> LayerRows:
        """The rows for one product, or with NONE those for all."""
        if product == NONE:
            return LayerRows(self.shared, np.arange(len(self.shared)))
        mine = np.flatnonzero(self.product == product)
        return LayerRows(self.own.take(mine), self.row[mine])

    def absent(self, product: int) -> Ints:
        """The places that have rows only for other products."""
        if product == NONE:
            return np.empty(0, np.intp)
        return np.setdiff1d(self.implied, self.row[self.product == product])

    def cell(self, row: int, product: int, column: str) -> Address | str:
        """In the product's own row for a place if it has one, and else in the shared row."""
        mine = np.flatnonzero((self.row == row) & (self.product == product))
        if len(mine):
            return self.own.address(column, mine[0])
        return self.shared.address(column, row) if row < len(self.shared) else ""


def cell_of_place(sheets: list[tuple[PlaceRows, Ints]], place: int, product: int, column: str) -> Address | None:
    """Where a column is filled for a place: in the product's own row, or else in the shared one."""
    for layer in (product, NONE):
        for sheet, place_of in sheets:
            reader, at, _ = sheet.of(layer)
            for row in rows_where((place_of[at] == place) & reader.filled(column)):
                return reader.address(column, row)
    return None


def place_rows(reader: TableReader, products: Products) -> PlaceRows:
    product = products.named_in(reader)
    own_rows = np.flatnonzero(product != NONE)
    own = reader.take(own_rows)
    if not len(own_rows):
        return PlaceRows(reader, own, own_rows, own_rows, own_rows)

    # A place stands where its row for all products does, or else where its first row does.
    key_column = reader.table.spec.required[0]
    keys = reader.keys(key_column)
    for_all = rows_where(product == NONE)
    leading: dict[str | None, int] = {}
    for row in [*for_all, *own_rows.tolist()]:
        leading.setdefault(keys[row], row)
    rows = sorted({*leading.values(), *for_all})
    implied = np.flatnonzero(product[rows] != NONE)
    shared = _blanked(reader, rows, implied, key_column)

    position = spread(np.array(rows), np.arange(len(rows)), len(reader), NONE)
    shared_row = position[[leading[keys[row]] for row in own_rows.tolist()]]
    shared.has_own_rows[shared_row] = True
    products.check_repeats(own, shared_row, key_column.lower())
    return PlaceRows(shared, own, product[own_rows], shared_row, implied)


def _blanked(reader: TableReader, rows: list[int], implied: Ints, key_column: str) -> TableReader:
    """These `rows`, of which the `implied` ones keep only their names."""
    columns = {name: cells.take(rows) for name, cells in reader.table.columns.items()}
    for name in columns.keys() - {key_column}:
        for index in implied.tolist():
            columns[name].values[index] = ""
    return TableReader(replace(reader.table, columns=columns), reader.values)
