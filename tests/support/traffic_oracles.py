"""Answers for networks with traffic that owe nothing to Lanebook's algorithms, written row by row."""

import itertools
from collections import defaultdict

import numpy as np

from lanebook_solvers.model.tables import Opening
from tests.support.oracles import lp_minimum

INF = np.inf


class _Sums:
    """A linear program whose variables are known by the sums that they count in."""

    def __init__(self):
        self.costs, self.terms, self.limits = [], defaultdict(list), []

    def variable(self, cost, *counts_in):
        for name, weight in counts_in:
            self.terms[name].append((len(self.costs), weight))
        self.costs.append(cost)

    def row(self, *names):
        row = np.zeros(len(self.costs) + 1)
        for column, weight in itertools.chain(*(self.terms[name] for name in names)):
            row[column] += weight
        return row

    def limit(self, lower, upper, *names):
        self.limits.append((lower, upper, names))

    def minimum(self, objective):
        """inf if infeasible, -inf if unbounded."""
        limits = [limit for limit in self.limits if np.isfinite(limit[:2]).any()]
        matrix = np.reshape([self.row(*names) for *_, names in limits], (len(limits), len(objective)))
        return lp_minimum(objective, [(0, INF)] * len(objective), matrix, [limit[:2] for limit in limits])


def _turn_cost(network, product, *way):
    turns = network.turns
    listed = {
        turns.product[k]: turns.cost[k]
        for k in range(len(turns))
        if (turns.tail[k], turns.via[k], turns.head[k]) == way
    }
    return listed.get(product, listed.get(-1, 0.0))


def _flow_counts(network, product, arc, period):
    factor = network.products[product].factor
    terms = network.terms
    counts = [(("arc", -1, arc, period), factor), (("arc", product, arc, period), 1)]
    return counts + [
        (("constraint", terms.constraint[k]), terms.weight[k])
        for k in range(len(terms))
        if terms.arc[k] == arc and terms.product[k] in (-1, product) and terms.period[k] in (-1, period)
    ]


def _counts(network, kind, product, *key):
    return [((kind, -1, *key), network.products[product].factor), ((kind, product, *key), 1)]


def _handling(own, place, period):
    return sum(own.by_period("hubs", "unit_cost")[period, own.hubs.place == place])


def _add_goods(lp, network, product, origin):
    """Each arrival is consumed, stored or sent on by a turn, and each departure comes from a turn or from the place."""
    own, periods = network.products[product].own, range(network.period_count)
    arcs, stores, goods = own.arcs, own.stores, (product, origin)
    has_store = set(stores.place[stores.storage + stores.initial_stock > 0])
    pin = dict(zip(own.users.place, own.users.pinned, strict=True))

    def at(*key):
        return "balance", goods, *key

    for t, a in itertools.product(periods, range(len(arcs))):
        tail, head, arrives = arcs.tail[a], arcs.head[a], t + arcs.transit[a]
        against_pin = pin.get(head, -1) not in (-1, tail)
        if arcs.barred[a] or arrives not in periods or (against_pin and head in has_store):
            continue
        came, passes = (at("came", a, arrives), -1), _counts(network, "hub", product, head, arrives)
        lp.variable(
            own.by_period("arcs", "cost")[t, a],
            (at("goes", a, t), -1),
            (came[0], 1),
            *_flow_counts(network, product, a, t),
        )
        lp.variable(0, (at("goes", a, t), 1), (at("yard", tail, t), -1))
        if tail == origin != head:
            lp.variable(0, (at("goes", a, t), 1))
        if origin >= 0 or not against_pin:
            lp.variable(0, came, (at("table", head, arrives), 1))
        lp.variable(_handling(own, head, arrives), came, (at("shelf", head, arrives), 1), *passes)
        for b in np.flatnonzero((arcs.tail == head) & (arcs.head != head)):
            if (cost := _turn_cost(network, product, tail, head, arcs.head[b])) < INF:
                lp.variable(cost + _handling(own, head, arrives), came, (at("goes", b, arrives), 1), *passes)
    for t, (row, place) in itertools.product(periods, enumerate(stores.place)):
        lp.variable(0, (at("yard", place, t), -1), (at("shelf", place, t), 1))
        if place not in own.sources.place:
            lp.variable(0, (at("yard", place, t), -1), (at("table", place, t), 1))
        onward = [(at("yard", place, t + 1), 1)] if t + 1 in periods else []
        if onward or origin < 0:
            lp.variable(
                stores.holding_cost[row],
                (at("shelf", place, t), -1),
                *onward,
                *_counts(network, "store", product, row, t),
            )
        if origin < 0 and t == 0:
            lp.variable(0, (at("yard", place, 0), 1), (("initial", product, row), 1))
            lp.limit(stores.initial_stock[row], stores.initial_stock[row], ("initial", product, row))
    for t, (row, place) in itertools.product(periods if origin < 0 else (), enumerate(own.sources.place)):
        lp.variable(
            own.by_period("sources", "unit_cost")[t, row],
            (at("yard", place, t), 1),
            *_counts(network, "source", product, row, t),
        )
    for t, (row, place) in itertools.product(periods, enumerate(own.users.place)):
        pairs, need = network.pairs, ("need", goods, row, t)
        paired = (
            network.pair_demand[t, (pairs.product == product) & (pairs.origin == origin) & (pairs.user == row)].sum()
            if len(pairs)
            else 0
        )
        demand = own.by_period("users", "demand")[t, row] if origin < 0 else paired
        lp.variable(0, (at("table", place, t), -1), (need, 1), ("delivered", network.products[product].factor))
        if own.users.shortage_cost[row] < INF and not network.objective.demand_is_ceiling:
            lp.variable(own.users.shortage_cost[row], (need, 1))
        lp.limit(0 if network.objective.demand_is_ceiling else demand, demand, need)


def _add_limits(lp, network):
    periods = range(network.period_count)
    for product, view in [(-1, network.shared), *enumerate(each.own for each in network.products)]:
        value, arcs = view.by_period, view.arcs
        for t in periods:
            for a in range(len(arcs)):
                lp.limit(
                    -INF, value("arcs", "capacity")[t, a], *(("arc", product, each, t) for each in (a, arcs.twin[a]))
                )
                lp.limit(value("arcs", "minimum")[t, a] * (t + arcs.transit[a] in periods), INF, ("arc", product, a, t))
            for row in range(len(view.sources)):
                is_open = Opening.EXCLUDE not in (view.sources.status[row], network.shared.sources.status[row])
                limits = (
                    (value("sources", "minimum")[t, row], value("sources", "capacity")[t, row]) if is_open else (0, 0)
                )
                lp.limit(*limits, ("source", product, row, t))
            for row, place in enumerate(view.hubs.place):
                is_open = view.hubs.status[row] != Opening.EXCLUDE
                lp.limit(0, value("hubs", "capacity")[t, row] if is_open else 0, ("hub", product, place, t))
            for row, storage in enumerate(view.stores.storage):
                lp.limit(0, storage, ("store", product, row, t))
        for row, total in enumerate(view.sources.total_capacity):
            lp.limit(0, total, *(("source", product, row, t) for t in periods))
    for number, constraint in enumerate(network.constraints):
        lp.limit(constraint.lower, constraint.upper, ("constraint", number))


def _optimum(lp, network, paid=0.0):
    _add_limits(lp, network)
    if not network.objective.demand_is_ceiling:
        return paid + lp.minimum(np.append(lp.costs, 0))
    lp.terms["cost"] = list(enumerate(lp.costs))
    lp.limit(-INF, network.budget - paid, "cost")
    return lp.minimum(-lp.row("delivered"))


def lp_value(network, paid=0.0):
    """The least cost, or minus the most flow, with every site open and with `paid` for the only fixed cost."""
    lp, pairs = _Sums(), network.pairs
    for product in range(len(network.products)):
        for origin in (-1, *np.unique(pairs.origin[pairs.product == product])):
            _add_goods(lp, network, product, origin)
    for name in [name for name in lp.terms if name[0] == "balance"]:
        lp.limit(0, 0, name)
    return _optimum(lp, network, paid)


def routes_value(network):
    """Minus the most flow between the pairs, over a list of every route that takes no arc twice."""
    lp = _Sums()

    def follow(pair, route, cost, counts):
        product, own = network.pairs.product[pair], network.products[network.pairs.product[pair]].own
        place = own.arcs.head[route[-1]] if route else network.pairs.origin[pair]
        if place == own.users.place[network.pairs.user[pair]]:
            lp.variable(cost, *counts, (("need", pair), 1), ("delivered", network.products[product].factor))
            return
        for arc in set(np.flatnonzero((own.arcs.tail == place) & ~own.arcs.barred)) - set(route):
            turn = _turn_cost(network, product, own.arcs.tail[route[-1]], place, own.arcs.head[arc]) if route else 0
            passing = _counts(network, "hub", product, place, 0) if route else []
            if turn < INF:
                more = turn + own.arcs.cost[arc] + _handling(own, place, 0) * bool(route)
                follow(pair, [*route, arc], cost + more, counts + passing + _flow_counts(network, product, arc, 0))

    for pair, demand in enumerate(network.pair_demand[0]):
        follow(pair, [], 0.0, [])
        lp.limit(0, demand, ("need", pair))
    return _optimum(lp, network)


def assert_reaches(plan, expected):
    """`expected` is a cost or minus the most flow; inf for infeasible, or -inf for unbounded."""
    if np.isfinite(expected):
        assert plan.status == "optimal"
        sign = -1 if plan.log[-1].figure == "delivered" else 1
        assert np.isclose(sign * plan.objective, expected, rtol=1e-7, atol=1e-7)
        assert sign * plan.bound <= expected + 1e-6
    else:
        assert plan.status == ("infeasible" if expected > 0 else "unbounded")
        assert plan.causes
        assert "only in combination" not in plan.causes[0].message
