"""The routes that column generation knows so far, with the demand that each serves and the limits that it loads."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from lanebook_solvers.algorithms.routes.shortest import ShortestRoutes
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, spread
from lanebook_solvers.model.tolerances import DUST
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Loading
from lanebook_solvers.program.walks import Walks, without_idle_circles


class RoutePool:
    """A demand that may go unmet has an *idle* route, with no edges. A route to an exit of no fixed size has no demand.

    `rows` are the program's other limits, and `terms` has each route's weights in them, divided by the row's `scale`.
    """

    def __init__(self, program: Program) -> None:
        self.program, self.shortest, limits = program, ShortestRoutes(program), program.limits
        says_something = np.isfinite(limits.lower) | np.isfinite(limits.upper)
        self.demand_rows = np.flatnonzero(program.is_demand)
        self.rows = np.flatnonzero(~program.is_demand & says_something)
        self.size, self.scale = limits.upper[self.demand_rows], program.row_scale[self.rows]
        self.by_edge: Any = (diags_array(1 / self.scale) @ program.weights[self.rows]).T.tocsr()
        asked = program.weights[self.demand_rows].tocoo()
        self.demand_at = spread(asked.col, asked.row.astype(np.intp), len(program.edges), NONE)
        """By edge."""

        idle_price = np.where(limits.lower > 0, limits.under_price, 0.0)[self.demand_rows]
        self.demand = np.flatnonzero(np.isfinite(idle_price))
        self.cost: Floats = idle_price[self.demand]
        self.terms: Any = csr_array((len(self.demand), len(self.rows)))
        self._idle_count = len(self.demand)
        self.routes: list[bytes] = [b""] * self._idle_count

    def __len__(self) -> int:
        return len(self.routes)

    @property
    def is_idle(self) -> Flags:
        return np.arange(len(self)) < self._idle_count

    def least(self, length: Floats) -> Floats:
        """By demand, the least of these lengths of its routes; and a last zero, for routes without a demand."""
        least = np.full(len(self.size) + 1, np.inf)
        np.minimum.at(least, self.demand, length)
        least[NONE] = 0
        return least

    def extend(self, length: Floats, to_beat: Floats) -> tuple[int, Floats | None]:
        """Add the routes that are shorter than `to_beat`, as `least` gives it, and any cycles of negative length.

        Returns how many were new, and by edge what the best route to that exit gains, unless cycles leave that open.
        """
        # A gain is the difference of two large sums, so its rounding error is relative to those.
        rival = to_beat[self.demand_at]
        dust = 1e-11 * (np.abs(np.nan_to_num(rival, posinf=0)) + np.abs(length))
        straight, _, cycles = self.shortest.untangled(length)
        best, found = self.shortest.search(straight, rival - dust)
        added = self._add(found) + (self._add(Walks.of(cycles, np.zeros(len(cycles)))) if cycles else 0)
        return added, None if cycles else np.subtract(rival, best, out=np.zeros(len(best)), where=best < rival)

    def is_overloaded(self, price: Floats) -> bool:
        """Whether these prices prove that no plan exists: the firm demands must buy more room than there is."""
        program, limits = self.program, self.program.limits
        is_capacity = np.isfinite(limits.upper) & np.isinf(limits.over_price) & ~program.has_negative
        if not (price := price.clip(0) * is_capacity[self.rows]).any():
            return False
        shortest = self.shortest.search(self.by_edge @ price, -np.inf)[0]
        exits = np.flatnonzero(self.demand_at != NONE)
        firm = np.where(np.isinf(limits.under_price), limits.lower.clip(0), 0.0)[
            self.demand_rows[self.demand_at[exits]]
        ]
        room = price @ (np.where(is_capacity, limits.upper, 0.0)[self.rows] / self.scale)
        return bool(firm[firm > 0] @ shortest[exits[firm > 0]] > room + 1e-7 * (abs(room) + program.unit * price.max()))

    def by_limit(self, price: Floats) -> Floats:
        """Prices by row, as `Reached` has them."""
        return spread(self.rows, -price / self.scale, len(self.program.limits), 0.0)

    def keep(self, kept: Flags) -> None:
        """Idle routes always stay."""
        rows = np.flatnonzero(kept | self.is_idle)
        self.demand, self.cost, self.terms = self.demand[rows], self.cost[rows], self.terms[rows]
        self.routes = [self.routes[row] for row in rows.tolist()]

    def loading(self, quantity: Floats) -> Loading:
        used = [row for row in np.flatnonzero(quantity > 0).tolist() if self.routes[row]]
        walks = Walks.of([np.frombuffer(self.routes[row], np.intp) for row in used], quantity[used])
        return without_idle_circles(self.program, walks.loading(self.program), DUST * self.program.unit)

    def _add(self, found: Walks) -> int:
        content, ends, known = found.edge.tobytes(), (found.first * found.edge.itemsize).tolist(), set(self.routes)
        routes = list(map(content.__getitem__, map(slice, ends, ends[1:])))
        fresh: Ints = np.flatnonzero([route not in known for route in routes])
        uses = found.matrix(len(self.demand_at))[fresh]
        self.routes += [routes[row] for row in fresh.tolist()]
        self.demand = np.append(self.demand, self.demand_at[found.edge[found.first[fresh + 1] - 1]])
        self.cost = np.append(self.cost, uses @ self.program.objective)
        self.terms = vstack([self.terms, uses @ self.by_edge], format="csr")
        return len(fresh)
