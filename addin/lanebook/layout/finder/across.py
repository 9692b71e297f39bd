"""Follows a block's header to the right."""

from typing import Any

from lanebook.layout.blocks import Edge
from lanebook.layout.finder.scanned import WIDEST_GAP, Scanned
from lanebook.layout.finder.starts import BlockStart
from lanebook.layout.words import TOTAL, is_relation, is_text, is_value, margin_meaning

_NAMED_IN_TWO_ROWS = ("Fixed cost", "Shortage cost", TOTAL)


class WalkAcross:
    def __init__(self, scanned: Scanned, start: BlockStart) -> None:
        self._scanned = scanned
        self._at = scanned.at
        self._start = start
        self._edge = Edge()
        self._relation = ""
        """A sign such as <=, if the walk has just passed a column of them."""
        self._gap = 0
        """The empty columns just passed."""
        earlier = (block.across.places for block in reversed(scanned.blocks) if block.left == start.left)
        self._above = next(earlier, {})
        """A second matrix often leans on the header of the one above it."""

    def edge(self) -> Edge:
        sheet = self._scanned.sheet
        start = self._start
        table_ends = (area.right + 1 for area in sheet.tables.values() if area.holds(start.top, start.column))
        for column in range(start.column, min(table_ends, default=sheet.width)):
            if not self._goes_on(column):
                break
        self._edge.drop_unnamed_end()
        return self._edge

    def _goes_on(self, column: int) -> bool:
        """Takes in the column, or passes over it. False if the block has ended before it."""
        below = self._at(self._start.row, column)
        if is_relation(below):
            self._relation = below
            return True
        if self._holds_text(column):
            names_another_block = self._gap or is_value(self._at(self._start.row, column + 1))
            return not names_another_block
        label = self._label(column)
        if label == "" and not (self._relation and is_value(below)):
            return self._goes_on_unnamed(column, below)
        if self._gap and not self._belongs_after_gap(label, below):
            return False
        self._edge.add(column, self._with_upper_row(label, column), self._relation, self._scanned.is_known)
        self._relation = ""
        self._gap = 0
        return True

    def _holds_text(self, column: int) -> bool:
        """And not just numbers with a typo in the first."""
        if not is_text(self._at(self._start.row, column)):
            return False
        if self._gap:
            return True
        second = self._at(self._start.row + 1, column)
        is_place = self._scanned.is_known(self._at(self._start.top, column))
        return not is_place and (second == "" or is_text(second))

    def _label(self, column: int) -> Any:
        """A column of numbers with no heading of its own takes one from above, or from the corner."""
        top, left, row, first_column = self._start
        label = self._at(top, column)
        if not is_value(self._at(row, column)):
            return label
        if column in self._above and (label == "" or self._leans_on_above(column + 1)):
            return self._above[column]
        if label != "":
            return label
        return self._at(top, left) if column == first_column else self._at(top - 1, column)

    def _leans_on_above(self, column: int) -> bool:
        is_unheaded = self._at(self._start.top, column) == ""
        return is_unheaded and column in self._above and is_value(self._at(self._start.row, column))

    def _goes_on_unnamed(self, column: int, below: Any) -> bool:
        if self._gap and below != "":
            return False
        if is_value(below):
            self._edge.places[column] = ""
            return True
        self._gap += 1
        return self._gap <= WIDEST_GAP

    def _belongs_after_gap(self, label: Any, below: Any) -> bool:
        if margin_meaning(label) or self._relation or self._scanned.is_known(label):
            return True
        follows_a_spacer = self._gap == 1 and not self._edge.margins
        return follows_a_spacer and type(below) in (float, int) and is_text(label)

    def _with_upper_row(self, label: Any, column: int) -> Any:
        """`Fixed` may stand above `Cost`."""
        if not margin_meaning(label):
            return label
        both = f"{self._at(self._start.top - 1, column)} {label}"
        return both.strip() if margin_meaning(both) in _NAMED_IN_TWO_ROWS else label
