"""Arcs as a matrix of costs, or of distances."""

import numpy as np

from lanebook.cells.grids import Address, Cells
from lanebook.cells.names import name_text, repeats
from lanebook.layout.matrix_lists import direction_of
from lanebook.layout.tables import Layout, Matrix
from lanebook.reading.arcs.batch import ArcBatch
from lanebook.reading.arcs.ends import Ends
from lanebook.reading.geography import Geography
from lanebook.reading.places import Places
from lanebook.reading.values import Values, read_keys
from lanebook.schema.sheets import ARCS
from lanebook_solvers.model.arrays import NONE
from lanebook_solvers.model.tables import Arcs

_Keys = list[str | None]


class CostMatrix:
    def __init__(self, matrix: Matrix, values: Values, layout: Layout, column: str = "Cost") -> None:
        self._column = column
        self._matrix = matrix
        self._problems = values.problems
        down = self._labels(matrix.down)
        across = self._labels(matrix.across)
        columns = [values.numbers(cells, ARCS[column]) for cells in matrix.columns()]
        cost = np.array(columns).reshape(len(across), -1)
        self._senders_down = self._side_sends(layout)
        side = (matrix.down, down)
        top = (matrix.across, across)
        senders = side if self._senders_down else top
        receivers = top if self._senders_down else side
        if self._senders_down:
            cost = cost.T
        sender, receiver = np.nonzero(np.isfinite(cost))
        self._cost = cost[sender, receiver]
        self.two_way = np.broadcast_to(False, len(self._cost))
        self.tails = Ends(*senders, sender)
        self.heads = Ends(*receivers, receiver)

    def batch(self, places: Places, _geography: Geography) -> ArcBatch:
        tail = places.find(self.tails.keys)[self.tails.of_arc]
        head = places.find(self.heads.keys, user=True)[self.heads.of_arc]
        kept = np.flatnonzero((tail != NONE) & (head != NONE))

        def cell(arc: int, _column: str) -> Address:
            sender = int(self.tails.of_arc[kept[arc]])
            receiver = int(self.heads.of_arc[kept[arc]])
            if self._senders_down:
                return self._matrix.address(sender, receiver)
            return self._matrix.address(receiver, sender)

        arcs = Arcs(tail, head).changed(**{self._column.lower(): self._cost})
        return ArcBatch(arcs if len(kept) == len(tail) else arcs.take(kept), cell)

    def _labels(self, cells: Cells) -> _Keys:
        keys = read_keys(cells, self._problems)
        for index in (index for index, key in enumerate(keys) if key == ""):
            message = f"These {self._column.lower()}s have no name. Type the source or user, or clear them."
            self._problems.error(cells.address(index), message, cells.header)
        for index, first in repeats(keys):
            message = f'"{name_text(cells.values[index])}" also stands in {cells.address(first)}. Keep one of the two.'
            self._problems.error(cells.address(index), message, cells.header)
            keys[index] = None
        return keys

    def _side_sends(self, layout: Layout) -> bool:
        direction = direction_of(self._matrix, layout)
        if direction.by_corner:
            edge = "down the side" if direction.side_sends else "along the top"
            self._problems.note(
                self._matrix.area.corner,
                f"Both edges name the same places. Goods were taken to leave from those {edge}. "
                "Type From or To in this corner to say what the side lists.",
            )
        return direction.side_sends
