"""One table, read column by column."""

from dataclasses import replace

import numpy as np

from lanebook.cells.grids import Address
from lanebook.cells.names import name_text
from lanebook.layout.tables import Table
from lanebook.reading.values import Values, read_keys
from lanebook_solvers.model.arrays import Flags, Floats, Ints, rows_where


class TableReader:
    """A column that the table lacks reads as blank."""

    def __init__(self, table: Table, values: Values) -> None:
        self.table = table
        self.values = values
        self.problems = values.problems
        self._given: dict[str, Floats] = {}
        self._filled: dict[str, Flags] = {}
        self.has_own_rows: Flags = np.zeros(len(table), bool)
        """The rows about which rows for single products say more, so that a blank in them is no oversight."""

    def __len__(self) -> int:
        return len(self.table)

    def __contains__(self, name: str) -> bool:
        return name in self.table.columns

    def take(self, rows: Ints) -> "TableReader":
        if len(rows) == len(self):
            return self
        columns = {name: cells.take(rows.tolist()) for name, cells in self.table.columns.items()}
        return TableReader(replace(self.table, columns=columns), self.values)

    def address(self, name: str, row: int) -> Address:
        return self.table.address(name, row)

    def text(self, name: str, row: int) -> str:
        return name_text(self.table.columns[name].values[row]) if name in self else ""

    def filled(self, name: str) -> Flags:
        if name not in self:
            return np.zeros(len(self), bool)
        if name not in self._filled:
            values = self.table.columns[name].values
            flags = np.array([not isinstance(value, str) or bool(value.strip()) for value in values], bool)
            flags.setflags(write=False)
            self._filled[name] = flags
        return self._filled[name]

    def given(self, name: str) -> Floats:
        """Numbers, with NaN for a blank."""
        if name not in self:
            return np.broadcast_to(np.nan, len(self))
        if name not in self._given:
            self._given[name] = self.values.numbers(self.table.columns[name], self.table.spec[name])
            self._given[name].setflags(write=False)
        return self._given[name]

    def numbers(self, name: str, default: Floats | float | None = None) -> Floats:
        """Numbers, with a blank as `default` or else as the schema says."""
        blank = float(self.table.spec[name].default or 0) if default is None else default
        if name not in self:
            return np.broadcast_to(blank, len(self))
        given = self.given(name)
        return np.where(np.isnan(given), blank, given)

    def choices(self, name: str) -> list[str]:
        field = self.table.spec[name]
        blank = str(field.default)
        if name not in self:
            return [blank] * len(self)
        return [choice or blank for choice in self.values.choices(self.table.columns[name], field)]

    def keys(self, name: str) -> list[str | None]:
        """Empty for a blank, which is a fault in a required column, and None for a cell already reported."""
        if name not in self:
            return [""] * len(self)
        cells = self.table.columns[name]
        keys = read_keys(cells, self.problems)
        if self.table.spec[name].required and "" in keys:
            for row in (row for row, key in enumerate(keys) if key == ""):
                self.problems.error(
                    cells.address(row), f"The row has no {name}. Type the name, or clear the row.", cells.header
                )
                keys[row] = None
        return keys

    def rows_by_key(self, name: str) -> dict[str, list[int]]:
        """The rows that have each name, in the order in which the names first stand."""
        rows: dict[str, list[int]] = {}
        for row, key in enumerate(self.keys(name)):
            if key:
                rows.setdefault(key, []).append(row)
        return rows

    def warn_of_blanks(self, name: str, consequence: str) -> None:
        """Where a column is filled only in part, a blank may be an oversight."""
        filled = self.filled(name)
        if filled.any() and len(blanks := np.flatnonzero(~filled & ~self.has_own_rows)):
            rows = "this row" if len(blanks) == 1 else f"{len(blanks):,} rows, from this one on"
            self.problems.warn(self.address(name, blanks[0]), f"{name} is blank in {rows}. {consequence}")

    def check_repeats(self, name: str, rows: Ints, keys: Ints) -> None:
        """Each of these `rows` has a key for its subject and period, and only one may give a value for it."""
        order = np.argsort(keys, kind="stable")
        for step in rows_where(np.diff(keys[order]) == 0):
            first = self.address(name, rows[order[step]])
            again = self.address(name, rows[order[step + 1]])
            message = f"This {name} is also given for the same period in {first}. Keep one."
            self.problems.error(again, message, "repeated value")

    def agreed(self, name: str, subject: Ints, known: Floats, reason: str) -> Floats:
        """`known`, with its NaNs filled from the rows about each `subject`. A row that says otherwise is a fault."""
        values = np.array(known)
        given = self.given(name)
        for row in rows_where(~np.isnan(given) & (subject >= 0)):
            before = values[subject[row]]
            if np.isnan(before):
                values[subject[row]] = given[row]
            elif before != given[row]:
                message = f"{reason}, but another row gives the {name} {before:.10g}. Keep one value."
                self.problems.error(self.address(name, row), message, name)
        return values

    def check_minimum(self, minimum: Floats, capacity: Floats) -> None:
        for row in rows_where(minimum > capacity):
            message = (
                f"The Minimum, {minimum[row]:.10g}, is above the Capacity, {capacity[row]:.10g}. Correct one of them."
            )
            self.problems.error(self.address("Minimum", row), message, (self.table.spec.name, "Minimum"))
