"""The routes that column generation knows so far, with the demand that each serves and the limits that it loads."""

from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from lanebook_solvers.algorithms.routes.shortest import ShortestRoutes
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, least, spread
from lanebook_solvers.model.tolerances import DUST, SUM_ROUNDING
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Loading
from lanebook_solvers.program.walks import Walks, without_idle_circles

_CLEAR_OVERLOAD = 1e-7
"""Prices prove that no plan exists only by a margin of this share, which is more than the verifier forgives."""


class RoutePool:
    """A demand that may go unmet has an *idle* route, with no edges. A route to an exit of no fixed size has no demand.

    `rows` are the program's other limits, and `terms` has each route's weights in them, divided by the row's `scale`.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.shortest = ShortestRoutes(program)
        limits = program.limits
        says_something = np.isfinite(limits.lower) | np.isfinite(limits.upper)
        self.demand_rows = np.flatnonzero(program.is_demand)
        self.rows = np.flatnonzero(~program.is_demand & says_something)
        self.size = limits.upper[self.demand_rows]
        self.scale = program.row_scale[self.rows]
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
        """Each as the bytes of its edges' numbers, which a set can hold. The idle ones come first."""

    def __len__(self) -> int:
        return len(self.routes)

    @property
    def is_idle(self) -> Flags:
        return np.arange(len(self)) < self._idle_count

    def least(self, length: Floats) -> Floats:
        """By demand, the least of these lengths of its routes; and a last zero, for routes without a demand."""
        shortest = least(self.demand, length, len(self.size) + 1)
        shortest[NONE] = 0
        return shortest

    def extend(self, length: Floats, to_beat: Floats) -> tuple[int, Floats | None]:
        """Add the routes that are shorter than `to_beat`, as `least` gives it, and any cycles of negative length.

        Returns how many were new, and by edge what the best route to that exit gains, unless cycles leave that open.
        """
        # A gain is the difference of two large sums, so its rounding error is relative to those.
        rival = to_beat[self.demand_at]
        dust = SUM_ROUNDING * (np.abs(np.nan_to_num(rival, posinf=0)) + np.abs(length))
        straight, _, cycles = self.shortest.untangled(length)
        best, found = self.shortest.search(straight, rival - dust)
        added = self._add(found)
        if cycles:
            added += self._add(Walks.of(cycles, np.zeros(len(cycles))))
            return added, None
        return added, np.subtract(rival, best, out=np.zeros(len(best)), where=best < rival)

    def is_overloaded(self, price: Floats) -> bool:
        """Whether these prices prove that no plan exists: the firm demands must buy more room than there is."""
        program = self.program
        limits = program.limits
        is_capacity = np.isfinite(limits.upper) & np.isinf(limits.over_price) & ~program.has_negative
        price = np.where(is_capacity[self.rows], price.clip(0), 0.0)
        if not price.any():
            return False
        shortest, _ = self.shortest.search(self.by_edge @ price, under=-np.inf)
        exits = np.flatnonzero(self.demand_at != NONE)
        firm_by_limit = np.where(np.isinf(limits.under_price), limits.lower.clip(0), 0.0)
        firm = firm_by_limit[self.demand_rows[self.demand_at[exits]]]
        bought = firm[firm > 0] @ shortest[exits[firm > 0]]
        capacity = np.where(is_capacity, limits.upper, 0.0)[self.rows] / self.scale
        room = price @ capacity
        margin = _CLEAR_OVERLOAD * (abs(room) + program.unit * price.max())
        return bool(bought > room + margin)

    def by_limit(self, price: Floats) -> Floats:
        """Prices by row, as `Reached` has them."""
        return spread(self.rows, -price / self.scale, len(self.program.limits), 0.0)

    def keep(self, kept: Flags) -> None:
        """Idle routes always stay."""
        rows = np.flatnonzero(kept | self.is_idle)
        self.demand = self.demand[rows]
        self.cost = self.cost[rows]
        self.terms = self.terms[rows]
        self.routes = [self.routes[row] for row in rows.tolist()]

    def loading(self, quantity: Floats) -> Loading:
        used = [row for row in np.flatnonzero(quantity > 0).tolist() if self.routes[row]]
        walks = Walks.of([np.frombuffer(self.routes[row], np.intp) for row in used], quantity[used])
        return without_idle_circles(self.program, walks.loading(self.program), DUST * self.program.unit)

    def _add(self, found: Walks) -> int:
        """Returns how many were new."""
        content = found.edge.tobytes()
        offsets = (found.first * found.edge.itemsize).tolist()
        routes = [content[start:end] for start, end in pairwise(offsets)]
        known = set(self.routes)
        fresh: Ints = np.flatnonzero([route not in known for route in routes])
        uses = found.matrix(len(self.demand_at))[fresh]
        self.routes += [routes[row] for row in fresh.tolist()]
        last_edge = found.edge[found.first[fresh + 1] - 1]
        self.demand = np.append(self.demand, self.demand_at[last_edge])
        self.cost = np.append(self.cost, uses @ self.program.objective)
        self.terms = vstack([self.terms, uses @ self.by_edge], format="csr")
        return len(fresh)
