"""Finds the cells of a range that meet a criterion of SUMIF, or that a lookup asks for."""

import operator
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from typing import Any

from lanebook.formulas.values import (
    Array,
    ExcelError,
    FormulaError,
    Scalar,
    is_number_text,
    known,
    sort_key,
)

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "<>": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_TEXT = 1
_BLANK = (-1, "")
_ERROR = (-2, "")
_Key = tuple[int, Any]


def meeting(cells: Array, criterion: Scalar) -> Sequence[int]:
    """The positions of the cells that meet a criterion such as `Tartu`, `T*` or `>=5`."""
    wanted = known(criterion)
    relation = ""
    if isinstance(wanted, str):
        relation = next((each for each in COMPARISONS if wanted.startswith(each)), "")
        wanted = _as_typed(wanted.removeprefix(relation))
    key = sort_key(0.0 if wanted is None else wanted)
    if relation not in ("", "=", "<>"):
        index = _index(cells, as_typed=False)
        keys = [each for each in index if each[0] == key[0] and COMPARISONS[relation](each, key)]
        return [position for each in keys for position in index[each]]
    index = _index(cells, as_typed=relation != "<>")
    equal = _equal_to(index, key)
    if wanted == "":
        # A bare = or <> is about cells with nothing in them, not even empty text.
        equal = index.get(_BLANK, []) + ([] if relation else equal)
    return sorted(set(range(len(cells.cells))).difference(equal)) if relation == "<>" else equal


def exact_position(cells: Array, wanted: Scalar, *, wildcards: bool = True) -> int:
    plain = known(wanted)
    index = _index(cells, as_typed=False)
    key = _BLANK if plain is None else sort_key(plain)
    found = _equal_to(index, key) if wildcards else index.get(key, [])
    if not found or (plain is None and wildcards):
        raise ExcelError("#N/A")
    return min(found)


def sorted_position(cells: Array, wanted: Scalar, *, rising: bool = True) -> int:
    """The last cell that does not pass the value. Excel halves the range, so in an unsorted one it finds any."""
    plain = known(wanted)
    key = sort_key(0.0 if plain is None else plain)
    index = _index(cells, as_typed=False)
    alike = sorted((position, each) for each in index if each[0] == key[0] for position in index[each])
    passes = [each > key if rising else each < key for _, each in alike]
    if passes != sorted(passes):
        raise FormulaError(
            "The formula looks for the nearest match in a range that is not sorted. Sort it, or ask for an exact match."
        )
    if all(passes):
        raise ExcelError("#N/A")
    return alike[passes.count(False) - 1][0]


def _as_typed(text: str) -> float | str | bool:
    """To a criterion, the text 12 is the number 12."""
    if is_number_text(text):
        return float(text)
    return {"true": True, "false": False}.get(text.lower(), text)


def _index(cells: Array, *, as_typed: bool) -> dict[_Key, list[int]]:
    """The positions of each value. Thousands of SUMIFs may test the same range."""
    name = f"positions {as_typed}"
    if name not in cells.indexes:
        index = defaultdict(list)
        for position, cell in enumerate(cells.cells):
            if isinstance(cell, ExcelError):
                index[_ERROR].append(position)
            elif (value := known(cell)) is None:
                index[_BLANK].append(position)
            else:
                index[sort_key(_as_typed(value) if as_typed and isinstance(value, str) else value)].append(position)
        cells.indexes[name] = dict(index)
    found: dict[_Key, list[int]] = cells.indexes[name]
    return found


def _equal_to(index: dict[_Key, list[int]], key: _Key) -> list[int]:
    if key[0] != _TEXT or not re.search(r"[*?~]", key[1]):
        return index.get(key, [])
    # In Excel a tilde makes the next sign plain, and a bracket is always so.
    pattern = re.sub(r"~([*?~])|(\[)", lambda sign: f"[{sign[1] or sign[2]}]", key[1])
    keys = [each for each in index if each[0] == _TEXT and fnmatchcase(each[1], pattern)]
    return [position for each in keys for position in index[each]]
