"""Sheets that a program wrote as its answer: kept copies of Lanebook's results, and Solver's reports."""

import re

from lanebook.cells.grids import Sheet
from lanebook.layout.words import number_in

_SUMMARY_TITLE = "Lanebook plan"
_FLOWS = {"From", "To", "Quantity", "Unit cost", "Cost"}
_RESULT_HEADERS = (
    {"From", "To", "Carries"},
    {"Source", "Supplied", "Share used"},
    {"Hub", "Handled", "Share used"},
    {"User", "Source", "Demand", "Cost to serve"},
    {"Place", "Stock", "Share used"},
    {"Kind", "Cost", "Share"},
    {"Kind", "Used", "Limit"},
    {"Kind", "Value", "Meaning"},
    {"Scenario", "Status", "Change as a share"},
    {"Iteration", "Phase", "Action"},
    {"Severity", "Where", "Message"},
    {"Best plan", "Proven bound"},
    {"", "Share used"},
    {"", "Value of one more unit"},
)
"""Headers that only a result sheet has together. They last through a copy into any kind of file, as a mark does not."""
_SOLVER_TITLE = re.compile(r"(?:Microsoft Excel \d+\.\d|OpenSolver Sensitivity Report)")
_TITLE_ROWS = 3


def is_kept_result(sheet: Sheet) -> bool:
    first = sheet.rows[0] if sheet.rows else []
    headers = {cell for cell in first if isinstance(cell, str)}
    if sheet.at(0, 0) == _SUMMARY_TITLE or any(known <= headers for known in _RESULT_HEADERS):
        return True
    if not headers >= _FLOWS:
        return False
    # A planner's own list of arcs may have these headers too, but a plan lists only the arcs that it uses.
    quantity = first.index("Quantity")
    return all(number_in(row[quantity]) for row in sheet.rows[1:] if row[0] != "")


def is_solver_report(sheet: Sheet) -> bool:
    """In every language, a report's title names the program and its version."""
    cells = (cell for row in sheet.rows[:_TITLE_ROWS] for cell in row)
    return any(isinstance(cell, str) and _SOLVER_TITLE.search(cell) for cell in cells)
