"""Searches a sheet for blocks."""

import re
from typing import Any

from lanebook.cells.grids import Area, Sheet
from lanebook.cells.names import name_key, name_text
from lanebook.layout.blocks import Block, Edge
from lanebook.layout.strays import is_parameter
from lanebook.layout.words import AMOUNTS, TOTAL, is_relation, is_text, is_value, margin_meaning, number_in

_WIDEST_GAP = 3
_DEEPEST_HEADER = 20_000
_CODE = re.compile(r"0\d+|M|X")
"""Names that could pass for values."""


class BlockFinder:
    """`known` holds the keys of places listed elsewhere. Those are names even if they look like numbers or headings."""

    def __init__(self, sheet: Sheet, known: set[str]) -> None:
        self.sheet = sheet
        self.known = known
        self.blocks: list[Block] = []

    def find(self) -> list[Block]:
        sheet = self.sheet
        areas: list[Area] = []
        tried = 0
        next_row = 0
        for row, cells in enumerate(sheet.rows):
            if row < next_row:
                continue
            areas = [area for area in areas if area.bottom >= row]
            next_row = 1 + max(
                (area.bottom for area in areas if area.left == 0 and area.right == sheet.width - 1), default=-1
            )
            if next_row or cells.count("") == len(cells):
                continue
            if (tried := tried + 1) > _DEEPEST_HEADER:
                break
            for column in range(1, sheet.width):
                if not any(area.holds(row, column) or area.holds(row, column - 1) for area in areas) and (
                    block := self._block_at(row, column)
                ):
                    self.blocks.append(block)
                    areas.append(block.area)
        return self.blocks

    def _is_known(self, cell: Any) -> bool:
        return bool(self.known) and name_key(cell) in self.known

    def _is_name(self, cell: Any) -> bool:
        return is_text(cell) or self._is_known(cell) or (isinstance(cell, str) and bool(_CODE.fullmatch(cell.strip())))

    def _block_at(self, top: int, start: int) -> Block | None:
        """The block whose first column of numbers is headed by this cell, or by the one to its left."""
        at = self.sheet.at
        if not self._can_head(top, start):
            return None
        first = next(
            (row for row in (top + 1, top + 2, top + 3) if at(row, start) != "" or at(row, start - 1) != ""), None
        )
        if first is None:
            return None
        left = start - 1 if at(first, start - 1) != "" or at(top, start - 1) != "" else start - 2
        if not self._can_begin(top, first, left, start):
            return None
        across = self._across(top, first, left, start)
        side = self._side(first, left, across) if across.last >= 0 else Edge()
        rows = [*side.places, *side.margins][:200]
        columns = [*across.places, *across.margins]
        if not any(is_value(at(row, column)) for row in rows for column in columns):
            return None
        return Block(self.sheet, top, left, side, across, self._title(top, left, across))

    def _can_head(self, top: int, start: int) -> bool:
        """A number heads a column only in 1, 2, 3, or in a row that ends in Supply or Demand."""
        heading = self.sheet.at(top, start)
        corner = self.sheet.at(top, start - 1)
        if heading == "":
            return margin_meaning(corner) in AMOUNTS or (is_text(corner) and self._leans(top, start))
        if self._is_name(heading) or self._counts_up(top, start):
            return True
        if not _is_whole(heading) or is_value(corner):
            return False
        return self._ends_in_margin(top, start) or is_text(self.sheet.at(top, start + 1))

    def _leans(self, top: int, start: int) -> bool:
        """Whether the names of an earlier matrix come again under this title, with no header of their own."""
        name = self.sheet.at(top + 1, start - 1)
        above = (block for block in self.blocks if block.left == start - 1 and start in block.across.places)
        return is_text(name) and any(name in block.side.places.values() for block in above)

    def _ends_in_margin(self, row: int, start: int) -> bool:
        return (
            margin_meaning(next((cell for cell in self.sheet.rows[row][start:] if not _is_whole(cell)), "")) in AMOUNTS
        )

    def _can_begin(self, top: int, first: int, left: int, start: int) -> bool:
        """Whether row `first` is a name and its numbers, rather than more of the header."""
        at = self.sheet.at
        known = self._is_known
        heading = at(top, start)
        label = at(first, left) if at(first, left) != "" else self._amount_above(top, left)
        cell = at(first, start)
        if is_relation(cell) or not (self._is_name(label) or (_is_whole(label) and not is_value(at(first, left - 1)))):
            return False
        if is_text(cell):
            # Text where the first number belongs is a typo only if it stands among numbers, beside a name.
            right = is_value(at(first, start + 1))
            below = is_value(at(first + 1, start))
            if known(heading) and known(label):
                return not known(cell) and (right or below)
            return right and below and is_text(label) and is_text(at(top, start + 1)) and is_text(at(first + 1, left))
        if cell == "" and is_text(label) and not self._is_name(at(first + 1, left)) and is_value(at(first + 1, left)):
            return False
        numbered_header = self._counts_up(first, start) or (
            known(cell) and known(at(first, start + 1)) and not known(heading)
        )
        numbered_header |= _is_whole(label) and self._ends_in_margin(first, left)
        return not (numbered_header and at(top, start + 1) == "")

    def _amount_above(self, top: int, left: int) -> str:
        """A title such as Supply, which speaks for a row of numbers that has no name of its own."""
        titles = (self.sheet.at(top - 1, left), self.sheet.at(top - 1, left + 1))
        return next((title for title in titles if margin_meaning(title) in AMOUNTS), "")

    def _counts_up(self, row: int, column: int) -> bool:
        return [number_in(self.sheet.at(row, column + step)) for step in (0, 1)] == [1, 2]

    def _across(self, top: int, first: int, left: int, start: int) -> Edge:
        at = self.sheet.at
        edge = Edge()
        relation = ""
        gap = 0
        # A second matrix often leans on the header of the one above it.
        above = next((block.across.places for block in reversed(self.blocks) if block.left == left), {})
        stop = min(
            (area.right + 1 for area in self.sheet.tables.values() if area.holds(top, start)), default=self.sheet.width
        )
        for column in range(start, stop):
            label = at(top, column)
            below = at(first, column)
            if is_relation(below):
                relation = below
                continue
            if (
                is_text(below)
                and (gap or not (self._is_known(label) or is_value(at(first + 1, column))))
                and (gap or all(is_text(at(first + down, column)) for down in (0, 1)) or at(first + 1, column) == "")
            ):
                if gap or is_value(at(first, column + 1)):
                    break
                continue
            if (
                column in above
                and is_value(below)
                and (
                    label == ""
                    or (at(top, column + 1) == "" and column + 1 in above and is_value(at(first, column + 1)))
                )
            ):
                label = above[column]
            elif label == "" and is_value(below):
                label = at(top, left) if column == start else at(top - 1, column)
            if label == "" and not (relation and is_value(below)):
                if gap and below != "":
                    break
                if is_value(below) and not gap:
                    edge.places[column] = ""
                elif (gap := gap + 1) > _WIDEST_GAP:
                    break
                continue
            after_spacer = gap == 1 and type(below) in (float, int) and not edge.margins and is_text(label)
            if gap and not (margin_meaning(label) or relation or self._is_known(label) or after_spacer):
                break
            if margin_meaning(label) and margin_meaning(both := f"{at(top - 1, column)} {label}") in (
                "Fixed cost",
                "Shortage cost",
                TOTAL,
            ):
                label = both.strip()
            edge.add(column, label, relation, self._is_known)
            relation = ""
            gap = 0
        _drop_unnamed_end(edge)
        return edge

    def _side(self, first: int, left: int, across: Edge) -> Edge:
        sheet = self.sheet
        edge = Edge()
        relation = ""
        gap = 0
        body = [*across.places] or [*across.margins]
        everything = [*across.places, *across.margins]
        closed = False
        stop = min(
            (area.bottom + 1 for area in sheet.tables.values() if area.holds(first, left)), default=len(sheet.rows)
        )
        for row in range(first, min(stop + 1, len(sheet.rows))):
            label = sheet.rows[row][left]
            if (
                not (gap or closed or relation)
                and row < stop
                and type(sheet.rows[row][body[0]]) is float
                and self._is_known(label)
            ):
                edge.places[row] = label
                continue
            label = sheet.at(row, left)
            cells = [sheet.at(row, column) for column in body]
            if label == "":
                beside = (sheet.at(row, column) for column in (left - 1, *range(left + 1, body[0])))
                label = next(filter(margin_meaning, beside), "")
            if label == "" and row == first:
                label = self._amount_above(first - 1, left)
            if all(isinstance(cell, str) and len(cell) > 2 and not cell.strip("-=_ ") for cell in cells):
                continue
            if any(map(is_relation, cells)):
                relation = next(filter(is_relation, cells))
                continue
            if gap and label == "" and any(map(self._is_name, cells)):
                break
            values = sum(is_value(sheet.at(row, column)) for column in everything)
            if gap and not values and margin_meaning(label) in AMOUNTS and self._is_name(sheet.at(row + 1, left)):
                break
            if (not values and any(map(is_text, cells)) and not (self._is_known(label) and not gap)) or (
                gap and len(cells) > 1 and cells == [*across.places.values()]
            ):
                break
            if (
                not values
                and not self._is_known(label)
                and (gap or closed or label == "" or not any(is_value(sheet.at(row + 1, c)) for c in everything))
            ):
                if (gap := gap + 1) > _WIDEST_GAP and not self.known:
                    break
                continue
            is_margin = bool(relation) or (not self._is_known(label) and bool(margin_meaning(label)))
            repeats = gap and label != "" and name_key(label) in map(name_key, edge.places.values())
            sparse = gap and 2 * values < len(body)
            if not is_margin and (repeats or row >= stop or ((closed or sparse) and not self._is_known(label))):
                break
            edge.add(row, label, relation, self._is_known)
            closed |= is_margin and bool(edge.places)
            relation = ""
            gap = 0
        _drop_unnamed_end(edge)
        return edge

    def _title(self, top: int, left: int, across: Edge) -> str:
        """The text in the corner and just above it, outside earlier blocks."""
        at = self.sheet.at
        labels = {*map(name_text, across.places.values()), *(heading for _, heading in across.margins.values())}
        columns = range(max(0, left - 1), across.last + 1)
        texts = [at(top, column) for column in columns if name_text(at(top, column)) not in labels]
        for row in range(top - 1, max(top - 4, -1), -1):
            if any(block.area.holds(row, left) for block in self.blocks):
                break
            cells = (at(row, column) for column in columns if not is_parameter(self.sheet, row, column))
            found = [cell for cell in cells if is_text(cell) and name_text(cell) not in labels]
            texts += found
            if not found and row < top - 1 and any(map(is_text, texts[1:])):
                break
        return " ".join(name_text(text) for text in texts if is_text(text))


def _is_whole(cell: Any) -> bool:
    """Zero does not count: nobody numbers a place so, and it is the commonest of costs."""
    if isinstance(cell, str):
        return cell.strip().isdecimal()
    number = number_in(cell)
    return number is not None and number != 0 and number % 1 == 0


def _drop_unnamed_end(edge: Edge) -> None:
    """Numbers without a name after the last place are sums. Among the places they are a fault."""
    while edge.places and edge.places[last := max(edge.places)] == "":
        del edge.places[last]
        edge.margins[last] = TOTAL, ""
