"""Sheets that a program wrote as its answer: kept copies of Lanebook's results, and Solver's reports."""

import re

from lanebook.cells.grids import Sheet
from lanebook.layout.words import number_in

MARK = "Lanebook_result"
"""A name that each result sheet has, and keeps when it is renamed or copied within Excel."""
_SUMMARY_TITLE = "Lanebook plan"
_FLOWS = {"From", "To", "Quantity", "Unit cost", "Cost"}
_RESULT_HEADERS = (
    {"From", "To", "Carries"},
    {"Source", "Supplied", "Share used"},
    {"Hub", "Handled", "Share used"},
    {"User", "Source", "Demand", "Cost to serve"},
    {"Place", "Stock", "Share used"},
    {"Place", "Looked up as", "Town"},
    {"Period", "Total to buy"},
    {"Source", "Total to buy"},
    {"Source", "Total to buy, by Factor"},
    {"Kind", "Cost", "Share"},
    {"Kind", "Used", "Limit"},
    {"Kind", "Value", "Meaning"},
    {"Scenario", "Status", "Change as a share"},
    {"Iteration", "Phase", "Action"},
    {"Severity", "Where", "Message"},
    {"Best plan", "Proven bound"},
)
"""Headers that only a result sheet has together. They last through a copy into any kind of file, as a mark does not."""
_FIRST_SERIES = re.compile(r"Share used|Value of one more unit|Easing (?:by 1% )?\w+s")
_SERIES_OF_A_MAP = re.compile(r"(?:Small|Middling|Large) lanes\b.*")
_SOLVER_TITLE = re.compile(r"(?:Microsoft Excel \d+\.\d|OpenSolver Sensitivity Report)")
_TITLE_ROWS = 3


def is_kept_result(sheet: Sheet) -> bool:
    """By its headers, above which the planner may have put a title."""
    return any(_heads_a_result(sheet, row) for row in range(min(len(sheet.rows), _TITLE_ROWS)))


def _heads_a_result(sheet: Sheet, row: int) -> bool:
    cells = sheet.rows[row]
    headers = {cell for cell in cells if isinstance(cell, str)}
    if cells[:1] == [_SUMMARY_TITLE] or any(known <= headers for known in _RESULT_HEADERS):
        return True
    if row == 0 and cells[:1] == [""] and _heads_chart_data(sheet, headers):
        return True
    if not headers >= _FLOWS:
        return False
    # A planner's own list of arcs may have these headers too, but a plan lists only the arcs that it uses.
    start = cells.index("From")
    quantity = cells.index("Quantity")
    return all(number_in(flow[quantity]) for flow in sheet.rows[row + 1 :] if flow[start] != "")


def _heads_chart_data(sheet: Sheet, headers: set[str]) -> bool:
    return bool(_FIRST_SERIES.fullmatch(str(sheet.at(0, 1)))) or any(map(_SERIES_OF_A_MAP.fullmatch, headers))


def is_solver_report(sheet: Sheet) -> bool:
    """In every language, a report's title names the program and its version."""
    cells = (cell for row in sheet.rows[:_TITLE_ROWS] for cell in row)
    return any(isinstance(cell, str) and _SOLVER_TITLE.search(cell) for cell in cells)
