"""What a cell is called: the text to its left and the text above it, as in Solver's own reports."""

from collections.abc import Callable, Iterable

from lanebook.cells.grids import Address, Area, Sheet
from lanebook.cells.names import name_text
from lanebook.formulas.references import cells_of

_FARTHEST = 40
"""Rows or columns."""


def labels_of(areas: Iterable[Area], sheet: Callable[[str], Sheet]) -> dict[Address, str]:
    labels: dict[Address, str] = {}
    for area in areas:
        grid = sheet(area.sheet)
        leftwards = range(area.left - 1, max(area.left - 1 - _FARTHEST, -1), -1)
        upwards = range(area.top - 1, max(area.top - 1 - _FARTHEST, -1), -1)
        is_matrix = area.top < area.bottom and area.left < area.right
        rows = range(area.top, area.bottom + 1)
        columns = range(area.left, area.right + 1)
        side = _edge([[grid.at(row, column) for column in leftwards] for row in rows], is_matrix, 1 + (not is_matrix))
        # Beside a lone cell, what stands above is seldom about it.
        is_named = len(rows) == len(columns) == 1 and side[0]
        above = _edge([[grid.at(row, column) for row in upwards if not is_named] for column in columns], is_matrix, 1)
        for cell in cells_of(area):
            parts = side[cell.row - area.top], above[cell.column - area.left]
            labels.setdefault(cell, ", ".join(filter(None, parts)))
    return labels


def _edge(lines: list[list[object]], is_matrix: bool, most_words: int) -> list[str]:
    """Each line has the cells that lead away from one row or column. A matrix may be labelled 1, 2, 3."""
    nearest = [line[0] if line else None for line in lines]
    if is_matrix and nearest == list(range(1, len(lines) + 1)):
        return list(map(name_text, nearest))
    return [_first_words(line, most_words) for line in lines]


def _first_words(line: list[object], most: int) -> str:
    """Two side by side are taken for the ends of an arc."""
    words: list[str] = []
    for value in line:
        is_word = isinstance(value, str) and any(map(str.isalnum, value))
        if is_word:
            words.insert(0, name_text(value))
        if len(words) == most or (words and not is_word):
            break
    return " – ".join(words)
