"""Goes through a sheet's cells in reading order, and tries each as the start of a block."""

from lanebook.cells.grids import Area, Sheet
from lanebook.cells.names import name_text
from lanebook.layout.blocks import Block, Edge
from lanebook.layout.finder.across import WalkAcross
from lanebook.layout.finder.down import WalkDown
from lanebook.layout.finder.scanned import Scanned
from lanebook.layout.finder.starts import BlockStart, start_at
from lanebook.layout.strays import is_parameter
from lanebook.layout.words import is_text

_MOST_ROWS_TRIED = 20_000
_ROWS_SAMPLED = 200
_ROWS_OF_A_TITLE = 3


def find_blocks(sheet: Sheet, known: set[str]) -> list[Block]:
    """`known` holds the keys of the places that are listed elsewhere."""
    scanned = Scanned(sheet, known)
    taken: list[Area] = []
    tried = 0
    first_free_row = 0
    for row, cells in enumerate(sheet.rows):
        if row < first_free_row or cells.count("") == len(cells):
            continue
        tried += 1
        if tried > _MOST_ROWS_TRIED:
            break
        taken = [area for area in taken if area.bottom >= row]
        for column in range(1, sheet.width):
            is_free = not any(area.holds(row, column) or area.holds(row, column - 1) for area in taken)
            if is_free and (block := _block_at(scanned, row, column)):
                scanned.blocks.append(block)
                taken.append(block.area)
        full_width = [area for area in taken if area.left == 0 and area.right == sheet.width - 1]
        first_free_row = max((area.bottom + 1 for area in full_width), default=0)
    return scanned.blocks


def _block_at(scanned: Scanned, top: int, column: int) -> Block | None:
    start = start_at(scanned, top, column)
    if start is None:
        return None
    across = WalkAcross(scanned, start).edge()
    if across.last < 0:
        return None
    side = WalkDown(scanned, start, across).edge()
    rows = [*side.places, *side.margins][:_ROWS_SAMPLED]
    if not scanned.has_values(rows, [*across.places, *across.margins]):
        return None
    return Block(scanned.sheet, top, start.left, side, across, _title(scanned, start, across))


def _title(scanned: Scanned, start: BlockStart, across: Edge) -> str:
    """The text in the corner and just above it, outside earlier blocks."""
    at = scanned.at
    top = start.top
    labels = {*map(name_text, across.places.values()), *(heading for _, heading in across.margins.values())}
    columns = range(max(0, start.left - 1), across.last + 1)
    texts = [at(top, column) for column in columns if name_text(at(top, column)) not in labels]
    for row in reversed(range(max(top - _ROWS_OF_A_TITLE, 0), top)):
        if any(block.area.holds(row, start.left) for block in scanned.blocks):
            break
        cells = (at(row, column) for column in columns if not is_parameter(scanned.sheet, row, column))
        found = [cell for cell in cells if is_text(cell) and name_text(cell) not in labels]
        texts += found
        has_passed_the_title = not found and row < top - 1 and any(map(is_text, texts[1:]))
        if has_passed_the_title:
            break
    return " ".join(name_text(text) for text in texts if is_text(text))
