"""A program with a column for each commodity on each edge: model (1)–(6) of Pilipchuk, Pilipchuk and Pesheva."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, hstack

from lanebook_solvers.engines.highs import Answer
from lanebook_solvers.engines.linear_model import LinearModel
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import NONE, Floats, Ints, first_of_each, greatest, least, spread
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import DUST
from lanebook_solvers.model.wording import counted
from lanebook_solvers.program.program import Program, Reached
from lanebook_solvers.program.pruning import useful_edges
from lanebook_solvers.program.tables import Loading
from lanebook_solvers.program.walks import without_idle_circles

_ROWS_PAST_THE_SIMPLEX = 20_000


class ArcModel:
    """Each commodity is a circulation through its root, and every other node of its own has a row of `balance`.

    `tail` and `head` give those rows for each column. NONE is a root, or both ends of a slack: slacks come after the
    flows, and let a limit be missed at its price. A firm limit on one column is a bound. The others are `rows`.
    """

    def __init__(self, program: Program, ceiling: Floats | None = None, lot: Floats | None = None) -> None:
        """By edge: a `ceiling` that no best plan passes, and, where not zero, the one `lot` that it carries if any."""
        self.program = program
        self.commodity, self.edge = useful_edges(program)
        flows = len(self.edge)
        self.by_edge: Any = csr_array(
            (np.ones(flows), (self.edge, np.arange(flows))), shape=(len(program.edges), flows)
        )
        self._take_limits()
        self._take_balances()

        upper = self.upper
        if ceiling is not None:
            of_slacks = np.full(len(self.missed), np.inf)
            upper = np.minimum(upper, np.append(ceiling[self.edge], of_slacks))
        unit = np.full(len(self.cost), program.unit)
        is_whole = np.zeros(len(unit), bool)
        if lot is not None:
            is_whole[:flows] = lot[self.edge] > 0
            unit[is_whole] = lot[self.edge][is_whole[:flows]]
            upper = np.where(is_whole, np.where(upper < unit * (1 - DUST), 0.0, unit), upper)
        self.model = LinearModel(program.offset)
        # A ceiling is a sum, whose rounding must not put it under a floor that equals it.
        upper = np.where(np.isclose(upper, self.lower, rtol=DUST, atol=0), np.maximum(upper, self.lower), upper)
        self.model.add_columns(self.cost, self.lower, upper, whole=is_whole, unit=unit)
        self.add_rows(self.balance, 0, 0, program.unit)
        limits = program.relaxed.limits.take(self.rows)
        sizes = program.unit * program.row_scale[self.rows]
        self.limit_rows = self.add_rows(self.weights, limits.lower, limits.upper, sizes)

    def _take_limits(self) -> None:
        program = self.program
        limits = program.relaxed.limits
        under = np.flatnonzero(np.isfinite(limits.under_price))
        over = np.flatnonzero(np.isfinite(limits.over_price))
        self.missed = np.append(under, over)
        """By slack: its limit."""
        signs = np.repeat([1.0, -1.0], [len(under), len(over)])
        slacks = csr_array((signs, (self.missed, np.arange(len(signs)))), shape=(len(limits), len(signs)))
        weights = hstack([self._by_column(), slacks], format="csr")
        self.cost = np.concatenate([program.objective[self.edge], limits.under_price[under], limits.over_price[over]])

        is_fixed_in_form = ~program.where_kind(lambda kind: kind.counts_charges)
        single = np.flatnonzero((np.diff(weights.indptr) == 1) & is_fixed_in_form)
        self._bounds = single[weights.data[weights.indptr[single]] == 1]
        self._bounded = weights.indices[weights.indptr[self._bounds]].astype(np.intp)
        self.lower = greatest(self._bounded, limits.lower[self._bounds], len(self.cost)).clip(0)
        self.upper = least(self._bounded, limits.upper[self._bounds], len(self.cost))
        says_something = np.isfinite(limits.lower) | np.isfinite(limits.upper)
        self.rows = np.setdiff1d(np.flatnonzero(says_something), self._bounds)
        self.weights: Any = weights[self.rows]

    def _by_column(self) -> Any:
        """The limits' weights on the flows."""
        program = self.program
        weights = program.weights @ self.by_edge
        for limit in np.flatnonzero(program.where_kind(lambda kind: kind.counts_heat)):
            cells = slice(*weights.indptr[limit : limit + 2])
            weights.data[cells] *= program.heat[self.commodity[weights.indices[cells]]]
        return weights

    def _take_balances(self) -> None:
        program = self.program
        edges = program.edges
        ends = np.array([edges.tail[self.edge], edges.head[self.edge]])
        is_inner = ends != program.commodities.root[self.commodity]
        nodes, number = np.unique((self.commodity * program.node_count + ends)[is_inner], return_inverse=True)
        ends[is_inner] = number
        ends[~is_inner] = NONE
        self.tail, self.head = np.append(ends, np.full((2, len(self.missed)), NONE), axis=1)
        is_head, column = np.nonzero(is_inner)
        values = np.where(is_head, -edges.gain[self.edge[column]], 1.0)
        self.balance: Any = csr_array((values, (number, column)), shape=(len(nodes), len(self.cost)))
        """Outflow − inflow, as in (2)."""

    def add_rows(self, terms: Any, lower: Floats | float, upper: Floats | float, unit: Floats | float) -> Ints:
        rows = self.model.add_rows(terms.shape[0], lower, upper, unit=unit)
        cells = terms.tocoo()
        self.model.add_terms(rows[cells.row], cells.col, cells.data)
        return rows

    def announce(self, run: Run) -> None:
        size = f"{counted(self.model.column_count, 'variable')} and {counted(self.model.row_count, 'constraint')}"
        run.record("HiGHS", f"Solving a model of {size}")

    def optimum(self, run: Run, *, wants_basis: bool = False) -> Answer:
        self.announce(run)
        has_several = len(self.program.commodities) > 1
        interior = has_several and self.model.row_count > _ROWS_PAST_THE_SIMPLEX
        return optimise(self.model, run, wants_basis=wants_basis, interior=interior)

    def loading(self, values: Floats) -> Loading:
        dust = DUST * self.program.unit
        used = np.flatnonzero(values[: len(self.edge)] > dust)
        return without_idle_circles(self.program, Loading(self.edge[used], values[used], self.commodity[used]), dust)

    def prices(self, row_prices: Floats, reduced_cost: Floats) -> Floats:
        """By limit. A column's reduced cost goes to the one bound that holds it."""
        limits = self.program.limits.take(self._bounds)
        reduced = reduced_cost[self._bounded]
        holds = np.where(
            reduced > 0, limits.lower == self.lower[self._bounded], limits.upper == self.upper[self._bounded]
        )
        holding = np.flatnonzero(holds)
        holding = holding[first_of_each(self._bounded[holding])]
        prices = spread(self.rows, row_prices, len(self.program.limits), 0.0)
        prices[self._bounds[holding]] = reduced[holding]
        return prices

    def reduced_costs(self, answer: Answer) -> Floats:
        assert answer.duals is not None
        potentials, prices = np.split(answer.duals, [self.balance.shape[0]])
        return np.asarray(self.cost - self.balance.T @ potentials - self.weights.T @ prices)


def solve(program: Program, run: Run) -> Reached:
    """The program must be linear, and have no endless ray."""
    arcs = ArcModel(program)
    answer = arcs.optimum(run)
    if answer.values is None:
        return Reached(None, answer.bound)
    run.record("HiGHS", "Found a plan", answer.objective, answer.bound)
    prices = None if answer.duals is None else arcs.prices(answer.duals[arcs.limit_rows], arcs.reduced_costs(answer))
    return Reached(arcs.loading(answer.values), answer.bound, prices)
