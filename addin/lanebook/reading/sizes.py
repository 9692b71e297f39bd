"""The rows of Sources or Hubs that are one site in several Sizes."""

from dataclasses import dataclass, replace

import numpy as np

from lanebook.cells.names import name_key
from lanebook.layout.tables import holds_numbers
from lanebook.reading.declared import scaled
from lanebook.reading.table_reader import TableReader
from lanebook.schema.columns import ROW_UNITS, SWITCHES
from lanebook_solvers.model.arrays import NO_ROWS, Floats, Ints, least, rows_where
from lanebook_solvers.model.tables import Sizes

_OF_A_SIZE = ("Capacity", "Minimum", "Unit cost", "Fixed cost")
_MAY_DIFFER = {"Size", "Status", *_OF_A_SIZE, *(column.name for column in (*SWITCHES, *ROW_UNITS))}


@dataclass(frozen=True, eq=False)
class SizeRows:
    """`sites` is the sheet with one row for each site, and `sizes` has the rows that are alternatives."""

    sites: TableReader
    sizes: TableReader

    def name(self, size: int) -> str:
        return self.sizes.text("Size", size)

    def read(self, shared: TableReader) -> Sizes:
        """`shared` has the sites' rows for all products. A site's Unit cost is that of its cheapest size."""
        reader = self.sizes
        if not len(reader):
            return Sizes(NO_ROWS)
        key = reader.table.spec.required[0]
        row_of = {name: row for row, name in enumerate(shared.keys(key))}
        site: Ints = np.array([row_of[name] for name in reader.keys(key)], np.intp)
        capacity = scaled(reader.numbers("Capacity"), shared.numbers("Service ratio", 1)[site])
        minimum = reader.numbers("Minimum", 0)
        reader.check_minimum(minimum, capacity)
        unit_cost: Floats = reader.numbers("Unit cost")
        premium = unit_cost - least(site, unit_cost, len(shared))[site]
        return Sizes(site, capacity, minimum, premium, reader.numbers("Fixed cost"))


def size_rows(reader: TableReader) -> SizeRows:
    """A name with only one row is a plain site, whatever its Size."""
    if not reader.filled("Size").any():
        return SizeRows(reader, reader.take(NO_ROWS))
    is_shared = ~reader.filled("Product")
    for row in rows_where(reader.filled("Size") & ~is_shared):
        message = "A Size is for all products together. Clear the Product, or the Size."
        reader.problems.error(reader.address("Size", row), message, "size of a product")
    by_name = reader.rows_by_key(reader.table.spec.required[0]).values()
    groups = [np.array(rows, np.intp)[is_shared[rows]] for rows in by_name]
    groups = [rows for rows in groups if len(rows) > 1 and reader.filled("Size")[rows].any()]
    if not groups:
        if holds_numbers(cells := reader.table.columns["Size"]):
            message = "No name has rows of several Sizes, so there is no size to choose. A limit goes under Capacity."
            reader.problems.warn(cells.header, message)
        return SizeRows(reader, reader.take(NO_ROWS))
    folding = _Folding(reader, groups)
    return SizeRows(folding.sites(), reader.take(np.concatenate(folding.allowed)))


class _Folding:
    def __init__(self, reader: TableReader, groups: list[Ints]) -> None:
        """Each group is the rows of one site."""
        self._reader = reader
        self._groups = groups
        self._status = np.array(reader.choices("Status"))
        self._check_names()
        self.allowed = [self._allowed(rows) for rows in groups]

    def sites(self) -> TableReader:
        """Each cell of a site's row is taken from one of its sizes, so that messages link to it."""
        reader = self._reader
        first_rows = [rows[0] for rows in self._groups]
        kept = np.setdiff1d(np.arange(len(reader)), np.concatenate([rows[1:] for rows in self._groups]))
        at = kept.searchsorted(first_rows)
        columns = {}
        for name, cells in reader.table.columns.items():
            taken = np.array(kept)
            taken[at] = self._rows_that_speak(name)
            columns[name] = cells.take(taken.tolist())
            for row in at.tolist() if name in ("Minimum", "Fixed cost") else ():
                columns[name].values[row] = ""
        return TableReader(replace(reader.table.take(kept.tolist()), columns=columns), reader.values)

    def _allowed(self, rows: Ints) -> Ints:
        """Status `include` on some sizes rules out the others. If all are excluded, so is the site."""
        status = self._status[rows]
        leading = next(each for each in ("include", "consider", "exclude") if each in status)
        return np.asarray(rows[status == leading])

    def _rows_that_speak(self, name: str) -> list[int]:
        reader = self._reader
        if name in ("Capacity", "Unit cost"):
            rank = reader.numbers(name) * (-1 if name == "Capacity" else 1)
            if name == "Unit cost":
                self._warn_of_blank_costs()
            return [rows[rank[rows].argmin()] for rows in self.allowed]
        if name in _MAY_DIFFER:
            return [rows[0] for rows in self.allowed]
        return [self._agreed(name, rows) for rows in self._groups]

    def _agreed(self, name: str, rows: Ints) -> int:
        """The first row that fills the column. The others must say the same, or nothing."""
        reader = self._reader
        first, *others = rows[reader.filled(name)[rows]].tolist() or [int(rows[0])]
        values = reader.table.columns[name].values
        is_number = reader.table.spec[name].is_number
        said = [reader.given(name)[row] if is_number else name_key(values[row]) for row in (first, *others)]
        for row, value in zip(others, said[1:], strict=True):
            if value != said[0]:
                message = (
                    f"The sizes of a site share one {name}, but {reader.address(name, first).cell} has another. "
                    "Keep one value, or give the two rows different names."
                )
                reader.problems.error(reader.address(name, row), message, ("sizes", name))
        return int(first)

    def _warn_of_blank_costs(self) -> None:
        reader = self._reader
        filled = reader.filled("Unit cost")
        for rows in (rows for rows in self._groups if filled[rows].any() and not filled[rows].all()):
            message = "This size has no Unit cost, so it counts as 0. Type 0 if that is meant."
            reader.problems.warn(reader.address("Unit cost", rows[~filled[rows]][0]), message, "blank size")

    def _check_names(self) -> None:
        reader = self._reader
        keys = reader.keys("Size")
        for rows in self._groups:
            first: dict[str | None, int] = {}
            for row in rows.tolist():
                if keys[row] == "":
                    message = "Other rows of this name have a Size. Give this one a Size too, or another name."
                    reader.problems.error(reader.address("Size", row), message, "size")
                elif (earlier := first.setdefault(keys[row], row)) != row:
                    message = f"This name and Size also stand in {reader.address('Size', earlier)}. Keep one row."
                    reader.problems.error(reader.address("Size", row), message, "size")
