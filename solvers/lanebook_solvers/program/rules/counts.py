"""How many sources, and how many hubs, may be open."""

from functools import partial

import numpy as np

from lanebook_solvers.model.arrays import NONE, Floats, Ints, least
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import SITE_TABLES, SiteTable
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.rules.opening import switches
from lanebook_solvers.program.rules.supply import minimum_if_open
from lanebook_solvers.program.tables import LimitKind, Limits, Weights

OPEN_SITES = LimitKind("Open sites")


def has_open_counts(network: Network) -> bool:
    return any(network.design.open_count(table).is_limited for table in SITE_TABLES)


def define_open_counts(builder: Builder) -> None:
    network = builder.network
    for table in SITE_TABLES:
        count = network.design.open_count(table)
        if not count.is_limited:
            continue
        included = int(network.shared.sites(table).included.sum())
        switch = switches(builder, table, NONE)
        site = np.flatnonzero(switch != NONE)
        limit = builder.add_limits(
            OPEN_SITES, Limits.of([NONE], lower=count.least - included, upper=count.most - included)
        )
        builder.weigh_choices(Weights.of(limit, switch[site]))
        cost = idle_costs(network, table)[site]
        builder.complete_by(partial(_open_idle_sites, switch[site], cost, count.least - included))


def idle_costs(network: Network, table: SiteTable) -> Floats:
    """By site: what it costs to be open and unused. Infinite where a Minimum forbids that."""
    shared = network.shared
    sites = shared.sites(table)
    sizes = shared.sizes(table)
    of_sizes = least(sizes.site, np.where(sizes.minimum > 0, np.inf, sizes.fixed_cost), len(sites))
    cost = sites.fixed_cost + np.where(shared.is_sized(table), of_sizes, 0.0)
    if table == "sources":
        for layer in network.layers:
            closes_alone = layer.sources.optional & (layer is not shared)
            cost[minimum_if_open(network, layer).any(axis=0) & ~closes_alone] = np.inf
    return np.asarray(cost)


def _open_idle_sites(switch: Ints, cost: Floats, fewest: int, _sums: Floats, chosen: Floats) -> None:
    closed = np.flatnonzero(chosen[switch] == 0)
    missing = max(fewest - (len(switch) - len(closed)), 0)
    chosen[switch[closed[np.argsort(cost[closed], kind="stable")[:missing]]]] = 1


OPEN_COUNTS = Rule("a Max or Min of open sources or hubs", has_open_counts, define_open_counts)
