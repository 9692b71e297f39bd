"""Puts the numbers of a sheet's rows into a table of the model, as each column's `Target` says.

It serves every sheet and both kinds of layer. The shared layer is laid over blanks, and a product's over what it
inherits from the shared one.
"""

from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from lanebook.reading.table_reader import TableReader
from lanebook.schema.chosen import Settings
from lanebook.schema.fields import Kind, PerProduct, SheetSpec
from lanebook_solvers.model.arrays import NONE, Columns, Floats, Ints

LARGEST_WHOLE = 2**31
"""Larger whole numbers are cut to this, so that they fit a column of integers and can still be added up."""

_Table = TypeVar("_Table", bound=Columns)


class LayerRows(NamedTuple):
    """The rows of a sheet that speak for one layer."""

    reader: TableReader
    at: Ints
    """For each, its row in the model's table, or NONE."""
    back: Ints | None = None
    """Of arcs only: the way back, where the row is about that too, or NONE."""


def blank(table: _Table, name: str, spec: SheetSpec, settings: Settings) -> _Table:
    """`table`, with each plain column at what a blank cell means. With no default, the model's own stands."""
    values: dict[str, Any] = {}
    for title, target in spec.targets(name).items():
        value = settings[target.setting] if target.setting else None
        if value is None:
            value = spec[title].default
        if target.plain and value is not None:
            values[target.column] = value
    return replace(table, **values)


def inherited(shared: _Table, name: str, spec: SheetSpec) -> _Table:
    """What a product starts from: the shared costs and the like, and no limits or fixed costs of its own."""
    values: dict[str, Any] = {
        target.column: _unstated(shared, target.column, spec[title].default)
        for title, target in spec.targets(name).items()
        if target.per_product is PerProduct.SEPARATE
    }
    return replace(shared, **values)


def _unstated(table: Columns, column: str, default: Any) -> Any:
    return getattr(type(table), column) if default is None else default


def with_numbers(table: _Table, name: str, rows: LayerRows, ratio: Floats | None = None) -> _Table:
    """`table`, with the plain columns that the rows give. A blank keeps what is there. `ratio` is by row of `table`."""
    reader = rows.reader
    columns: dict[str, Any] = {}
    for title, target in reader.table.spec.targets(name).items():
        # A Service ratio of 0 closes even what has no Capacity.
        if not (target.plain and len(reader) and (title in reader or target.scaled)):
            continue
        base = getattr(table, target.column)
        values = reader.numbers(title, of_rows(base, rows, 0))
        if target.scaled:
            assert ratio is not None
            values = scaled(values, of_rows(ratio, rows, 1))
        if reader.table.spec[title].kind is Kind.WHOLE:
            values = np.minimum(values, LARGEST_WHOLE)
        ways = rows._replace(back=None) if target.forward_only else rows
        columns[target.column] = laid(base, ways, values)
    return replace(table, **columns)


def with_ratios(ratio: Floats, rows: LayerRows) -> Floats:
    """Service ratios, by row of the model's table, with those that the rows give."""
    if "Service ratio" not in rows.reader:
        return ratio
    values = rows.reader.numbers("Service ratio", of_rows(ratio, rows, 1))
    return np.asarray(laid(ratio, rows, values))


def of_rows(column: Any, rows: LayerRows, otherwise: float) -> Any:
    """A column of the model, by row of the sheet. A row whose way out is banned is about its way back."""
    at = rows.at if rows.back is None else np.where(rows.at == NONE, rows.back, rows.at)
    values = np.full(len(at), otherwise, column.dtype)
    values[at != NONE] = column[at[at != NONE]]
    return values


def laid(base: Any, rows: LayerRows, values: Any) -> Any:
    """A copy of a column of the model, with `values`, which are by row of the sheet, in their places."""
    column = np.array(base)
    for at in (rows.at, rows.back):
        if at is not None:
            column[at[at != NONE]] = values[at != NONE]
    return column


def overlaid(base: Any, at: Ints, values: Any) -> Any:
    column = np.array(base)
    column[at] = values
    return column


def scaled(capacity: Floats, ratio: Floats) -> Floats:
    """Capacity × Service ratio. No limit stays no limit, unless the ratio is zero."""
    if (ratio == 1).all():
        return capacity
    return np.where(ratio == 0, 0.0, capacity) * ratio
