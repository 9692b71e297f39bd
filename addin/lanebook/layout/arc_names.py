"""Arcs with both ends in one cell: `Narva - Tartu`, `Narva → Tartu`, `(1, 2)`."""

import re
from dataclasses import replace
from typing import Any

from lanebook.cells.grids import Cells, Unreadable

ARROW = re.compile(r"\s*(?:→|[-=]+>|\s[-–—]\s|\sto\s)\s*")
_ANY_DIVIDER = re.compile(r"\s*[-–,;/>]\s*")
_NO_ENDS = Unreadable("The cell does not name two places. Write it like Narva → Tartu, or use columns From and To.")


def ends_in(cell: Any) -> list[str] | None:
    if not isinstance(cell, str):
        return None
    text = cell.strip()
    if text.startswith("(") and text.endswith(")"):
        text = text[1:-1].strip()
    ends = (ARROW if ARROW.search(text) else _ANY_DIVIDER).split(text)
    return ends if len(ends) == 2 and all(ends) else None


def names_both_ends(cells: list[Any]) -> bool:
    """Codes such as R-1 and R-2 all start alike."""
    if not cells or not ends_in(cells[0]):
        return False
    return bool(ARROW.search(cells[0])) or len({ends[0] for ends in map(ends_in, cells) if ends}) > 1


def split_ends(cells: Cells) -> dict[str, Cells]:
    pairs: list[list[Any]] = [ends_in(cell) or [_NO_ENDS, _NO_ENDS] for cell in cells.values]
    tails = replace(cells, values=[tail for tail, _ in pairs])
    return {"From": tails, "To": replace(cells, values=[head for _, head in pairs])}
