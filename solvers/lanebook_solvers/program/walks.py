"""Flows on whole routes and cycles."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np

from lanebook_solvers.engines.graphs import strong_components
from lanebook_solvers.model.arrays import NO_ROWS, NONE, Flags, Floats, Ints, totals
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Loading


@dataclass(frozen=True, eq=False)
class Walks:
    """Walk k has the edges `edge[first[k]:first[k+1]]`: from a root to an exit, or round a cycle."""

    first: Ints
    edge: Ints
    quantity: Floats
    """On the walk's first edge."""

    @classmethod
    def of(cls, sequences: list[Any], quantity: Any) -> "Walks":
        first = np.cumsum([0, *map(len, sequences)])
        return cls(first, np.concatenate([NO_ROWS, *sequences]), np.asarray(quantity, float))

    @cached_property
    def owner(self) -> Ints:
        """By entry of `edge`: its walk."""
        return np.repeat(np.arange(len(self.quantity)), np.diff(self.first))

    @property
    def last_edge(self) -> Ints:
        return self.edge[self.first[1:] - 1]

    def matrix(self, edge_count: int) -> Any:
        """Sparse, by walk and edge."""
        from scipy.sparse import csr_array

        shape = (len(self.quantity), edge_count)
        return csr_array((np.ones(len(self.edge)), self.edge.copy(), self.first), shape=shape)

    def total(self, by_edge: Floats, gain: Floats | None = None) -> Floats:
        """For a unit that sets out. With the edges' `gain`, less of it is left on the later ones."""
        return totals(self.owner, by_edge[self.edge] * (1.0 if gain is None else self.left(gain)), len(self.quantity))

    def left(self, gain: Floats) -> Floats:
        """By entry of `edge`: the share of what set out that enters it."""
        if (gain == 1).all():
            return np.ones(len(self.edge))
        before = np.append(0, np.log(gain[self.edge]).cumsum())
        return np.asarray(np.exp(before[:-1] - before[self.first[self.owner]]))

    def take(self, kept: Flags) -> "Walks":
        first = np.append(0, np.diff(self.first)[kept].cumsum())
        return Walks(first, self.edge[kept[self.owner]], self.quantity[kept])

    def loading(self, program: Program) -> Loading:
        """A cycle carries its product's ordinary goods, which are the first commodity of that product."""
        last = program.edges.take(self.last_edge)
        ordinary = program.commodities.product.searchsorted(last.product)
        commodity = np.where(last.commodity == NONE, ordinary, last.commodity)
        return Loading(self.edge, self.quantity[self.owner], commodity[self.owner])


def decomposed(program: Program, loading: Loading, dust: float) -> Walks:
    """Routes are traced back from their exits, by the largest arrival, so that rounding errors fall on the supply."""
    tail, head = (ends.tolist() for ends in _ends(program, loading))
    left = loading.quantity.tolist()
    gain = program.edges.gain[loading.edge].tolist()
    has_gains = bool((program.edges.gain[loading.edge] != 1).any())
    arrivals_at: dict[int, list[int]] = defaultdict(list)
    for column in np.argsort(loading.quantity, kind="stable").tolist():
        arrivals_at[head[column]].append(column)
    exits = sorted(arrivals_at.pop(NONE, []))
    walked: list[int] = []
    first = [0]
    quantities = []
    for last in (*exits, *range(len(left))):
        while left[last] > dust:
            walk = _traced_back(last, tail, head, arrivals_at, left, dust)
            if walk:
                walk.reverse()
                quantities.append(_take_with_gains(walk, left, gain) if has_gains else _take(walk, left))
                walked += walk
                first.append(len(walked))
    return Walks(np.array(first), loading.edge[np.array(walked, np.intp)], np.array(quantities, float))


def _take(walk: list[int], left: list[float]) -> float:
    """Take as much as the walk can carry off what is `left`."""
    quantity = min(map(left.__getitem__, walk))
    for column in walk:
        left[column] -= quantity
    return quantity


def _take_with_gains(walk: list[int], left: list[float], gain: list[float]) -> float:
    shares = list(accumulate((gain[column] for column in walk[:-1]), mul, initial=1.0))
    quantity, narrowest = min((left[column] / share, column) for column, share in zip(walk, shares, strict=True))
    for column, share in zip(walk, shares, strict=True):
        left[column] -= quantity * share
    left[narrowest] = 0
    return quantity


def _traced_back(
    last: int, tail: list[int], head: list[int], arrivals_at: dict[int, list[int]], left: list[float], dust: float
) -> list[int]:
    """A route or a cycle, from its end. Only rounding leads to a dead end, whose last edge is then emptied."""
    walk = [last]
    position = {head[last]: 0}
    node = tail[last]
    while node not in position:
        position[node] = len(walk)
        arrivals = arrivals_at.get(node)
        while arrivals and left[arrivals[-1]] <= dust:
            arrivals.pop()
        if not arrivals:
            left[walk[-1]] = 0
            return []
        walk.append(arrivals[-1])
        node = tail[arrivals[-1]]
    return walk[position[node] :]


def without_idle_circles(program: Program, loading: Loading, dust: float) -> Loading:
    """Without the goods that go round for no saving and no limit's sake, as they may at a vertex of the program."""
    tail, head = _ends(program, loading)
    inner = (tail != NONE) & (head != NONE)
    nodes, ends = np.unique(np.append(tail[inner], head[inner]), return_inverse=True)
    start, end = np.split(ends, 2)
    part = strong_components(start, end, len(nodes))
    # A cycle that loses goods must be fed, and a cycle's grade is not told by its edges.
    if not (part[start] == part[end]).any() or not program.has_plain_routes:
        return loading
    walks = decomposed(program, loading, dust)
    edges = program.edges
    matters = program.pulled | (edges.commodity != NONE) | (edges.curve != NONE)
    return walks.take((walks.total(matters.astype(float)) > 0) | (walks.total(edges.cost) < 0)).loading(program)


def _ends(program: Program, loading: Loading) -> tuple[Ints, Ints]:
    """Each commodity has nodes of its own, but for the roots, which are all NONE."""
    root = program.commodities.root[loading.commodity]
    shift = loading.commodity * program.node_count
    tail = program.edges.tail[loading.edge]
    head = program.edges.head[loading.edge]
    return np.where(tail == root, NONE, tail + shift), np.where(head == root, NONE, head + shift)
