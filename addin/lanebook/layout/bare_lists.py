"""Sources and users without the usual headers, on a sheet or in a range that is named for them."""

from lanebook.cells.grids import Area, Cells, Sheet
from lanebook.layout.finder.search import find_blocks
from lanebook.layout.joining import MAIN_COLUMN
from lanebook.layout.margins import distinct, margins_of, table_of
from lanebook.layout.tables import Table
from lanebook.layout.words import is_plain_total, is_value
from lanebook.problems import NOTE
from lanebook.schema.fields import SheetSpec


def sideways(sheet: Sheet, spec: SheetSpec) -> list[Table]:
    """With the names across the top, or under headers that only hint at their meaning."""
    margins = distinct([margin for block in find_blocks(sheet, set()) for margin in margins_of(block)])
    return [table_of(spec, margin, margins) for margin in margins if margin.meaning == MAIN_COLUMN[spec.name]]


def names_and_amounts(sheet: Sheet, spec: SheetSpec) -> list[Table]:
    """Just two columns or two rows, under any headers or none. Only the planner's word makes them this table."""
    rows = [row for row, cells in enumerate(sheet.rows) if cells.count("") < len(cells)]
    columns = [column for column in range(sheet.width) if any(sheet.at(row, column) != "" for row in rows)]
    lines = []
    if len(columns) == 2 and len(rows) > 1:
        lines.append([Cells.down(sheet, rows[0], column, rows) for column in columns])
    if len(rows) == 2 and len(columns) > 1:
        lines.append([Cells.across(sheet, row, columns[0], columns) for row in rows])
    main = MAIN_COLUMN[spec.name]
    for names, amounts in lines:
        first = 0 if is_value(amounts.values[0]) else 1
        kept = [index for index in range(first, len(names)) if not is_plain_total(names.values[index])]
        if any(is_value(amounts.values[index]) for index in kept):
            area = Area(sheet.name, rows[0], columns[0], rows[-1], columns[-1])
            table = Table(spec, area, {spec.required[0]: names.take(kept), main: amounts.take(kept)})
            table.remarks.append((NOTE, amounts.header, f"These numbers were read as the {main}."))
            return [table]
    return []
