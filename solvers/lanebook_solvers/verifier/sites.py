"""Which sources and hubs a plan has open, and in which sizes: the cheapest that fit its flows."""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, first_of_each, marked, picked, spread
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import Opening, SiteTable
from lanebook_solvers.model.tolerances import LIMIT_SLACK


@dataclass(frozen=True, eq=False)
class OpenSites:
    """By site, in the shared layer."""

    may_close: Flags
    is_open: Flags
    size: Ints
    """A row of the sizes, or NONE. Where no size fits, it is the one that comes nearest."""
    fits: Flags
    unit_cost: Floats
    """What the size adds."""


def open_sites(network: Network, table: SiteTable, load: Floats, quantity: Floats, dust: float) -> OpenSites:
    """`load` is by period and site, in Factor × quantity. `quantity` is by site."""
    sites = network.shared.sites(table)
    sizes = network.shared.sizes(table)
    count = network.design.open_count(table)

    in_size = load[:, sizes.site]
    outside = np.maximum(in_size - sizes.capacity * (1 + LIMIT_SLACK), sizes.minimum * (1 - LIMIT_SLACK) - in_size)
    misfit = (outside - dust).max(axis=0, initial=0)
    cost = sizes.fixed_cost + sizes.unit_cost * quantity[sizes.site]
    ranked = np.lexsort((cost, misfit))
    best = ranked[first_of_each(sizes.site[ranked])]
    size = spread(sizes.site[best], best, len(sites), NONE)
    fits = picked(misfit, size, 0.0) == 0

    is_a_decision = (sites.fixed_cost > 0) | marked(sizes.site, len(sites)) | count.is_limited
    may_close = is_a_decision & (sites.status == Opening.CONSIDER)
    is_open = load.any(axis=0) | (sites.status == Opening.INCLUDE)
    if (missing := count.least - int(is_open.sum())) > 0:
        idle = np.flatnonzero(may_close & ~is_open & fits & ~_has_a_minimum(network, table))
        idle_cost = (sites.fixed_cost + picked(cost, size, 0.0))[idle]
        is_open[idle[np.argsort(idle_cost, kind="stable")[:missing]]] = True
    size = np.where(is_open, size, NONE)
    return OpenSites(may_close, is_open, size, fits | ~is_open, picked(sizes.unit_cost, size, 0.0))


def _has_a_minimum(network: Network, table: SiteTable) -> Flags:
    """That of a product does not count if the source can be closed for that product alone."""
    if table == "hubs":
        return np.zeros(len(network.shared.hubs), bool)
    has_one = network.shared.by_period("sources", "minimum").any(axis=0)
    for own in network.own_layers:
        status = own.sources.status
        stays = (status == Opening.INCLUDE) | ((status == Opening.CONSIDER) & (own.sources.fixed_cost == 0))
        has_one |= stays & own.by_period("sources", "minimum").any(axis=0)
    return np.asarray(has_one)
