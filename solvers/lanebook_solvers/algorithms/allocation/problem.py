"""The allocation problem as a dense matrix."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from lanebook_solvers.model.arrays import Flags, Floats, Ints
from lanebook_solvers.model.tolerances import ROUNDING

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
        return ROUNDING * float(self.demand.sum())

    @property
    def size(self) -> Floats:
        """By user: about how much it loads a source."""
        return self.demand

    @property
    def same_supplier(self) -> Flags:
        """By source and source: whether the two are one, or are in one Group."""
        return np.asarray(self.supplier[:, None] == self.supplier)

    @cached_property
    def divisible(self) -> Flags:
        """The users that a valid plan may split: freely, within a Group, or with a shortage."""
        is_grouped = self.same_supplier.sum(axis=1) > 1
        may_share = is_grouped | (self.supplier == SHORTAGE)
        return np.asarray(~self.single | np.isfinite(self.cost[may_share]).any(axis=0))

    def cost_of(self, flow: Floats) -> float:
        # Unused cells are left out, because 0 × infinity is not a number.
        used = np.flatnonzero(flow.ravel() > 0)
        return self.base_cost + float((flow.ravel()[used] * self.cost.ravel()[used]).sum())

    def priced(self, prices: Floats) -> Floats:
        """The costs with each source's price added."""
        return self.cost + prices[:, None]

    def regret(self, prices: Floats) -> Floats:
        """By arc: what serving the whole user over it adds to the bound that these prices give."""
        priced = self.priced(prices)
        return np.asarray((priced - priced.min(axis=0)) * self.demand)

    def within_limits(self, load: Floats) -> bool:
        is_low_enough = load <= self.capacity + self.tolerance
        is_high_enough = load >= self.minimum - self.tolerance
        return bool((is_low_enough & is_high_enough).all())

    def wrongly_split(self, flow: Floats) -> Ints:
        """The single-source users that `flow` serves from several suppliers."""
        serves = (flow > 0) & (self.supplier != SHORTAGE)[:, None]
        shared = np.flatnonzero((serves.sum(axis=0) > 1) & self.single)
        serves = serves[:, shared]
        first_supplier = self.supplier[serves.argmax(axis=0)]
        by_another = serves & (self.supplier[:, None] != first_supplier)
        return np.asarray(shared[by_another.any(axis=0)])

    def flow_of(self, owner: Ints) -> Floats:
        """The plan that serves each user wholly from `owner`."""
        flow = np.zeros(self.cost.shape)
        flow[owner, np.arange(len(owner))] = self.demand
        return flow

    def with_open(self, is_open: Flags) -> Self:
        return replace(
            self,
            cost=np.where(is_open[:, None], self.cost, np.inf),
            capacity=np.where(is_open, self.capacity, 0.0),
            minimum=np.where(is_open, self.minimum, 0.0),
        )

    def among(self, users: Ints, others_load: Floats) -> Self:
        """The problem of these users alone, when the others already load the sources so."""
        return replace(
            self,
            cost=self.cost.take(users, axis=1),
            demand=self.demand[users],
            single=self.single[users],
            capacity=self.capacity - others_load,
            minimum=self.minimum - others_load,
        )


AnyAllocation = TypeVar("AnyAllocation", bound=Allocation)
