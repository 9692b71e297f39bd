"""One row of Scenarios: which cells it is about, and what it does to them."""

import math
from typing import Any, NoReturn

import numpy as np

from lanebook.cells.grids import Cells
from lanebook.cells.names import name_text, unreadable
from lanebook.layout.tables import Table
from lanebook.problems import InputError
from lanebook.reading.values import Values
from lanebook.schema.fields import Field, Kind
from lanebook_solvers.model.arrays import Floats, rows_where

_WAYS = ("Set to", "Multiply by", "Add")
_LOOKS_LIKE_A_RISE = 0.2
"""Excel stores +20% as 0.2."""


class ScenarioRow:
    """Raises `InputError` for a row that cannot be carried out."""

    def __init__(self, table: Table, row: int, values: Values) -> None:
        self._table = table
        self._row = row
        self.values = values
        self.sheet, self.row, self.column = map(self._text, ("Sheet", "Row", "Column"))
        if not self._text("Scenario"):
            self.fault("Scenario", "The row has no Scenario. Type the name, or clear the row.")
        if len(ways := [way for way in _WAYS if self._text(way)]) != 1:
            self.fault(ways[-1] if ways else "Set to", "Fill in exactly one of Set to, Multiply by and Add.")
        self.way = ways[0]
        self.cell = table.columns[self.way].take([row])
        self._amount = math.nan if self.way == "Set to" else float(values.numbers(self.cell, table.spec[self.way])[0])
        if self.way == "Multiply by" and 0 < self._amount <= _LOOKS_LIKE_A_RISE:
            share = f"{self._amount * 100:g}%"
            self.warn(self.way, f"This leaves {share} of the value. For a rise of {share}, type {1 + self._amount:g}.")

    def _text(self, column: str) -> str:
        value = self._table.columns[column].values[self._row] if column in self._table.columns else ""
        if fault := unreadable(value):
            self.fault(column, fault.message)
        return name_text(value)

    def fault(self, column: str, message: str) -> NoReturn:
        raise InputError(self._table.address(column, self._row), message)

    def warn(self, column: str, message: str) -> None:
        self.values.problems.warn(self._table.address(column, self._row), message)

    def computed(self, numbers: Floats) -> Floats:
        """No limit times zero is zero."""
        if self.way == "Add":
            return numbers + self._amount
        return numbers * self._amount if self._amount else np.where(np.isnan(numbers), np.nan, 0.0)

    def applied(self, cells: Cells, field: Field, blank: Floats | float = math.nan) -> list[Any]:
        """The cells' new values. `blank` is what an empty one counts as; as NaN it stays empty."""
        if self.way == "Set to":
            value = self.cell.values[0]
            if field.is_number:
                value = float(self.values.numbers(self.cell, field)[0])
            elif field.kind is Kind.CHOICE:
                value = self.values.choices(self.cell, field)[0] or ""
            return [value] * len(cells)
        if not field.is_number:
            self.fault(self.way, f"{field.name} is not a number, so it cannot be computed with. Use Set to.")
        old = self.values.numbers(cells, field)
        old = np.where(np.isnan(old), blank, old)
        new = self.computed(old)
        changed = list(cells.values)
        # A ban is no number, and stays a ban.
        for index in rows_where(np.isfinite(new) & (np.isfinite(old) | field.unlimited)):
            changed[index] = float(new[index])
        return changed
