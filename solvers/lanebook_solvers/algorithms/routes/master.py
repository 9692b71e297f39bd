"""The linear program over a pool's routes, kept as small as it can be.

Each demand has a *key* route, which carries whatever its other routes do not. So a column is the difference between a
route and its key, and a demand needs a row only once it has two columns. The first columns are slacks: each lets a
limit be missed, at the limit's own price or else as a *breach*.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from lanebook_solvers.algorithms.routes.route_pool import RoutePool
from lanebook_solvers.engines.highs import GrowingLp
from lanebook_solvers.model.arrays import NONE, Floats, Ints, totals
from lanebook_solvers.model.run import Run

_DUST = 1e-12


@dataclass(frozen=True, eq=False)
class Optimum:
    """`quantity` is by route, and `price` by row of the pool: what a unit of load on it costs."""

    value: float
    quantity: Floats
    price: Floats
    keeps_limits: bool


class Master:
    def __init__(self, pool: RoutePool, guess: Floats, usual_cost: float) -> None:
        """The keys are the shortest routes at the `guess`ed prices. Every demand must have a route."""
        self.pool, self.unit, limits = pool, pool.program.unit, pool.program.limits.take(pool.rows)
        order = np.lexsort((pool.cost + pool.terms @ guess, pool.demand))
        order = order[pool.demand[order] != NONE]
        self._key = order[np.unique(pool.demand[order], return_index=True)[1]]
        self._key_terms = vstack([pool.terms[self._key], csr_array((1, len(pool.rows)))], format="csr")
        load = self._key_terms.T @ np.append(pool.size, 0)
        lower, upper = ((bound / pool.scale - load) / self.unit for bound in (limits.lower, limits.upper))
        self._lp = GrowingLp(lower, upper, np.array([usual_cost]))

        under = np.flatnonzero((lower > 0) | np.isfinite(limits.under_price))
        over = np.flatnonzero((upper < 0) | np.isfinite(limits.over_price))
        rows, signs = np.append(under, over), np.repeat([1.0, -1.0], [len(under), len(over)])
        self._slack_price = np.append(limits.under_price[under], limits.over_price[over]) * pool.scale[rows]
        self._is_breach = np.isinf(self._slack_price)
        self._lp.add_columns(
            np.where(self._is_breach, 2 * guess[rows] + 20 * usual_cost, self._slack_price),
            np.full(len(rows), np.inf),
            csr_array((signs, rows, np.arange(len(rows) + 1)), shape=(len(rows), len(lower))),
        )
        self._route: Ints = np.empty(0, np.intp)
        self._row, self._row_count = np.full(len(pool.size) + 1, NONE), len(lower)
        self.cost_weight = 1.0
        self._add(np.setdiff1d(np.arange(len(pool)), self._key))

    def seek_any_plan(self) -> None:
        """From now on only breaches cost anything."""
        self.cost_weight = 0.0
        self._change_columns(self._is_breach * 1.0, np.full(len(self._is_breach), np.inf))

    def forbid_breaches(self) -> None:
        self.cost_weight = 1.0
        self._change_columns(np.nan_to_num(self._slack_price, posinf=0), np.where(self._is_breach, 0.0, np.inf))

    def solve(self, run: Run) -> Optimum | None:
        """With the pool's new routes. None if the run is over, or if breaches pay without end."""
        pool, slacks = self.pool, len(self._is_breach)
        self._add(np.arange(len(self._route) + len(self._key), len(pool)))
        answer = self._lp.solve(lambda: run.over)
        if answer.values is None or answer.duals is None:
            return None
        quantity = np.zeros(len(pool))
        quantity[self._route] = np.where(answer.values[slacks:] > _DUST, answer.values[slacks:], 0.0) * self.unit
        rest = pool.size - totals(pool.demand + 1, quantity, len(pool.size) + 1)[1:]
        quantity[self._key] = np.where(rest > 100 * _DUST * pool.size, rest, 0.0)
        missed = answer.values[:slacks] * self.unit
        breached = bool((missed[self._is_breach] > 1000 * _DUST * self.unit).any())
        value = self.cost_weight * (pool.cost @ quantity + np.nan_to_num(self._slack_price, posinf=0) @ missed)
        if breached:
            value = answer.objective * self.unit + self.cost_weight * (pool.cost[self._key] @ pool.size)
        return Optimum(float(value), quantity, -answer.duals[: len(pool.rows)], not breached)

    def _change_columns(self, slack_cost: Floats, slack_upper: Floats) -> None:
        cost, upper = self._cost_and_upper(self._route)
        self._lp.change_columns(np.append(slack_cost, cost), np.append(slack_upper, upper))

    def _cost_and_upper(self, routes: Ints) -> tuple[Floats, Floats]:
        pool, demand = self.pool, self.pool.demand[routes]
        extra = pool.cost[routes] - np.append(pool.cost[self._key], 0)[demand]
        return self.cost_weight * extra, np.append(pool.size, np.inf)[demand] / self.unit

    def _add(self, routes: Ints) -> None:
        pool, before, slacks = self.pool, self._row_count, len(self._is_breach)
        old, new = pool.demand[self._route], pool.demand[routes]
        columns = np.bincount(np.append(old, new) + 1, minlength=len(pool.size) + 1)[1:]
        crowded = np.flatnonzero((columns > 1) & (self._row[:-1] == NONE))
        self._row[crowded], self._row_count = before + np.arange(len(crowded)), before + len(crowded)
        joining = np.flatnonzero(self._row[old] >= before)
        cells = self._row[old[joining]] - before, slacks + joining
        shape = len(crowded), slacks + len(old)
        self._lp.add_rows(pool.size[crowded] / self.unit, csr_array((np.ones(len(joining)), cells), shape=shape))
        sharing = np.flatnonzero(self._row[new] != NONE)
        cells, shape = (sharing, self._row[new[sharing]] - len(pool.rows)), (len(new), self._row_count - len(pool.rows))
        parts = [pool.terms[routes] - self._key_terms[new], csr_array((np.ones(len(sharing)), cells), shape=shape)]
        self._lp.add_columns(*self._cost_and_upper(routes), hstack(parts, format="csr"))
        self._route = np.append(self._route, routes)
