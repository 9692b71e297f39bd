"""Workbooks with a model saved by Excel's Solver. In their rows, text that starts with = is a formula."""

import re

import openpyxl
from openpyxl.workbook.defined_name import DefinedName

from lanebook.cells.grids import quoted_sheet

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5, "dif": 6}
SENSES = {"max": 1, "min": 2, "value": 3}

# Narva can take Pärnu and 10 of Tartu, at a total of 250.
TRANSPORT = [
    [None, "Tartu", "Pärnu", "Viru", "Supply"],
    ["Narva", 2, 3, 5, 40],
    ["Kunda", 4, 8, 4, 60],
    ["Demand", 20, 30, 25],
    [],
    ["Loads", "Tartu", "Pärnu", "Viru", "Sent"],
    ["Narva", 0, 0, 0, "=SUM(B7:D7)"],
    ["Kunda", 0, 0, 0, "=SUM(B8:D8)"],
    ["Received", "=SUM(B7:B8)", "=SUM(C7:C8)", "=SUM(D7:D8)"],
    [],
    ["Total cost", "=SUMPRODUCT(B2:D3,B7:D8)"],
]
MARGINS = [("E7:E8", "<=", "E2:E3"), ("B9:D9", "=", "B4:D4")]


def model(sense, objective, decisions, *constraints, sheet="Model", **others):
    """The names that Solver would save on the sheet."""

    def absolute(text):
        if not re.fullmatch(r"[A-Z]+\d+([:,][A-Z]+\d+)*", str(text)):
            return text
        areas = re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", text).split(",")
        return ",".join(f"{quoted_sheet(sheet)}!{area}" for area in areas)

    names = {"typ": SENSES[sense], "opt": absolute(objective), "adj": absolute(decisions)}
    names |= {"neg": 1, "num": len(constraints)}
    for number, (left, relation, right) in enumerate(constraints, 1):
        names[f"lhs{number}"] = absolute(left)
        names[f"rel{number}"] = RELATIONS[relation]
        names[f"rhs{number}"] = absolute(right)
    return {sheet: {f"solver_{word}": text for word, text in (names | others).items() if text is not None}}


def transport(*constraints, **others):
    return model("min", "B11", "B7:D8", *MARGINS, *constraints, **others)


def with_cells(rows, **cells):
    """A copy of the rows with other contents in some cells: `B11="=B7*C7"`."""
    rows = [list(row) for row in rows]
    for address, value in cells.items():
        row, column = openpyxl.utils.cell.coordinate_to_tuple(address)
        rows += [[] for _ in range(row - len(rows))]
        rows[row - 1] += [None] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = value
    return rows


def solver_book(sheets, names):
    """`names` are by sheet, and the workbook's own are under None."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for scope, defined in names.items():
        for name, text in defined.items():
            owner = book if scope is None else book[scope]
            owner.defined_names[name] = DefinedName(name, attr_text=str(text), hidden=name.startswith("solver_"))
    return book


def solver_file(sheets, names, path):
    solver_book(sheets, names).save(path)
    return path


def open_calculated(desk, path):
    """In the stand-in for Excel, which does not calculate. The values are those that formualizer works out."""
    from lanebook.hosts.files import open_path

    book = desk.excel.open(path)
    file = open_path(path).book
    for tab in book.tabs:
        values = file.sheet(tab.Name)
        for (row, column), formula in file.formulas.on(tab.Name).items():
            cell = tab.Cells(row + 1, column + 1)
            tab.type(cell.Address, values.at(row, column), f"={formula.text}")
            if formula.array and (row, column) == (formula.row, formula.column):
                tab.arrays.append(tab.Range(cell, cell(*formula.array)))
    return book
