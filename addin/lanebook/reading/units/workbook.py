"""Brings all tables and settings of a workbook to one set of units."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import chain, islice
from typing import Any

import numpy as np

from lanebook.cells.grids import Address, Cells
from lanebook.cells.names import name_key, name_text
from lanebook.cells.unit_text import Unit, unit_in_heading
from lanebook.cells.unit_words import Term
from lanebook.layout.tables import Layout, Matrix, Table
from lanebook.problems import Problems
from lanebook.reading.horizon import horizon_of
from lanebook.reading.units.converting import SETTING_FOR, Conversion
from lanebook.reading.units.standards import Standard
from lanebook.reading.units.stated import (
    UNIT_COLUMNS,
    Figures,
    are_bare,
    columns_of,
    has_size,
    heading_unit,
    suiting,
    unit_in_titles,
)
from lanebook.reading.units.totals import is_a_total, move_total
from lanebook.reading.values import Values
from lanebook.schema.chosen import Settings
from lanebook.schema.fields import Field
from lanebook.schema.measures import QUANTITY_IN_TOTAL, WEIGHED, Of
from lanebook.schema.settings import SETTING_FIELDS
from lanebook.schema.sheets import ARCS

_MILES = re.compile(r"\bmile(?:s|age)?\b", re.IGNORECASE)
"""Over a matrix of distances, the bare word is their unit."""


def in_one_unit(layout: Layout, settings: Settings, values: Values) -> Settings:
    """Replaces the columns of the layout that need it. The settings come back converted, and name the units."""
    _warn_of_unknown_units(layout, values.problems)
    horizon = cache(lambda: horizon_of(layout, settings, Problems()))
    in_tables: dict[Figures, Table] = {}
    totals = []
    for table in layout.tables.values():
        for column in columns_of(table, values.sheets):
            measure = column.field.measure
            if is_a_total(column, table, layout) and horizon():
                totals.append(column.field.name)
                measure = QUANTITY_IN_TOTAL
            elif column.field.name == "Limit" and _has_weights(table):
                measure = WEIGHED
            in_tables[replace(column, field=column.field.measuring(measure))] = table
    in_matrices = {
        _column_of_matrix(matrix, field): (matrices, number)
        for matrices, field in ((layout.matrices, ARCS["Cost"]), (layout.distances, ARCS["Distance"]))
        for number, matrix in enumerate(matrices)
    }
    in_settings = list(_columns_of_settings(settings))
    products = layout.tables.get("Products")
    conversion = Conversion(
        [*in_tables, *in_matrices, *in_settings],
        values,
        dict(_declared(settings)),
        horizon,
        has_factors=products is not None and "Factor" in products.columns,
    )
    changed = conversion.changed()
    settings = replace(settings, labels=conversion.labels)
    for column, table in in_tables.items():
        if column in changed:
            table.columns[column.field.name] = replace(column.cells, values=changed[column])
    for name in totals:
        move_total(name, layout, values.problems)
    for column, (matrices, number) in in_matrices.items():
        if column in changed:
            matrices[number] = _rewritten(matrices[number], column.cells, changed[column])
    if not changed:
        return settings
    labels = {name: conversion.standards[of].text for of, name in SETTING_FOR.items() if of in conversion.standards}
    numbers = {column.field.name: changed[column][0] for column in in_settings if column in changed}
    return replace(settings, given=labels | settings.given | numbers)


def _warn_of_unknown_units(layout: Layout, problems: Problems) -> None:
    columns = [
        table.columns[name] for table in layout.tables.values() for name in UNIT_COLUMNS if name in table.columns
    ]
    for cells in columns:
        for value in dict.fromkeys(cells.values):
            text = name_text(value)
            if text and not unit_in_heading(text) and name_key(text) not in ("unit", "units", "each"):
                message = f'"{text}" is not a unit that Lanebook knows, so it was not read. Check that all rows agree.'
                problems.warn(cells.address(cells.values.index(value)), message, cells.header)


def _declared(settings: Settings) -> Iterator[tuple[Of, Standard]]:
    """A label that is not known may be any unit, in another language."""
    for of, name in SETTING_FOR.items():
        if text := settings[name]:
            term = unit_in_heading(text).top
            if term is None or term.is_guess:
                term = Term(text)
            yield of, Standard(replace(term, text=text), name, settings.where(name), is_declared=True)


def _columns_of_settings(settings: Settings) -> Iterator[Figures]:
    for name, value in settings.given.items():
        field = SETTING_FIELDS[name]
        if field.is_number and field.measure.top in (Of.MONEY, Of.GOODS, Of.DEMAND, Of.DISTANCE):
            cells = Cells(Address("", 0, 0), [value], [0], [0])
            yield Figures(field, cells, settings.units.get(name, Unit()), settings.where(name))


def _column_of_matrix(matrix: Matrix, field: Field) -> Figures:
    """Its cells, row by row. If none names a unit, none is converted, and one row can speak for all."""
    heading = suiting(heading_unit(matrix.corner, field), field.measure)
    heading = heading.over(unit_in_titles(matrix.sheet, matrix.area, field))
    if field.measure.top is Of.DISTANCE and any(map(_MILES.search, [matrix.corner, *matrix.titles])):
        heading = heading.over(unit_in_heading("(miles)"))
    grid = matrix.sheet.rows
    across = list(matrix.across.columns)
    down = matrix.down.rows
    if not heading and not matrix.sheet.formats:
        inside = slice(across[0], across[-1] + 1)
        if are_bare(list(chain.from_iterable(grid[row][inside] for row in down))):
            down = list(islice((row for row in down if any(map(has_size, grid[row][inside]))), 1))
    values = [grid[row][column] for row in down for column in across]
    cells = Cells(matrix.area.corner, values, np.repeat(down, len(across)).tolist(), across * len(down))
    return Figures(field, cells, heading, matrix.area.corner, {matrix.sheet.name: matrix.sheet})


def _rewritten(matrix: Matrix, cells: Cells, values: list[Any]) -> Matrix:
    grid = list(map(list, matrix.sheet.rows))
    for row, column, value in zip(cells.rows, cells.columns, values, strict=True):
        grid[row][column] = value
    return replace(matrix, sheet=replace(matrix.sheet, rows=grid))


def _has_weights(table: Table) -> bool:
    """Weights turn a constraint's Limit into anything, such as money or emissions."""
    return "Weight" in table.columns and not set(table.columns["Weight"].values) <= {"", 1, -1}
