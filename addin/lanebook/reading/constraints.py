"""The Constraints sheet."""

import math
from typing import Any

import numpy as np

from lanebook.cells.grids import Address
from lanebook.reading.arcs.arc_set import ArcSet
from lanebook.reading.horizon import EVERY, OUTSIDE, Horizon
from lanebook.reading.places import Places
from lanebook.reading.products import Products
from lanebook.reading.table_reader import TableReader
from lanebook_solvers.model.arrays import NONE, Ints, rows_where
from lanebook_solvers.model.tables import Constraint, Terms


class Constraints:
    """`cells` has the cell of each constraint's Limit."""

    def __init__(
        self, reader: TableReader, places: Places, products: Products, arc_set: ArcSet, horizon: Horizon | None
    ) -> None:
        self.reader = reader
        self.problems = reader.problems
        rows = reader.rows_by_key("Constraint")
        relations = [
            choice if choice in reader.table.spec["Relation"].choices else None for choice in reader.choices("Relation")
        ]
        limits = [None if math.isnan(limit) else limit for limit in reader.given("Limit").tolist()]
        self._counts = np.logical_or.reduce([reader.filled(name) for name in ("From", "To", "Arc", "Product")])
        self.cells: list[Address] = []
        self.constraints = [self._constraint(own, relations, limits) for own in rows.values()]
        owner = np.full(len(reader), NONE)
        for number, own in enumerate(rows.values()):
            owner[own] = number
        period = np.full(len(reader), EVERY)
        if horizon and "Period" in reader:
            period = horizon.of(reader.table.columns["Period"])
        row_of, arc = self._arcs_counted(places, arc_set)
        terms = Terms(
            owner[row_of], arc, reader.numbers("Weight")[row_of], products.named_in(reader)[row_of], period[row_of]
        )
        self.terms = terms.take((terms.constraint != NONE) & (terms.period != OUTSIDE))

    def _constraint(self, rows: list[int], relations: list[str | None], limits: list[float | None]) -> Constraint:
        name = self.reader.text("Constraint", rows[0])
        relation, _ = self._one("Relation", rows, relations)
        limit, row = self._one("Limit", rows, limits)
        self.cells.append(self.reader.address("Limit", row))
        if not self._counts[rows].any():
            message = f'"{name}" counts no flow. Give it a row with a From, a To, an Arc or a Product.'
            self.problems.error(self.reader.address("Constraint", rows[0]), message, "empty constraint")
        limit = limit or 0.0
        return Constraint(name, -math.inf if relation == "<=" else limit, math.inf if relation == ">=" else limit)

    def _one(self, column: str, rows: list[int], values: list[Any]) -> tuple[Any, int]:
        """The value that a constraint's rows agree on, and the first row that has it."""
        name = self.reader.text("Constraint", rows[0])
        stating = [row for row in rows if values[row] is not None]
        if not any(self.reader.text(column, row) for row in rows):
            example = " Type <=, >= or =." if column == "Relation" else " Type it on one of its rows."
            self.problems.error(self.reader.address(column, rows[0]), f'"{name}" has no {column}.{example}', column)
        for row in (row for row in stating if values[row] != values[stating[0]]):
            message = (
                f'"{name}" has another {column} in {self.reader.address(column, stating[0])}. '
                "Keep one, or give the two rules different names."
            )
            self.problems.error(self.reader.address(column, row), message, column)
        return (values[stating[0]], stating[0]) if stating else (None, rows[0])

    def _arcs_counted(self, places: Places, arc_set: ArcSet) -> tuple[Ints, Ints]:
        reader = self.reader
        found: list[tuple[int, int]] = []
        tail, head, faulty = places.ends(reader)
        labels = reader.keys("Arc")
        for row in rows_where(~self._counts & (reader.filled("Weight") | reader.filled("Period"))):
            message = (
                "This row counts no flow. Give it a From, a To, an Arc or a Product, or clear its Weight and Period."
            )
            self.problems.error(reader.address("From", row), message, "no flow")
        for row in rows_where(self._counts & ~faulty):
            if not (arcs := arc_set.matching(int(tail[row]), int(head[row]), labels[row] or "")):
                message = "No arc matches this row. Give the From, the To or the Arc of an arc that exists."
                self.problems.error(reader.address("Arc" if labels[row] else "From", row), message, "no arc")
            found += [(row, arc) for arc in arcs]
        row_of, arc = np.array(found, np.intp).reshape(-1, 2).T
        return row_of, arc
