"""Finds the header rows of a kind of table on a sheet."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from lanebook.cells.grids import Sheet
from lanebook.cells.names import name_key, name_text
from lanebook.cells.period_text import typed_period
from lanebook.layout.arc_names import names_both_ends
from lanebook.layout.words import hinted_column, is_text, is_value, words_of
from lanebook.schema.columns import ROW_UNITS, SWITCHES
from lanebook.schema.fields import SheetSpec, spelling
from lanebook.schema.sheets import SHEETS

_UNIT_ONLY = re.compile(
    r"-|\(.*\)|\[.*\]|(?:in |per )?(?:[$€£]|eur|usd|t|tons?|tonnes?|kg|units?|mwh|km|deg\w*|days?|weeks?|°)(?:/\w+)?",
    re.IGNORECASE,
)
_NEEDED = {"Sources": ("Capacity",), "Users": ("Demand",), "Demands": ("Demand", "Period"), "Arcs": ("Cost",)}
HEADER_DEPTH = 300
"""How far down a sheet any row may be a header."""
_ROWS_SAMPLED = 20
_HUB_WORDS = re.compile(r"(?:warehouse|depot|dc|hub|terminal|distribution cent(?:re|er))(?: id| name| code)?")
_BOTH_ENDS = tuple(map(spelling, ["From-To", "Origin-Destination", "OD pair", "Edge", "Path"]))
_LAID_WIDE = ("Demands", "Timetable")


@dataclass
class Header:
    """`top` and `row` differ for a header of two rows. `titles` has each column's heading as the planner sees it."""

    top: int
    row: int
    titles: dict[int, Any] = field(default_factory=dict)
    matches: dict[str, list[int]] = field(default_factory=dict)
    """For each column of the schema, the sheet's columns that could be it, best first."""
    periods: list[int] = field(default_factory=list)
    """The columns headed by a period, in a table laid wide."""
    guessed_key: bool = False
    hinted: list[str] = field(default_factory=list)
    """The columns that were found by a word in the header, not by a known spelling."""

    @property
    def matched(self) -> set[int]:
        """The sheet's columns that could be a column of the schema."""
        return {column for candidates in self.matches.values() for column in candidates}

    @property
    def strength(self) -> float:
        """A column of units or switches could belong to any table, so it is no evidence for this one."""
        telling = self.matches.keys() - {column.name for column in (*ROW_UNITS, *SWITCHES)}
        return len(telling) + bool(self.periods) - self.guessed_key - len(self.hinted) / 2


def find_headers(sheet: Sheet, spec: SheetSpec, rows: Iterable[int], *, named: bool) -> Iterator[Header]:
    """In these rows. On a sheet `named` for the table, gaps are bridged and the name column may be guessed."""
    known = spec.vocabulary.find
    skip_to = 0
    for row in rows:
        if row < skip_to or is_body_row(sheet, row):
            continue
        if not any(
            type(cell) is str and cell and (known(cell) or known(f"{sheet.at(row - 1, column)} {cell}"))
            for column, cell in enumerate(sheet.rows[row])
        ):
            continue
        spans = _spans(sheet, row)
        for columns in _bridged(sheet, spec, row, spans) if named else spans:
            options = [
                _header(sheet, spec, top, bottom, columns, named) for top, bottom in _row_pairs(sheet, row, columns)
            ]
            header = max(options, key=lambda option: option.strength)
            if all(name in header.matches or (name == "Period" and header.periods) for name in spec.required):
                skip_to = header.row + 1
                yield header


def is_body_row(sheet: Sheet, row: int) -> bool:
    """It has numbers just where both its neighbours do. Telling so is far quicker than looking its words up."""
    shapes = [list(map(type, cells)) for cells in sheet.rows[max(row - 1, 0) : row + 2]]
    return len(shapes) == 3 and float in shapes[1] and shapes[0] == shapes[1] == shapes[2]


def _spans(sheet: Sheet, row: int) -> list[range]:
    """Runs of columns, cut where three rows are blank together and at the edges of Excel tables."""
    edges = {side for area in sheet.tables.values() if area.top == row for side in (area.left, area.right + 1)}
    spans = []
    start = None
    for column in range(sheet.width + 1):
        filled = any(sheet.at(row + down, column) != "" for down in range(3))
        if start is not None and (not filled or column in edges):
            spans.append(range(start, column))
            start = None
        if filled and start is None:
            start = column
    return spans


def _bridged(sheet: Sheet, spec: SheetSpec, row: int, spans: list[range]) -> list[range]:
    """Join a run to the one before it, if it has known columns but no names of its own."""
    joined: list[range] = []
    for span in spans:
        found = {spec.vocabulary.find(sheet.at(row, column)) for column in span} - {None}
        in_table = any(area.holds(row, span.start) for area in sheet.tables.values())
        if joined and found and spec.required[0] not in found and not in_table and not _is_a_table(sheet, row, span):
            joined[-1] = range(joined[-1].start, span.stop)
        elif found or not joined:
            joined.append(span)
    return joined


def _is_a_table(sheet: Sheet, row: int, columns: range) -> bool:
    """Whether these headers name the rows of some table, and say something about them."""
    for spec in SHEETS.values():
        found = {spec.vocabulary.find(sheet.at(row, column)) for column in columns} - {None}
        if len(found) > 1 and found.issuperset(spec.required):
            return True
    return False


def _row_pairs(sheet: Sheet, row: int, columns: range) -> list[tuple[int, int]]:
    """The header may be this row alone, or go on above or below it. The first of equals wins."""
    below = [cell for column in columns if (cell := sheet.at(row + 1, column)) != ""]
    pairs = [(row, row)]
    if (
        below
        and all(isinstance(cell, str) and _UNIT_ONLY.fullmatch(cell.strip()) for cell in below)
        and sheet.at(row + 1, columns[0]) == ""
    ):
        pairs = [(row, row + 1)]
    elif below and (not any(map(is_value, below)) or sheet.at(row + 1, columns[0]) == ""):
        pairs.append((row, row + 1))
    if row > 0:
        pairs.append((row - 1, row))
    return pairs


def _header(sheet: Sheet, spec: SheetSpec, top: int, row: int, columns: range, named: bool) -> Header:
    header = Header(top, row)
    ranks: dict[int, int] = {}
    for column in columns:
        lower = sheet.at(row, column)
        upper = sheet.at(top, column) if top != row else ""
        readings = [cell for cell in (lower, upper) if cell != ""]
        if not readings:
            continue
        if len(readings) == 2:
            readings.insert(0, f"{upper} {lower}")
        # The upper row alone names a column only above a unit: over anything else it is a title or a group.
        if len(readings) > 1 and not _UNIT_ONLY.fullmatch(name_text(lower)):
            readings.pop()
        header.titles[column] = lower if lower != "" else upper
        if found := next(filter(None, map(spec.vocabulary.ranked, readings)), None):
            header.matches.setdefault(found[0], []).append(column)
            header.titles[column] = next(filter(spec.vocabulary.ranked, readings))
            ranks[column] = found[1]
        elif spec.name in _LAID_WIDE and typed_period(header.titles[column]):
            header.periods.append(column)
    for candidates in header.matches.values():
        candidates.sort(key=ranks.__getitem__)
    if (
        header.periods
        and len(header.matches.get("Period", ())) == 1
        and not _has_data(sheet, row, header.matches["Period"][0])
    ):
        del header.matches["Period"]
    if "Period" in header.matches:
        header.periods = []
    if named or spec.name == "Arcs":
        _take_hints(sheet, spec, header)
    if spec.name == "Arcs" and header.matches and not header.matches.keys() & {"From", "To"}:
        _find_both_ends(sheet, header)
    if spec.name == "Arcs" and "Cost" in header.matches:
        _find_hub_end(header)
    if named and len(spec.required) == 1 and spec.required[0] not in (*header.matches, "Period") and not spec.sign:
        _guess_key(sheet, spec, header, columns)
    return header


def _take_hints(sheet: Sheet, spec: SheetSpec, header: Header) -> None:
    """A column that the table needs may have a header such as "Cost per case", if only one header is like that."""
    taken = header.matched | set(header.periods)
    free = {column: title for column, title in header.titles.items() if column not in taken}
    for name in (name for name in _NEEDED.get(spec.name, ()) if name not in header.matches and not header.periods):
        filled = [column for column in free if name == "Period" or is_value(sheet.at(header.row + 1, column))]
        found = [column for column in filled if hinted_column(free[column]) == name]
        if name == "Cost" and not filled and header.matches.keys().isdisjoint({"Fixed cost", "Vehicle cost"}):
            # It stays the Distance too. If there turns out to be a Rate per km, it is only that.
            found = header.matches.get("Distance", [])
        if len(found) == 1:
            header.matches[name] = found
            header.hinted.append(name)


def _find_both_ends(sheet: Sheet, header: Header) -> None:
    """In one column, headed Arc, Route or From-To."""
    headed = [column for column, title in header.titles.items() if spelling(name_text(title)) in _BOTH_ENDS]
    for column in header.matches.get("Arc", []) + headed:
        cells = [sheet.at(header.row + down, column) for down in range(1, _ROWS_SAMPLED)]
        if names_both_ends(cells) and header.matches.keys() - {"Arc"}:
            others = [each for each in header.matches.pop("Arc", []) if each != column]
            header.matches |= {"From": [column], "To": [column]} | ({"Arc": others} if others else {})
            return


def _find_hub_end(header: Header) -> None:
    """A column headed Warehouse or DC is whichever end is left. So is the A of `De, A`."""
    matched = header.matched
    free = {column: name_text(title) for column, title in header.titles.items() if column not in matched}
    missing = [end for end in ("From", "To") if end not in header.matches]
    hubs = [column for column, title in free.items() if _HUB_WORDS.fullmatch(" ".join(words_of(title)))]
    if missing == ["To"] and name_key(header.titles[start := header.matches["From"][0]]) in ("de", "desde"):
        hubs += [column for column, title in free.items() if column == start + 1 and name_key(title) in ("a", "à")]
    if len(missing) == len(hubs) == 1:
        header.matches[missing[0]] = hubs


def _has_data(sheet: Sheet, row: int, column: int) -> bool:
    return any(sheet.at(row + down, column) != "" for down in range(1, _ROWS_SAMPLED))


def _guess_key(sheet: Sheet, spec: SheetSpec, header: Header, columns: range) -> None:
    """The first column holds the names, if it has text and stands before known columns of numbers."""
    taken = header.matched
    first = columns[0]
    if (
        taken
        and first < min(taken)
        and is_text(sheet.at(header.row + 1, first))
        and any(is_value(sheet.at(header.row + 1, column)) for column in taken)
    ):
        header.matches[spec.required[0]] = [first]
        header.guessed_key = True
        header.titles.setdefault(first, "")
