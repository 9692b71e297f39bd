"""The linear program over a pool's routes, kept as small as it can be.

Each demand has a *key* route, which carries whatever its other routes do not. So a column is the difference between a
route and its key, and a demand needs a row only once it has two columns. The first columns are slacks: each lets a
limit be missed, at the limit's own price or else as a *breach*.

                                  slacks      routes other than keys
    the pool's rows                 ±1        its terms − its key's terms       within the limit − the keys' load
    demands with several columns              1 for each of its own             ≤ the demand's size

Quantities are in the program's `unit`. Arrays by demand have an extra last entry, which routes with no demand index.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from lanebook_solvers.algorithms.routes.route_pool import RoutePool
from lanebook_solvers.engines.highs import GrowingLp
from lanebook_solvers.model.arrays import NO_ROWS, NONE, Floats, Ints, first_of_each, picked, totals
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import DUST, ENGINE, ROUNDING

# A breach costs so many times its row's guessed price, and so many usual routes more, so that it seldom pays.
_BREACH_IN_GUESSES = 2
_BREACH_IN_ROUTES = 20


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
        self.pool = pool
        self.unit = pool.program.unit
        self.cost_weight = 1.0
        """What the routes' costs count for: zero while any plan will do."""
        shortest_first = np.lexsort((pool.cost + pool.terms @ guess, pool.demand))
        candidates = shortest_first[pool.demand[shortest_first] != NONE]
        self._key = candidates[first_of_each(pool.demand[candidates])]
        self._key_terms = vstack([pool.terms[self._key], csr_array((1, len(pool.rows)))], format="csr")

        limits = pool.program.limits.take(pool.rows)
        key_load = self._key_terms.T @ np.append(pool.size, 0)
        lower = (limits.lower / pool.scale - key_load) / self.unit
        upper = (limits.upper / pool.scale - key_load) / self.unit
        self._lp = GrowingLp(lower, upper, np.array([usual_cost]))

        # Every limit that the keys alone break gets a slack, so the program is feasible from the start.
        under = np.flatnonzero((lower > 0) | np.isfinite(limits.under_price))
        over = np.flatnonzero((upper < 0) | np.isfinite(limits.over_price))
        rows = np.append(under, over)
        signs = np.repeat([1.0, -1.0], [len(under), len(over)])
        own_price = np.append(limits.under_price[under], limits.over_price[over]) * pool.scale[rows]
        self._slack_count = len(rows)
        self._is_breach = np.isinf(own_price)
        self._slack_price = np.where(self._is_breach, 0.0, own_price)
        penalty = _BREACH_IN_GUESSES * guess[rows] + _BREACH_IN_ROUTES * usual_cost
        slack_terms = csr_array((signs, rows, np.arange(len(rows) + 1)), shape=(len(rows), len(pool.rows)))
        self._lp.add_columns(np.where(self._is_breach, penalty, own_price), np.full(len(rows), np.inf), slack_terms)

        self._route = NO_ROWS
        """By column after the slacks."""
        self._row = np.full(len(pool.size) + 1, NONE)
        """By demand."""
        self._row_count = len(pool.rows)
        self._add(np.setdiff1d(np.arange(len(pool)), self._key))

    def seek_any_plan(self) -> None:
        """From now on only breaches cost anything."""
        self.cost_weight = 0.0
        self._change_columns(self._is_breach.astype(float), np.full(self._slack_count, np.inf))

    def forbid_breaches(self) -> None:
        self.cost_weight = 1.0
        self._change_columns(self._slack_price, np.where(self._is_breach, 0.0, np.inf))

    def solve(self, run: Run) -> Optimum | None:
        """With the pool's new routes. None if the run is over, or if breaches pay without end."""
        pool = self.pool
        # The pool now only grows at its end, and each route so far is a key or a column.
        self._add(np.arange(len(self._route) + len(self._key), len(pool)))
        answer = self._lp.solve(lambda: run.over)
        if answer.values is None or answer.duals is None:
            return None
        slacks, columns = np.split(answer.values, [self._slack_count])
        quantity = self._quantities(columns)
        missed = slacks * self.unit
        is_breached = bool((missed[self._is_breach] > ENGINE * self.unit).any())
        if is_breached:
            cost_of_keys = pool.cost[self._key] @ pool.size
            value = answer.objective * self.unit + self.cost_weight * cost_of_keys
        else:
            value = self.cost_weight * (pool.cost @ quantity + self._slack_price @ missed)
        return Optimum(float(value), quantity, -answer.duals[: len(pool.rows)], keeps_limits=not is_breached)

    def _quantities(self, columns: Floats) -> Floats:
        """By route of the pool."""
        pool = self.pool
        quantity = np.zeros(len(pool))
        quantity[self._route] = np.where(columns > ROUNDING, columns, 0.0) * self.unit
        left_to_key = pool.size - self._by_demand(pool.demand, quantity)
        quantity[self._key] = np.where(left_to_key > DUST * pool.size, left_to_key, 0.0)
        return quantity

    def _by_demand(self, demand: Ints, values: Floats) -> Floats:
        """The sums, without those of NONE."""
        return totals(demand + 1, values, len(self.pool.size) + 1)[1:]

    def _change_columns(self, slack_cost: Floats, slack_upper: Floats) -> None:
        cost, upper = self._cost_and_upper(self._route)
        self._lp.change_columns(np.append(slack_cost, cost), np.append(slack_upper, upper))

    def _cost_and_upper(self, routes: Ints) -> tuple[Floats, Floats]:
        pool = self.pool
        demand = pool.demand[routes]
        dearer_than_key = pool.cost[routes] - picked(pool.cost[self._key], demand, 0.0)
        return self.cost_weight * dearer_than_key, picked(pool.size, demand, np.inf) / self.unit

    def _add(self, routes: Ints) -> None:
        pool = self.pool
        demand = pool.demand[routes]
        self._add_demand_rows(demand)
        sharing = np.flatnonzero(self._row[demand] != NONE)
        cells = (sharing, self._row[demand[sharing]] - len(pool.rows))
        shape = (len(routes), self._row_count - len(pool.rows))
        in_demands = csr_array((np.ones(len(sharing)), cells), shape=shape)
        in_limits = pool.terms[routes] - self._key_terms[demand]
        cost, upper = self._cost_and_upper(routes)
        self._lp.add_columns(cost, upper, hstack([in_limits, in_demands], format="csr"))
        self._route = np.append(self._route, routes)

    def _add_demand_rows(self, of_new_columns: Ints) -> None:
        """For the demands that are about to have a second column. Until then, the first one's bound was enough."""
        of_old_columns = self.pool.demand[self._route]
        of_all_columns = np.append(of_old_columns, of_new_columns)
        column_count = self._by_demand(of_all_columns, np.ones(len(of_all_columns)))
        crowded = np.flatnonzero((column_count > 1) & (self._row[:-1] == NONE))
        first_new_row = self._row_count
        self._row[crowded] = first_new_row + np.arange(len(crowded))
        self._row_count += len(crowded)

        joining = np.flatnonzero(self._row[of_old_columns] >= first_new_row)
        cells = (self._row[of_old_columns[joining]] - first_new_row, self._slack_count + joining)
        shape = (len(crowded), self._slack_count + len(of_old_columns))
        terms = csr_array((np.ones(len(joining)), cells), shape=shape)
        self._lp.add_rows(self.pool.size[crowded] / self.unit, terms)
