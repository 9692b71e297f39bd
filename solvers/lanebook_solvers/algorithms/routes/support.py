"""Pilipchuk, Pilipchuk and Pesheva's support of a plan, with its reduced costs and its test of optimality."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack
from scipy.sparse.csgraph import breadth_first_order
from scipy.sparse.linalg import splu

from lanebook_solvers.algorithms.routes.arc_model import ArcModel
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, marked, spread

_COLUMNS_AT_A_TIME = 20_000

# The test forgives these shares. They are well above HiGHS's tolerances, whose errors add up round a cycle.
_OF_THE_COSTS = 1e-6
_OF_THE_QUANTITIES = 1e-7


class Support:
    """A basis, taken apart into a spanning `tree` for each commodity, `cyclic` columns, and as many `tight` rows.

    A node whose balance row is basic hangs from the root by an arc that carries nothing. That covers degenerate bases,
    and networks in several pieces.
    """

    def __init__(self, arcs: ArcModel, basic: Flags) -> None:
        """`basic` is by column, then by balance row, then by limit row."""
        self.arcs = arcs
        # The root has no row, and takes the number after the last node that has one.
        root = arcs.balance.shape[0]
        is_basic, is_hung, is_slack = np.split(basic, [len(arcs.cost), len(arcs.cost) + root])
        self.basic = np.flatnonzero(is_basic)
        self.hung = np.flatnonzero(is_hung)
        self.tight = np.flatnonzero(~is_slack)
        self._tail = np.where(arcs.tail == NONE, root, arcs.tail)
        self._head = np.where(arcs.head == NONE, root, arcs.head)
        self._weights = arcs.weights[self.tight]

        parent = self._parents(root)
        child, self.tree = self._tree_columns(parent)
        self.cyclic = np.setdiff1d(self.basic, self.tree)
        self._paths = self._paths_from_root(parent, child, root)

    def _parents(self, root: int) -> Ints:
        """By node, in a search from the root over the basic columns. Negative for the root itself."""
        one = np.append(self._tail[self.basic], self.hung)
        other = np.append(self._head[self.basic], np.full(len(self.hung), root))
        links: Any = csr_array((np.ones(len(one)), (one, other)), shape=(root + 1, root + 1))
        _, parent = breadth_first_order(links, root, directed=False)
        return parent.astype(np.intp)

    def _tree_columns(self, parent: Ints) -> tuple[Ints, Ints]:
        """The nodes that are not hung, and the first column that joins each to its parent."""
        tail = self._tail[self.basic]
        head = self._head[self.basic]
        leads_down = parent[head] == tail
        leads_up = parent[tail] == head
        joins = leads_down | leads_up
        lower_end = np.where(leads_down, head, tail)
        child, first = np.unique(lower_end[joins], return_index=True)
        column = self.basic[joins][first]
        is_own = ~np.isin(child, self.hung)
        return child[is_own], column[is_own]

    def _paths_from_root(self, parent: Ints, child: Ints, root: int) -> Any:
        """For each node, the signs of the columns on its way from the root."""
        signs = np.where(self._head[self.tree] == child, 1.0, -1.0)
        paths: Any = csr_array((signs, (child, self.tree)), shape=(root + 1, len(self.arcs.cost)))
        # Each path reaches up to the node `above`, and doubles by taking on that node's path.
        above = np.where(parent < 0, root, parent)
        while (above != root).any():
            paths = paths + paths[above]
            above = above[above]
        return paths

    def cycles(self, columns: Ints) -> Any:
        """(14): for each column, the signs of the columns on the cycle that it closes in its tree."""
        count = len(columns)
        own = csr_array((np.ones(count), (np.arange(count), columns)), shape=(count, len(self._tail)))
        return own + self._paths[self._tail[columns]] - self._paths[self._head[columns]]

    @cached_property
    def multipliers(self) -> Floats:
        """By row: r for a constraint, γ for a shared capacity, and zero unless it is tight."""
        cycles = self.cycles(self.cyclic)
        tight = _solved(cycles @ self._weights.T, cycles @ self.arcs.cost)
        return spread(self.tight, tight, len(self.arcs.rows), 0.0)

    @cached_property
    def by_cycles(self) -> Floats:
        """(23): each cycle's cost, less what its load on the tight rows is worth."""
        loads = self.arcs.weights.T @ self.multipliers
        batches = [cycles @ self.arcs.cost - cycles @ loads for cycles in self._all_cycles()]
        return np.concatenate([np.empty(0), *batches])

    @cached_property
    def by_potentials(self) -> Floats:
        """(29), with γ subtracted too. The potentials and multipliers are solved for afresh, without any cycle."""
        terms = vstack([self.arcs.balance, self._weights], format="csc")
        hanging = eye_array(terms.shape[0], format="csc")[:, self.hung]
        system = hstack([terms[:, self.basic], hanging]).T
        # Every basic column has a reduced cost of zero, and the arc that a node hangs by is free.
        basic_costs = np.append(self.arcs.cost[self.basic], np.zeros(len(self.hung)))
        duals = _solved(system, basic_costs)
        return np.asarray(self.arcs.cost - terms.T @ duals)

    @cached_property
    def cost_dust(self) -> float:
        largest_basic = float(np.abs(self.arcs.cost[self.basic]).max(initial=0))
        costs = np.abs(self.arcs.cost[self.arcs.cost != 0])
        usual = float(np.median(costs)) if len(costs) else 0.0
        return _OF_THE_COSTS * max(largest_basic, usual)

    def violations(self, plan: Floats) -> tuple[Ints, Ints]:
        """(25)–(28): the columns and the rows that keep this support from proving a feasible plan optimal.

        Unlike the paper's (26) and (27), a negative Δ on a column without a capacity is one.
        """
        arcs = self.arcs
        dust = _OF_THE_QUANTITIES * max(arcs.program.unit, plan.max(initial=0))

        def misplaced(rate: Floats, level: Floats, lower: Floats, upper: Floats) -> Ints:
            should_fall = (rate > self.cost_dust) & (level > lower + dust)
            should_rise = (rate < -self.cost_dust) & (level < upper - dust)
            return np.flatnonzero(should_fall | should_rise)

        limits = arcs.program.limits.take(arcs.rows)
        scale = arcs.program.row_scale[arcs.rows]
        load = arcs.weights @ plan
        rows = misplaced(self.multipliers * scale, load / scale, limits.lower / scale, limits.upper / scale)
        columns = misplaced(self.by_cycles, plan, arcs.lower, arcs.upper)
        return columns, rows

    def increment(self, change: Floats) -> tuple[Floats, Floats]:
        """(22): what a balanced change costs, as γ·Δz by row, and Δ·Δx by column outside the support."""
        by_row = self.multipliers * (self.arcs.weights @ change)
        by_column = np.where(marked(self.basic, len(change)), 0.0, self.by_cycles * change)
        return by_row, by_column

    def _all_cycles(self) -> Iterator[Any]:
        every = np.arange(len(self.arcs.cost))
        return (self.cycles(every[start:][:_COLUMNS_AT_A_TIME]) for start in every[::_COLUMNS_AT_A_TIME])


def _solved(matrix: Any, values: Floats) -> Floats:
    return np.asarray(splu(matrix.tocsc()).solve(values)) if len(values) else values
