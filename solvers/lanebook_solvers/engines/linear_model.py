"""A linear or mixed-integer model, built a block of columns or rows at a time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lanebook_solvers.model.arrays import NO_ROWS, NONE, Flags, Floats, Ints, totals

# A block of columns is an array with five rows: cost, lower, upper, whole and unit. A block of rows has three: lower,
# upper and unit.
_COST = 0
_UNIT = -1


@dataclass(frozen=True, eq=False)
class Matrices:
    """Minimise `offset + cost·x` within the bounds on columns and rows. The matrix is stored by column."""

    offset: float
    cost: Floats
    lower: Floats
    upper: Floats
    whole: Flags
    row_lower: Floats
    row_upper: Floats
    start: Ints
    row: Ints
    value: Floats


class LinearModel:
    """Each column has a `unit`: the engine sees x / unit, and that is what is whole in a whole column."""

    def __init__(self, offset: float = 0.0) -> None:
        self.offset = offset
        self.column_count = 0
        self.row_count = 0
        self._columns: list[Floats] = [np.empty((5, 0))]
        self._rows: list[Floats] = [np.empty((3, 0))]
        self._terms: list[tuple[Ints, Ints, Floats]] = [(NO_ROWS, NO_ROWS, np.empty(0))]

    def add_columns(
        self, cost: Floats, lower: ArrayLike, upper: ArrayLike, *, whole: ArrayLike = False, unit: ArrayLike = 1.0
    ) -> Ints:
        self._columns.append(np.array(np.broadcast_arrays(cost, lower, upper, whole, unit), dtype=float))
        self.column_count += len(cost)
        return np.arange(self.column_count - len(cost), self.column_count)

    def add_switches(self, cost: Floats) -> Ints:
        return self.add_columns(cost, 0, 1, whole=True)

    def add_rows(self, count: int, lower: ArrayLike, upper: ArrayLike, *, unit: ArrayLike = 1.0) -> Ints:
        """`unit` is the size of the row's terms, so that the engine's tolerance is relative to it."""
        self._rows.append(np.array([np.broadcast_to(each, count) for each in (lower, upper, unit)], dtype=float))
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def add_terms(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1.0) -> None:
        """Terms whose row or column is NONE are left out, and repeated ones add up."""
        row, column, value = np.broadcast_arrays(rows, columns, values)
        kept = (row != NONE) & (column != NONE) & (value != 0)
        self._terms.append((row[kept], column[kept], value[kept].astype(float)))

    @property
    def units(self) -> Floats:
        return np.concatenate([block[_UNIT] for block in self._columns])

    @property
    def costs(self) -> Floats:
        return np.concatenate([block[_COST] for block in self._columns])

    def forget_costs(self, first: int) -> None:
        """Of the columns from `first` on."""
        columns = np.concatenate(self._columns, axis=1)
        columns[_COST, first:] = 0
        self._columns = [columns]

    @property
    def row_units(self) -> Floats:
        return np.concatenate([block[_UNIT] for block in self._rows])

    def matrices(self) -> Matrices:
        cost, lower, upper, whole, unit = np.concatenate(self._columns, axis=1)
        row_lower, row_upper, row_unit = np.concatenate(self._rows, axis=1)
        rows, columns, values = (np.concatenate(part) for part in zip(*self._terms, strict=True))
        # Cells are numbered down each column in turn, so sorting them gives the order of storage.
        height = max(self.row_count, 1)
        cells, cell = np.unique(columns * height + rows, return_inverse=True)
        column, row = np.divmod(cells, height)
        return Matrices(
            offset=self.offset,
            cost=cost * unit,
            lower=lower / unit,
            upper=upper / unit,
            whole=whole.astype(bool),
            row_lower=row_lower / row_unit,
            row_upper=row_upper / row_unit,
            start=np.searchsorted(column, np.arange(self.column_count + 1)),
            row=row,
            value=totals(cell, values, len(cells)) * unit[column] / row_unit[row],
        )
