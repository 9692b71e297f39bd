"""Takes the references out of a formula. What remains is alike in every cell that the formula was filled into."""

import re
from functools import lru_cache
from typing import NamedTuple

from lanebook.cells.grids import SHEET_ROWS, column_number

SHEET_COLUMNS = 16_384
SLOT = "§"
"""With a number after it, it stands where a reference was."""

_CELL = r"\$?[A-Za-z]{1,3}\$?\d{1,7}"
_RANGE = rf"{_CELL}(?::{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?\d{{1,7}}:\$?\d{{1,7}}"
_SHEET = rf"'(?:[^']|'')+'|(?:\[[^\]]+\])?(?:(?!{_CELL}:)[\w.]+:)?[\w.]+"
_BRACKETS = r"\[(?:[^\[\]']|'.|\[(?:[^\[\]']|'.)*+\])*+\]"
_PART = re.compile(
    rf"""(?P<text>"(?:[^"]|"")*+")
    |(?P<lost>(?:(?<![\w.])(?:{_SHEET})!)?\#REF!(?:{_RANGE}|\#REF!)?)
    |(?<![\w.$\\])(?:(?P<sheet>{_SHEET})!|(?P<book>\[\d+\])!)?
     (?:(?P<range>{_RANGE})(?![\w.(!\[])(?P<spill>\#)?
       |(?P<table>[^\W\d][\w.]*+)?(?P<columns>{_BRACKETS})
       |(?P<name>(?:[^\W\d]|\\)[\w.\\?]*+)(?![(!]))""",
    re.VERBOSE,
)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)(\d+))?")


class Line(NamedTuple):
    """A row or a column."""

    number: int
    moves: bool

    def moved(self, by: int) -> int:
        return self.number + by if self.moves else self.number


class RangeReference(NamedTuple):
    sheet: str | None
    top: Line
    left: Line
    bottom: Line
    right: Line


class NameReference(NamedTuple):
    sheet: str | None
    name: str


class TableReference(NamedTuple):
    """Such as `Arcs[Cost]`. Inside a table its name may be left out."""

    sheet: str | None
    table: str
    brackets: str


Reference = RangeReference | NameReference | TableReference


def split_references(text: str) -> tuple[str, list[Reference]]:
    """`SUM(B2:B9)*Rate` becomes `SUM(§0)*§1`, and the two references."""
    references: list[Reference] = []

    def to_slot(part: re.Match[str]) -> str:
        if part["lost"]:
            return "#REF!"
        if part["text"]:
            return part[0]
        if part[0].upper() in ("TRUE", "FALSE"):
            return part[0].upper()
        references.append(_reference(part))
        slot = f"{SLOT}{len(references) - 1}"
        return f"ANCHORARRAY({slot})" if part["spill"] else slot

    return _PART.sub(to_slot, text), references


def _reference(part: re.Match[str]) -> Reference:
    sheet = part["sheet"] or part["book"]
    if sheet and sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    if part["columns"]:
        return TableReference(sheet, part["table"] or "", part["columns"])
    if part["name"]:
        return NameReference(sheet, part["name"])
    first, _, last = part["range"].partition(":")
    top, left = _corner(first)
    bottom, right = _corner(last or first)
    if right and right.number >= SHEET_COLUMNS:
        return NameReference(sheet, part["range"])
    return RangeReference(
        sheet,
        top or Line(0, False),
        left or Line(0, False),
        bottom or Line(SHEET_ROWS - 1, False),
        right or Line(SHEET_COLUMNS - 1, False),
    )


@lru_cache(maxsize=4096)
def _corner(text: str) -> tuple[Line | None, Line | None]:
    """A whole column has no row, and a whole row no column."""
    found = _CORNER.fullmatch(text)
    assert found is not None
    column_mark, letters, row_mark, digits = found.groups()
    row = Line(max(int(digits) - 1, 0), not row_mark) if digits else None
    column = Line(column_number(letters), not column_mark) if letters else None
    return row, column
