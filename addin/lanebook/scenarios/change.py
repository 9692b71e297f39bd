"""One row of Scenarios: which cells it is about, and what it does to them."""

import math
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np

from lanebook.cells.grids import Cells
from lanebook.cells.names import name_text, unreadable
from lanebook.cells.unit_text import Measured, Unit
from lanebook.cells.unit_words import Dimension
from lanebook.layout.tables import Table
from lanebook.problems import InputError
from lanebook.reading.units.converting import Conversion
from lanebook.reading.units.stated import Figures, has_own_units, heading_unit, in_unit_of, own_unit, typed_unit
from lanebook.reading.values import Values
from lanebook.schema.fields import Field, Kind
from lanebook.schema.measures import Of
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
        column = Figures(table.spec[self.way], self.cell, Unit(), self.cell.address(0), values.sheets)
        self._unit = own_unit(column, 0)
        self._amount = math.nan
        if self.way != "Set to":
            factor = replace(self.cell, values=Conversion([column], values).changed().get(column, self.cell.values))
            self._amount = float(values.numbers(factor, table.spec[self.way])[0])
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

    def check_added(self, field: Field, units: list[Unit]) -> None:
        """What is added is in the unit of the cells, so it may name no other."""
        top = self._unit.top
        if self.way != "Add" or not self._unit:
            return
        if top and top.dimension is Dimension.SHARE:
            if field.measure.top is not Of.SHARE:
                self.fault("Add", "A percentage cannot be added to an amount. For a rise of 10%, Multiply by 1.1.")
            return
        for unit in units:
            pairs = zip((top, *self._unit.per), (unit.top, *unit.per), strict=False)
            differs = any(own and other and not own.is_same(other) for own, other in pairs)
            if differs or (top and top.size != 1 and not unit.top):
                self.fault(
                    "Add", f"This is in {self._unit}, and the {field.name} is not. Give it in that column's unit."
                )

    def computed(self, numbers: Floats, sizes: Floats | float = 1.0) -> Floats:
        """No limit times zero is zero. `sizes` are the shares that a 1 stands for in the numbers."""
        if self.way == "Add" and self._unit.top and self._unit.top.dimension is Dimension.SHARE:
            return numbers + self._amount * self._unit.top.size / sizes
        if self.way == "Add":
            return numbers + self._amount
        return numbers * self._amount if self._amount else np.where(np.isnan(numbers), np.nan, 0.0)

    def applied(self, cells: Cells, field: Field, blank: Floats | float = math.nan) -> list[Any]:
        """The cells' new values. `blank` is what an empty one counts as; as NaN it stays empty."""
        if self.way == "Set to":
            value = self.cell.values[0]
            if field.is_number:
                return self._set(cells, field)
            if field.kind is Kind.CHOICE:
                value = self.values.choices(self.cell, field)[0] or ""
            return [value] * len(cells)
        if not field.is_number:
            self.fault(self.way, f"{field.name} is not a number, so it cannot be computed with. Use Set to.")
        units = self._units_of(cells, field)
        self.check_added(field, list(set(units)))
        old = self.values.numbers(cells, _before_converting(field) if any(units) else field)
        old = np.where(np.isnan(old), blank, old)
        new = self.computed(old, np.array([unit.top.size if unit.top else 1.0 for unit in units]))
        changed = list(cells.values)
        # A ban is no number, and stays a ban.
        for index in rows_where(np.isfinite(new) & (np.isfinite(old) | field.unlimited)):
            changed[index] = in_unit_of(changed[index], float(new[index]))
        return changed

    def _set(self, cells: Cells, field: Field) -> list[Any]:
        """A number that names no unit is in that of the cell which it replaces."""
        has_units = self._unit or any(self._units_of(cells, field))
        number = float(self.values.numbers(self.cell, _before_converting(field) if has_units else field)[0])
        top = self._unit.top
        if top and top.dimension is Dimension.SHARE:
            if field.measure.top not in (Of.SHARE, Of.ATTRIBUTE, Of.ANYTHING):
                self.fault("Set to", f"{field.name} is no share. For 80% of what it is now, Multiply by 0.8.")
            return [Measured(number * top.size * 100, "%")] * len(cells)
        if self._unit:
            return [Measured(number, typed_unit(self.cell.values[0]) or str(self._unit))] * len(cells)
        return [in_unit_of(value, number) for value in cells.values]

    def _units_of(self, cells: Cells, field: Field) -> list[Unit]:
        """By cell, or one for all where no cell has its own."""
        sheet = self.values.sheets.get(cells.header.sheet)
        heading = heading_unit(name_text(sheet.at(*cells.header[1:])), field) if sheet else Unit()
        column = Figures(field, cells, heading, cells.header, self.values.sheets)
        indices = range(len(cells)) if has_own_units(column) else range(len(cells))[:1]
        return [own_unit(column, index).over(heading) for index in indices]


def _before_converting(field: Field) -> Field:
    """5 may be 5%, so its range is checked only later."""
    return replace(field, kind=Kind.NUMBER, most=math.inf)
