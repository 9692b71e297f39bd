"""What a plan moves, over all its products and periods. It is small enough to keep for every scenario."""

from dataclasses import dataclass

import numpy as np

from lanebook.reading.model import Model
from lanebook.results.facts import Deliveries, Facts
from lanebook.results.today import Comparison
from lanebook_solvers.model.arrays import NONE, Columns, Flags, Floats, Ints, column, joined, spread, totals
from lanebook_solvers.model.ledger import Ledger, Payment


@dataclass(frozen=True, eq=False)
class Lanes(Columns):
    """One row for each two places between which something is sent, in that direction, and the largest first."""

    tail: Ints = column(np.intp)
    head: Ints = column(np.intp, NONE)
    quantity: Floats = column(float, 0)


@dataclass(frozen=True, eq=False)
class Movements:
    """Quantities are Factor × quantity, and the arrays are by place."""

    lanes: Lanes
    load: Floats
    """What a source supplies, or a hub handles."""
    supplier: Ints
    """The place that brings a user the most, or NONE."""
    cost_to_serve: Floats
    """NaN for what is no user, or is not known."""
    latitude: Floats
    longitude: Floats

    @property
    def is_located(self) -> Flags:
        return np.asarray(np.isfinite(self.latitude + self.longitude))

    @property
    def is_in_use(self) -> Flags:
        used = (self.load > 0) | (self.supplier != NONE)
        used[self.lanes.tail] = True
        used[self.lanes.head] = True
        return np.asarray(used)


def movements_of_plan(facts: Facts, *, with_costs: bool = True) -> Movements:
    """For a demand with a From, that is the supplier."""
    paired = facts.solution.served.take(facts.solution.served.origin != NONE)
    each = joined(facts.deliveries, Deliveries(paired.product, paired.row, paired.origin, paired.quantity))
    brought = facts.network.factors[each.product] * each.quantity
    deliveries = summed_lanes(each.supplier, facts.network.shared.users.place[each.user], brought)
    cost = np.full(len(facts.network.shared.users), np.nan)
    if with_costs:
        paid = facts.study.paid_for_served
        cost = totals(paid.row, paid.quantity, len(cost))
    return _movements(facts.model, facts.ledger, deliveries, cost)


def movements_of_today(facts: Facts, today: Comparison) -> Movements:
    """A user whose Current source has no priced arc to it has a supplier, but no lane."""
    current = facts.model.current
    product, user = np.nonzero((current != NONE) & (facts.demand > 0))
    wanted = facts.network.factors[product] * facts.demand[product, user]
    deliveries = summed_lanes(current[product, user], facts.network.shared.users.place[user], wanted)
    return _movements(facts.model, today.todays_plan.ledger, deliveries, today.todays_plan.cost_by_user.sum(axis=0))


def summed_lanes(tail: Ints, head: Ints, quantity: Floats) -> Lanes:
    place_count = max(tail.max(initial=0), head.max(initial=0)) + 1
    keys, lane = np.unique(tail * place_count + head, return_inverse=True)
    tail, head = np.divmod(keys, place_count)
    lanes = Lanes(tail, head, totals(lane, quantity, len(keys)))
    return lanes.take(np.argsort(-lanes.quantity, kind="stable"))


def largest_senders(lanes: Lanes, place_count: int) -> Ints:
    """By place: the tail of the largest lane into it, or NONE."""
    heads, first = np.unique(lanes.head, return_index=True)
    return spread(heads, lanes.tail[first], place_count, NONE)


def _movements(model: Model, ledger: Ledger, deliveries: Lanes, cost_by_user: Floats) -> Movements:
    network = model.network
    arcs = network.shared.arcs
    count = len(network.places)
    moved = ledger.lines(Payment.TRANSPORT)
    moved = moved.take((moved.row < model.arc_set.listed) & (moved.quantity > 0))
    lanes = summed_lanes(arcs.tail[moved.row], arcs.head[moved.row], network.factors[moved.product] * moved.quantity)
    at_sites = ledger.take(np.isin(ledger.kind, [Payment.PURCHASE, Payment.HANDLING]))
    return Movements(
        lanes.take(lanes.tail != lanes.head),
        totals(at_sites.place, network.factors[at_sites.product] * at_sites.quantity, count),
        largest_senders(deliveries, count),
        spread(network.shared.users.place, cost_by_user, count, np.nan),
        model.geography.latitude,
        model.geography.longitude,
    )
