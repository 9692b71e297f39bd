"""Which rows under a header are data, and which are totals, notes or the start of something else."""

import math
import re
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from lanebook.cells.grids import Sheet
from lanebook.layout.headers import Header
from lanebook.layout.words import (
    AMOUNTS,
    any_mentions_total,
    is_plain_total,
    is_text,
    is_value,
    margin_meaning,
    may_be_a_name,
    mentions_total,
    number_in,
)
from lanebook.schema.fields import SheetSpec
from lanebook.schema.sheets import SHEETS

_ROUNDING_OF_A_TOTAL = 1e-6
_SENTENCE = re.compile(r"(?:notes?|sources?|nb|n\.b\.)\s*:|\*|(?:\S+\s+){5}", re.IGNORECASE)


@dataclass
class Rows:
    data: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    notes: list[int] = field(default_factory=list)
    next_block: int | None = None


def rows_under(sheet: Sheet, header: Header, spec: SheetSpec) -> Rows:
    columns = {name: candidates[0] for name, candidates in header.matches.items()}
    numeric = [column for name, column in columns.items() if spec[name].is_number] + header.periods
    read = sorted({*columns.values(), *header.periods})
    key = next((columns[name] for name in spec.required if name in columns), read[0])
    cells_of = itemgetter(*read, key)
    rows = Rows()
    last = min(
        (area.bottom for area in sheet.tables.values() if area.top == header.row and area.holds(area.top, key)),
        default=len(sheet.rows) - 1,
    )
    grid = sheet.rows
    blank = ("",) * (len(read) + 1)
    after_gap = False
    since_total = 0
    probe = numeric[0] if numeric else key
    beside_key = [column for column in read if column != key]
    may_have_totals = spec.name not in ("Constraints", "Scenarios")
    names_a_total = any_mentions_total(map(itemgetter(key), grid[header.row + 1 : last + 1]))
    for row in range(header.row + 1, min(last, len(grid) - 1) + 1):
        name = grid[row][key]
        # Most rows are a name and a number, straight after another such row.
        is_plain = not after_gap and name != "" and type(grid[row][probe]) is float
        if is_plain and not (names_a_total and mentions_total(name)):
            rows.data.append(row)
            continue
        if cells_of(grid[row]) == blank or not (filled := [column for column in read if sheet.at(row, column) != ""]):
            after_gap = bool(rows.data)
        elif _starts_block(sheet, row, header, key, numeric, after_gap):
            if after_gap or any(sheet.at(row, column) != sheet.at(header.row, column) for column in read):
                rows.next_block = row
                break
        elif may_have_totals and _is_total(sheet, row, key, numeric, rows.data, since_total, last):
            rows.totals.append(row)
            since_total = len(rows.data)
        elif len(filled) == 1 and _is_note(sheet, row, filled[0], key, beside_key, rows.data, after_gap):
            rows.notes.append(row)
        else:
            rows.data.append(row)
            after_gap = False
    return rows


def _starts_block(sheet: Sheet, row: int, header: Header, key: int, numeric: list[int], after_gap: bool) -> bool:
    span = range(min(header.titles), max(header.titles) + 1)
    if all(sheet.at(row, column) == sheet.at(header.row, column) for column in span) and len(span) > 1:
        return True
    if "Sheet" in header.matches:  # Each row of Scenarios names a sheet and a column, and so looks like a header.
        return False
    if any(is_value(sheet.at(row, column)) for column in numeric):
        # Under an empty corner, numbers that run on past the table are the names across a matrix.
        runs_on = sheet.at(row, span.stop) != "" and sheet.at(header.row, span.stop) == ""
        return after_gap and sheet.at(row, key) == "" and sheet.at(row + 1, key) != "" and runs_on
    is_title = after_gap and margin_meaning(sheet.at(row, key)) in AMOUNTS and sheet.at(row + 1, key) != ""
    if is_title and numeric and all(sheet.at(row + 1, column) == "" for column in numeric):
        return True
    texts = [cell for column in range(span.start, span.stop + after_gap) if is_text(cell := sheet.at(row, column))]
    are_headers = any(len({spec.vocabulary.find(text) for text in texts} - {None}) > 1 for spec in SHEETS.values())
    if are_headers and (after_gap or numeric):
        return True
    # The header of a matrix: names where the numbers were, and a name with numbers just below.
    names_for_numbers = any(is_text(sheet.at(row, column)) for column in numeric)
    wide = (
        len(texts) > 2
        or sheet.at(row, key) == ""
        or any(spec.vocabulary.find(sheet.at(row, key)) for spec in SHEETS.values())
    )
    return after_gap and names_for_numbers and wide and any(sheet.at(row + 1, column) != "" for column in span)


def _is_total(
    sheet: Sheet, row: int, key: int, numeric: list[int], data: list[int], since_total: int, last: int
) -> bool:
    """A firm may be called Total, so the word alone is enough only where no data follows."""
    name = sheet.at(row, key)
    if name == "" and any(map(mentions_total, sheet.rows[row])):
        return True
    if name != "" and not mentions_total(name):
        return False
    is_sure = is_plain_total(name) and not may_be_a_name(name)
    if is_sure and data and (row == last or sheet.at(row + 1, key) == "" or not numeric):
        return True
    if not data:
        below = [each for each in range(row + 1, last + 1) if sheet.at(each, key) != ""]
        return is_plain_total(name) and len(below) > 1 and adds_up(sheet, row, numeric, below)
    # One equal number is no evidence, unless the name ends in the word, as in "North total".
    is_subtotal = isinstance(name, str) and " " in name.strip() and mentions_total(name.split()[-1])
    return any(
        (len(parts) > 1 or is_subtotal) and adds_up(sheet, row, numeric, parts) for parts in (data, data[since_total:])
    )


def adds_up(sheet: Sheet, row: int, columns: list[int], parts: list[int]) -> bool:
    """Whether the row holds, in any of these columns, the sum of the `parts`."""
    for column in columns[:4]:
        total = number_in(sheet.at(row, column))
        if total and math.isclose(total, _sum(sheet, column, parts), rel_tol=_ROUNDING_OF_A_TOTAL):
            return True
    return False


def _sum(sheet: Sheet, column: int, rows: list[int]) -> float:
    return sum(number_in(sheet.rows[row][column]) or 0.0 for row in rows)


def _is_note(
    sheet: Sheet, row: int, column: int, key: int, others: list[int], data: list[int], after_gap: bool
) -> bool:
    """A lone text: a sentence, or set apart below rows that all have more."""
    text: Any = sheet.at(row, column)
    if not isinstance(text, str) or not is_text(text):
        return False
    if _SENTENCE.match(text.strip()) and (after_gap or others):
        return True
    always_filled = any(all(sheet.at(each, other) != "" for each in data[-50:]) for other in others)
    return after_gap and (column != key or always_filled)
