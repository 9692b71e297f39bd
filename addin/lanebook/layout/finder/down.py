"""Follows the names at a block's side downwards."""

from typing import Any

from lanebook.cells.names import name_key
from lanebook.layout.blocks import Edge
from lanebook.layout.finder.scanned import WIDEST_GAP, Scanned
from lanebook.layout.finder.starts import BlockStart
from lanebook.layout.words import AMOUNTS, is_relation, is_text, is_value, margin_meaning


class WalkDown:
    def __init__(self, scanned: Scanned, start: BlockStart, across: Edge) -> None:
        self._scanned = scanned
        self._at = scanned.at
        self._is_known = scanned.is_known
        self._start = start
        self._headings = list(across.places.values())
        self._body = [*across.places] or [*across.margins]
        self._columns = [*across.places, *across.margins]
        sheet = scanned.sheet
        table_ends = (area.bottom + 1 for area in sheet.tables.values() if area.holds(start.row, start.left))
        self._stop = min(table_ends, default=len(sheet.rows))
        """The row after an Excel table. A margin may still stand there."""
        self._edge = Edge()
        self._relation = ""
        """A sign such as >=, if the walk has just passed a row of them."""
        self._gap = 0
        """The empty rows just passed."""
        self._is_closed = False
        """Whether a margin has followed the places."""

    def edge(self) -> Edge:
        rows = self._scanned.sheet.rows
        for row in range(self._start.row, min(self._stop + 1, len(rows))):
            # Most rows are a known place and a number, straight after another such row.
            label = rows[row][self._start.left]
            runs_on = not (self._gap or self._is_closed or self._relation) and row < self._stop
            if runs_on and type(rows[row][self._body[0]]) is float and self._is_known(label):
                self._edge.places[row] = label
            elif not self._goes_on(row):
                break
        self._edge.drop_unnamed_end()
        return self._edge

    def _goes_on(self, row: int) -> bool:
        """Takes in the row, or passes over it. False if the block has ended before it."""
        label = self._label(row)
        cells = [self._at(row, column) for column in self._body]
        if all(map(_is_ruled_line, cells)):
            return True
        if relation := next(filter(is_relation, cells), ""):
            self._relation = relation
            return True
        values = sum(is_value(self._at(row, column)) for column in self._columns)
        if self._starts_another_block(row, label, cells, values):
            return False
        if not values and self._is_gap(row, label):
            self._gap += 1
            # Where the places are known, one may come after any gap.
            return self._gap <= WIDEST_GAP or bool(self._scanned.known)
        is_margin = bool(self._relation) or (not self._is_known(label) and bool(margin_meaning(label)))
        if not is_margin and not self._can_be_a_place(row, label, values):
            return False
        self._edge.add(row, label, self._relation, self._is_known)
        self._is_closed |= is_margin and bool(self._edge.places)
        self._relation = ""
        self._gap = 0
        return True

    def _label(self, row: int) -> Any:
        """That of a margin may stand a little to either side of the names, or above the block."""
        left = self._start.left
        label = self._at(row, left)
        if label == "":
            beside = (self._at(row, column) for column in (left - 1, *range(left + 1, self._body[0])))
            label = next(filter(margin_meaning, beside), "")
        if label == "" and row == self._start.row:
            label = self._scanned.amount_above(row - 1, left)
        return label

    def _starts_another_block(self, row: int, label: Any, cells: list[Any], values: int) -> bool:
        is_header = not values and any(map(is_text, cells))
        if not self._gap:
            return is_header and not self._is_known(label)
        is_name = self._scanned.is_name
        has_empty_corner = label == "" and any(map(is_name, cells))
        is_title = not values and margin_meaning(label) in AMOUNTS and is_name(self._at(row + 1, self._start.left))
        repeats_the_header = len(cells) > 1 and cells == self._headings
        return is_header or has_empty_corner or is_title or repeats_the_header

    def _is_gap(self, row: int, label: Any) -> bool:
        """Of a row with no values. It is a place with no arcs if it is known, or stands amid the others."""
        if self._is_known(label):
            return False
        follows_places = not (self._gap or self._is_closed)
        return not (follows_places and label != "" and self._scanned.has_values([row + 1], self._columns))

    def _can_be_a_place(self, row: int, label: Any, values: int) -> bool:
        if row >= self._stop:
            return False
        if self._gap and label != "" and name_key(label) in map(name_key, self._edge.places.values()):
            return False
        is_sparse = self._gap and 2 * values < len(self._body)
        return self._is_known(label) or not (self._is_closed or is_sparse)


def _is_ruled_line(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) > 2 and not cell.strip("-=_ ")
