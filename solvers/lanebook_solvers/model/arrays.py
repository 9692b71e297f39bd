"""Array types, frozen tables whose columns are arrays, and the few array idioms that have a name."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]

NONE = -1
"""In a column of row numbers: no row."""

NO_ROWS: Ints = np.empty(0, np.intp)


def column(dtype: type, default: float | None = None) -> Any:
    """Declare a column of `Columns`. One with a default may be left out."""
    if default is None:
        return field(metadata={"dtype": dtype})
    return field(default=default, metadata={"dtype": dtype})


@dataclass(frozen=True, eq=False)
class Columns:
    """Read-only arrays as long as the first. A scalar stands for a whole column and takes no memory."""

    def __post_init__(self) -> None:
        for each in fields(self):
            values = np.asarray(getattr(self, each.name), dtype=each.metadata["dtype"])
            object.__setattr__(self, each.name, np.broadcast_to(values, len(self)))

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    @classmethod
    def of(cls, *leading: ArrayLike, **named: ArrayLike) -> Self:
        """Like the constructor, but any column may be a scalar."""
        columns: list[Any] = list(np.broadcast_arrays(*leading, *named.values()))
        return cls(*columns[: len(leading)], **dict(zip(named, columns[len(leading) :], strict=True)))

    def changed(self, **columns: ArrayLike) -> Self:
        changes: dict[str, Any] = columns
        return replace(self, **changes)

    def take(self, rows: Ints | Flags) -> Self:
        first, *others = fields(self)
        columns = {first.name: getattr(self, first.name)[rows]}
        for each in others:
            values = getattr(self, each.name)
            columns[each.name] = values[0] if _is_scalar(values) else values[rows]
        return replace(self, **columns)


_Table = TypeVar("_Table", bound=Columns)


def joined(first: _Table, *others: _Table) -> _Table:
    """The rows of several tables in one."""
    tables = [table for table in (first, *others) if len(table)]
    if len(tables) < 2:
        return tables[0] if tables else first
    columns: dict[str, Any] = {}
    for each in fields(first):
        parts = [getattr(table, each.name) for table in tables]
        stays_scalar = bool(columns) and all(_is_scalar(part) and part[0] == parts[0][0] for part in parts)
        columns[each.name] = parts[0][0] if stays_scalar else np.concatenate(parts)
    return replace(first, **columns)


def _is_scalar(values: NDArray[Any]) -> bool:
    return len(values) == 1 or (len(values) > 1 and values.strides == (0,))


def rows_where(flags: Any) -> list[int]:
    """As plain integers, for looping over."""
    return list(np.flatnonzero(flags).tolist())


def totals(rows: Ints, values: ArrayLike, count: int) -> Floats:
    """The sum of `values` for each of `count` rows."""
    return np.bincount(rows, np.asarray(values), count).astype(np.float64, copy=False)


def least(rows: Ints, values: ArrayLike, count: int) -> Floats:
    """The least of `values` for each of `count` rows; infinite for a row that has none."""
    found = np.full(count, np.inf)
    np.minimum.at(found, rows, np.asarray(values, float))
    return found


def greatest(rows: Ints, values: ArrayLike, count: int) -> Floats:
    return -least(rows, -np.asarray(values, float), count)


def spread(rows: Ints, values: Any, count: int, blank: float) -> NDArray[Any]:
    """A column of `count` blanks with `values` at `rows`."""
    filled = np.full(count, blank, dtype=np.result_type(values, blank))
    filled[rows] = values
    return filled


def marked(rows: Ints, count: int) -> Flags:
    return spread(rows, True, count, False)


def positions(rows: Ints, count: int) -> Ints:
    """For each of `count` numbers, where it stands in `rows`, or NONE."""
    return spread(rows, np.arange(len(rows)), count, NONE)


def picked(values: ArrayLike, rows: Ints, blank: Any = NONE) -> NDArray[Any]:
    """`values[rows]`, with `blank` where a row is NONE."""
    return np.append(values, blank)[rows]


def looked_up(keys: Ints, wanted: Ints) -> Ints:
    """For each wanted key, where it stands among the distinct `keys`, or NONE."""
    order = np.argsort(keys, kind="stable")
    found = picked(order, keys[order].searchsorted(wanted))
    return np.where((found != NONE) & (picked(keys, found) == wanted), found, NONE)


def matches(keys: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """Every pair of a wanted key and an equal one among `keys`, as their two positions."""
    order = np.argsort(keys, kind="stable")
    start = keys[order].searchsorted(wanted)
    end = keys[order].searchsorted(wanted, "right")
    return np.repeat(np.arange(len(wanted)), end - start), order[ranges(start, end)]


def first_of_each(keys: Ints) -> Ints:
    """Where each distinct key first stands, in the order of the keys."""
    return np.unique(keys, return_index=True)[1]


def ranges(start: Ints, end: Ints) -> Ints:
    """All of `range(start[k], end[k])`, one after another."""
    lengths = end - start
    return np.arange(lengths.sum()) + np.repeat(end - np.cumsum(lengths), lengths)
