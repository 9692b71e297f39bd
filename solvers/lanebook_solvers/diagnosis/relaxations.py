"""Easier versions of a static network, whose plans show what is wrong with the real one."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.arrays import NONE
from lanebook_solvers.network import Network


def without_costs(network: Network) -> Network:
    """The same feasible plans, at no cost to speak of."""
    sources, users, hubs, arcs = network.sources, network.users, network.hubs, network.arcs
    # A source needs some fixed cost to stay free of its Minimum by closing.
    may_close = np.isin(network.origin[sources.place], network.origin[sources.place[sources.minimum > 0]])
    token = 1e-7 * users.demand[users.demand > 0].min(initial=1.0)
    return replace(
        network,
        sources=replace(sources, unit_cost=np.zeros(1), fixed_cost=token * (sources.optional & may_close)),
        users=replace(users, shortage_cost=np.where(np.isinf(users.shortage_cost), np.inf, 0.0)),
        hubs=replace(hubs, unit_cost=np.zeros(1), fixed_cost=np.zeros(1)),
        arcs=replace(arcs, cost=np.zeros(1), fixed_cost=np.zeros(1), curve=np.full(1, NONE)),
    )


def with_shortage(network: Network, price: float) -> Network:
    """The users that must be served may go short, at this price."""
    users = network.users
    return replace(network, users=replace(users, shortage_cost=np.nan_to_num(users.shortage_cost, posinf=price)))


def without_decisions(network: Network) -> Network:
    """Users may be split, and every site and arc is open for nothing."""
    sources, hubs, arcs = network.sources, network.hubs, network.arcs
    return replace(
        network,
        sources=replace(sources, minimum=sources.firm_minimum, fixed_cost=np.zeros(1)),
        users=replace(network.users, single=np.zeros(1, bool)),
        hubs=replace(hubs, fixed_cost=np.zeros(1)),
        arcs=replace(arcs, fixed_cost=np.zeros(1)),
    )


def without_minimums(network: Network) -> Network:
    sources, arcs = network.sources, network.arcs
    return replace(network, sources=replace(sources, minimum=np.zeros(1)), arcs=replace(arcs, minimum=np.zeros(1)))


def price_above_any_route(network: Network) -> float:
    """A shortage cost at which serving one more unit pays, whatever must be rerouted or opened for it."""
    sources, users, hubs, arcs = network.sources, network.users, network.hubs, network.arcs
    allowed = users.shortage_cost[np.isfinite(users.shortage_cost)]
    step = sum(
        np.abs(cost).max(initial=0) for cost in (arcs.cost[~arcs.barred], sources.unit_cost, hubs.unit_cost, allowed)
    )
    sizes = np.array([users.demand[users.demand > 0].min(initial=1.0), users.demand.sum() + 1])
    step += max((float((curve.cost(sizes) / sizes + curve.slope(sizes)).max()) for curve in network.curves), default=0)
    steps = 2 * (len(sources) + int(network.can_pass.sum())) + 1
    fixed = sum(table.fixed_cost.max(initial=0) for table in (sources, hubs, arcs))
    return float(min(steps, 200) * (step + fixed / users.demand[users.demand > 0].min(initial=1.0))) + 1
