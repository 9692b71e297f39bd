"""Cost curves as columns and rows: a choice of one straight piece, or for a rising curve, pieces filled in turn."""

from collections.abc import Mapping, Sequence

import numpy as np

from lanebook_solvers.engines.linear_model import LinearModel
from lanebook_solvers.model.arrays import NONE, Floats, Ints
from lanebook_solvers.model.curves import Curve

Knots = Mapping[int, list[float]]
"""By arc: further quantities at which the pieces must touch a power curve."""


class CurveColumns:
    def __init__(
        self, curves: Sequence[Curve], curve: Ints, model: LinearModel, flow: Ints, ceiling: Floats, knots: Knots
    ) -> None:
        curved = np.flatnonzero((curve != NONE) & (flow != NONE) & (ceiling > 0))
        pieces = [curves[curve[arc]].pieces(ceiling[arc], knots.get(arc, ())) for arc in curved.tolist()]
        owner = np.repeat(np.arange(len(curved)), [len(each.start) for each in pieces])
        start, end, intercept, slope = (
            np.concatenate([np.empty(0), *(getattr(each, name) for each in pieces)])
            for name in ("start", "end", "intercept", "slope")
        )
        convex, unit = np.array([each.convex for each in pieces], bool)[owner], ceiling[curved]

        part = model.add_columns(slope, 0, np.where(convex, end - start, end), unit=unit[owner])
        rows = model.add_rows(len(curved), 0, 0, unit=unit)
        model.add_terms(rows, flow[curved], -1)
        model.add_terms(rows[owner], part)

        chosen = np.flatnonzero(~convex)
        self._switch, self._arc = model.add_switches(intercept[chosen]), curved[owner[chosen]]
        self._start, self._end = start[chosen], end[chosen]
        model.add_terms(model.add_rows(len(curved), -np.inf, 1)[owner[chosen]], self._switch)
        for limit, low, high in ((self._end, -np.inf, 0), (self._start, 0, np.inf)):
            rows = model.add_rows(len(chosen), low, high, unit=unit[owner[chosen]])
            model.add_terms(rows, part[chosen])
            model.add_terms(rows, self._switch, -limit)

    def choose(self, values: Floats, flow: Floats) -> None:
        """Set the switches in `values` to the piece that each flow lies on."""
        quantity = flow[self._arc]
        on = np.flatnonzero((quantity > 0) & (quantity >= self._start) & (quantity <= self._end))[::-1]
        values[self._switch] = 0
        values[self._switch[on[np.unique(self._arc[on], return_index=True)[1]]]] = 1
