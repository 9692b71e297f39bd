"""How Lanebook sees that the planner has written on a result sheet, which it then keeps as a copy.

Each result sheet carries a seal: a digest of the values that Lanebook wrote. The digest ignores where they stand and
their last digits, so that it survives sorting, and saving in another program. Each host adds what is no value:
comments, charts and pictures.
"""

import datetime
import re
import zlib
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, count, zip_longest
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from lanebook.problems import WARNING, Problem
from lanebook.results.ownership import CHART_DATA, SUMMARY, first_free
from lanebook.results.pages import LONGEST_TEXT, Page, clipped
from lanebook_solvers.model.arrays import Floats

SEAL = "Lanebook_seal"
"""The sheet-scoped name that holds it."""

_LONGEST_SHEET_NAME = 31
_SURELY_KEPT = LONGEST_TEXT // 2 - 1
"""So many letters of a text fit in any cell."""
_SPELT_OUT = re.compile(rb"(?:_x005F)?_x[0-9A-Fa-f]{4}_|\xef\xbf[\xbe\xbf]")
_FICKLE = bytes(range(10)) + bytes(range(11, 33)) + b"'"
"""Spaces, control characters and apostrophes, which spreadsheets drop or respell."""
_HEADERS_BEFORE_SEALS = {
    *("Action", "Arc", "Arrives", "Bottleneck", "Bound", "Capacity", "Carries", "Change", "Change as a share"),
    *("Change in delivered", "Changed", "Constraint", "Cost", "Cost to serve", "Current source", "Delivered"),
    *("Demand", "Extra cost", "Fixed cost", "Fixed cost per unit", "From", "Gap", "Handled", "Holding cost", "Hub"),
    *("Iteration", "Kind", "Limit", "Meaning", "Message", "Name", "Next best source", "Note", "Open", "Period"),
    *("Phase", "Place", "Product", "Quantity", "Route", "Saving", "Scenario", "Seconds", "Severity", "Share"),
    *("Share used", "Shortage", "Source", "Status", "Stock", "Storage", "Supplied", "To", "Unit cost", "Used"),
    *("User", "Users moved", "Users served", "Value", "Value of one more unit", "Where"),
}
_seals: WeakKeyDictionary[Page, str] = WeakKeyDictionary()


@dataclass(frozen=True)
class Kept:
    """`copy` is the name of a sheet, or of a file."""

    sheet: str
    copy: str

    def __str__(self) -> str:
        return f'"{self.sheet}" had notes or changes of your own. It was kept as it stood, in "{self.copy}".'

    @property
    def problem(self) -> Problem:
        return Problem(WARNING, "", str(self))


def seal_of(page: Page) -> str:
    """Of a finished page. It is worked out once, which may be ahead of time."""
    if page not in _seals:
        _seals[page] = _digest(strip.values for strip in page.strips)
    return _seals[page]


def seal_among(names: Iterable[tuple[str, str]]) -> str | None:
    """`names` are a sheet's own, each with its formula."""
    formulas = (formula for name, formula in names if name.rpartition("!")[2].casefold() == SEAL.casefold())
    return next((formula.strip('=" ') for formula in formulas), None)


def has_other_values(sheet: str, rows: Sequence[Sequence[Any]], seal: str | None) -> bool:
    """Than those that Lanebook wrote. A host may add to a seal, after a space."""
    if not any(cell != "" for row in rows for cell in row):
        return False
    if seal is None:
        return _strays_from_its_layout(sheet, rows)
    return _digest([*rows[:1], *zip_longest(*rows[1:])]) != seal.partition(" ")[0]


def name_for_copy(sheet: str, taken: Collection[str]) -> str:
    endings = chain([" (notes)"], (f" (notes {number})" for number in count(2)))
    return first_free((clipped(sheet, _LONGEST_SHEET_NAME - len(ending)) + ending for ending in endings), taken)


def _digest(columns: Iterable[Sequence[Any]]) -> str:
    """Most columns hold one kind of value, and are taken whole."""
    texts: list[str] = []
    numbers = [np.empty(0)]
    for cells in columns:
        kinds = set(map(type, cells)) - {type(None)}
        if kinds <= {float, int}:
            numbers.append(np.array(cells, float))
        elif kinds == {str}:
            texts += filter(None, cells)
        else:
            others = [_as_number(cell) for cell in cells if not isinstance(cell, str | None)]
            numbers.append(np.array(others, float))
            texts += [cell for cell in cells if cell and isinstance(cell, str)]
    return f"{_sum_of_texts(texts):x}-{_checksum_of_numbers(np.concatenate(numbers)):x}"


def _as_number(cell: Any) -> float:
    """What Lanebook never writes, such as an error or a time of day, only has to count as something."""
    if isinstance(cell, datetime.date):
        return cell.toordinal()
    return cell if isinstance(cell, float | int) else -1.0


def _sum_of_texts(texts: list[str]) -> int:
    if max(map(len, texts), default=0) > _SURELY_KEPT:
        texts = [text[:_SURELY_KEPT] for text in texts]
    spelling = "\n".join(texts).encode(errors="replace")
    if b"_x" in spelling or b"\xef\xbf" in spelling:
        spelling = _SPELT_OUT.sub(b"", spelling)
    return sum(map(zlib.crc32, spelling.translate(None, _FICKLE).split(b"\n")))


def _checksum_of_numbers(numbers: Floats) -> int:
    """Each is cut to the digits of a single-precision number. Blanks come as NaN, and adding zero turns −0 into 0."""
    fraction, exponent = np.frexp(numbers[~np.isnan(numbers)] + 0.0)
    rounded = np.ldexp(fraction.astype(np.float32).astype(float), exponent)
    return zlib.crc32(np.sort(rounded).astype("<f8").tobytes())


def _strays_from_its_layout(sheet: str, rows: Sequence[Sequence[Any]]) -> bool:
    """For a sheet of the first release, which has no seal: whether a cell lies where that release put none."""
    if sheet.startswith(CHART_DATA):
        return False
    if sheet.startswith(SUMMARY):
        return any(cell != "" for row in rows for cell in row[2:])
    titles = [str(title) for title in rows[0]]
    foreign = [
        column
        for column, title in enumerate(titles)
        if title not in _HEADERS_BEFORE_SEALS and not title.startswith("From ")
    ]
    is_beside = any(row[column] != "" for row in rows for column in foreign)
    # Each of its rows had three cells or more, or two for a problem with no cell and a hub with no Capacity.
    fewest = 2 if sheet.startswith(("Plan Problems", "Plan Hubs")) else 3
    return is_beside or any(0 < sum(cell != "" for cell in row) < fewest for row in rows)
