"""Gives the tables of places their Country, Region and Near, once they are found by their other columns."""

from collections import defaultdict

from lanebook.cells.grids import Cells
from lanebook.layout.tables import Layout, Table
from lanebook.schema.towns import TOWN_NAMES, with_town_columns


def admit_towns(layout: Layout) -> None:
    """Without a Country the other two are the planner's own, and stay unread."""
    for role in layout.tables.keys() & {"Sources", "Users", "Hubs", "Nodes"}:
        table = layout.tables[role]
        found = _by_name(table)
        if "Country" in found:
            table.spec = with_town_columns(table.spec)
            for name, parts in found.items():
                _admit(table, name, parts)


def _by_name(table: Table) -> dict[str, list[Cells]]:
    """The best heading first. A table that was joined from several lists has a column from each."""
    read = {cells.header for cells in table.columns.values()}
    ranked = [(match, cells) for heading, cells in table.town_columns if (match := TOWN_NAMES.ranked(heading))]
    found = defaultdict(list)
    for (name, _), cells in sorted(ranked, key=lambda each: each[0]):
        if cells.header not in read and any(value != "" for value in cells.values):
            found[name].append(cells)
    return found


def _admit(table: Table, name: str, parts: list[Cells]) -> None:
    """Each row takes the cell that stands beside its name. A row that has none is blank."""
    whole = Cells.chained(*parts, table.blanks())
    first_in_row: dict[tuple[str, int], int] = {}
    for index in range(len(whole)):
        first_in_row.setdefault(whole.address(index)[:2], index)
    cells = whole.take([first_in_row[table.key.address(row)[:2]] for row in range(len(table))])
    table.columns[name] = cells

    taken = {cells.address(row) for row in range(len(cells))}
    used = {part.header for part in parts if any(part.address(row) in taken for row in range(len(part)))}
    table.remarks = [remark for remark in table.remarks if remark[1] not in used]
    table.unread = {heading: each for heading, each in table.unread.items() if each.header not in used}
    area = table.area
    if (cells.header.sheet, cells.header.row) == table.key.header[:2]:
        column = cells.header.column
        table.area = area._replace(left=min(area.left, column), right=max(area.right, column))
