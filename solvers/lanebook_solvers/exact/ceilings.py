"""The most that a cheapest plan needs to move anywhere.

A fixed cost is tied to its flow by such a ceiling. The tighter it is, the better the bound, and a typed capacity of a
billion never reaches the engine.
"""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.arrays import NONE, Floats, spread, totals
from lanebook_solvers.network import Network


@dataclass(frozen=True, eq=False)
class Ceilings:
    flow: Floats
    supply: Floats
    passing: Floats
    """By place."""


def ceilings_of(network: Network) -> Ceilings:
    """The network must have no negative cycle of unlimited capacity."""
    sources, users, hubs, arcs = network.sources, network.users, network.hubs, network.arcs
    count, anywhere = len(network.places), _most_anywhere(network)
    demand = totals(users.place, users.demand, count)
    if network.sink != NONE:
        demand[network.sink] = anywhere
    own_supply = totals(sources.place, np.minimum(sources.usable_capacity, demand.sum()), count)
    hub_limit = spread(hubs.place, hubs.usable_capacity, count, np.inf)
    passing = np.where(network.can_pass, np.minimum(hub_limit, anywhere), 0.0)

    local = arcs.tail == arcs.head
    can_leave = own_supply[arcs.tail] + np.where(local, 0.0, passing[arcs.tail])
    can_arrive = demand[arcs.head] + np.where(local, 0.0, passing[arcs.head])
    flow = np.minimum.reduce([arcs.capacity, can_leave, can_arrive, np.full(len(arcs), anywhere)])
    flow[arcs.barred | network.closed_by_pin] = 0
    outgoing = totals(arcs.tail, flow, count)
    return Ceilings(flow, np.minimum(own_supply, outgoing)[sources.place], np.minimum(passing, outgoing))


def _most_anywhere(network: Network) -> float:
    """All demand, plus what may go round a cycle or stay in stock: to meet a minimum, or because it pays."""
    sources, arcs, hubs = network.sources, network.arcs, network.hubs
    most = network.users.demand.sum() + arcs.minimum.sum()
    costs, limits = [arcs.cost, hubs.unit_cost], [arcs.capacity, hubs.capacity]
    if network.sink != NONE:
        most += sources.minimum.sum()
        costs, limits = [*costs, sources.unit_cost], [*limits, sources.capacity, sources.total_capacity]
    if (network.can_pass.any() or network.sink != NONE) and any((cost < 0).any() for cost in costs):
        most += sum(limit[np.isfinite(limit)].sum() for limit in limits)
    if network.curves and (network.can_pass.any() or network.sink != NONE):
        earnings = -sum(float(cost[cost < 0].sum()) for cost in costs)
        bends = np.array([*(curve.last_bend(earnings) for curve in network.curves), 0.0])[arcs.curve]
        most += np.minimum(bends, arcs.capacity)[network.rewards_volume | bool(earnings)].sum()
    return float(most)
