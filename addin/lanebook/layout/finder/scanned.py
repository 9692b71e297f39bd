"""A sheet while it is being searched."""

import re
from collections.abc import Iterable
from typing import Any

from lanebook.cells.grids import Sheet
from lanebook.cells.names import name_key
from lanebook.layout.blocks import Block
from lanebook.layout.words import AMOUNTS, is_text, is_value, margin_meaning

WIDEST_GAP = 3
"""So many empty rows or columns may lie within a block."""

_CODE = re.compile(r"0\d+|M|X")
"""Names that could pass for values."""


class Scanned:
    """`known` holds the keys of places listed elsewhere. Those are names even if they look like numbers or headings."""

    def __init__(self, sheet: Sheet, known: set[str]) -> None:
        self.sheet = sheet
        self.at = sheet.at
        self.known = known
        self.blocks: list[Block] = []
        """Those found so far."""

    def is_known(self, cell: Any) -> bool:
        return bool(self.known) and name_key(cell) in self.known

    def is_name(self, cell: Any) -> bool:
        is_code = isinstance(cell, str) and bool(_CODE.fullmatch(cell.strip()))
        return is_code or is_text(cell) or self.is_known(cell)

    def has_values(self, rows: Iterable[int], columns: list[int]) -> bool:
        return any(is_value(self.at(row, column)) for row in rows for column in columns)

    def amount_above(self, top: int, left: int) -> str:
        """A title such as Supply, which speaks for a row of numbers that has no name of its own."""
        titles = (self.at(top - 1, left), self.at(top - 1, left + 1))
        return next((title for title in titles if margin_meaning(title) in AMOUNTS), "")
