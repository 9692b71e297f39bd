"""Workbooks for tests, as dicts of sheets that are lists of rows."""

import copy
import csv
import io
import json

import openpyxl
from python_calamine import CalamineWorkbook

import lanebook
from lanebook.cli.main import main

# Two plants and three towns. Narva can take Pärnu and 10 of Tartu, at a total of 250; with one source each, 270.
TINY = {
    "Sources": [["Source", "Capacity"], ["Narva", 40], ["Kunda", 60]],
    "Users": [["User", "Demand"], ["Tartu", 20], ["Pärnu", 30], ["Viru", 25]],
    "Costs": [["User", "Narva", "Kunda"], ["Tartu", 2, 4], ["Pärnu", 3, 8], ["Viru", 5, 4]],
}
TINY_COST, TINY_SINGLE_COST = 250, 270
TINY_ARCS = [["From", "To", "Cost"]] + [
    [source, row[0], row[column]] for column, source in ((1, "Narva"), (2, "Kunda")) for row in TINY["Costs"][1:]
]


def tiny(*, as_list=False, **changes):
    """`changes` replace sheets; None removes one."""
    sheets = TINY | ({"Costs": None, "Arcs": TINY_ARCS} if as_list else {}) | changes
    return {name: copy.deepcopy(rows) for name, rows in sheets.items() if rows is not None}


def settings(**values):
    return [["Setting", "Value"], *([name.replace("_", " "), value] for name, value in values.items())]


def with_column(rows, title, *values):
    return [[*row, value] for row, value in zip(rows, [title, *values], strict=True)]


def shifted(rows, down=0, right=0):
    return [[]] * down + [[None] * right + row for row in rows]


def beside(*blocks, gap=1):
    widths = [max(map(len, block)) + gap for block in blocks]
    height = max(map(len, blocks))
    padded = [
        [row + [None] * (width - len(row)) for row in block + [[]] * (height - len(block))]
        for block, width in zip(blocks, widths, strict=True)
    ]
    return [[cell for part in parts for cell in part] for parts in zip(*padded, strict=True)]


def transposed(rows):
    width = max(map(len, rows))
    return [list(column) for column in zip(*(row + [None] * (width - len(row)) for row in rows), strict=True)]


def workbook(sheets):
    """Text stays text, except that a `Formula` is written as one."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if value is not None:
                    cell = sheet.cell(number, column, value)
                    if cell.data_type == "f" and not isinstance(value, Formula):
                        cell.data_type = "s"
    return book


class Formula(str):
    pass


def saved(sheets, path):
    workbook(sheets).save(path)
    return path


def csv_folder(folder, sheets, encoding="utf-8", delimiter=",", start=""):
    folder.mkdir()
    for name, rows in sheets.items():
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(rows)
        (folder / f"{name}.csv").write_bytes((start + text.getvalue()).encode(encoding))
    return folder


def solved(sheets, **options):
    return lanebook.solve(workbook(sheets), **options)


def read_back(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def summary_of(sheets):
    return {row[0]: row[1] for row in sheets["Plan Summary"] if row[0]}


def flows_of(plan):
    return {(row.From, row.To): round(row.Quantity, 9) for row in plan.flows.itertuples()}


def said(plan, severity="error"):
    return "\n".join(str(problem) for problem in plan.problems if problem.severity == severity)


def assert_fault(plan, *fragments):
    assert plan.status == "invalid", plan.problems
    for fragment in fragments:
        assert fragment in said(plan)


def assert_costs(plan, cost):
    assert plan.status == "optimal", plan.problems
    assert abs(plan.cost - cost) <= 1e-9 * max(abs(cost), 1e-9), plan.problems


def run_json(capsys, *arguments):
    """The exit code and the JSON of the command line."""
    code = main([*map(str, arguments), "--json"])
    return code, json.loads(capsys.readouterr().out)
