"""The unit that a number format shows: `0%`, `#,##0 "kt"`, `[$€-407]#,##0.00`."""

import re
from dataclasses import replace
from functools import lru_cache

from lanebook.cells.unit_text import Unit, unit_in_heading
from lanebook.cells.unit_words import Dimension, Term

_PIECE = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|General|([$€£¥₽₹₴/%])|(.)', re.IGNORECASE)
_THOUSANDS_DROPPED = re.compile(r"[0#?](,+)(?![0#?,])")

STORED_SHARE = Term("%", Dimension.SHARE, "share")
"""A cell that shows 80% holds 0.8, so there is nothing to convert."""


@lru_cache(maxsize=1024)
def unit_of_format(code: str) -> Unit:
    """The unit of the number as it is stored. `#,##0, "kt"` shows tonnes as kilotonnes."""
    if code == "General" or not code.strip("#0.,"):
        return Unit()
    shown = ""
    pattern = ""
    for piece in _PIECE.finditer(code):
        if piece[5] == ";":
            break
        if piece[4] == "%":
            return Unit(STORED_SHARE)
        shown += "".join(filter(None, piece.groups()[:4])) or " "
        pattern += piece[5] or " "
    if re.search(r"[dmyhs@]", pattern, re.IGNORECASE):
        return Unit()
    unit = unit_in_heading(shown)
    dropped = _THOUSANDS_DROPPED.search(pattern)
    if not (dropped and unit.top):
        return unit
    multiple = unit.top.multiple / 1000 ** len(dropped[1])
    if not unit.top.family and multiple == 1:
        return replace(unit, top=None)
    return replace(
        unit, top=replace(unit.top, text=f"{multiple / unit.top.multiple:g} {unit.top.text}", multiple=multiple)
    )
