"""A MIP of fuels that owes nothing to Lanebook's program: one pile for each product and source, written row by row.

It is for networks in which a place is just one of source, hub and user.
"""

import itertools
from collections import defaultdict

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

INF = np.inf
MORE_THAN_ANY_FLOW = 2000


class _Mip:
    """Each variable names the sums that it counts in, and a sum with a limit is a row."""

    def __init__(self):
        self.costs, self.highs, self.is_whole = [], [], []
        self.terms = defaultdict(list)
        self.limits = {}

    def variable(self, cost, counts_in, high=INF, is_whole=False):
        for name, weight in counts_in:
            self.terms[name].append((len(self.costs), weight))
        self.costs.append(cost)
        self.highs.append(high)
        self.is_whole.append(is_whole)

    def limit(self, name, lower=-INF, upper=INF):
        self.limits[name] = (lower, upper)

    def minimum(self):
        matrix = np.zeros((len(self.limits), len(self.costs)))
        for row, name in enumerate(self.limits):
            for column, weight in self.terms[name]:
                matrix[row, column] += weight
        rows = LinearConstraint(matrix, *np.transpose(list(self.limits.values())))
        options = {"mip_rel_gap": 0, "presolve": False}
        bounds = Bounds(0, self.highs)
        result = milp(self.costs, constraints=rows, integrality=self.is_whole, bounds=bounds, options=options)
        return result.fun if result.status == 0 else INF


class _Pile:
    """The goods of one product from one source."""

    def __init__(self, mip, network, product, source):
        self.mip, self.network, self.product, self.source = mip, network, product, source
        self.own = network.products[product].own
        self.periods = range(network.period_count)

    def at(self, place, period):
        return "balance", self.product, self.source, place, period

    def fills(self, kind, *key, share=1.0):
        factor = self.network.products[self.product].factor
        return [((kind, -1, *key), factor * share), ((kind, self.product, *key), share)]

    def causes(self, table, row, share=1.0):
        return [(("attribute", k), share * getattr(each, table)[row]) for k, each in enumerate(self.own.amounts)]

    def buy(self):
        for t in self.periods:
            place = self.own.sources.place[self.source]
            counts = [(self.at(place, t), 1), (("open", self.source), 1)]
            counts += self.fills("source", self.source, t) + self.causes("sources", self.source)
            self.mip.variable(self.own.by_period("sources", "unit_cost")[t, self.source], counts)

    def send(self):
        arcs = self.own.arcs
        for t, a in itertools.product(self.periods, range(len(arcs))):
            arrives, share = t + arcs.transit[a], self.own.by_period("arcs", "efficiency")[t, a]
            if arrives not in self.periods:
                continue
            cost = self.own.by_period("arcs", "cost")[t, a]
            counts = [(self.at(arcs.tail[a], t), -1), (self.at(arcs.head[a], arrives), share)]
            heat = share * self.own.sources.heat_value[self.source]
            counts += [(("chosen", self.product, a), 1), (("heat", self.product, a), heat)]
            counts += self.fills("arc", a, t) + self.fills("vehicles", a, t) + self.causes("arcs", a)
            for hub in np.flatnonzero(self.own.hubs.place == arcs.head[a]):
                cost += share * self.own.hubs.unit_cost[hub]
                counts += self.fills("hub", hub, arrives, share=share) + self.causes("hubs", hub, share)
            self.mip.variable(cost, counts)

    def keep(self):
        stores = self.own.stores
        for t, (row, place) in itertools.product(self.periods, enumerate(stores.place)):
            counts = [(self.at(place, t), -1), (self.at(place, t + 1), 1 - stores.loss[row])]
            self.mip.variable(stores.holding_cost[row], counts + self.fills("store", row, t))

    def burn(self):
        heat = self.own.sources.heat_value[self.source]
        for t, (row, place) in itertools.product(self.periods, enumerate(self.own.users.place)):
            counts = [
                (self.at(place, t), -1),
                (("need", self.product, row, t), heat),
                (("consumed", self.product), heat),
            ]
            for k, each in enumerate(self.own.amounts):
                for side, average in (("least", each.least[row]), ("most", each.most[row])):
                    if np.isfinite(average):
                        name = (side, self.product, k, row, t)
                        counts.append((name, each.sources[self.source] - average))
                        self.mip.limit(name, *((0, INF) if side == "least" else (-INF, 0)))
            price = self.own.by_period("users", "selling_price")[t, row]
            self.mip.variable(-price * heat * self.network.objective.revenue, counts)

    def balance(self):
        stores = self.own.stores
        for t, place in itertools.product(self.periods, range(len(self.own.places))):
            initial = stores.initial_stock[(stores.place == place) & (stores.source == self.source)].sum() * (t == 0)
            self.mip.limit(self.at(place, t), -initial, -initial)


def _most_sent(network):
    """With a switch far larger than the flows, HiGHS can miss the optimum. Stock may shrink for several periods."""
    if network.period_count > 1:
        return MORE_THAN_ANY_FLOW
    met = min(own.sources.heat_value.min() * own.arcs.efficiency.min() for own in network.own_layers)
    return min(MORE_THAN_ANY_FLOW, 1 + network.all_demands.max() / met)


def _add_users(mip, network, product):
    own = network.products[product].own
    is_ceiling = network.objective.demand_is_ceiling
    for row, place in enumerate(own.users.place):
        for t, demand in enumerate(own.by_period("users", "demand")[:, row]):
            mip.limit(("need", product, row, t), 0 if is_ceiling else demand, demand)
            if own.users.shortage_cost[row] < INF and not is_ceiling:
                mip.variable(own.users.shortage_cost[row], [(("need", product, row, t), 1)])
        if own.users.single[row]:
            mip.limit(("suppliers", product, row), upper=1)
            for a in np.flatnonzero(own.arcs.head == place):
                counts = [(("chosen", product, a), -_most_sent(network)), (("suppliers", product, row), 1)]
                mip.variable(0, counts, high=1, is_whole=True)
                mip.limit(("chosen", product, a), upper=0)


def _add_limits(mip, layer, product):
    for t in range(layer.period_count):
        for kind, table in (("source", "sources"), ("hub", "hubs"), ("arc", "arcs")):
            for row, capacity in enumerate(layer.by_period(table, "capacity")[t]):
                mip.limit((kind, product, row, t), upper=capacity)
        stores = layer.stores
        floors = np.maximum(stores.minimum_stock, stores.closing_stock * (t == layer.period_count - 1))
        for row, floor in enumerate(floors):
            mip.limit(("store", product, row, t), floor, stores.storage[row])
        for a in np.flatnonzero(layer.arcs.vehicle_cost):
            room = (("vehicles", product, a, t), -layer.arcs.vehicle_capacity[a])
            mip.variable(layer.arcs.vehicle_cost[a], [room], is_whole=True)
            mip.limit(room[0], upper=0)


def flows_of(network):
    """The MIP without the opening of sites."""
    mip = _Mip()
    _add_limits(mip, network.shared, -1)
    for product, each in enumerate(network.products):
        _add_limits(mip, each.own, product)
        _add_users(mip, network, product)
        for source in range(len(each.own.sources)):
            pile = _Pile(mip, network, product, source)
            for step in (pile.buy, pile.send, pile.keep, pile.burn, pile.balance):
                step()
    for k, attribute in enumerate(network.attributes):
        mip.variable(attribute.price, [(("attribute", k), -1)], high=attribute.limit)
        mip.limit(("attribute", k), 0, 0)
    return mip


def fuel_value(network):
    """The least cost, or minus the most profit, or inf if there is no plan."""
    mip = flows_of(network)
    for source in np.flatnonzero(network.shared.sources.fixed_cost):
        opens = (("open", source), -MORE_THAN_ANY_FLOW)
        mip.variable(network.shared.sources.fixed_cost[source], [opens], high=1, is_whole=True)
        mip.limit(opens[0], upper=0)
    return mip.minimum()
