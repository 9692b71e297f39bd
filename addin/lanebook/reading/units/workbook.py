"""Brings all tables and settings of a workbook to one set of units."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from lanebook.cells.grids import Address, Cells, Sheet
from lanebook.cells.unit_text import Unit, unit_in_heading
from lanebook.cells.unit_words import Term
from lanebook.layout.tables import Layout, Matrix
from lanebook.problems import Problems
from lanebook.reading.horizon import horizon_of
from lanebook.reading.units.converting import SETTING_FOR, Conversion
from lanebook.reading.units.standards import Standard
from lanebook.reading.units.stated import Column, columns_of, heading_unit, suiting, unit_in_titles
from lanebook.reading.values import Values
from lanebook.schema.chosen import Settings
from lanebook.schema.measures import WEIGHED, Of
from lanebook.schema.settings import SETTINGS
from lanebook.schema.sheets import ARCS


def in_one_unit(layout: Layout, settings: Settings, sheets: list[Sheet], values: Values) -> Settings:
    """Replaces the columns of the layout that need it. The settings come back converted, and name the units."""
    by_name = {sheet.name: sheet for sheet in sheets}
    in_tables = {
        _with_weights(column, layout): table
        for table in layout.tables.values()
        for column in columns_of(table, by_name)
    }
    in_matrices = list(map(_column_of_matrix, layout.matrices))
    in_settings = list(_columns_of_settings(settings))
    products = layout.tables.get("Products")
    conversion = Conversion(
        [*in_tables, *in_matrices, *in_settings],
        values,
        dict(_declared(settings)),
        lambda: horizon_of(layout, settings, Problems()),
        has_factors=products is not None and "Factor" in products.columns,
    )
    changed = conversion.changed()
    if not changed:
        return settings
    for column, table in in_tables.items():
        if column in changed:
            table.columns[column.field.name] = replace(column.cells, values=changed[column])
    for number, column in enumerate(in_matrices):
        if column in changed:
            layout.matrices[number] = _rewritten(layout.matrices[number], column.cells, changed[column])
    labels = {name: conversion.standards[of].text for of, name in SETTING_FOR.items() if of in conversion.standards}
    numbers = {column.field.name: changed[column][0] for column in in_settings if column in changed}
    return replace(settings, given=labels | settings.given | numbers)


def _declared(settings: Settings) -> Iterator[tuple[Of, Standard]]:
    """A label that is not known may be any unit, in another language."""
    for of, name in SETTING_FOR.items():
        if text := settings[name]:
            term = unit_in_heading(text).top
            if term is None or term.is_guess:
                term = Term(text)
            yield of, Standard(replace(term, text=text), name, settings.where(name), is_declared=True)


def _columns_of_settings(settings: Settings) -> Iterator[Column]:
    for name, value in settings.given.items():
        if SETTINGS[name].is_number and SETTINGS[name].measure.top in (Of.MONEY, Of.GOODS, Of.DEMAND, Of.DISTANCE):
            cells = Cells(Address("", 0, 0), [value], [0], [0])
            yield Column(SETTINGS[name], cells, settings.units.get(name, Unit()), settings.where(name))


def _column_of_matrix(matrix: Matrix) -> Column:
    """All its cells, row by row."""
    field = ARCS["Cost"]
    heading = suiting(heading_unit(matrix.corner, field), field.measure)
    heading = heading.over(unit_in_titles(matrix.sheet, matrix.area, field))
    grid = matrix.sheet.rows
    across = list(matrix.across.columns)
    down = matrix.down.rows
    values = [grid[row][column] for row in down for column in across]
    cells = Cells(matrix.area.corner, values, np.repeat(down, len(across)).tolist(), across * len(down))
    return Column(field, cells, heading, matrix.area.corner, matrix.sheet)


def _rewritten(matrix: Matrix, cells: Cells, values: list[Any]) -> Matrix:
    grid = list(map(list, matrix.sheet.rows))
    for row, column, value in zip(cells.rows, cells.columns, values, strict=True):
        grid[row][column] = value
    return replace(matrix, sheet=replace(matrix.sheet, rows=grid))


def _with_weights(column: Column, layout: Layout) -> Column:
    """Weights turn a constraint's Limit into anything, such as money or emissions."""
    rules = layout.tables.get("Constraints")
    if rules is None or column.cells is not rules.columns.get("Limit") or "Weight" not in rules.columns:
        return column
    if set(rules.columns["Weight"].values) <= {"", 1, -1}:
        return column
    return replace(column, field=replace(column.field, measure=WEIGHED))
