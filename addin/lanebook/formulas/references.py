"""Takes the references out of a formula. What remains is alike in every cell that the formula was filled into."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from lanebook.cells.grids import SHEET_COLUMNS, SHEET_ROWS, Address, Area, column_number

SLOT = "§"
"""With a number after it, it stands where a reference was."""

# Names may hold any sign beyond ASCII, such as the vowel marks of Thai, which `\w` leaves out. So these
# list what a name cannot hold: ASCII's punctuation but for `_ \ .`, and at its start a digit or a point too.
_FIRST = r"[^\x00-@\[\]^`{-\xa7]"
_LETTER = r"[^\x00-\-/:-@\[\]^`{-\xa7]"
_CELL = r"\$?[A-Za-z]{1,3}\$?\d{1,7}"
_RANGE = rf"{_CELL}(?::{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?\d{{1,7}}:\$?\d{{1,7}}"
_SHEET = rf"'(?:[^']|'')+'|(?:\[[^\]]+\])?(?:(?!{_CELL}:){_LETTER}++:)?{_LETTER}++"
_BRACKETS = r"\[(?:[^\[\]']|'.|\[(?:[^\[\]']|'.)*+\])*+\]"
# Compiled only when it is first used.
_PART = rf"""(?x)
    (?P<text>"(?:[^"]|"")*+"|\#(?:N/A|DIV/0!|VALUE!|NAME\?|NUM!|NULL!))
    |(?P<lost>(?:(?<!{_LETTER})(?:{_SHEET})!)?\#REF!(?:{_RANGE}|\#REF!)?)
    |(?<!{_LETTER}|\$)(?:(?P<sheet>{_SHEET})!|(?P<book>\[\d+\])!)?
     (?:(?P<range>{_RANGE})(?!{_LETTER}|[(!\[])(?P<spill>\#)?
       |(?P<table>{_FIRST}{_LETTER}*+)?(?P<columns>{_BRACKETS})
       |(?P<name>{_FIRST}(?:{_LETTER}|\?)*+)(?![(!]))"""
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

    @property
    def moves(self) -> bool:
        return self.top.moves or self.left.moves or self.bottom.moves or self.right.moves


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

    return re.sub(_PART, to_slot, text), references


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


def shape_of(area: Area) -> tuple[int, int]:
    return area.bottom - area.top + 1, area.right - area.left + 1


def size_of(area: Area) -> int:
    rows, columns = shape_of(area)
    return rows * columns


def cells_of(area: Area) -> Iterator[Address]:
    """Row by row."""
    for row in range(area.top, area.bottom + 1):
        for column in range(area.left, area.right + 1):
            yield Address(area.sheet, row, column)
