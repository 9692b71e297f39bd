"""Answers that owe nothing to Lanebook's algorithms: a plain LP written row by row, and brute force over it."""

import itertools
from collections import defaultdict

import numpy as np
from highspy import Highs, HighsModelStatus

from lanebook_solvers.model.tables import Opening

INF = np.inf


def lp_minimum(costs, bounds, matrix, row_bounds):
    """inf if infeasible, -inf if unbounded. Brute force asks thousands of times, and SciPy's wrapper is slow."""
    low, high = np.reshape(bounds, (-1, 2)).T
    lower, upper = np.reshape(row_bounds, (-1, 2)).T
    if (low > high).any() or (lower > upper).any():
        return INF
    highs = Highs()
    highs.silent()
    highs.setOptionValue("presolve", "off")
    highs.addCols(len(low), np.asarray(costs, float), low, high, 0, [], [], [])
    row, column = np.nonzero(matrix)
    highs.addRows(len(lower), lower, upper, len(row), row.searchsorted(range(len(lower))), column, matrix[row, column])
    highs.run()
    status = highs.getModelStatus()
    if status == HighsModelStatus.kOptimal:
        return highs.getObjectiveValue()
    if status == HighsModelStatus.kInfeasible:
        return INF
    assert np.any(costs), status
    return -INF if lp_minimum(np.zeros(len(low)), bounds, matrix, row_bounds) < INF else INF


class PlainLp:
    def __init__(self):
        self.costs, self.bounds, self.rows = [], [], {"=": [], "<=": []}

    def variable(self, cost=0.0, low=0.0, high=INF):
        self.costs.append(cost)
        self.bounds.append((low, high))
        return len(self.costs) - 1

    def require(self, plus, minus, relation, limit):
        self.rows[relation].append((plus, minus, limit))

    def minimum(self):
        """The optimum: inf if infeasible, -inf if unbounded."""
        self.variable()
        rows = [(plus, minus, limit, limit) for plus, minus, limit in self.rows["="] if limit < INF]
        rows += [(plus, minus, -INF, limit) for plus, minus, limit in self.rows["<="] if limit < INF]
        matrix = np.zeros((len(rows), len(self.costs)))
        for number, (plus, minus, *_) in enumerate(rows):
            for sign, columns in ((1, plus), (-1, minus)):
                for column in columns:
                    matrix[number, column] += sign
        return lp_minimum(self.costs, self.bounds, matrix, [row[2:] for row in rows])


def lp_cost(network, closed=frozenset(), supplier_of=None, tier_of=None):
    """Fonoberova's equations (1)–(4) with stock, for given decisions and without their fixed costs.

    `closed` holds ("sources", row), ("hubs", row) and ("arcs", row, period). `supplier_of` maps a user's place to the
    places that may serve it, and `tier_of` an (arc, period) to the start, end and rate of its tier.
    """
    lp, periods, arcs = PlainLp(), range(network.period_count), network.arcs
    value = network.by_period
    arriving, leaving, supplied, short, stock, flow = (defaultdict(list) for _ in range(6))
    for t, a in itertools.product(periods, range(len(arcs))):
        if t + arcs.transit[a] in periods:  # (2)
            shut = arcs.barred[a] or ("arcs", arcs.lane[a], t) in closed
            limits = value("arcs", "minimum")[t, a], 0 if shut else value("arcs", "capacity")[t, a]  # (3)
            start, end, rate = (tier_of or {}).get((a, t), (0, INF, 0))[:3]
            limits = max(limits[0], start), min(limits[1], end)
            flow[a, t] = [lp.variable(value("arcs", "cost")[t, a] + rate, *limits)]  # (4)
            leaving[arcs.tail[a], t] += flow[a, t]
            arriving[arcs.head[a], t + arcs.transit[a]] += [(arcs.tail[a], flow[a, t][0])]
    for (a, t), own in list(flow.items()):
        if arcs.twin[a] > a:
            lp.require(own + flow[arcs.twin[a], t], [], "<=", value("arcs", "capacity")[t, a])
    for row, place in enumerate(network.sources.place):
        shut = ("sources", row) in closed or network.sources.status[row] == Opening.EXCLUDE
        for t in periods:
            limits = (0, 0) if shut else (value("sources", "minimum")[t, row], value("sources", "capacity")[t, row])
            supplied[place, t] = [lp.variable(value("sources", "unit_cost")[t, row], *limits)]
        lp.require([supplied[place, t][0] for t in periods], [], "<=", network.sources.total_capacity[row])
    demand, initial, stores = defaultdict(float), defaultdict(float), set()
    for t, (row, place) in itertools.product(periods, enumerate(network.users.place)):
        demand[place, t] = value("users", "demand")[t, row]
        if network.users.shortage_cost[row] < INF:
            short[place, t] = [lp.variable(network.users.shortage_cost[row], 0, demand[place, t])]
    if len(network.stores):
        table = network.timeline.stores
        for row, place in enumerate(table.place):
            initial[place, 0] = table.initial_stock[row]
            if table.storage[row] + table.initial_stock[row] > 0:
                stores.add(place)
            for t in periods:
                stock[place, t] = [lp.variable(table.holding_cost[row], 0, table.storage[row])]

    allowed = dict(supplier_of or {})
    allowed |= {place: {pin} for place, pin in zip(network.users.place, network.users.pinned, strict=True) if pin >= 0}
    for place, t in itertools.product(range(len(network.places)), periods):
        inflow, need = [x for _, x in arriving[place, t]], demand[place, t]
        gains = inflow + supplied[place, t] + short[place, t] + stock[place, t - 1]
        lp.require(gains, leaving[place, t] + stock[place, t], "=", need - initial[place, t])  # (1)
        if place not in stores:
            lp.require([x for tail, x in arriving[place, t] if tail == place], supplied[place, t], "<=", 0)
        if place not in stores or supplied[place, t]:
            lp.require([], inflow + short[place, t], "<=", -need)
        if place in allowed:
            chosen = [x for tail, x in arriving[place, t] if tail in allowed[place]]
            if place in stores:
                lp.require(inflow, chosen, "<=", 0)
            else:
                lp.require([], chosen + short[place, t], "<=", -need)
        for row in np.flatnonzero(network.hubs.place == place):
            shut = ("hubs", row) in closed or network.hubs.status[row] == Opening.EXCLUDE
            passed = lp.variable(
                value("hubs", "unit_cost")[t, row], 0, 0 if shut else value("hubs", "capacity")[t, row]
            )
            lp.require(inflow + short[place, t], [passed], "<=", need)
    return lp.minimum()


def brute_force_cost(network, most_cases=400):
    """The least `lp_cost` over every way to take the yes-or-no decisions, or None if there are too many."""
    switches, paid = {}, 0.0
    for name in ("sources", "hubs"):
        sites = getattr(network, name)
        paid += sites.fixed_cost[sites.status == Opening.INCLUDE].sum()
        switches |= {(name, row): sites.fixed_cost[row] for row in np.flatnonzero(sites.optional)}
    for t, a in zip(*np.nonzero(network.by_period("arcs", "fixed_cost")), strict=True):
        switches["arcs", network.arcs.lane[a], t] = network.by_period("arcs", "fixed_cost")[t, a]
    choices, tiers = _supplier_choices(network), _tier_choices(network)
    if 2 ** len(switches) * np.prod([len(options) for options in (*choices.values(), *tiers.values())]) > most_cases:
        return None
    best = INF
    for is_open in itertools.product([True, False], repeat=len(switches)):
        closed = {key for key, on in zip(switches, is_open, strict=True) if not on}
        fixed = paid + sum(cost for key, cost in switches.items() if key not in closed)
        for chosen, reached in itertools.product(
            itertools.product(*choices.values()), itertools.product(*tiers.values())
        ):
            decisions = dict(zip(choices, chosen, strict=True)), dict(zip(tiers, reached, strict=True))
            best = min(best, fixed + sum(tier[3] for tier in reached) + lp_cost(network, closed, *decisions))
    return best


def _tier_choices(network):
    """For each departure on a curve, its tiers as (start, end, rate, what the lower tiers add)."""
    choices, arcs = {}, network.arcs
    for a in np.flatnonzero(arcs.curve >= 0):
        curve, tiers, paid = network.curves[arcs.curve[a]], [], 0.0
        for start, end, rate in zip(curve.starts, [*curve.starts[1:], INF], curve.rates, strict=True):
            tiers.append((start, end, rate, 0 if curve.all_units else paid - rate * start))
            paid += rate * (end - start) if end < INF else 0
        choices |= {(a, t): tiers for t in range(network.period_count - arcs.transit[a])}
    return choices


def _supplier_choices(network):
    hubs, sources = set(network.hubs.place), network.sources
    group = {place: f"group {g}" for place, g in zip(sources.place, sources.group, strict=True) if g >= 0}
    choices = {}
    for place in set(network.users.place[network.users.single & (network.users.pinned < 0)]) - hubs:
        suppliers = defaultdict(set)
        for tail in network.arcs.tail[network.arcs.head == place]:
            suppliers[tail if tail in hubs else group.get(tail, tail)].add(tail)
        choices[place] = list(suppliers.values()) or [set()]
    return choices


def assert_solves_to(plan, expected):
    """`expected` is a cost, inf for infeasible or -inf for unbounded."""
    if np.isfinite(expected):
        assert plan.status == "optimal"
        assert np.isclose(plan.cost, expected, rtol=1e-7, atol=1e-7)
        assert plan.bound <= expected + 1e-6
    else:
        assert plan.status == ("infeasible" if expected > 0 else "unbounded")
        assert plan.causes
