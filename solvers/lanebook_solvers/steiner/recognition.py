"""Whether a network's cheapest plan is a tree."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.arrays import NONE
from lanebook_solvers.exact.ceilings import ceilings_of
from lanebook_solvers.network import Network


def objection(network: Network) -> str | None:
    """What in the network makes quantity matter, if anything does."""
    sources, users, hubs, arcs = network.sources, network.users, network.hubs, network.arcs
    prices = sources.unit_cost[sources.usable_capacity > 0]
    if arcs.cost[~arcs.barred].any() or hubs.unit_cost.any() or (prices < 0).any() or len(np.unique(prices)) > 1:
        return "a cost that depends on the quantity"
    if np.isfinite(users.shortage_cost).any():
        return "a Shortage cost"
    if arcs.minimum.any() or sources.minimum.any():
        return "a Minimum or an Initial stock"
    if ((users.pinned != NONE) & ~network.keeps_all[users.place]).any():
        return "a Pinned source at a place that goods pass through"
    if network.single.any() and network.copies:
        return "single sourcing over several periods"
    unlimited = {
        name: replace(table, capacity=np.where(table.capacity > 0, np.inf, 0.0))
        for name, table in (("sources", sources), ("hubs", hubs), ("arcs", arcs))
    }
    free = ceilings_of(replace(network, **unlimited))  # type: ignore[arg-type]
    limits = [(arcs.capacity, free.flow), (sources.capacity, free.supply), (hubs.capacity, free.passing[hubs.place])]
    limits.append((sources.total_capacity, np.full(len(sources), users.demand.sum())))
    shared = (network.charged_lane == arcs.lane) & (arcs.twin != NONE) & (arcs.capacity > 0)
    limits.append((arcs.capacity[shared], np.full(int(shared.sum()), users.demand.sum())))
    if any((limit < needed * (1 - 1e-12)).any() for limit, needed in limits):
        return "a Capacity or Storage that could bind"
    return None
