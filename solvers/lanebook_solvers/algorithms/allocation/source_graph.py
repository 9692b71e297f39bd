"""Korchemkin's graph on the sources alone, and the cancelling of its negative cycles.

The edge from g to i is the least change of unit cost from moving one of g's users to i. A split plan is optimal exactly
when no cycle is negative (Theorem 3). Spare capacity acts as a dummy user of cost zero, which closes a path from a
source that can give up load to one that can take it. Bellman–Ford replaces Steps 7–9, which miss cycles.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints

_MARGIN = 1e-12
"""Every edge counts as this much dearer, so that rounding never makes a cycle of ties look negative."""


@dataclass(frozen=True)
class Shift:
    """`quantity` moved from each source of `route` to the next. A cycle ends where it began."""

    route: list[int]
    quantity: float
    users: int
    change: float


class SourceGraph:
    """Improves `flow` in place. It must serve every demand on existing arcs, but may break the sources' limits.

    `guide` is an estimate of the prices. It sends an overload straight to where it will end up.
    """

    def __init__(self, problem: Allocation, flow: Floats, guide: Floats | None = None) -> None:
        m = len(flow)
        self.problem, self.flow, self._guide = problem, flow, np.zeros(m) if guide is None else guide
        self.load, self.edge = np.zeros(m), np.full((m, m), np.inf)
        self._members: list[Ints] = [np.empty(0, np.intp)] * m
        self._changes: list[Floats] = [np.empty((m, 0))] * m
        self._sources = np.arange(m)
        for source in range(m):
            self._refresh(source)

    @property
    def feasible(self) -> bool:
        return self.problem.within_limits(self.load)

    def shifts(self) -> Iterator[Shift]:
        """Make one improvement after another: first towards the limits, then in cost.

        When they end, the plan is optimal if it is feasible, and otherwise no plan is.
        """
        while shift := self._mend() or self._cheapen():
            yield shift

    def prices(self) -> tuple[Floats, Ints]:
        """For an optimal plan: the worth of more capacity at each source, and the source that it would relieve."""
        problem = self.problem
        can_give = (self.load > problem.minimum + problem.tolerance) | (problem.minimum <= 0)
        steepest = -np.minimum(self.edge, 0).min(axis=1).sum()
        farthest = steepest + np.where(np.isfinite(self.edge), self.edge, 0).max(axis=1).clip(0).sum()
        label, previous, _ = self._shortest_paths(np.where(can_give, 0.0, farthest))
        has_room = self.load < problem.capacity - problem.tolerance
        return np.where(has_room, np.minimum(-label, 0.0), -label) + 0.0, previous

    def hemmed_in(self) -> Flags:
        """The overloaded sources, and all that their users could move on to."""
        reached = self.load > self.problem.capacity + self.problem.tolerance
        for _ in self._sources:
            reached = reached | np.isfinite(self.edge[reached]).any(axis=0)
        return reached

    def _mend(self) -> Shift | None:
        over, under = self.load - self.problem.capacity, self.problem.minimum - self.load
        return self._shift(over, -over, needed=True) or self._shift(-under, under, needed=True)

    def _cheapen(self) -> Shift | None:
        problem = self.problem
        if shift := self._shift(self.load - problem.minimum, problem.capacity - self.load, needed=False):
            return shift
        # Sources held at their minimum may still have a cycle among themselves.
        cycle = self._shortest_paths(np.zeros(len(self.load)))[2] if (problem.minimum > 0).any() else None
        return self._push(cycle, np.inf, 0.0) if cycle else None

    def _shift(self, can_give: Floats, can_take: Floats, *, needed: bool) -> Shift | None:
        """Use the cheapest path from a giver to a taker, if `needed` or if it pays; or a cycle met on the way."""
        givers, takers = can_give > self.problem.tolerance, can_take > self.problem.tolerance
        if not givers.any() or (needed and not takers.any()):
            return None
        guide = self._guide if needed else 0.0
        label, previous, cycle = self._shortest_paths(np.where(givers, -guide, np.inf))
        if cycle:
            return self._push(cycle, np.inf, 0.0)
        label = np.where(takers, label + guide, np.inf)
        end = int(label.argmin())
        if label[end] >= (np.inf if needed else 0):
            return None
        route = _trace(previous, end)
        if route[0] == route[-1]:
            return self._push(route, np.inf, 0.0)
        # A needed shift takes only the cheapest moves, so that it leaves no negative cycle behind.
        edges = [self.edge[pair] for pair in pairwise(route)]
        ceiling = sum(edges) + 1e-9 * sum(map(abs, edges)) + 1e-300 if needed else 0.0
        return self._push(route, min(can_give[route[0]], can_take[end]), ceiling)

    def _shortest_paths(self, label: Floats) -> tuple[Floats, Ints, list[int] | None]:
        """Bellman–Ford from these starting labels: the labels, the tree, and a negative cycle if it met one."""
        previous = np.full(len(label), NONE)
        for _ in range(len(label) + 1):
            through = label[:, None] + self.edge
            nearest = through.argmin(axis=0)
            reach = through[nearest, self._sources]
            better = (reach + 1e-15 * np.abs(reach) < label).nonzero()[0]
            if not len(better):
                return label, previous, None
            label[better], previous[better] = reach[better], nearest[better]
        return label, previous, _trace(previous, int(better[0]))

    def _push(self, route: list[int], limit: float, ceiling: float) -> Shift | None:
        """Move up to `limit` along the route, cheapest users first, while a further unit costs less than `ceiling`."""
        slack = ceiling - sum(self.edge[pair] for pair in pairwise(route))
        queues = [self._queue(giver, taker, slack) for giver, taker in pairwise(route)]
        quantity = min(limit, *(cumulated[-1] for _, _, cumulated in queues))
        if len(queues) > 1 and any(len(users) > 1 for users, _, _ in queues):
            steps = np.minimum(np.concatenate([cumulated for _, _, cumulated in queues]), quantity)
            marginal = sum(_dearer(changes)[cumulated.searchsorted(steps)] for _, changes, cumulated in queues)
            quantity = float(steps[marginal < ceiling].max(initial=0.0))
        if slack <= 0 or quantity <= 0:
            return None
        moved, change = 0, 0.0
        for (giver, taker), (users, changes, cumulated) in zip(pairwise(route), queues, strict=True):
            count = int(cumulated.searchsorted(quantity - self.problem.tolerance)) + 1
            parts = self.flow[giver, users[:count]]
            if (left := cumulated[count - 1] - quantity) > self.problem.tolerance:
                parts[-1] -= left
            self.flow[giver, users[:count]] -= parts
            self.flow[taker, users[:count]] += parts
            moved, change = moved + count, change + float(parts @ changes[:count])
        for source in set(route):
            self._refresh(source)
        return Shift(route, quantity, moved, change)

    def _queue(self, giver: int, taker: int, slack: float) -> tuple[Ints, Floats, Floats]:
        """The users within `slack` of the cheapest move, in order: they, their changes and their cumulated flow."""
        changes = self._changes[giver][taker]
        near = (changes <= self.edge[giver, taker] + max(slack, 0.0)).nonzero()[0]
        near = near[changes[near].argsort(kind="stable")]
        users = self._members[giver][near]
        return users, changes[near], self.flow[giver, users].cumsum()

    def _refresh(self, source: int) -> None:
        members = self._members[source] = (self.flow[source] > 0).nonzero()[0]
        costs = self.problem.cost.take(members, axis=1)
        changes = self._changes[source] = costs - costs[source]  # Equation (6)
        self.edge[source] = _dearer(changes.min(axis=1, initial=np.inf))
        self.edge[source, source] = np.inf
        self.load[source] = self.flow[source, members].sum()


def _dearer(changes: Floats) -> Floats:
    return changes + _MARGIN * np.abs(changes)


def _trace(previous: Ints, end: int) -> list[int]:
    """The path that leads to `end`, or the cycle that hangs above it."""
    route = [end]
    while (source := int(previous[route[-1]])) != NONE:
        if source in route:
            return [source, *reversed(route[route.index(source) :])]
        route.append(source)
    return route[::-1]
