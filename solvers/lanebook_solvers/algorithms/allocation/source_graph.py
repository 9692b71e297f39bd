"""Korchemkin's graph on the sources alone, and the cancelling of its negative cycles.

The edge from g to i is the least change of unit cost from moving one of g's users to i. A split plan is optimal exactly
when no cycle is negative (Theorem 3). Spare capacity acts as a dummy user of cost zero, which closes a path from a
source that can give up load to one that can take it. Bellman–Ford replaces Steps 7–9, which miss cycles.

    giver ──user a──▶ source ──user b──▶ taker       Each edge hands on the same quantity, so only the loads at the
      ▲                                    │         two ends change. Users are not nodes: they queue on each edge,
      └┄┄┄┄┄┄┄┄┄┄ spare capacity ┄┄┄┄┄┄┄┄┄┄┘         the cheapest to move first.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import Allocation
from lanebook_solvers.model.arrays import NO_ROWS, NONE, Floats, Ints
from lanebook_solvers.model.tolerances import ROUNDING, TINY

_SAME_COST = 1e-9
"""Moves whose costs differ by this share are ties."""

_LAST_DIGITS = 1e-15
"""A label must fall by more than this share, the error of one addition."""


@dataclass(frozen=True)
class Shift:
    """`quantity` moved from each source of `route` to the next. A cycle ends where it began."""

    route: list[int]
    quantity: float
    users: int
    change: float


class _Queue(NamedTuple):
    """The users that could move along one edge, the cheapest first."""

    users: Ints
    changes: Floats
    """Of each one's unit cost."""
    cumulated: Floats
    """The flow of all up to each."""


class SourceGraph:
    """Improves `flow` in place. It must serve every demand on existing arcs, but may break the sources' limits.

    `guide` is an estimate of the prices. It sends an overload straight to where it will end up.
    """

    def __init__(self, problem: Allocation, flow: Floats, guide: Floats | None = None) -> None:
        count = len(flow)
        self.problem = problem
        self.flow = flow
        self.load = np.zeros(count)
        self.edge = np.full((count, count), np.inf)
        """By giver and taker."""
        self._guide = np.zeros(count) if guide is None else guide
        self._members: list[Ints] = [NO_ROWS] * count
        """For each source, the users that it serves."""
        self._changes: list[Floats] = [np.empty((count, 0))] * count
        """For each giver, by taker and member: what the move does to the unit cost."""
        self._sources = np.arange(count)
        for source in range(count):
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
        # A source that cannot give starts farther off than any path is long, and yet not at an infinite price.
        most_saved = -np.minimum(self.edge, 0).min(axis=1).sum()
        dearest_edge = np.where(np.isfinite(self.edge), self.edge, 0).max(axis=1)
        farthest = most_saved + dearest_edge.clip(0).sum()
        label, previous, _ = self._shortest_paths(np.where(can_give, 0.0, farthest))
        has_room = self.load < problem.capacity - problem.tolerance
        prices = np.where(has_room, np.minimum(-label, 0.0), -label)
        # Adding zero turns −0 into 0.
        return prices + 0.0, previous

    def _mend(self) -> Shift | None:
        over = self.load - self.problem.capacity
        under = self.problem.minimum - self.load
        return self._shift(over, -over, needed=True) or self._shift(-under, under, needed=True)

    def _cheapen(self) -> Shift | None:
        problem = self.problem
        if shift := self._shift(self.load - problem.minimum, problem.capacity - self.load, needed=False):
            return shift
        if not (problem.minimum > 0).any():
            return None
        # Sources held at their minimum may still have a cycle among themselves.
        _, _, cycle = self._shortest_paths(np.zeros(len(self.load)))
        return self._push_round(cycle) if cycle else None

    def _shift(self, can_give: Floats, can_take: Floats, *, needed: bool) -> Shift | None:
        """Use the cheapest path from a giver to a taker, if `needed` or if it pays; or a cycle met on the way."""
        givers = can_give > self.problem.tolerance
        takers = can_take > self.problem.tolerance
        if not givers.any() or (needed and not takers.any()):
            return None
        guide = self._guide if needed else 0.0
        label, previous, cycle = self._shortest_paths(np.where(givers, -guide, np.inf))
        if cycle:
            return self._push_round(cycle)
        label = np.where(takers, label + guide, np.inf)
        end = int(label.argmin())
        too_dear = np.inf if needed else 0
        if label[end] >= too_dear:
            return None
        route = _trace(previous, end)
        if route[0] == route[-1]:
            return self._push_round(route)
        ceiling = 0.0
        if needed:
            # Only the cheapest moves, so that no negative cycle is left behind.
            edges = [self.edge[pair] for pair in pairwise(route)]
            ceiling = sum(edges) + _SAME_COST * sum(map(abs, edges)) + TINY
        return self._push(route, min(can_give[route[0]], can_take[end]), ceiling)

    def _shortest_paths(self, label: Floats) -> tuple[Floats, Ints, list[int] | None]:
        """Bellman–Ford from these starting labels: the labels, the tree, and a negative cycle if it met one."""
        previous = np.full(len(label), NONE)
        for _ in range(len(label) + 1):
            through = label[:, None] + self.edge
            nearest = through.argmin(axis=0)
            reach = through[nearest, self._sources]
            better = (reach + _LAST_DIGITS * np.abs(reach) < label).nonzero()[0]
            if not len(better):
                return label, previous, None
            label[better] = reach[better]
            previous[better] = nearest[better]
        # Labels that still fall after as many rounds as there are sources hang below a negative cycle.
        return label, previous, _trace(previous, int(better[0]))

    def _push_round(self, cycle: list[int]) -> Shift | None:
        return self._push(cycle, limit=np.inf, ceiling=0.0)

    def _push(self, route: list[int], limit: float, ceiling: float) -> Shift | None:
        """Move up to `limit` along the route, cheapest users first, while a further unit costs less than `ceiling`."""
        slack = ceiling - sum(self.edge[pair] for pair in pairwise(route))
        queues = [self._queue(giver, taker, slack) for giver, taker in pairwise(route)]
        quantity = min(limit, *(queue.cumulated[-1] for queue in queues))
        # Each queue keeps within the slack by itself, but several together may not.
        if len(queues) > 1 and any(len(queue.users) > 1 for queue in queues):
            quantity = _worth_moving(queues, quantity, ceiling)
        if slack <= 0 or quantity <= 0:
            return None
        moved = 0
        change = 0.0
        for (giver, taker), queue in zip(pairwise(route), queues, strict=True):
            count = int(queue.cumulated.searchsorted(quantity - self.problem.tolerance)) + 1
            users = queue.users[:count]
            parts = self.flow[giver, users]
            # Only the last user is split, and never for the sake of a rounding error.
            left_behind = queue.cumulated[count - 1] - quantity
            if left_behind > self.problem.tolerance:
                parts[-1] -= left_behind
            self.flow[giver, users] -= parts
            self.flow[taker, users] += parts
            moved += count
            change += float(parts @ queue.changes[:count])
        for source in set(route):
            self._refresh(source)
        return Shift(route, quantity, moved, change)

    def _queue(self, giver: int, taker: int, slack: float) -> _Queue:
        """The users within `slack` of the cheapest move."""
        changes = self._changes[giver][taker]
        near = (changes <= self.edge[giver, taker] + max(slack, 0.0)).nonzero()[0]
        near = near[changes[near].argsort(kind="stable")]
        users = self._members[giver][near]
        return _Queue(users, changes[near], self.flow[giver, users].cumsum())

    def _refresh(self, source: int) -> None:
        members = (self.flow[source] > 0).nonzero()[0]
        costs = self.problem.cost.take(members, axis=1)
        changes = costs - costs[source]  # Equation (6)
        self._members[source] = members
        self._changes[source] = changes
        self.edge[source] = _dearer(changes.min(axis=1, initial=np.inf))
        self.edge[source, source] = np.inf
        self.load[source] = self.flow[source, members].sum()


def _worth_moving(queues: list[_Queue], most: float, ceiling: float) -> float:
    """The largest quantity, up to `most`, whose last unit costs less than `ceiling` along all the edges together."""
    steps = np.minimum(np.concatenate([queue.cumulated for queue in queues]), most)
    marginal = sum(_dearer(queue.changes)[queue.cumulated.searchsorted(steps)] for queue in queues)
    return float(steps[marginal < ceiling].max(initial=0.0))


def _dearer(changes: Floats) -> Floats:
    """So that rounding never makes a cycle of ties look negative."""
    return changes + ROUNDING * np.abs(changes)


def _trace(previous: Ints, end: int) -> list[int]:
    """The path that leads to `end`, or the cycle that hangs above it."""
    route = [end]
    while (source := int(previous[route[-1]])) != NONE:
        if source in route:
            return [source, *reversed(route[route.index(source) :])]
        route.append(source)
    return route[::-1]
