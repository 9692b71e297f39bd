"""Demands and Timetable with the periods across the top."""

from lanebook.cells.grids import Address, Cells, Sheet
from lanebook.layout.headers import Header
from lanebook.layout.tables import Table
from lanebook.layout.words import margin_meaning
from lanebook.problems import ERROR
from lanebook.schema.sheets import TIMETABLED
from lanebook_solvers.model.wording import listed

_CHOICES = listed(TIMETABLED, "or", len(TIMETABLED))


def unfold(table: Table, sheet: Sheet, header: Header, rows: list[int], unknown: list[int]) -> list[int]:
    """Give the table a row for each filled cell under a period. Returns the columns that are still unknown."""
    meanings, used = _meanings(table, sheet, header, rows, unknown)
    filled = [
        (index, column)
        for index, row in enumerate(rows)
        for column in header.periods
        if sheet.at(row, column) != "" or not index
    ]
    indices = [index for index, _ in filled]
    columns = [column for _, column in filled]
    cell_rows = [rows[index] for index in indices]
    corner = Address(sheet.name, header.row, header.periods[0])
    for name in [name for name in table.columns if table.spec[name].is_number]:
        message = (
            f"With periods across the top, a {name} column has no period. "
            "Move its values to the sheet of base values, or remove it."
        )
        if any(value != "" for value in table.columns[name].values):
            table.remarks.append((ERROR, table.columns[name].header, message))
        del table.columns[name]
    table.columns = {name: cells.take(indices) for name, cells in table.columns.items()}
    table.columns["Period"] = Cells(
        corner, [header.titles[column] for column in columns], [header.row] * len(columns), columns
    )
    for name in set(meanings) - {""}:
        values = [sheet.at(rows[index], column) if meanings[index] == name else "" for index, column in filled]
        table.columns[name] = Cells(corner, values, cell_rows, columns)
    return [column for column in unknown if column != used]


def _meanings(
    table: Table, sheet: Sheet, header: Header, rows: list[int], unknown: list[int]
) -> tuple[list[str], int | None]:
    """What each row gives: by a column that says so, and which column that is; or else by the title above."""
    if table.spec.name == "Demands":
        return ["Demand"] * len(rows), None
    find = table.spec.vocabulary.find
    for column in unknown:
        named = [name if (name := find(sheet.at(row, column))) in TIMETABLED else "" for row in rows]
        if any(named):
            for row, name in zip(rows, named, strict=True):
                if not name:
                    message = f"Say what this row gives: {_CHOICES}."
                    table.remarks.append((ERROR, Address(sheet.name, row, column), message))
            return [name or "" for name in named], column
    above = {margin_meaning(cell) for row in sheet.rows[max(0, header.row - 3) : header.row] for cell in row}
    titled = {"Cost" if meaning == "Unit cost" else meaning for meaning in above} & set(TIMETABLED)
    if len(titled) == 1:
        return [titled.pop() or ""] * len(rows), None
    message = f"With periods across the top, each row must say what it gives. Add a column that holds {_CHOICES}."
    table.remarks.append((ERROR, table.area.corner, message))
    return [""] * len(rows), None
