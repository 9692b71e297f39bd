"""Pilipchuk, Pilipchuk and Pesheva's support of a plan, with its reduced costs and its test of optimality."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack
from scipy.sparse.csgraph import breadth_first_order
from scipy.sparse.linalg import splu

from lanebook_solvers.algorithms.routes.arc_model import ArcModel
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, spread

_COLUMNS_AT_A_TIME = 20_000
_OF_THE_COSTS, _OF_THE_QUANTITIES = 1e-6, 1e-7


class Support:
    """A basis, taken apart into a spanning `tree` for each commodity, `cyclic` columns, and as many `tight` rows.

    A node whose balance row is basic hangs from the root by an arc that carries nothing. That covers degenerate bases,
    and networks in several pieces.
    """

    def __init__(self, arcs: ArcModel, basic: Flags) -> None:
        self.arcs, root = arcs, arcs.balance.shape[0]
        columns, hung, slack = np.split(basic, [len(arcs.cost), len(arcs.cost) + root])
        self.basic, self.hung, self.tight = np.flatnonzero(columns), np.flatnonzero(hung), np.flatnonzero(~slack)
        self._tail, self._head = (np.where(end == NONE, root, end) for end in (arcs.tail, arcs.head))
        self.tree, self._paths = self._spanning_trees(root)
        self.cyclic = np.setdiff1d(self.basic, self.tree)
        self._weights = arcs.weights[self.tight]

    def _spanning_trees(self, root: int) -> tuple[Ints, Any]:
        """Their columns, and for each node the signs of the columns on its way from the root."""
        one, other = (
            np.append(self._tail[self.basic], self.hung),
            np.append(self._head[self.basic], 0 * self.hung + root),
        )
        links: Any = csr_array((np.ones(len(one)), (one, other)), shape=(root + 1, root + 1))
        parent = breadth_first_order(links, root, directed=False)[1].astype(np.intp)
        down, up = (
            parent[self._head[self.basic]] == self._tail[self.basic],
            parent[self._tail[self.basic]] == self._head[self.basic],
        )
        joining = self.basic[down | up]
        child, first = np.unique(np.where(down[down | up], self._head[joining], self._tail[joining]), return_index=True)
        own = ~np.isin(child, self.hung)
        child, tree = child[own], joining[first[own]]
        signs = np.where(self._head[tree] == child, 1.0, -1.0)
        paths: Any = csr_array((signs, (child, tree)), shape=(root + 1, len(self.arcs.cost)))
        above = np.where(parent < 0, root, parent)
        while (above != root).any():
            paths, above = paths + paths[above], above[above]
        return tree, paths

    def cycles(self, columns: Ints) -> Any:
        """(14): for each column, the signs of the columns on the cycle that it closes in its tree."""
        own = csr_array((np.ones(len(columns)), (np.arange(len(columns)), columns)), (len(columns), len(self._tail)))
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
        return np.concatenate([np.empty(0), *(each @ self.arcs.cost - each @ loads for each in self._all_cycles())])

    @cached_property
    def by_potentials(self) -> Floats:
        """(29), with γ subtracted too. The potentials and multipliers are solved for afresh, without any cycle."""
        terms = vstack([self.arcs.balance, self._weights], format="csc")
        hanging = eye_array(terms.shape[0], format="csc")[:, self.hung]
        system = hstack([terms[:, self.basic], hanging]).T
        return np.asarray(
            self.arcs.cost - terms.T @ _solved(system, np.append(self.arcs.cost[self.basic], 0 * self.hung))
        )

    @cached_property
    def cost_dust(self) -> float:
        costs = np.abs(self.arcs.cost[self.basic])
        usual = np.abs(self.arcs.cost[self.arcs.cost != 0])
        return _OF_THE_COSTS * max(float(costs.max(initial=0)), float(np.median(usual)) if len(usual) else 0.0)

    def violations(self, plan: Floats) -> tuple[Ints, Ints]:
        """(25)–(28): the columns and the rows that keep this support from proving a feasible plan optimal.

        Unlike the paper's (26) and (27), a negative Δ on a column without a capacity is one.
        """
        arcs, limits = self.arcs, self.arcs.program.limits.take(self.arcs.rows)
        dust, scale = (
            _OF_THE_QUANTITIES * max(arcs.program.unit, plan.max(initial=0)),
            arcs.program.row_scale[arcs.rows],
        )

        def misplaced(rate: Floats, level: Floats, lower: Floats, upper: Floats) -> Ints:
            off_lower, off_upper = level > lower + dust, level < upper - dust
            return np.flatnonzero((rate > self.cost_dust) & off_lower | (rate < -self.cost_dust) & off_upper)

        rows = misplaced(
            self.multipliers * scale, arcs.weights @ plan / scale, limits.lower / scale, limits.upper / scale
        )
        return misplaced(self.by_cycles, plan, arcs.lower, arcs.upper), rows

    def increment(self, change: Floats) -> tuple[Floats, Floats]:
        """(22): what a balanced change costs, as γ·Δz by row, and Δ·Δx by column outside the support."""
        outside = spread(self.basic, 0.0, len(change), 1.0)
        return self.multipliers * (self.arcs.weights @ change), self.by_cycles * outside * change

    def _all_cycles(self) -> Iterator[Any]:
        every = np.arange(len(self.arcs.cost))
        return (self.cycles(every[start:][:_COLUMNS_AT_A_TIME]) for start in every[::_COLUMNS_AT_A_TIME])


def _solved(matrix: Any, values: Floats) -> Floats:
    return np.asarray(splu(matrix.tocsc()).solve(values)) if len(values) else values
