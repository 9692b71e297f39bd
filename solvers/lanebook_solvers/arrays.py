"""Array types, and frozen tables whose columns are arrays."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]

NONE = -1
"""In a column of row numbers: no row."""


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

    def take(self, rows: Ints | Flags) -> Self:
        return replace(self, **{each.name: getattr(self, each.name)[rows] for each in fields(self)})


_Table = TypeVar("_Table", bound=Columns)


def joined(first: _Table, *others: _Table) -> _Table:
    """The rows of several tables in one."""
    if not any(map(len, others)):
        return first
    columns: dict[str, Any] = {
        each.name: np.concatenate([getattr(table, each.name) for table in (first, *others)]) for each in fields(first)
    }
    return replace(first, **columns)


def rows_where(flags: Any) -> list[int]:
    """As plain integers, for looping over."""
    return list(np.flatnonzero(flags).tolist())


def totals(rows: Ints, values: Floats, count: int) -> Floats:
    """The sum of `values` for each of `count` rows."""
    return np.bincount(rows, values, count).astype(np.float64, copy=False)


def spread(rows: Ints, values: Any, count: int, blank: float) -> NDArray[Any]:
    """A column of `count` blanks with `values` at `rows`."""
    filled = np.full(count, blank, dtype=np.result_type(values, blank))
    filled[rows] = values
    return filled


def ranges(start: Ints, end: Ints) -> Ints:
    """All of `range(start[k], end[k])`, one after another."""
    lengths = end - start
    return np.arange(lengths.sum()) + np.repeat(end - np.cumsum(lengths), lengths)
