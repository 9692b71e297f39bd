"""The Curves sheet."""

import numpy as np

from lanebook.cells.names import did_you_mean
from lanebook.reading.table_reader import TableReader
from lanebook_solvers.model.arrays import NONE, Ints
from lanebook_solvers.model.curves import Curve, Power, Tiers


class Curves:
    def __init__(self, reader: TableReader) -> None:
        self.reader = reader
        self.problems = reader.problems
        rows = reader.rows_by_key("Curve")
        self._given = {name: reader.given(name) for name in ("From quantity", "Unit cost", "Scale", "Exponent")}
        self._kinds = [
            kind if filled else None for kind, filled in zip(reader.choices("Kind"), reader.filled("Kind"), strict=True)
        ]
        self._numbers = {key: number for number, key in enumerate(rows)}
        self.curves = [self._curve(own) for own in rows.values()]

    def named_in(self, arcs: TableReader) -> Ints:
        """The curve of each row, or NONE."""
        if "Curve" not in arcs:
            return np.full(len(arcs), NONE)
        keys = arcs.keys("Curve")
        known = {key: self.curves[number].name for key, number in self._numbers.items()}
        for row, key in enumerate(keys):
            if key and key not in known:
                advice = did_you_mean(key, known) or " Give its tiers on a sheet named Curves."
                self.problems.error(
                    arcs.address("Curve", row), f'"{arcs.text("Curve", row)}" is not a curve.{advice}', "curve"
                )
        return np.array([self._numbers.get(key or "", NONE) for key in keys], np.intp)

    def _curve(self, rows: list[int]) -> Curve:
        name = self.reader.text("Curve", rows[0])
        start = self._given["From quantity"][rows]
        rate = self._given["Unit cost"][rows]
        scale = self._given["Scale"][rows]
        exponent = self._given["Exponent"][rows]
        if not np.isnan([*scale, *exponent]).all():
            if len(rows) > 1 or np.isnan([*scale, *exponent]).any() or not np.isnan([*start, *rate]).all():
                message = "A power curve is one row with a Scale and an Exponent, and no tiers."
                self._fault(rows[-1], "Exponent", message)
            return Power(name, float(scale[0]), float(exponent[0]))
        start = np.nan_to_num(start)
        order = np.argsort(start, kind="stable")
        for index in np.flatnonzero(np.isnan(rate)).tolist():
            message = "The tier has no Unit cost. Type it, or give the curve a Scale and an Exponent."
            self._fault(rows[index], "Unit cost", message)
        for step in np.flatnonzero(np.diff(start[order]) == 0).tolist():
            first = self.reader.address("From quantity", rows[order[step]])
            message = f"The tier in {first} starts at the same quantity. Correct one of them."
            self._fault(rows[order[step + 1]], "From quantity", message)
        if start.min() > 0:
            message = f'The first tier of "{name}" must start at 0. Add a tier for smaller quantities.'
            self._fault(rows[order[0]], "From quantity", message)
        kinds = {kind: row for row in rows if (kind := self._kinds[row])}
        if len(kinds) > 1:
            self._fault(
                max(kinds.values()), "Kind", f'The tiers of "{name}" are of two kinds. Give the curve one Kind.'
            )
        return Tiers(name, start[order], rate[order], "all units" in kinds)

    def _fault(self, row: int, column: str, message: str) -> None:
        self.problems.error(self.reader.address(column, row), message)
