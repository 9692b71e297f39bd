"""A MIP of network design that owes nothing to Lanebook's program: the MIP of fuels, with rows for each decision.

It is for networks in which a place is just one of source, hub and user.
"""

import itertools

import numpy as np

from tests.support.fuel_oracle import INF, MORE_THAN_ANY_FLOW, flows_of

INCLUDE, EXCLUDE = 1, 2


def design_value(network):
    """The least cost, or minus the most profit, or inf if there is no plan."""
    mip = flows_of(network)
    _add_sites(mip, network, "source", network.shared.source_sizes, network.design.open_sources)
    _add_sites(mip, network, "hub", network.shared.hub_sizes, network.design.open_hubs)
    _add_moves(mip, network)
    _add_service(mip, network)
    return mip.minimum()


def _add_sites(mip, network, kind, sizes, count):
    """A site without sizes has one that adds nothing. Each size has its own columns for what the site handles."""
    sites = getattr(network.shared, kind + "s")
    periods = range(network.period_count)
    mip.limit(("count", kind), count.least, count.most)
    for row in range(len(sites)):
        own = [k for k in range(len(sizes)) if sizes.site[k] == row]
        may_close = bool(own) or sites.fixed_cost[row] > 0 or (count.least, count.most) != (0, INF)
        must_open = sites.status[row] == INCLUDE or (sites.status[row] != EXCLUDE and not may_close)
        mip.limit(("sizes", kind, row), int(must_open), int(sites.status[row] != EXCLUDE))
        floors = network.shared.by_period("sources", "minimum")[:, row] if kind == "source" else [0] * len(periods)
        options = [(sizes.capacity[k], sizes.minimum[k], sizes.unit_cost[k], sizes.fixed_cost[k]) for k in own]
        for k, (capacity, minimum, unit_cost, fixed_cost) in enumerate(options or [(INF, 0, 0, 0)]):
            counts = [(("sizes", kind, row), 1), (("count", kind), 1)]
            for t in periods:
                most, least = ("most", kind, row, k, t), ("least", kind, row, k, t)
                counts += [(most, -min(capacity, MORE_THAN_ANY_FLOW)), (least, -max(minimum, floors[t]))]
                mip.limit(most, upper=0)
                mip.limit(least, lower=0)
                for product, each in enumerate(network.products):
                    shares = [(("sized", kind, product, row, t), -1), (most, each.factor), (least, each.factor)]
                    mip.variable(unit_cost, shares)
            mip.variable(sites.fixed_cost[row] + fixed_cost, counts, high=1, is_whole=True)
        for product, t in itertools.product(range(len(network.products)), periods):
            mip.terms["sized", kind, product, row, t] += mip.terms[kind, product, row, t]
            mip.limit(("sized", kind, product, row, t), 0, 0)


def _add_moves(mip, network):
    shared = network.shared
    groups = zip(shared.sources.place, shared.sources.group, strict=True)
    supplier = {place: -1 - group for place, group in groups if group >= 0}
    mip.limit("moved", upper=network.design.most_moved)
    for row, place in enumerate(shared.users.place):
        for product, own in enumerate(network.own_layers):
            current = own.users.current[row]
            for a in np.flatnonzero(own.arcs.head == place):
                tail = own.arcs.tail[a]
                if current >= 0 and supplier.get(tail, tail) != supplier.get(current, current):
                    for t in range(network.period_count):
                        mip.terms["elsewhere", row] += mip.terms["arc", product, a, t]
        counts = [(("elsewhere", row), -MORE_THAN_ANY_FLOW), ("moved", 1)]
        mip.variable(shared.users.switching_cost[row], counts, high=1, is_whole=True)
        mip.limit(("elsewhere", row), upper=0)


def _add_service(mip, network):
    """What users consume, less what reaches them over long arcs."""
    design = network.design
    if not design.service_level:
        return
    demand = 0
    for product, own in enumerate(network.own_layers):
        demand += own.by_period("users", "demand").sum()
        mip.terms["near"] += mip.terms["consumed", product]
        for a in np.flatnonzero(
            np.isin(own.arcs.head, own.users.place) & (own.arcs.distance > design.service_distance)
        ):
            mip.terms["near"] += [(column, -heat) for column, heat in mip.terms["heat", product, a]]
    mip.limit("near", lower=design.service_level * demand)
