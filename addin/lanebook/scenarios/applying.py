"""Makes a scenario's changes to a copy of the inputs."""

import math
from dataclasses import replace
from typing import NoReturn

import numpy as np

from lanebook.cells.grids import Cells
from lanebook.cells.names import did_you_mean, keys_in_order, name_key, name_text
from lanebook.cells.unit_text import Unit
from lanebook.layout.arc_names import ARROW
from lanebook.layout.tables import Layout, Matrix, Table
from lanebook.layout.words import AMOUNTS, margin_meaning
from lanebook.problems import InputError, Problems
from lanebook.reading.inputs import Inputs
from lanebook.reading.settings import Given, read_value
from lanebook.scenarios.change import ScenarioRow
from lanebook.scenarios.sheet import Scenario, check_whole
from lanebook.schema.chosen import Settings
from lanebook.schema.fields import Field
from lanebook.schema.settings import MODEL_SHEET, RANGE_SETTINGS, SETTING_FIELDS, SETTING_NAMES
from lanebook.schema.sheets import ARCS, SHEET_NAMES
from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.wording import quoted

_NAMING = (
    ("Source", "User", "Hub", "Constraint", "Attribute", "Via", "Arc"),
    ("From", "To"),
    ("Group", "Curve", "Product", "Period", "Size"),
)
"""Row is looked for in these columns, and the first set in which it stands decides."""


def with_scenario(inputs: Inputs, scenario: Scenario, problems: Problems) -> Inputs:
    """Rows take effect from the top down."""
    assert inputs.scenarios is not None
    check_whole(inputs.scenarios)
    layout = inputs.layout.copy()
    values = inputs.values(problems)
    settings = Settings(dict(inputs.settings.given), dict(inputs.settings.cells), dict(inputs.settings.units))
    for row in scenario.rows:
        try:
            change = ScenarioRow(inputs.scenarios, row, values)
            if (role := _role(change, layout)) == "Settings":
                _change_setting(change, settings)
            elif role in ("Costs", "Distances"):
                _change_matrices(change, layout, role)
            else:
                _change_table(change, layout.tables[role], layout)
        except InputError as error:
            problems.error(error.where, error.message)
    return replace(inputs, layout=layout, settings=settings)


def _role(change: ScenarioRow, layout: Layout) -> str:
    """A table goes by the name of its sheet, or by its name in the schema."""
    roles = list(layout.tables)
    if layout.matrices:
        roles.append("Costs")
    if layout.distances:
        roles.append("Distances")
    roles.append("Settings")
    on_sheet = {role for role, area in layout.areas if name_key(area.sheet) == name_key(change.sheet)}
    role = on_sheet.pop() if len(on_sheet) == 1 else SHEET_NAMES.find(change.sheet)
    if role not in roles:
        change.fault("Sheet", f'The model has no table "{change.sheet}". Name {quoted(roles, "or", 15)}.')
    return str(role)


def _change_setting(change: ScenarioRow, settings: Settings) -> None:
    name = SETTING_NAMES.find(change.row) or SETTING_NAMES.find(change.column)
    if name is None:
        nearest = SETTING_NAMES.nearest(change.row)
        advice = f' Did you mean "{nearest}"?' if nearest else ""
        fact = f'"{change.row}" is not a setting. ' if change.row else ""
        change.fault("Row", f"{fact}Name the setting in Row, and Value in Column.{advice}")
    if name in ("Format", "Decimal mark", "Ignore", MODEL_SHEET, *RANGE_SETTINGS.values()):
        change.fault("Row", f"{name} says how the workbook is read, so a scenario cannot change it. Clear the row.")
    if change.way == "Set to":
        given = read_value(change.cell, SETTING_FIELDS[name], change.values, change.row)
    elif not SETTING_FIELDS[name].is_number or settings[name] is None:
        change.fault(change.way, f"{name} has no number to compute with. Use Set to.")
    else:
        change.check_added(SETTING_FIELDS[name], [settings.units.get(name, Unit())])
        number = float(change.computed(np.array([settings[name]], float))[0])
        cell = replace(change.cell, values=[number])
        change.values.numbers(cell, SETTING_FIELDS[name])
        given = Given(number)
    if given.value is not None:
        settings.given[name] = given.value
        settings.units[name] = given.unit.over(settings.units.get(name, Unit()))
        settings.cells[name] = change.cell.address(0)


def _change_table(change: ScenarioRow, table: Table, layout: Layout) -> None:
    spec = table.spec
    as_headed = {name_key(heading): column for column, heading in table.headings.items() if heading}
    name = spec.vocabulary.find(change.column) or as_headed.get(name_key(change.column))
    if name is None:
        nearest = spec.vocabulary.nearest(change.column)
        advice = f'Did you mean "{nearest}"?' if nearest else "Type the header of a column that is read."
        change.fault("Column", f'"{change.column}" is not a column of {spec.name}. {advice}')
    if name in (*_NAMING[0], *_NAMING[1], "Product", "Period", "Size") or name == spec.required[0]:
        change.fault("Column", f"{name} says what a row is about, so a scenario cannot change it. Name another column.")
    rows = _rows_named(change, table)
    field = spec[name]
    cells = table.columns.get(name) or table.blanks()
    old = cells.take(rows)
    values = list(cells.values)
    new = change.applied(old, field, _blank_value(table, field, rows))
    for row, value in zip(rows, new, strict=True):
        values[row] = value
    table.columns[name] = replace(cells, values=values)
    if blanks := new.count(""):
        meaning = "no limit" if field.default == math.inf else "a value from elsewhere, which this row does not change"
        change.warn(change.way, f"{name} is blank in {blanks:,} of these {len(rows):,} rows. That is {meaning}.")
    overriding = layout.tables.get("Demands" if spec.name == "Users" else "Timetable")
    if overriding and _overrides(overriding, table, name, rows):
        advice = f"To change those too, add a row with the Sheet {overriding.spec.name}."
        change.warn("Column", f"{overriding.spec.name} overrides this {name} in the rows that it has. {advice}")


def _blank_value(table: Table, field: Field, rows: list[int]) -> Floats:
    """A blank on a product's row inherits, so it has no value of its own."""
    products = table.columns["Product"].take(rows).values if "Product" in table.columns else [""] * len(rows)
    inherits = np.array([product != "" for product in products]) & (table.spec.name not in ("Products", "Constraints"))
    return np.where(
        inherits & (field.default != math.inf),
        math.nan,
        field.default if isinstance(field.default, int | float) else math.nan,
    )


def _overrides(other: Table, table: Table, column: str, rows: list[int]) -> bool:
    key = table.spec.required[0]
    target = table.spec[column].target
    given = other.columns.get(target.by_period) if target and target.by_period else None
    if given is None or key not in other.columns:
        return False
    stated = {name for name, value in zip(other.columns[key].values, given.values, strict=True) if value != ""}
    return not set(map(name_key, stated)).isdisjoint(map(name_key, table.key.take(rows).values))


def _rows_named(change: ScenarioRow, table: Table) -> list[int]:
    if not change.row:
        return list(range(len(table)))

    def rows_with(column: str, name: str) -> set[int]:
        values = table.columns[column].values if column in table.columns else []
        key = name_key(name)
        return {row for row, value in enumerate(values) if name_key(value) == key}

    for columns in _NAMING:
        if rows := set().union(*(rows_with(column, change.row) for column in columns)):
            return sorted(rows)
    for arrow in ARROW.finditer(change.row):
        start = change.row[: arrow.start()]
        end = change.row[arrow.end() :]
        rows |= rows_with("From", start) & (rows_with("To", end) | rows_with("User", end))
        rows |= rows_with(table.spec.required[0], start) & rows_with("Size", end)
    if not rows:
        names = [table.columns[column] for columns in _NAMING for column in columns if column in table.columns]
        _no_such_row(change, "Row", table.spec.name, names)
    return sorted(rows)


def _no_such_row(change: ScenarioRow, column: str, sheet: str, names: list[Cells]) -> NoReturn:
    text = change.row if column == "Row" else change.column
    known = {name_key(value): name_text(value) for cells in names for value in cells.values if value != ""}
    advice = did_you_mean(name_key(text), known) or " Type a name from that sheet, or leave Row blank for every row."
    change.fault(column, f'{sheet} has no {column.lower()} "{text}".{advice}')


def _change_matrices(change: ScenarioRow, layout: Layout, role: str) -> None:
    """Row and Column each name a place on either edge. A Column of Cost, or of Distance, is every place."""
    matrices, field = (layout.matrices, ARCS["Cost"]) if role == "Costs" else (layout.distances, ARCS["Distance"])
    is_every = ARCS.vocabulary.find(change.column) in ("Cost", "Distance")
    names = {"Row": change.row, "Column": "" if is_every else change.column}
    edges = [cells for matrix in matrices for cells in (matrix.down, matrix.across)]
    for title, name in names.items():
        if name and not any(_positions(cells, name) for cells in edges):
            _refuse_margin(change, title, name)
            _no_such_row(change, title, role, edges)
    matches = [_cells_named(matrix, *names.values()) for matrix in matrices]
    if not any(rows and columns for rows, columns in matches):
        change.fault("Column", f"Row and Column name places on one edge of {role}. Name a source and a user.")
    for matrix, (rows, columns) in zip(matrices, matches, strict=True):
        grid = list(matrix.sheet.rows)
        rows = [matrix.down.rows[row] for row in rows]
        for row in rows:
            grid[row] = list(grid[row])
        sheet = replace(matrix.sheet, rows=grid)
        for column in (matrix.across.columns[each] for each in columns):
            cells = Cells.down(sheet, matrix.area.top, column, rows)
            for row, value in zip(rows, change.applied(cells, field), strict=True):
                grid[row][column] = value
        changed = replace(matrix, sheet=sheet)
        # Distances that stand in for the costs are in both lists.
        for listed in (layout.matrices, layout.distances):
            listed[:] = [changed if each is matrix else each for each in listed]


def _refuse_margin(change: ScenarioRow, title: str, name: str) -> None:
    """The margins of a tableau stand on its sheet, but are read as Sources and Users."""
    column = margin_meaning(name)
    if column in AMOUNTS:
        sheet = "Users" if column == "Demand" else "Sources"
        change.fault(title, f'To change "{name}", type {sheet} in Sheet, the place in Row, and {column} in Column.')


def _positions(cells: Cells, name: str) -> list[int]:
    key = name_key(name)
    return [index for index, other in enumerate(keys_in_order(cells.values)) if not key or other == key]


def _cells_named(matrix: Matrix, row: str, column: str) -> tuple[list[int], list[int]]:
    usual = _positions(matrix.down, row), _positions(matrix.across, column)
    return usual if all(usual) else (_positions(matrix.down, column), _positions(matrix.across, row))
