"""The figures of a verified plan that several result tables share."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lanebook.reading.model import Model
from lanebook.results.tables import Column, Shown
from lanebook_solvers.arrays import NONE, Floats, Ints, totals
from lanebook_solvers.plan import Plan


class Facts:
    """Arrays by source, user or store have a row for each period."""

    def __init__(self, model: Model, plan: Plan) -> None:
        assert plan.solution is not None
        assert plan.ledger is not None
        self.model, self.network, self.plan, self.solution, self.ledger = (
            model,
            model.network,
            plan,
            plan.solution,
            plan.ledger,
        )
        self.moved, arcs = plan.ledger.shipments, model.network.arcs
        self.tail, self.head = arcs.tail[self.moved.arc], arcs.head[self.moved.arc]
        self.arrives = self.moved.period + arcs.transit[self.moved.arc]
        self.freight = self.moved.quantity * self.moved.unit_cost + self.moved.fixed_cost
        self.supply, self.shortage = np.atleast_2d(plan.solution.supply, plan.solution.shortage)
        self.demand = model.network.by_period("users", "demand")
        self.served = self.demand - self.shortage
        self._names = np.array([*model.network.places, None], object)

    def names(self, places: Ints) -> NDArray[Any]:
        """None for NONE."""
        return self._names[places]

    def period_column(self, title: str, periods: Ints) -> list[Column]:
        """No column in a model without periods."""
        horizon = self.model.horizon
        return [Column(title, Shown.PERIOD, np.array([*horizon.periods, None], object)[periods])] if horizon else []

    @property
    def is_direct(self) -> bool:
        """Whether every user is served straight from sources, in a single period."""
        return not (self.network.can_pass.any() or self.network.timeline)

    @cached_property
    def deliveries(self) -> tuple[Ints, Ints, Floats]:
        """Each user, a place that delivers to it, and the quantity over all periods: by user, the largest first."""
        count, user = len(self.network.places), self.network.user_at[self.head]
        to_user = user != NONE
        pairs, pair = np.unique(user[to_user] * count + self.tail[to_user], return_inverse=True)
        quantity = totals(pair, self.moved.quantity[to_user], len(pairs))
        order = np.lexsort((-quantity, pairs // count))
        return pairs[order] // count, pairs[order] % count, quantity[order]

    @cached_property
    def main_supplier(self) -> Ints:
        user, place, _ = self.deliveries
        main = np.full(len(self.network.users), NONE)
        main[user[::-1]] = place[::-1]
        return main

    @cached_property
    def cost_to_serve(self) -> Floats:
        """By user: the purchase, transport, handling and holding of its goods. Mixed goods share the average."""
        network, ledger = self.network, self.ledger
        if self.is_direct:
            price = network.sources.unit_cost[network.source_at[self.tail]]
            return totals(network.user_at[self.head], self.freight + price * self.moved.quantity, len(network.users))
        from scipy.sparse import coo_array, diags_array
        from scipy.sparse.linalg import spsolve

        periods, count = network.period_count, len(network.places)
        own, paid = np.zeros((periods, count)), np.zeros((periods, count))
        own[:, network.sources.place], paid[:, network.sources.place] = self.supply, ledger.purchase
        paid[:, network.hubs.place] += ledger.handling
        start, end = self.moved.period * count + self.tail, self.arrives * count + self.head
        quantity, cost = self.moved.quantity, self.freight
        if network.timeline and self.solution.stock is not None:
            stores = network.timeline.stores
            own[0, stores.place] += stores.initial_stock
            held = (np.arange(periods - 1)[:, None] * count + stores.place).ravel()
            start, end = np.append(start, held), np.append(end, held + count)
            quantity, cost = np.append(quantity, self.solution.stock[:-1]), np.append(cost, ledger.holding[:-1])
        size = periods * count
        through = own.ravel() + totals(end, quantity, size)
        # The sliver keeps the system solvable where goods only go round in a cycle.
        mixing: Any = diags_array(through * (1 + 1e-15) + (through == 0)) - coo_array(
            (quantity, (end, start)), shape=(size, size)
        )
        average = np.reshape(spsolve(mixing.tocsc(), paid.ravel() + totals(end, cost, size)), (periods, count))
        return np.asarray((average[:, network.users.place] * self.served).sum(axis=0).round(9))
