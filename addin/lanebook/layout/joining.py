"""Makes one table of several lists: copies of it, parts of its rows, or further columns."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import replace

from lanebook.cells.grids import Cells
from lanebook.cells.names import name_key
from lanebook.cells.unit_text import unit_in_heading
from lanebook.layout.tables import Table
from lanebook.layout.words import mode_in, number_in, title_topics
from lanebook.problems import NOTE, InputError
from lanebook_solvers.model.wording import listed

MAIN_COLUMN = {"Sources": "Capacity", "Users": "Demand", "Demands": "Demand", "Arcs": "Cost"}
SUBJECTS = {"Source", "User", "Hub", "Node", "Constraint", "From", "Via", "To", "Arc", "Product", "Period", "Size"}
"""The columns that say what a row is about."""

_Key = tuple[Hashable, ...]


def one_table(candidates: list[Table], products: Mapping[str, str] | None = None) -> Table:
    """Raises `InputError` if they are rivals. `products` has the names of those that are known, by key."""
    name = candidates[0].spec.name
    tables = sorted(candidates, key=lambda table: MAIN_COLUMN.get(name) not in table.columns)
    if len(tables) == 1:
        return tables[0]
    whole = _joined(_told_apart(tables, products or {}))
    if whole is None:
        raise rivalry(candidates)
    return whole


def rivalry(candidates: list[Table]) -> InputError:
    name = candidates[0].spec.name
    message = (
        f"{listed([str(table.area) for table in candidates])} could each be the {name}. "
        f'Name the right one in Settings: a row with "{name} range" and its address.'
    )
    return InputError(candidates[0].area.corner, message)


def _joined(tables: list[Table]) -> Table | None:
    whole = tables[0]
    for number, part in enumerate(tables[1:], 1):
        if original := next((table for table in tables[:number] if is_copy(part, table)), None):
            remark = (NOTE, part.area.corner, f"{part.area} repeats {original.area}, so it was read only once.")
            whole = replace(whole, remarks=[*whole.remarks, remark], copies=[*whole.copies, *part.footprint])
        elif more := widened(whole, part) or _stacked(whole, part):
            whole = more
        else:
            return None
    return whole


def _told_apart(tables: list[Table], products: Mapping[str, str]) -> list[Table]:
    """Lists over the same rows are all meant if the title of each names another product, or mode of transport."""
    labels = {"Product": [product_in(table.titles, products) for table in tables]}
    if tables[0].spec.name == "Arcs":
        labels["Arc"] = [mode_in(table.titles) for table in tables]
    for column, names in labels.items():
        if all(names) and len(set(names)) > 1 and not any(column in table.columns for table in tables):
            return [_with_label(table, column, name or "") for table, name in zip(tables, names, strict=True)]
    return tables


def product_in(titles: list[str], products: Mapping[str, str]) -> str | None:
    """The one product that the first title to name any names."""
    for title in titles:
        text = name_key(title).replace("_", " ")
        named = [name for key, name in products.items() if re.search(rf"(?<!\w){re.escape(key)}(?!\w)", text)]
        if named:
            return named[0] if len(named) == 1 else None
    return None


def _with_label(table: Table, column: str, label: str) -> Table:
    return replace(table, columns=table.columns | {column: replace(table.key, values=[label] * len(table))})


def is_old(table: Table) -> bool:
    """Whether its title says that it does not hold now."""
    return any("old" in title_topics(title) for title in table.titles)


def is_copy(copy: Table, table: Table) -> bool:
    """Whether `copy` has the same rows, and says nothing of them that `table` does not."""
    if len(copy) != len(table) or not copy.columns.keys() <= table.columns.keys():
        return False
    row_of = _rows_by_key(table, _subjects(table))
    rows = [row_of.get(key) for key in _rows_by_key(copy, _subjects(table))]
    return None not in rows and _agree(table, copy, [row or 0 for row in rows])


def widened(table: Table, extra: Table) -> Table | None:
    """With the further columns of `extra`, if its rows are all the table's and it contradicts nothing."""
    subjects = _subjects(table)
    new = [name for name in extra.columns if name not in table.columns]
    if not new or not set(_subjects(extra)) <= set(subjects):
        return None
    row_of = _rows_by_key(table, subjects)
    keys = list(_rows_by_key(extra, subjects))
    if not all(key in row_of for key in keys) or not _agree(table, extra, [row_of[key] for key in keys]):
        return None
    # A row that `extra` lacks is blank, at the cell of the row's name.
    picks = list(range(len(extra), len(extra) + len(table)))
    for own_row, key in enumerate(keys):
        picks[row_of[key]] = own_row
    columns = {name: Cells.chained(extra.columns[name], table.blanks()).take(picks) for name in new}
    message = f"{extra.area} gives the {listed(new)} of the {table.spec.name.lower()} in {table.area}."
    return _with_part(table, extra, table.columns | columns, message)


def _stacked(table: Table, part: Table) -> Table | None:
    """With the rows of `part`, if all are new. Other periods may be last year's, and other units cannot be mixed."""
    subjects = list(dict.fromkeys(_subjects(table) + _subjects(part)))
    if is_old(table) or is_old(part):
        return None
    if set(_subjects(table)) != set(_subjects(part)) or _periods(table) != _periods(part):
        return None
    if _rows_by_key(table, subjects).keys() & _rows_by_key(part, subjects).keys() or _differ_in_units(table, part):
        return None
    columns = {}
    for name in table.columns | part.columns:
        cells = Cells.chained(table.columns.get(name) or table.blanks(), part.columns.get(name) or part.blanks())
        columns[name] = replace(cells, header=(part.columns | table.columns)[name].header)
    message = f"{part.area} was read as more {table.spec.name}, together with {table.area}."
    return _with_part(table, part, columns, message)


def _with_part(table: Table, part: Table, columns: dict[str, Cells], message: str) -> Table:
    return replace(
        table,
        columns=columns,
        headings=part.headings | table.headings,
        other_keys=table.other_keys if len(columns[table.spec.required[0]]) == len(table) else [],
        town_columns=[*table.town_columns, *part.town_columns],
        remarks=[*table.remarks, *part.remarks, (NOTE, part.area.corner, message)],
        parts=[*table.parts, part.area, *part.parts],
        copies=[*table.copies, *part.footprint],
    )


def _subjects(table: Table) -> list[str]:
    return [name for name in table.columns if name in SUBJECTS or name == table.spec.required[0]]


def _rows_by_key(table: Table, subjects: list[str]) -> dict[_Key, int]:
    """Rows about one subject are numbered, so each has a key of its own."""
    names = [map(name_key, (table.columns.get(name) or table.blanks()).values) for name in subjects]
    met: Counter[_Key] = Counter()
    rows: dict[_Key, int] = {}
    for row, key in enumerate(zip(*names, strict=True)):
        met[key] += 1
        rows[*key, met[key]] = row
    return rows


def _agree(table: Table, other: Table, rows: list[int]) -> bool:
    """In the columns that both have. `rows` has the table's row for each of the other's."""
    return not _differ_in_units(table, other) and all(
        _plain(table.columns[name].values[row]) == _plain(value)
        for name in table.columns.keys() & other.columns.keys()
        for row, value in zip(rows, other.columns[name].values, strict=True)
    )


def _plain(value: object) -> Hashable:
    number = number_in(value)
    return name_key(value) if number is None else number


def _differ_in_units(table: Table, other: Table) -> bool:
    """A joined column has one header. One that names no unit may be in t, but hardly in kt."""
    for name in table.headings.keys() & other.headings.keys():
        units = [unit_in_heading(each.headings[name]) for each in (table, other)]
        is_unusual = any(term and term.size != 1 for unit in units for term in (unit.top, *unit.per))
        if table.spec[name].is_number and units[0] != units[1] and (all(units) or is_unusual):
            return True
    return False


def _periods(table: Table) -> set[str]:
    return set(map(name_key, table.columns["Period"].values)) if "Period" in table.columns else set()
