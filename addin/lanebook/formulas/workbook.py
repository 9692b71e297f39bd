"""A book's formulas, and the cells that their references mean."""

import re
from collections.abc import Mapping
from functools import cache

from lanebook.cells.formula_cells import ExcelTable, Formula
from lanebook.cells.grids import Address, Area, Book
from lanebook.formulas.references import NameReference, RangeReference, Reference, TableReference, split_references

_ITEM = re.compile(r"\[((?:[^\[\]']|'.)*)\]")


class UnknownReferenceError(Exception):
    """The text says what the reference is, in words that follow "refers to"."""


class UnknownSheetError(UnknownReferenceError):
    pass


class Workbook:
    """It fetches each thing once."""

    def __init__(self, book: Book) -> None:
        self.sheet_names = list(book.sheet_names)
        self.formulas_on = cache(book.formulas.on)
        self.names = book.formulas.names
        self.split = cache(split_references)
        self.names_used: dict[tuple[str, str], str] = {}
        """The formula of each name that was looked up, by its sheet and name."""
        self._tables = cache(book.formulas.tables)
        self._sheets = {name.lower(): name for name in self.sheet_names}

    def formula_in(self, cell: Address) -> Formula | None:
        return self.formulas_on(cell.sheet).get((cell.row, cell.column))

    def moves(self, text: str) -> bool:
        """Whether a name with this formula means other cells in each cell that uses it."""
        return any(isinstance(each, RangeReference) and each.moves for each in self.split(text)[1])

    def meaning(self, reference: Reference, cell: Address, formula: Formula) -> list[Area] | str:
        """The areas meant by a reference in this cell's formula. For a defined name, the name's own formula."""
        sheets = self._sheets_named(reference.sheet) if reference.sheet else [cell.sheet]
        if isinstance(reference, RangeReference):
            down = 0 if formula.array else cell.row - formula.row
            across = 0 if formula.array else cell.column - formula.column
            top, bottom = sorted((reference.top.moved(down), reference.bottom.moved(down)))
            left, right = sorted((reference.left.moved(across), reference.right.moved(across)))
            if top < 0 or left < 0:
                raise UnknownReferenceError("a cell beyond the edge of the sheet")
            return [Area(sheet, top, left, bottom, right) for sheet in sheets]
        if isinstance(reference, NameReference):
            for scope in (sheets[0], None):
                if (text := self.names(scope).get(reference.name.lower())) is not None:
                    self.names_used[scope or "", reference.name] = text
                    return text
            reference = TableReference(None, reference.name, "[]")
        return [_part_of(self._table(reference.table, cell), reference, cell.row)]

    def _sheets_named(self, text: str) -> list[str]:
        """One, or for `Jan:Dec` all from the first to the last."""
        if "[" in text:
            raise UnknownReferenceError("another workbook")
        ends = [self._sheets.get(name.lower()) for name in text.split(":")]
        if ends[0] is None or ends[-1] is None:
            raise UnknownSheetError(f'"{text}", which is not an input sheet of this workbook')
        if len(ends) == 1:
            return [ends[0]]
        first, last = sorted((self.sheet_names.index(ends[0]), self.sheet_names.index(ends[-1])))
        return self.sheet_names[first : last + 1]

    def _table(self, name: str, cell: Address) -> ExcelTable:
        tables: Mapping[str, ExcelTable] = self._tables()
        for key, table in tables.items():
            is_meant = key == name.lower() if name else _holds(table, cell)
            if is_meant and table.sheet in self.sheet_names:
                return table
        raise UnknownReferenceError(f'"{name}", which is not a name or table of this workbook')


def _holds(table: ExcelTable, cell: Address) -> bool:
    in_rows = table.top <= cell.row <= table.bottom + table.has_totals
    return cell.sheet == table.sheet and in_rows and 0 <= cell.column - table.left < len(table.columns)


def _part_of(table: ExcelTable, reference: TableReference, row: int) -> Area:
    """From `[Cost]`, `[@Cost]`, `[[#This Row],[Cost]]`, `[[#Totals],[Jan]:[Mar]]` and the like."""
    inside = reference.brackets[1:-1].strip()
    items = ["#This Row"] if inside.startswith("@") else []
    inside = inside.removeprefix("@")
    items += _ITEM.findall(inside) if inside.startswith("[") else [inside]
    row_spans = {"#data": (table.top, table.bottom), "#this row": (row, row)}
    row_spans["#all"] = (table.top - table.has_header, table.bottom + table.has_totals)
    if table.has_header:
        row_spans["#headers"] = (table.top - 1, table.top - 1)
    if table.has_totals:
        row_spans["#totals"] = (table.bottom + 1, table.bottom + 1)
    headers = [header.strip().lower() for header in table.columns]
    rows: list[int] = []
    columns = []
    for item in filter(None, items):
        header = re.sub("'(.)", r"\1", item).strip().lower()
        if item.lower() in row_spans:
            rows += row_spans[item.lower()]
        elif header in headers:
            columns.append(table.left + headers.index(header))
        else:
            raise UnknownReferenceError(f'"{item}", which the table {reference.table} does not have')
    rows = rows or [table.top, table.bottom]
    columns = columns or [table.left, table.left + len(headers) - 1]
    return Area(table.sheet, min(rows), min(columns), max(rows), max(columns))
