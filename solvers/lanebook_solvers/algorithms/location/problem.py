"""The location problem as dense matrices.

    plants ──trunk──▶ servers ──cost──▶ users

A server is whatever makes a last delivery: a source, a hub that plants feed, or the row that stands for shortage.
Without hubs there are no plants. A candidate is a server or a plant in one of its sizes, and servers come first.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import SHORTAGE
from lanebook_solvers.model.arrays import NONE, Columns, Flags, Floats, Ints, column, greatest, least, marked, totals
from lanebook_solvers.model.tables import OpenCount
from lanebook_solvers.model.tolerances import DUST, SUM_ROUNDING


@dataclass(frozen=True, eq=False)
class Candidates(Columns):
    site: Ints = column(np.intp)
    """Candidates of one site are its sizes. They stand together, and at most one of them opens."""
    fixed_cost: Floats = column(float, 0)
    required: Flags = column(bool, True)
    """Whether the site must be open, in one size or another."""
    echelon: Ints = column(np.intp, NONE)
    """The count that it is under. A row that is no real site has none."""


@dataclass(frozen=True, eq=False)
class Shares(Columns):
    server: Ints = column(np.intp)
    user: Ints = column(np.intp, NONE)
    share: Floats = column(float, 1)


@dataclass(frozen=True, eq=False)
class Blueprint:
    """A plan."""

    is_open: Flags
    """By candidate."""
    deliveries: Shares
    hauled: Floats
    """By period, plant and server."""


@dataclass(frozen=True, eq=False)
class Siting:
    """A user takes the same shares in all periods. One that need not is a user for each period, all of one `buyer`."""

    cost: Floats
    """By server and user: of the whole demand, with the user's part of any switching cost. Infinite without an arc."""
    demand: Floats
    """By period and user."""
    single: Flags
    buyer: Ints
    """By user, counting up from 0. A buyer has one supplier if it is single, and is moved or not as a whole."""
    supplier: Ints
    """By server."""
    trunk: Floats
    """By period, plant and server: the cost of a unit."""
    is_fed: Flags
    """By server: whether plants must bring it all that it delivers."""
    candidates: Candidates
    capacity: Floats
    """By period and candidate. It is finite."""
    minimum: Floats
    counts: tuple[OpenCount, ...]
    """By echelon."""
    is_move: Flags
    """By server and user."""
    switching_cost: Floats
    """By user: that of its whole buyer."""
    quota_weight: Floats
    """By quota, server and user. A quota caps a sum over all deliveries, such as the demand served from afar."""
    quota: Floats
    quota_of_moves: int
    """Which quota counts the buyers moved, or NONE. A buyer that is moved in part weighs only that part in it."""
    base_cost: float = 0.0

    @property
    def server_count(self) -> int:
        return len(self.cost)

    @property
    def user_count(self) -> int:
        return len(self.buyer)

    @property
    def has_plants(self) -> bool:
        return bool(self.trunk.shape[1] or self.is_fed.any())

    @cached_property
    def size(self) -> Floats:
        """By user: its demand in all periods."""
        return np.asarray(self.demand.sum(axis=0))

    @cached_property
    def has_arc(self) -> Flags:
        return np.isfinite(self.cost)

    @cached_property
    def peak(self) -> int:
        """The period in which capacity is scarcest."""
        needed = self.demand.sum(axis=1)
        room = self.capacity[:, : self.server_count].sum(axis=1) + needed
        return int(np.lexsort((needed, np.divide(needed, room, out=np.zeros_like(room), where=room > 0)))[-1])

    @cached_property
    def play(self) -> float:
        """How far a load may pass a limit through rounding error alone."""
        return SUM_ROUNDING * float(self.demand.max(initial=0))

    @cached_property
    def portion(self) -> Floats:
        """By user: its part of its buyer."""
        return self.size / totals(self.buyer, self.size, 0)[self.buyer]

    @cached_property
    def is_whole(self) -> Flags:
        """The users that every plan serves from exactly one server."""
        site = self.candidates.site[: self.server_count]
        is_grouped = ((self.supplier[:, None] == self.supplier) & (site[:, None] != site)).any(axis=1)
        may_share = self.has_arc[is_grouped | (self.supplier == SHORTAGE)].any(axis=0)
        return np.asarray(self.single & ~may_share & (np.bincount(self.buyer)[self.buyer] == 1))

    @cached_property
    def is_tied(self) -> Flags:
        """The users that may be split, and whose buyer yet makes a yes-or-no decision."""
        may_move = marked(self.buyer[self.is_move.any(axis=0)], self.user_count)[self.buyer]
        return np.asarray((self.single | may_move) & ~self.is_whole)

    @cached_property
    def usual_difference(self) -> float:
        """Between the costs of a user's servers, for each unit. It sets the scale of prices and penalties."""
        stride = max(1, self.user_count // 200)
        cost = np.where(self.has_arc[:, ::stride], self.cost[:, ::stride] / self.size[::stride], np.nan)
        extra = cost - np.fmin.reduce(cost, axis=0)
        for differences in (extra, self.trunk, self.candidates.fixed_cost / self.size.sum()):
            if len(found := np.abs(differences[np.isfinite(differences) & (differences != 0)])):
                return float(np.median(found))
        return 1.0

    @cached_property
    def quota_unit(self) -> Floats:
        """By quota: about how much demand one unit of it stands for."""
        heaviest = self.quota_weight.max(axis=1, initial=0)
        total = heaviest.sum(axis=1)
        return np.asarray(np.divide((heaviest > 0) @ self.size, total, out=np.ones(len(total)), where=total > 0))

    @cached_property
    def dearest(self) -> float:
        """No plan costs more, so a bound well above this proves that there is none."""
        serving = np.where(self.has_arc, self.cost, 0.0).max(axis=0, initial=0).sum()
        hauling = self.trunk[np.isfinite(self.trunk)].max(initial=0) * self.size.sum()
        opening = self.candidates.fixed_cost.clip(0).sum()
        return self.base_cost + float(serving + hauling + opening + self.switching_cost.sum())

    def without_hopeless_arcs(self) -> "Siting":
        """Each server is closed to the whole users that could never fit."""
        room = self.capacity[:, : self.server_count] + self.play
        users = np.flatnonzero(self.is_whole & (self.demand > room.min(axis=1)[:, None]).any(axis=0))
        if not len(users):
            return self
        is_too_large = (self.demand[:, None, users] > room[:, :, None]).any(axis=0)
        cost = self.cost.copy()
        cost[:, users] = np.where(is_too_large, np.inf, cost[:, users])
        return replace(self, cost=cost)

    def only(self, is_open: Flags) -> "Siting":
        """The problem that is left once these candidates are open and paid for, and all others closed."""
        servers = is_open[: self.server_count]
        plants = is_open[self.server_count :]
        part = replace(
            self,
            cost=self.cost[servers],
            supplier=self.supplier[servers],
            trunk=self.trunk[:, plants][:, :, servers],
            is_fed=self.is_fed[servers],
            candidates=Candidates(np.flatnonzero(is_open)),
            capacity=self.capacity[:, is_open],
            minimum=self.minimum[:, is_open],
            counts=(),
            is_move=self.is_move[servers],
            quota_weight=self.quota_weight[:, servers],
            base_cost=self.base_cost + float(self.candidates.fixed_cost[is_open].sum()),
        )
        vars(part).update(size=self.size, usual_difference=self.usual_difference, quota_unit=self.quota_unit)
        return part

    def from_part(self, is_open: Flags, plan: Blueprint) -> Blueprint:
        """A plan of `only(is_open)`, as one of this problem."""
        servers = np.flatnonzero(is_open[: self.server_count])
        plants = np.flatnonzero(is_open[self.server_count :])
        hauled = np.zeros(self.trunk.shape)
        hauled[:, plants[:, None], servers] = plan.hauled
        return Blueprint(is_open, plan.deliveries.changed(server=servers[plan.deliveries.server]), hauled)

    def as_part(self, plan: Blueprint) -> Blueprint:
        """The reverse of `from_part`."""
        servers = plan.is_open[: self.server_count]
        plants = plan.is_open[self.server_count :]
        deliveries = plan.deliveries.changed(server=np.cumsum(servers)[plan.deliveries.server] - 1)
        return Blueprint(plan.is_open[plan.is_open], deliveries, plan.hauled[:, plants][:, :, servers])

    def arcs_of(self, deliveries: Shares) -> Flags:
        arcs = np.zeros(self.cost.shape, bool)
        arcs[deliveries.server, deliveries.user] = True
        return arcs

    def load_of(self, deliveries: Shares) -> Floats:
        """By period and server."""
        delivered = self.demand[:, deliveries.user] * deliveries.share
        return np.array([totals(deliveries.server, each, self.server_count) for each in delivered])

    def moved_by(self, deliveries: Shares) -> Flags:
        """By user: whether its buyer is moved."""
        moved = deliveries.user[self.is_move[deliveries.server, deliveries.user]]
        return np.asarray(marked(self.buyer[moved], self.user_count)[self.buyer])

    def quota_used_by(self, deliveries: Shares) -> Floats:
        """With a buyer that is moved in part counted in part."""
        return np.asarray(self.quota_weight[:, deliveries.server, deliveries.user] @ deliveries.share)

    def linear_cost_of(self, deliveries: Shares) -> float:
        """With a buyer that is moved in part charged in part."""
        return float((self.cost[deliveries.server, deliveries.user] * deliveries.share).sum())

    def unpaid_move(self, deliveries: Shares) -> Floats:
        """By user: the part of a move that its buyer makes, but that the shares do not count."""
        moved_share = deliveries.share * self.is_move[deliveries.server, deliveries.user]
        return (self.moved_by(deliveries) - totals(deliveries.user, moved_share, self.user_count)) * self.portion

    def cost_of(self, plan: Blueprint) -> float:
        is_hauled = plan.hauled > 0
        cost = self.base_cost + self.linear_cost_of(plan.deliveries)
        cost += float((self.trunk[is_hauled] * plan.hauled[is_hauled]).sum())
        cost += float(self.candidates.fixed_cost[plan.is_open].sum())
        return cost + float((self.switching_cost * self.unpaid_move(plan.deliveries)).sum())

    def wrongly_split(self, deliveries: Shares) -> Flags:
        """By user: whether its buyer is single, and takes from several suppliers."""
        supplier = self.supplier[deliveries.server]
        is_judged = self.single[deliveries.user] & (supplier != SHORTAGE)
        buyer = self.buyer[deliveries.user[is_judged]]
        first = least(buyer, supplier[is_judged], self.user_count)
        last = greatest(buyer, supplier[is_judged], self.user_count)
        return np.asarray((first < last)[self.buyer])

    def undecided(self, deliveries: Shares) -> Flags:
        """By user: whether it is split in a way that its buyer cannot be, or that leaves a move unpaid."""
        return self.wrongly_split(deliveries) | (self.unpaid_move(deliveries) > DUST)

    def admits(self, deliveries: Shares) -> bool:
        """Whether deliveries that keep all linear limits are a valid plan."""
        if self.wrongly_split(deliveries).any():
            return False
        if self.quota_of_moves == NONE:
            return True
        return bool(self.portion[self.moved_by(deliveries)].sum().round() <= self.quota[self.quota_of_moves])
