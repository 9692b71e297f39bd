"""Whether a block starts at a cell."""

from typing import Any, NamedTuple

from lanebook.layout.finder.scanned import Scanned
from lanebook.layout.words import AMOUNTS, is_relation, is_text, is_value, margin_meaning, number_in


class BlockStart(NamedTuple):
    """Where a block's header and names meet its numbers. Empty rows and one empty column may lie between.

    .         left     column
    top       corner   heading
    row       label    first number
    """

    top: int
    left: int
    row: int
    column: int


def start_at(scanned: Scanned, top: int, column: int) -> BlockStart | None:
    """Of the block whose first column of numbers is headed by this cell, or by the one to its left."""
    at = scanned.at
    if not _can_head(scanned, top, column):
        return None
    filled_rows = (row for row in (top + 1, top + 2, top + 3) if at(row, column) != "" or at(row, column - 1) != "")
    row = next(filled_rows, None)
    if row is None:
        return None
    has_spacer = at(row, column - 1) == "" and at(top, column - 1) == ""
    start = BlockStart(top, column - 2 if has_spacer else column - 1, row, column)
    return start if _can_begin(scanned, start) else None


def _can_head(scanned: Scanned, top: int, column: int) -> bool:
    """A number heads a column only in 1, 2, 3, or in a row that ends in Supply or Demand."""
    heading = scanned.at(top, column)
    corner = scanned.at(top, column - 1)
    if heading == "":
        return margin_meaning(corner) in AMOUNTS or (is_text(corner) and _leans(scanned, top, column))
    if scanned.is_name(heading) or _counts_up(scanned, top, column):
        return True
    if not _is_whole(heading) or is_value(corner):
        return False
    return _ends_in_margin(scanned, top, column) or is_text(scanned.at(top, column + 1))


def _leans(scanned: Scanned, top: int, column: int) -> bool:
    """Whether the names of an earlier matrix come again under this title, with no header of their own."""
    name = scanned.at(top + 1, column - 1)
    above = (block for block in scanned.blocks if block.left == column - 1 and column in block.across.places)
    return is_text(name) and any(name in block.side.places.values() for block in above)


def _can_begin(scanned: Scanned, start: BlockStart) -> bool:
    """Whether its first row is a name and its numbers, rather than more of the header."""
    at = scanned.at
    top, left, row, column = start
    label = at(row, left)
    if label == "":
        label = scanned.amount_above(top, left)
    cell = at(row, column)
    is_numbered = _is_whole(label) and not is_value(at(row, left - 1))
    if is_relation(cell) or not (scanned.is_name(label) or is_numbered):
        return False
    if is_text(cell):
        return _is_typo(scanned, start, label)
    under_label = at(row + 1, left)
    label_heads_numbers = is_text(label) and is_value(under_label) and not scanned.is_name(under_label)
    if cell == "" and label_heads_numbers:
        return False
    is_under_a_title = at(top, column + 1) == ""
    return not (is_under_a_title and _is_header_of_numbers(scanned, start, label))


def _is_typo(scanned: Scanned, start: BlockStart, label: Any) -> bool:
    """Text where the first number belongs is a typo only if it stands among numbers, beside a name."""
    at = scanned.at
    top, left, row, column = start
    has_number_right = is_value(at(row, column + 1))
    has_number_below = is_value(at(row + 1, column))
    if scanned.is_known(at(top, column)) and scanned.is_known(label):
        return not scanned.is_known(at(row, column)) and (has_number_right or has_number_below)
    has_names_around = all(map(is_text, (label, at(top, column + 1), at(row + 1, left))))
    return has_number_right and has_number_below and has_names_around


def _is_header_of_numbers(scanned: Scanned, start: BlockStart, label: Any) -> bool:
    """Whether the first row's numbers are the names of places."""
    at = scanned.at
    top, left, row, column = start
    are_places = scanned.is_known(at(row, column)) and scanned.is_known(at(row, column + 1))
    if _counts_up(scanned, row, column) or (are_places and not scanned.is_known(at(top, column))):
        return True
    return _is_whole(label) and _ends_in_margin(scanned, row, left)


def _counts_up(scanned: Scanned, row: int, column: int) -> bool:
    return [number_in(scanned.at(row, column + step)) for step in (0, 1)] == [1, 2]


def _ends_in_margin(scanned: Scanned, row: int, column: int) -> bool:
    after_numbers = next((cell for cell in scanned.sheet.rows[row][column:] if not _is_whole(cell)), "")
    return margin_meaning(after_numbers) in AMOUNTS


def _is_whole(cell: Any) -> bool:
    """Zero does not count: nobody numbers a place so, and it is the commonest of costs."""
    if isinstance(cell, str):
        return cell.strip().isdecimal()
    number = number_in(cell)
    return number is not None and number != 0 and number % 1 == 0
