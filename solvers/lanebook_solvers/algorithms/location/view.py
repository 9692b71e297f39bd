"""A network of one or two echelons as a `Siting`, and the way back."""

import math
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.allocation.deliveries import (
    blend_breakers,
    has_parallel_arcs,
    vehicle_costs,
    with_attributes,
)
from lanebook_solvers.algorithms.allocation.problem import SHORTAGE
from lanebook_solvers.algorithms.location.problem import Blueprint, Candidates, Siting
from lanebook_solvers.model.arrays import (
    NONE,
    Flags,
    Floats,
    Ints,
    cells_where,
    distinct,
    joined,
    picked,
    positions,
    totals,
)
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.solution import Quantities, Solution
from lanebook_solvers.model.tables import SiteTable
from lanebook_solvers.model.tolerances import SUM_ROUNDING
from lanebook_solvers.program.rules.vehicles import has_vehicles

_MOST_CELLS = 30_000_000


def does_not_fit(network: Network) -> str | None:
    """An objection."""
    own = network.own_layers[0]
    arcs = own.arcs
    is_source = own.source_at != NONE
    is_hub = own.hub_at != NONE
    is_user = own.user_at != NONE
    if (is_source.astype(int) + is_hub + is_user > 1).any():
        return "a place with two roles"
    if (len(own.sources) + len(own.hubs)) * len(own.places) > _MOST_CELLS:
        return "too many sites and users for a matrix"
    tail = arcs.tail[~arcs.barred]
    head = arcs.head[~arcs.barred]
    if not ((is_source[tail] & is_hub[head]) | ((is_source | is_hub)[tail] & is_user[head])).all():
        return "an arc that leads neither from a source to a hub nor to a user"
    if has_parallel_arcs(network):
        return "several arcs between the same two places"
    if arcs.transit.any():
        return "transit times"
    if not network.all_demands.any() or not (~own.sources.excluded).any():
        return "a network without demand or without sources"
    if len(own.hubs) and (own.grade.any() or own.sources.heat_value[0] != 1):
        return "heat values together with hubs"
    return None


@dataclass(frozen=True, eq=False)
class _SiteRows:
    """The sources or the hubs that are not excluded, a row for each size. All is in the unit of demand."""

    row: Ints
    """In the network's table."""
    place: Ints
    candidates: Candidates
    capacity: Floats
    """By period and option, like `minimum` and `unit_cost`."""
    minimum: Floats
    unit_cost: Floats
    heat: Floats


def _site_rows(network: Network, table: SiteTable, echelon: int) -> _SiteRows:
    shared = network.shared
    own = network.own_layers[0]
    sites = shared.sites(table)
    sizes = shared.sizes(table)
    plain = np.flatnonzero(~shared.is_sized(table))
    row = np.append(plain, sizes.site)
    size = np.append(np.full(len(plain), NONE), np.arange(len(sizes)))
    order = np.argsort(row, kind="stable")
    order = order[~sites.excluded[row[order]]]
    row = row[order]
    size = size[order]

    may_close = network.may_close(table, shared)[row]
    fixed_cost = np.where(may_close, sites.fixed_cost[row], 0.0) + picked(sizes.fixed_cost, size, 0.0)
    candidates = Candidates.of(sites.place[row], fixed_cost, ~may_close, echelon)
    capacity = np.minimum(shared.by_period(table, "capacity")[:, row], picked(sizes.capacity, size, np.inf))
    minimum = np.broadcast_to(picked(sizes.minimum, size, 0.0), capacity.shape)
    unit_cost = with_attributes(network, table)[:, row] + picked(sizes.unit_cost, size, 0.0)
    heat = np.ones(len(row))
    if table == "sources":
        minimum = np.maximum(minimum, shared.by_period(table, "minimum")[:, row])
        heat = own.sources.heat_value[row]
    return _SiteRows(row, sites.place[row], candidates, capacity * heat, minimum * heat, unit_cost / heat, heat)


class SitingView:
    """The network must have one unnamed product, and `does_not_fit` must not object.

    With hubs, the sources are plants. One that also delivers directly gets a server of its own for that, which is
    always open and which only that source can feed. Under max profit, a shortage costs the sale that is lost.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self._own = own = network.own_layers[0]
        self._arc_cost = with_attributes(network, "arcs")
        self._senders = positions(np.append(own.sources.place, own.hubs.place), len(own.places))
        self._arc = self._arc_between()
        """By sender and place."""
        self._has_hubs = bool(len(own.hubs))
        self._sources = _site_rows(network, "sources", 0)
        self._sites = _site_rows(network, "hubs", 1) if self._has_hubs else self._sources
        """The servers that are real sites."""
        self._direct = self._places_of_direct_servers()
        self._place = np.append(self._sites.place, self._direct)
        """By server, but for the last one if that stands for shortage."""
        self._heat = np.append(self._sites.heat, np.ones(len(self._direct)))

        self._lay_out_users()
        self._last_arc = self._arc[np.ix_(self._senders[self._place], own.users.place[self._user])]
        """By server and user."""
        self.problem = self._siting().without_hopeless_arcs()

    def solution(self, plan: Blueprint) -> Solution:
        own = self._own
        made = plan.deliveries.take(plan.deliveries.server < len(self._place))
        delivered = self.problem.demand[:, made.user] * made.share / self._heat[made.server]
        period, delivery = cells_where(delivered)
        quantity = delivered[period, delivery]
        server = made.server[delivery]
        user = made.user[delivery]
        if self._has_hubs:
            grade = np.zeros(len(server), np.intp)
            trunk, supply = self._upstream(plan)
        else:
            source = self._sources.row[server]
            grade = own.grade[source]
            trunk = Quantities(np.empty(0, np.intp))
            supply = Quantities(source, quantity, period, grade=grade)
        flow = joined(trunk, Quantities(self._last_arc[server, user], quantity, period, grade=grade))
        served = Quantities(self._user[user], quantity, period, grade=grade)
        return Solution(flow, _summed(supply), _summed(served))

    def names(self, is_open: Flags) -> list[str]:
        """Of the sites that open by choice."""
        candidates = self.problem.candidates
        return [self.network.places[place] for place in candidates.site[is_open & ~candidates.required]]

    def _upstream(self, plan: Blueprint) -> tuple[Quantities, Quantities]:
        period, plant, server = np.nonzero(plan.hauled)
        quantity = plan.hauled[period, plant, server]
        arc = self._arc[self._senders[self._sources.place[plant]], self._place[server]]
        to_hubs = Quantities(arc, quantity, period).take(server < len(self._sites.place))
        return to_hubs, Quantities(self._sources.row[plant], quantity, period)

    def _arc_between(self) -> Ints:
        arcs = self._own.arcs
        live = np.flatnonzero(~arcs.barred)
        arc = np.full((int(self._senders.max()) + 1, len(self._own.places)), NONE)
        arc[self._senders[arcs.tail[live]], arcs.head[live]] = live
        return arc

    def _places_of_direct_servers(self) -> Ints:
        places = np.unique(self._sources.place)
        delivers = (self._arc[np.ix_(self._senders[places], self._own.users.place)] != NONE).any(axis=1)
        return np.asarray(places[delivers & self._has_hubs])

    def _lay_out_users(self) -> None:
        """A user that must take the same shares in all periods is one column. Any other is one for each period."""
        own = self._own
        demand = own.by_period("users", "demand")
        self._shortage_cost = np.broadcast_to(own.users.shortage_cost, demand.shape)
        if self.network.objective.revenue:
            self._shortage_cost = own.by_period("users", "selling_price")
        supplier = own.supplier[np.unique(self._place)]
        is_uniform = own.single & np.isinf(self._shortage_cost[0]) & (len(np.unique(supplier)) == len(supplier))
        needs = demand > 0
        is_first = needs & (np.cumsum(needs, axis=0) == 1)
        self._user, period = cells_where(np.ascontiguousarray(np.where(is_uniform, is_first, needs).T))
        in_period = np.arange(len(demand))[:, None] == period
        self._demand = np.where(in_period | is_uniform[self._user], demand[:, self._user], 0.0)
        is_one_buyer = (own.single | self.network.counts_moves(own))[self._user]
        self._buyer = np.cumsum((np.diff(self._user, prepend=NONE) != 0) | ~is_one_buyer) - 1

    def _siting(self) -> Siting:
        network = self.network
        own = self._own
        trunk = self._trunk_costs()
        cost = self._delivery_costs(trunk)
        shortage = _for_whole_demand(self._shortage_cost[:, self._user], self._demand)
        base_cost = network.committed_cost - (float(shortage.sum()) if network.objective.revenue else 0.0)
        extra = int(np.isfinite(shortage).any() or not len(cost))
        if extra:
            cost = np.vstack([cost, shortage])
        supplier = np.append(own.supplier[self._place], np.full(extra, SHORTAGE))

        size = self._demand.sum(axis=0)
        portion = size / totals(self._buyer, size, 0)[self._buyer]
        is_move = self._moves(supplier, cost)
        switching_cost = network.shared.users.switching_cost[self._user]
        if switching_cost.any():
            cost += is_move * (switching_cost * portion)
        quotas: list[tuple[Floats, float]] = []
        if is_move.any() and math.isfinite(network.design.most_moved):
            quotas.append((is_move * portion, math.floor(network.design.most_moved)))
        quota_of_moves = 0 if quotas else NONE
        if network.design.service_level:
            is_far = np.ones(cost.shape, bool)
            is_far[: len(self._place)] = picked(own.arcs.distance > network.design.service_distance, self._last_arc, 0)
            quotas.append((is_far * size, (1 - network.design.service_level + SUM_ROUNDING) * float(size.sum())))

        candidates, capacity, minimum = self._candidates(extra)
        return Siting(
            cost=cost,
            demand=self._demand,
            single=own.single[self._user],
            buyer=self._buyer,
            supplier=supplier,
            trunk=np.pad(trunk, ((0, 0), (0, 0), (0, extra)), constant_values=np.inf),
            is_fed=(supplier != SHORTAGE) & self._has_hubs,
            candidates=candidates,
            capacity=capacity,
            minimum=minimum,
            counts=(network.design.open_sources, network.design.open_hubs),
            is_move=is_move,
            switching_cost=switching_cost,
            quota_weight=np.array([weight for weight, _ in quotas]).reshape(-1, *cost.shape),
            quota=np.array([limit for _, limit in quotas], float),
            quota_of_moves=quota_of_moves,
            base_cost=base_cost,
        )

    def _candidates(self, extra: int) -> tuple[Candidates, Floats, Floats]:
        """With their capacities and minimums."""
        no_sites = len(self._direct) + extra
        period_count = len(self._demand)
        parts = [self._sites.candidates, Candidates(len(self.network.places) + np.arange(no_sites))]
        capacities = [self._sites.capacity, np.full((period_count, no_sites), np.inf)]
        minimums = [self._sites.minimum, np.zeros((period_count, no_sites))]
        if self._has_hubs:
            parts.append(self._sources.candidates)
            capacities.append(self._sources.capacity)
            minimums.append(self._sources.minimum)
        minimum = np.hstack(minimums)
        ever_needed = np.maximum(self._demand.sum(axis=1)[:, None], minimum)
        return joined(*parts), np.minimum(np.hstack(capacities), ever_needed), minimum

    def _trunk_costs(self) -> Floats:
        if not self._has_hubs:
            return np.empty((len(self._demand), 0, len(self._place)))
        plants = self._sources
        arc = self._arc[np.ix_(self._senders[plants.place], self._sites.place)]
        to_hubs = np.array([picked(cost, arc, np.inf) for cost in self._arc_cost])
        to_itself = np.where(plants.place[:, None] == self._direct, 0.0, np.inf)
        carriage = np.concatenate([to_hubs, np.tile(to_itself, (len(to_hubs), 1, 1))], axis=2)
        return np.asarray(carriage + plants.unit_cost[:, :, None])

    def _delivery_costs(self, trunk: Floats) -> Floats:
        at_server = np.pad(self._sites.unit_cost, ((0, 0), (0, len(self._direct))))
        if self._has_hubs:
            at_server[np.isinf(trunk).all(axis=1)] = np.inf
        cost = np.zeros(self._last_arc.shape)
        for period, demand in enumerate(self._demand):
            users = slice(None) if demand.all() else np.flatnonzero(demand)
            arc = self._last_arc[:, users]
            sent = demand[users] / self._heat[:, None]
            cost[:, users] += picked(self._arc_cost[period], arc, np.inf) * sent
            cost[:, users] += at_server[period][:, None] * demand[users]
            if has_vehicles(self.network):
                departure = np.where(arc == NONE, NONE, period * len(self._own.arcs) + arc)
                cost[:, users] += vehicle_costs(self.network, departure, sent)
        if not self._has_hubs:
            for is_broken in blend_breakers(self._own, self._sources.row, self._user):
                cost[is_broken] = np.inf
        pin = self._own.users.pinned[self._user]
        if (pin != NONE).any():
            cost[(pin != NONE) & (pin != self._place[:, None])] = np.inf
        return cost

    def _moves(self, supplier: Ints, cost: Floats) -> Flags:
        own = self._own
        counts = self.network.counts_moves(own)[self._user]
        if not counts.any():
            return np.broadcast_to(False, cost.shape)
        today = own.supplier[own.users.current[self._user]]
        is_other = (supplier[:, None] != today) & (supplier != SHORTAGE)[:, None]
        return np.asarray(is_other & counts & np.isfinite(cost))


def _for_whole_demand(rate: Floats, demand: Floats) -> Floats:
    """Periods without demand are left out, because 0 × infinity is not a number."""
    return np.asarray((np.where(demand > 0, rate, 0.0) * demand).sum(axis=0))


def _summed(quantities: Quantities) -> Quantities:
    """One line for each row, period and grade."""
    shape = tuple(int(each.max(initial=0)) + 1 for each in (quantities.row, quantities.period, quantities.grade))
    keys, key = distinct(np.ravel_multi_index((quantities.row, quantities.period, quantities.grade), shape))
    row, period, grade = np.unravel_index(keys, shape)
    return Quantities(row, totals(key, quantities.quantity, len(keys)), period, grade=grade)
