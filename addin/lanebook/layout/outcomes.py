"""The columns of a list that hold an old answer, or are computed from one."""

import math

from lanebook.cells.grids import Sheet
from lanebook.cells.names import name_text
from lanebook.layout.headers import Header
from lanebook.layout.words import is_decided, number_in, title_topics

_ROWS_COMPARED = 200
_ROUNDING_OF_A_BILL = 0.006
"""An amount of money may have been rounded to cents."""


def outcome_columns(sheet: Sheet, header: Header, rows: list[int]) -> set[int]:
    """Solver's cells, and a column that is a cost per unit times a flow."""
    rows = rows[:_ROWS_COMPARED]
    found = {column for column in header.titles if is_decided([sheet.at(row, column) for row in rows])}
    costs = header.matches.get("Cost", [])
    for flow in flow_columns(header) if costs else ():
        for rate in set(costs) - found:
            found |= {bill for bill in costs if bill != rate and _is_bill(sheet, rows, bill, rate, flow)}
    return found


def flow_columns(header: Header) -> list[int]:
    matched = header.matched
    titles = {column: title_topics(name_text(title)) for column, title in header.titles.items()}
    return [column for column, topics in titles.items() if topics - {"solved"} == {"answer"} and column not in matched]


def _is_bill(sheet: Sheet, rows: list[int], bill: int, rate: int, flow: int) -> bool:
    numbers = [[number_in(sheet.at(row, column)) or 0.0 for column in (bill, rate, flow)] for row in rows]
    if all(paid == price for paid, price, _ in numbers):
        return False
    return all(math.isclose(paid, price * load, abs_tol=_ROUNDING_OF_A_BILL) for paid, price, load in numbers)
