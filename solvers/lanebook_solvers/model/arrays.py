"""Array types, frozen tables whose columns are arrays, and the few array idioms that have a name."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]

NONE = -1
"""In a column of row numbers: no row."""

NO_ROWS: Ints = np.empty(0, np.intp)

_CELLS_FOR_EACH_KEY = 20
"""Up to this size, a table of all possible keys is quicker than sorting."""


def column(dtype: type, default: float | None = None) -> Any:
    """Declare a column of `Columns`. One with a default may be left out."""
    if default is None:
        return field(metadata={"dtype": dtype})
    return field(default=default, metadata={"dtype": dtype})


@dataclass(frozen=True, eq=False)
class Columns:
    """Read-only arrays as long as the first. A scalar stands for a whole column and takes no memory."""

    def __post_init__(self) -> None:
        columns = vars(self)
        length = len(self)
        for name, dtype in _dtypes(type(self)).items():
            columns[name] = _as_column(columns[name], dtype, length)

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    @classmethod
    def of(cls, *leading: ArrayLike, **named: ArrayLike) -> Self:
        """Like the constructor, but any column may be a scalar, even the first."""
        columns: dict[str, Any] = dict(zip(_dtypes(cls), leading, strict=False)) | named
        shape = np.broadcast_shapes(*map(np.shape, columns.values()))
        first = next(iter(columns))
        return cls(**columns | {first: np.broadcast_to(columns[first], shape)})

    def changed(self, **columns: ArrayLike) -> Self:
        dtypes = _dtypes(type(self))
        length = len(self)
        return self._with({name: _as_column(values, dtypes[name], length) for name, values in columns.items()})

    def take(self, rows: Ints | Flags) -> Self:
        if rows.dtype == bool and len(rows) == len(self) and rows.all():
            return self
        rows = np.flatnonzero(rows) if rows.dtype == bool else rows
        columns = {}
        for name, dtype in _dtypes(type(self)).items():
            values = getattr(self, name)
            columns[name] = _as_column(values[0] if _is_scalar(values) else values.take(rows), dtype, len(rows))
        return self._with(columns)

    def _with(self, columns: dict[str, NDArray[Any]]) -> Self:
        """Past the constructor, which would check every column again. Tables are copied very often."""
        table = object.__new__(type(self))
        vars(table).update(vars(self), **columns)
        return table


def _dtypes_of(table: Any) -> dict[str, type]:
    return {each.name: each.metadata["dtype"] for each in fields(table)}


_dtypes: Callable[[Any], dict[str, type]] = cache(_dtypes_of)


def _as_column(values: Any, dtype: type, length: int) -> NDArray[Any]:
    array: NDArray[Any] = np.asarray(values, dtype)
    if array.shape == (length,):
        array = array.view()
    elif array.size == 1:
        array = np.ndarray((length,), dtype, array.copy(), strides=(0,))
    else:
        raise ValueError(f"a column of shape {array.shape} does not fit a table of {length} rows")
    array.flags.writeable = False
    return array


_Table = TypeVar("_Table", bound=Columns)


def joined(first: _Table, *others: _Table) -> _Table:
    """The rows of several tables in one."""
    tables = [table for table in (first, *others) if len(table)]
    if len(tables) < 2:
        return tables[0] if tables else first
    columns: dict[str, Any] = {}
    for name in _dtypes(type(first)):
        parts = [getattr(table, name) for table in tables]
        stays_scalar = bool(columns) and all(_is_scalar(part) and part[0] == parts[0][0] for part in parts)
        columns[name] = parts[0][0] if stays_scalar else np.concatenate(parts)
    return type(first)(**columns)


def _is_scalar(values: NDArray[Any]) -> bool:
    return len(values) == 1 or (len(values) > 1 and values.strides == (0,))


def unrepeated(values: NDArray[Any]) -> NDArray[Any]:
    """With one entry along each axis that only repeats it. Asking whether any cell is special is then immediate."""
    return values[tuple(slice(None) if stride else slice(1) for stride in values.strides)]


def rows_where(flags: Any) -> list[int]:
    """As plain integers, for looping over."""
    return list(np.flatnonzero(flags).tolist())


def cells_where(table: NDArray[Any]) -> tuple[Ints, Ints]:
    """Like `np.nonzero` for two axes, but several times faster, and immediate for a table of one repeated zero."""
    if not table.size or (not any(table.strides) and not table.flat[0]):
        return NO_ROWS, NO_ROWS
    cells = np.flatnonzero(table if table.dtype == bool else table != 0)
    return (np.zeros_like(cells), cells) if len(table) == 1 else np.divmod(cells, table.shape[1])


def dot(one: Floats, other: Floats) -> float:
    """`@` would wake the linear algebra library's threads, which costs more than a long sum."""
    return float(np.einsum("i,i", one, other))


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


def distinct(keys: Ints) -> tuple[Ints, Ints]:
    """The different keys in order, and where each key stands among them. Keys are not negative."""
    if (size := int(keys.max(initial=0)) + 1) > _CELLS_FOR_EACH_KEY * len(keys):
        return np.unique(keys, return_inverse=True)
    found = np.flatnonzero(marked(keys, size))
    return found, positions(found, size)[keys]


def looked_up(keys: Ints, wanted: Ints) -> Ints:
    """For each wanted key, where it stands among the distinct `keys`, or NONE. Those are not negative."""
    if not len(wanted):
        return NO_ROWS
    if (size := int(keys.max(initial=0)) + 1) <= _CELLS_FOR_EACH_KEY * (len(keys) + len(wanted)):
        return positions(keys, size + 1)[np.where((wanted < 0) | (wanted > size), size, wanted)]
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


def least_of(rank: Floats, count: int) -> Flags:
    """Marks the `count` lowest cells, or all the finite ones if those are fewer."""
    if count >= rank.size:
        return np.isfinite(rank)
    chosen = np.zeros(rank.size, bool)
    chosen[np.argpartition(rank.ravel(), count)[:count]] = True
    return np.asarray(chosen.reshape(rank.shape) & np.isfinite(rank))
