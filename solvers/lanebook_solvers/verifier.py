"""Recomputes a plan's feasibility and cost from the network's columns alone.

It shares no logic with the algorithms, not even the network's derived properties, so that one mistake cannot pass twice.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.arrays import NONE, Flags, Floats, Ints
from lanebook_solvers.network import Network, Opening, Sites
from lanebook_solvers.plan import Solution

_SHARE_OF_LIMIT = 1e-8
_SHARE_OF_TOTAL = 1e-11


class VerificationError(Exception):
    """An algorithm returned a plan that breaks the model: a defect in Lanebook."""


@dataclass(frozen=True, eq=False)
class Ledger:
    """Every payment of a plan, by the row of the network that causes it."""

    purchase: Floats
    source_fixed: Floats
    transport: Floats
    arc_fixed: Floats
    handling: Floats
    hub_fixed: Floats
    shortage: Floats
    passed: Floats
    """Not a payment: the quantity that passes through each place."""

    @property
    def total(self) -> float:
        return float(sum(payments.sum() for payments in self._payments))

    @property
    def turnover(self) -> float:
        """The payments without their signs: the scale of the rounding error in `total`."""
        return float(sum(np.abs(payments).sum() for payments in self._payments))

    @property
    def _payments(self) -> list[Floats]:
        return [values for name, values in vars(self).items() if name != "passed"]


def verify(network: Network, solution: Solution) -> Ledger:
    """The plan's payments. Raises `VerificationError` if it breaks any rule."""
    audit = _Audit(network, solution)
    audit.check_quantities()
    audit.check_balances()
    audit.check_arcs()
    audit.check_sourcing()
    return audit.ledger()


class _Audit:
    def __init__(self, network: Network, solution: Solution) -> None:
        self.network, self.solution = network, solution
        arcs, users = network.arcs, network.users
        self.used = np.flatnonzero(solution.flow != 0)
        self.flow, self.tail, self.head = solution.flow[self.used], arcs.tail[self.used], arcs.head[self.used]
        self.dust = _SHARE_OF_TOTAL * max(users.demand.sum(), self.flow.max(initial=0))
        self.arrived = self.by_place(self.head, self.flow)
        self.served = self.by_place(users.place, users.demand - solution.shortage)
        self.supplied = self.by_place(network.sources.place, solution.supply)
        self.passed = np.where(self.exceeds(self.arrived, self.served), self.arrived - self.served, 0.0)

    def by_place(self, places: Ints, quantities: Floats) -> Floats:
        return np.bincount(places, quantities, len(self.network.places)).astype(float)

    def exceeds(self, quantity: Floats, limit: Floats) -> Flags:
        return quantity > limit + _SHARE_OF_LIMIT * np.abs(limit) + self.dust

    def forbid(self, broken: Flags, fault: str, place_of: Callable[[int], int] = int) -> None:
        if broken.any():
            raise VerificationError(f'{fault} at "{self.network.places[place_of(int(broken.argmax()))]}"')

    def check_quantities(self) -> None:
        solution, users = self.solution, self.network.users
        for quantities in (self.flow, solution.supply, solution.shortage):
            if not (np.isfinite(quantities).all() and (quantities >= 0).all()):
                raise VerificationError("a quantity is negative or not a number")
        self.forbid((solution.shortage > 0) & np.isinf(users.shortage_cost), "demand is left unmet", users.place.item)
        self.forbid(self.exceeds(solution.shortage, users.demand), "shortage exceeds demand", users.place.item)

    def check_balances(self) -> None:
        entering, leaving = self.arrived + self.supplied, self.served + self.by_place(self.tail, self.flow)
        self.forbid(self.exceeds(self.served, self.arrived), "too little arrives")
        self.forbid(self.exceeds(leaving, entering), "goods come from nowhere")
        self.forbid(self.exceeds(entering, leaving), "goods are left over")
        own = self.tail == self.head
        self.forbid(self.exceeds(self.by_place(self.tail[own], self.flow[own]), self.supplied), "goods go in a loop")

    def check_arcs(self) -> None:
        arcs, flow = self.network.arcs, self.solution.flow
        twin = arcs.twin[self.used]
        both_ways = self.flow + np.where(twin == NONE, 0.0, flow[twin])
        self.forbid(arcs.barred[self.used], "a barred arc is used", self.tail.item)
        self.forbid(self.exceeds(both_ways, arcs.capacity[self.used]), "an arc is over its capacity", self.tail.item)
        held = np.flatnonzero(arcs.minimum > 0)
        self.forbid(self.exceeds(arcs.minimum[held], flow[held]), "an arc is under its minimum", arcs.tail[held].item)

    def check_sourcing(self) -> None:
        sources, users, count = self.network.sources, self.network.users, len(self.network.places)
        pin = np.full(count, NONE)
        pin[users.place] = users.pinned
        from_pin = self.by_place(self.head, np.where(pin[self.head] == self.tail, self.flow, 0.0))
        self.forbid((pin != NONE) & self.exceeds(self.served, from_pin), "a pinned user is served from elsewhere")

        hubs = self.network.hubs.place
        supplier = np.arange(count)
        supplier[sources.place] = np.where(sources.group == NONE, sources.place, count + sources.group)
        supplier[hubs] = hubs
        pairs, pair = np.unique(supplier[self.tail] * count + self.head, return_inverse=True)
        from_largest = np.zeros(count)
        np.maximum.at(from_largest, pairs % count, np.bincount(pair, self.flow, len(pairs)))
        single = np.zeros(count, bool)
        single[users.place] = users.single
        single[hubs] = False
        self.forbid(single & self.exceeds(self.served, from_largest), "a single-source user is split")

    def fixed_costs(self, sites: Sites, load: Floats, minimum: Floats) -> Floats:
        """Check the limits of sources or hubs, and return what each pays for being open."""
        excluded = sites.status == Opening.EXCLUDE
        is_open = (load > 0) | (sites.status == Opening.INCLUDE)
        bound_to_minimum = is_open | ((sites.fixed_cost == 0) & ~excluded)
        self.forbid(excluded & (load > 0), "an excluded site is used", sites.place.item)
        self.forbid(self.exceeds(load, sites.capacity), "capacity is exceeded", sites.place.item)
        self.forbid(bound_to_minimum & self.exceeds(minimum, load), "a minimum is not reached", sites.place.item)
        return np.where(is_open, sites.fixed_cost, 0.0)

    def ledger(self) -> Ledger:
        network, solution = self.network, self.solution
        sources, hubs, arcs = network.sources, network.hubs, network.arcs
        twin = arcs.twin[self.used]
        paid_by_twin = (twin != NONE) & (twin < self.used) & (solution.flow[twin] > 0)
        arc_fixed = np.zeros(len(arcs))
        arc_fixed[self.used] = np.where(paid_by_twin, 0.0, arcs.fixed_cost[self.used])
        handled = self.passed[hubs.place]
        return Ledger(
            purchase=solution.supply * sources.unit_cost,
            source_fixed=self.fixed_costs(sources, solution.supply, sources.minimum),
            transport=solution.flow * arcs.cost,
            arc_fixed=arc_fixed,
            handling=handled * hubs.unit_cost,
            hub_fixed=self.fixed_costs(hubs, handled, np.zeros(len(hubs))),
            shortage=solution.shortage * np.where(solution.shortage > 0, network.users.shortage_cost, 0.0),
            passed=self.passed,
        )
