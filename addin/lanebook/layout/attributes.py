"""Gives the tables the columns that the sheet Attributes names."""

from dataclasses import replace

from lanebook.cells.grids import Address
from lanebook.cells.names import name_text, unreadable
from lanebook.layout.tables import Layout, Table
from lanebook.problems import ERROR, Problems
from lanebook.schema.fields import Field, spelling
from lanebook.schema.fuels import columns_for
from lanebook.schema.sheets import SHEETS


def admit_attributes(layout: Layout, problems: Problems) -> None:
    listing = layout.tables.get("Attributes")
    if listing is None:
        return
    if _is_the_planners_own(listing, layout):
        message = "This table was not read as Attributes: it has no Price or Limit, and no column has one of its names."
        problems.warn(listing.area.corner, message)
        del layout.tables["Attributes"]
        return
    listed: dict[str, Address] = {}
    for row, value in enumerate(listing.key.values):
        name = name_text(value)
        if not name or unreadable(value):
            continue
        where = listing.key.address(row)
        if objection := _objection(name, listed):
            listing.remarks.append((ERROR, where, objection))
            continue
        listed[spelling(name)] = where
        for role, fields in columns_for(name).items():
            if role in layout.tables:
                _admit(layout.tables[role], fields)


def _is_the_planners_own(listing: Table, layout: Layout) -> bool:
    """Such as a list of attributes and their values."""
    headings = {spelling(heading) for table in layout.tables.values() for heading in table.unread}
    heads_a_column = any(spelling(name_text(name)) in headings for name in listing.key.values)
    return bool(listing.unread) and len(listing.columns) == 1 and not heads_a_column


def _objection(name: str, listed: dict[str, Address]) -> str | None:
    if first := listed.get(spelling(name)):
        return f'"{name}" is also listed in {first}. Keep one row, or give them different names.'
    for role, fields in columns_for(name).items():
        for field in fields:
            if column := SHEETS[role].vocabulary.find(field.name):
                return f'"{field.name}" already means the {column} in {role}. Give the attribute another name.'
    return None


def _admit(table: Table, fields: tuple[Field, ...]) -> None:
    """The spec gains the fields even where the sheet lacks them, so that a scenario can set them."""
    table.spec = replace(table.spec, columns=(*table.spec.columns, *fields))
    names = {field.name for field in fields}
    for heading, cells in list(table.unread.items()):
        name = table.spec.vocabulary.find(heading)
        # A table that was joined from several lists has rows that this column lacks.
        if name is None or name not in names or cells.rows != table.key.rows:
            continue
        table.claim(heading)
        if name in table.columns:
            message = f'"{heading}" and "{table.headings[name]}" could both be the {name}. Rename one of them.'
            table.remarks.append((ERROR, cells.header, message))
            continue
        table.columns[name] = cells
        table.headings[name] = heading
        column = cells.header.column
        table.area = table.area._replace(left=min(table.area.left, column), right=max(table.area.right, column))
