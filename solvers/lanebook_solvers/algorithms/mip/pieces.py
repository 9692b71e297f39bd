"""Cost curves as columns and rows: a choice of one straight piece, or for a rising curve, pieces filled in turn."""

from collections.abc import Mapping, Sequence

import numpy as np

from lanebook_solvers.engines.linear_model import LinearModel
from lanebook_solvers.model.arrays import NONE, Floats, Ints, first_of_each
from lanebook_solvers.model.curves import Curve

Knots = Mapping[int, list[float]]
"""By arc: further quantities at which the pieces must touch a power curve."""


class CurveColumns:
    """Each piece has a column for its part of the arc's flow, and a switch too unless its curve is convex."""

    def __init__(
        self, curves: Sequence[Curve], curve: Ints, model: LinearModel, flow: Ints, ceiling: Floats, knots: Knots
    ) -> None:
        """By arc: its `curve`, the column of its `flow`, and its `ceiling`."""
        curved = np.flatnonzero((curve != NONE) & (flow != NONE) & (ceiling > 0))
        pieces = [curves[curve[arc]].pieces(ceiling[arc], knots.get(arc, ())) for arc in curved.tolist()]
        owner = np.repeat(np.arange(len(curved)), [len(each.start) for each in pieces])
        start, end, intercept, slope = (
            np.concatenate([np.empty(0), *(getattr(each, name) for each in pieces)])
            for name in ("start", "end", "intercept", "slope")
        )
        is_convex = np.array([each.convex for each in pieces], bool)[owner]
        unit = ceiling[curved]

        # An arc's parts add up to its flow. On a convex curve, the cheaper pieces fill first by themselves.
        part = model.add_columns(slope, 0, np.where(is_convex, end - start, end), unit=unit[owner])
        sums = model.add_rows(len(curved), 0, 0, unit=unit)
        model.add_terms(sums, flow[curved], -1)
        model.add_terms(sums[owner], part)

        # On any other, at most one piece is on. It pays its intercept, and carries all the flow.
        switched = np.flatnonzero(~is_convex)
        self._switch = model.add_switches(intercept[switched])
        self._arc = curved[owner[switched]]
        self._start = start[switched]
        self._end = end[switched]
        at_most_one = model.add_rows(len(curved), -np.inf, 1)
        model.add_terms(at_most_one[owner[switched]], self._switch)

        # start × switch ≤ part ≤ end × switch
        up_to_end = model.add_rows(len(switched), -np.inf, 0, unit=unit[owner[switched]])
        model.add_terms(up_to_end, part[switched])
        model.add_terms(up_to_end, self._switch, -self._end)
        from_start = model.add_rows(len(switched), 0, np.inf, unit=unit[owner[switched]])
        model.add_terms(from_start, part[switched])
        model.add_terms(from_start, self._switch, -self._start)

    def choose(self, values: Floats, flow: Floats) -> None:
        """Set the switches in `values` to the piece that each flow lies on; on a boundary, to the later one."""
        quantity = flow[self._arc]
        lies_on = (quantity > 0) & (quantity >= self._start) & (quantity <= self._end)
        latest_first = np.flatnonzero(lies_on)[::-1]
        chosen = latest_first[first_of_each(self._arc[latest_first])]
        values[self._switch] = 0
        values[self._switch[chosen]] = 1
