"""The allocation problem as a dense matrix, and the way back to the network."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lanebook_solvers.arrays import NONE, Flags, Floats, Ints, spread
from lanebook_solvers.network import Arcs, Network, Opening, Sources, Users
from lanebook_solvers.plan import Solution

SHORTAGE = -1
"""The `supplier` of the row that stands for unmet demand. It may share a user with any source."""


@dataclass(frozen=True, eq=False)
class Allocation:
    """A plan is a matrix of quantities shaped like `cost`: a row for each source, a column for each user.

    Costs are per unit, purchase included, and infinite where there is no arc. Demands are positive. `base_cost` is paid
    whatever the plan.
    """

    cost: Floats
    demand: Floats
    single: Flags
    capacity: Floats
    minimum: Floats
    supplier: Ints
    names: Sequence[str]
    base_cost: float = 0.0

    @cached_property
    def tolerance(self) -> float:
        """A quantity this small is rounding error."""
        return 1e-12 * float(self.demand.sum())

    @cached_property
    def divisible(self) -> Flags:
        """The users that a valid plan may split: freely, within a Group, or with a shortage."""
        shares = (self.supplier[:, None] == self.supplier).sum(axis=1) > 1
        shares |= self.supplier == SHORTAGE
        return np.asarray(~self.single | np.isfinite(self.cost[shares]).any(axis=0))

    def cost_of(self, flow: Floats) -> float:
        used = np.flatnonzero(flow.ravel() > 0)
        return self.base_cost + float((flow.ravel()[used] * self.cost.ravel()[used]).sum())

    def within_limits(self, load: Floats) -> bool:
        return bool(((load <= self.capacity + self.tolerance) & (load >= self.minimum - self.tolerance)).all())

    def wrongly_split(self, flow: Floats) -> Ints:
        """The single-source users that `flow` serves from several suppliers."""
        serves = (flow > 0) & (self.supplier != SHORTAGE)[:, None]
        shared = np.flatnonzero((serves.sum(axis=0) > 1) & self.single)
        first = self.supplier[serves[:, shared].argmax(axis=0)]
        return np.asarray(shared[(serves[:, shared] & (self.supplier[:, None] != first)).any(axis=0)])

    def flow_of(self, owner: Ints) -> Floats:
        """The plan that serves each user wholly from `owner`."""
        flow = np.zeros(self.cost.shape)
        flow[owner, np.arange(len(owner))] = self.demand
        return flow

    def among(self, users: Ints, others_load: Floats) -> "Allocation":
        """The problem of these users alone, when the others already load the sources so."""
        return replace(
            self,
            cost=self.cost.take(users, axis=1),
            demand=self.demand[users],
            single=self.single[users],
            capacity=self.capacity - others_load,
            minimum=self.minimum - others_load,
        )

    def as_network(self) -> tuple[Network, tuple[Ints, Ints]]:
        """The same problem for the general model, and the cell of each of its arcs."""
        real = self.supplier != SHORTAGE
        m, n = self.cost.shape
        rows, columns = np.nonzero(np.isfinite(self.cost) & real[:, None])
        sources = Sources(
            np.arange(m),
            capacity=np.maximum(self.capacity, 0),
            minimum=np.maximum(self.minimum, 0),
            group=self.supplier,
        )
        shortage_cost = self.cost[~real].min(axis=0, initial=np.inf)
        users = Users(m + np.arange(n), self.demand, self.single, shortage_cost=shortage_cost)
        return Network([""] * (m + n), sources, users, Arcs(rows, m + columns, self.cost[rows, columns])), (
            rows,
            columns,
        )


class NetworkView:
    """The direct deliveries of a network as an `Allocation`, with every optional source open and unpaid."""

    def __init__(self, network: Network) -> None:
        self.network = network
        sources, users = network.sources, network.users
        self.sources = np.flatnonzero(sources.status != Opening.EXCLUDE)
        self.users = np.flatnonzero(users.demand > 0)
        self.arc = self._cheapest_arcs()
        kept, served = sources.take(self.sources), users.take(self.users)
        cost = np.append(network.arcs.cost, np.inf)[self.arc]
        cost += kept.unit_cost[:, None]
        if len(pinned := np.flatnonzero(served.pinned != NONE)):
            cost[:, pinned] = np.where(
                network.origin[kept.place, None] == served.pinned[pinned], cost[:, pinned], np.inf
            )

        # One more row stands for shortage, where it is allowed.
        extra = int(np.isfinite(served.shortage_cost).any() or not len(kept))
        self.fixed_cost = np.append(np.where(kept.optional, kept.fixed_cost, 0.0), [0.0] * extra)
        self.problem = Allocation(
            cost=np.vstack([cost, served.shortage_cost]) if extra else cost,
            demand=served.demand,
            single=network.single[self.users],
            capacity=np.append(kept.capacity, [np.inf] * extra),
            minimum=np.append(kept.minimum, [0.0] * extra),
            supplier=np.append(network.supplier[kept.place], np.full(extra, SHORTAGE)),
            names=[network.places[place] + network.when(place) for place in kept.place] + ["shortage"] * extra,
            base_cost=network.committed_cost,
        )

    def solution(self, flow: Floats, prices: Floats | None) -> Solution:
        network, real = self.network, flow[: len(self.sources)]
        used = np.flatnonzero(real.ravel() > 0)
        worth = None if prices is None else np.maximum(prices[: len(self.sources)], 0.0)
        return Solution(
            flow=spread(self.arc.ravel()[used], real.ravel()[used], len(network.arcs), 0.0),
            supply=spread(self.sources, real.sum(axis=1), len(network.sources), 0.0),
            shortage=spread(self.users, flow[len(self.sources) :].sum(axis=0), len(network.users), 0.0),
            capacity_value=None if worth is None else spread(self.sources, worth, len(network.sources), 0.0),
        )

    def _cheapest_arcs(self) -> Ints:
        network, m, n = self.network, len(self.sources), len(self.users)
        arcs, count, outside = network.arcs, len(network.places), m * n
        cell = spread(network.sources.place[self.sources], np.arange(m) * n, count, outside)[arcs.tail]
        cell += spread(network.users.place[self.users], np.arange(n), count, outside)[arcs.head]
        cell[arcs.barred] = outside
        np.minimum(cell, outside, out=cell)
        arc = spread(cell, np.arange(len(arcs)), outside + 1, NONE)
        if np.count_nonzero(arc[:-1] != NONE) < np.count_nonzero(cell < outside):
            dearest_first = np.argsort(-arcs.cost, kind="stable")
            arc[cell[dearest_first]] = dearest_first
        return arc[:-1].reshape(m, n)
