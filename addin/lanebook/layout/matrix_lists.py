"""A matrix as a list of arcs, so that other matrices and lists can be joined to it."""

from itertools import chain
from typing import NamedTuple

from lanebook.cells.grids import Cells
from lanebook.cells.names import keys_of, name_key
from lanebook.layout.tables import Layout, Matrix, Table
from lanebook.schema.sheets import ARCS


class MatrixDirection(NamedTuple):
    side_sends: bool
    by_corner: bool = False
    """Whether the names did not tell, so that the corner had to."""


def as_list(matrix: Matrix, column: str, layout: Layout) -> Table:
    """A row for each filled cell, with its number in `column`."""
    filled = [
        (down, across)
        for down, row in enumerate(matrix.down.rows)
        for across, at in enumerate(matrix.across.columns)
        if matrix.sheet.at(row, at) != ""
    ]
    side = matrix.down.take([down for down, _ in filled])
    top = matrix.across.take([across for _, across in filled])
    values = [matrix.sheet.at(row, at) for row, at in zip(side.rows, top.columns, strict=True)]
    tails, heads = (side, top) if direction_of(matrix, layout).side_sends else (top, side)
    columns = {"From": tails, "To": heads, column: Cells(matrix.area.corner, values, side.rows, top.columns)}
    return Table(ARCS, matrix.area, columns, headings={column: matrix.titles[0]}, titles=matrix.titles)


def direction_of(matrix: Matrix, layout: Layout) -> MatrixDirection:
    """Goods leave from the edge that has more of the sources, opposite more of the users."""
    if matrix.sources_down is not None:
        return MatrixDirection(matrix.sources_down)
    sources = layout.names("Sources")
    if (demands := layout.tables.get("Demands")) and "From" in demands.columns:
        sources |= keys_of(demands.columns["From"].values) - {""}
    users = layout.names("Users", "Demands")
    side = keys_of(matrix.down.values)
    top = keys_of(matrix.across.values)

    def fit(senders: frozenset[str], receivers: frozenset[str]) -> float:
        return len(senders & sources) / len(senders) + len(receivers & users) / len(receivers)

    from_side = fit(side, top)
    from_top = fit(top, side)
    if from_side != from_top:
        return MatrixDirection(from_side > from_top)
    return MatrixDirection(ARCS.vocabulary.find(matrix.corner) != "To", by_corner=True)


def arcs_of(layout: Layout) -> list[Table]:
    """All that gives the layout's arcs, as lists."""
    lists = [as_list(matrix, "Cost", layout) for matrix in layout.matrices]
    return [*filter(None, [layout.tables.get("Arcs")]), *lists]


def pairs_of(arcs: Table) -> list[tuple[str, str]]:
    tails = map(name_key, arcs.columns["From"].values)
    return list(zip(tails, map(name_key, arcs.columns["To"].values), strict=True))


def adds_nothing(table: Table, others: list[Table]) -> bool:
    """Whether it has only names, or the others have all its arcs and all its columns."""
    if others and not any(table.spec[name].is_number for name in table.columns):
        return True
    columns = {name for other in others for name in other.columns}
    return table.columns.keys() <= columns and set(pairs_of(table)) <= {*chain(*map(pairs_of, others))}
