"""Rows that an Active or an Exclude column switches off.

Such a row is dropped. If other tables still name its place or arc, it stays, closed and empty.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from lanebook.cells.names import name_key
from lanebook.layout.tables import Layout, Table
from lanebook.reading.table_reader import TableReader
from lanebook.reading.values import Values
from lanebook_solvers.model.arrays import Flags, rows_where
from lanebook_solvers.model.wording import counted

_PLACES = ("Users", "Sources", "Hubs")
_NAMING_A_PLACE = ("From", "Via", "To", "Source", "Hub", "User", "Current source", "Pinned source")
_KEPT = (
    *_NAMING_A_PLACE[:6],
    "Arc",
    "Product",
    "Two-way",
    "Latitude",
    "Longitude",
    "Rate per km",
    "Distance",
    "Country",
    "Region",
    "Near",
)
"""The columns that say what and where a closed row is."""

_Key = tuple[str, ...]


def switch_off(layout: Layout, values: Values) -> None:
    off = {name: _rows_off(TableReader(table, values)) for name, table in layout.tables.items()}
    off = {name: flags for name, flags in off.items() if flags.any()}
    for name in off.keys() - {"Arcs", *_PLACES}:
        _keep(layout, name, ~off[name])
    if "Arcs" in off:
        _close_arcs(layout, off["Arcs"])
    for name in _PLACES:
        if name in off:
            _close_places(layout, name, off[name])


def _rows_off(reader: TableReader) -> Flags:
    off = np.zeros(len(reader), bool)
    for column, switching in (("Active", "no"), ("Exclude", "yes")):
        if column in reader:
            says_off = np.array(reader.choices(column), object) == switching
            off |= says_off
            if column == "Active":
                _check_blanks(reader, says_off)
            for row in rows_where(says_off)[:1]:
                message = f"This column switches off {counted(int(says_off.sum()), 'row')} of {reader.table.spec.name}."
                reader.problems.note(reader.address(column, row), message)
    return off


def _check_blanks(reader: TableReader, says_off: Flags) -> None:
    """Beside rows that say no, a blank is yes. Beside rows that say yes, it may be either."""
    filled = reader.filled("Active")
    if (filled & ~says_off).any():
        for row in rows_where(~filled)[:1]:
            message = "Other rows say yes here, so a blank could mean yes or no. Fill in the whole column."
            reader.problems.error(reader.address("Active", row), message)


def _close_arcs(layout: Layout, off: Flags) -> None:
    table = layout.tables["Arcs"]
    keys = _keys(table, "From", "To", "Arc", "Product")
    closed = off & ~_is_replaced(keys, off)
    for_all = closed & np.array([not key[-1] for key in keys])
    has_costs = "Cost" in table.columns and any(value != "" for value in table.columns["Cost"].values)
    # A rule can count only an arc that exists, and one x would make every blank Cost an oversight.
    is_shut = (for_all & ("Constraints" in layout.tables)) | (closed & (not has_costs))
    _empty(table, closed)
    _fill(table, "Cost", closed & ~is_shut, "x")
    _fill(table, "Cost", is_shut & has_costs, 0.0)
    _fill(table, "Service ratio", is_shut, 0.0)
    _keep(layout, "Arcs", ~off | closed)

    if timetable := layout.tables.get("Timetable"):
        gone = _ways([keys[row] for row in rows_where(closed)]) - _ways([keys[row] for row in rows_where(~off)])
        _keep(layout, "Timetable", np.array([key not in gone for key in _keys(timetable, "From", "To", "Arc")]))


def _ways(arcs: list[_Key]) -> set[_Key]:
    """Each way in which a row of Timetable may name one of these arcs."""
    ways: set[_Key] = {
        way for tail, head, name, _ in arcs for way in ((tail, head, name), (tail, head, ""), ("", "", name))
    }
    return ways - {("", "", "")}


def _close_places(layout: Layout, role: str, off: Flags) -> None:
    table = layout.tables[role]
    column = table.spec.required[0]
    keys = _keys(table, column, "Product")
    closed = off & ~_is_replaced(keys, off)
    gone = {keys[row] for row in rows_where(closed)}
    whole = {name for name, product in gone if not product}
    closed |= np.array([name in whole for name, _ in keys]) & ~off

    by_period = "Demands" if role == "Users" else "Timetable"
    if other := layout.tables.get(by_period):
        stays = [key[0] not in whole and key not in gone for key in _keys(other, column, "Product")]
        _keep(layout, by_period, np.array(stays))
    _empty(table, closed)
    if role == "Users":
        _fill(table, "Demand", closed, 0.0)
    else:
        _fill(table, "Status", closed, "exclude")
        _fill(table, "Unit cost", closed & ("Unit cost" in table.columns), 0.0)

    unnamed = whole - _named_elsewhere(layout, table)
    kept = (~off | closed) & np.array([name not in unnamed for name, _ in keys])
    _keep(layout, role, kept if kept.any() else closed)


def _named_elsewhere(layout: Layout, table: Table) -> set[str]:
    others = [other for other in layout.tables.values() if other is not table]
    columns = [other.columns[name] for other in others for name in _NAMING_A_PLACE if name in other.columns]
    return layout.ends | {name_key(name) for cells in columns for name in set(cells.values)}


def _is_replaced(keys: list[_Key], off: Flags) -> Flags:
    """The rows about something that has a row which is on, or an earlier one."""
    first = {key: row for row, key in reversed(list(enumerate(keys)))}
    on = {keys[row] for row in rows_where(~off)}
    return np.array([key in on or first[key] != row for row, key in enumerate(keys)])


def _keys(table: Table, *columns: str) -> list[_Key]:
    blank = [""] * len(table)
    names = [map(name_key, table.columns[name].values) if name in table.columns else blank for name in columns]
    return list(zip(*names, strict=True))


def _empty(table: Table, rows: Flags) -> None:
    for name in table.columns.keys() - set(_KEPT):
        _fill(table, name, rows, "")


def _fill(table: Table, name: str, rows: Flags, value: Any) -> None:
    if not rows.any():
        return
    cells = table.columns.get(name) or table.blanks()
    values = [value if is_set else old for old, is_set in zip(cells.values, rows.tolist(), strict=True)]
    table.columns[name] = replace(cells, values=values)


def _keep(layout: Layout, name: str, rows: Flags) -> None:
    if rows.any():
        layout.tables[name] = layout.tables[name].take(rows_where(rows))
    else:
        del layout.tables[name]
