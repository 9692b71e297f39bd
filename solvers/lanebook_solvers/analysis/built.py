"""A network in which each site has the size that a plan gave it."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.model.arrays import NO_ROWS, NONE, greatest, picked, spread
from lanebook_solvers.model.ledger import SIZE_PAYMENTS, Ledger
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import SITE_TABLES, Opening, SiteTable, Sizes


def as_built(network: Network, ledger: Ledger) -> Network:
    """It has no sizes left, and the plan costs the same in it. A site that got none is excluded."""
    for table in SITE_TABLES:
        if len(network.shared.sizes(table)):
            network = _with_sizes_chosen(network, table, ledger)
    return network


def _with_sizes_chosen(network: Network, table: SiteTable, ledger: Ledger) -> Network:
    shared = network.shared
    sites = shared.sites(table)
    sizes = shared.sizes(table)
    chosen = ledger.lines(SIZE_PAYMENTS[table]).row
    size = spread(sizes.site[chosen], chosen, len(sites), NONE)
    is_closed = shared.is_sized(table) & (size == NONE)
    capacity = np.where(
        is_closed, greatest(sizes.site, sizes.capacity, len(sites)), picked(sizes.capacity, size, np.inf)
    )
    shared = shared.with_columns(
        table,
        capacity=np.minimum(shared.by_period(table, "capacity"), capacity),
        fixed_cost=sites.fixed_cost + picked(sizes.fixed_cost, size, 0.0),
        status=np.select([is_closed, size != NONE], [Opening.EXCLUDE, Opening.INCLUDE], sites.status),
    )
    if table == "sources":
        minimum = np.maximum(shared.by_period(table, "minimum"), picked(sizes.minimum, size, 0.0))
        shared = shared.with_columns(table, minimum=minimum)
    added = picked(sizes.unit_cost, size, 0.0)
    layers = [
        own.with_columns(table, unit_cost=own.by_period(table, "unit_cost") + added) for own in network.own_layers
    ]
    return replace(network.with_own_layers(layers), shared=shared.with_sizes(table, Sizes(NO_ROWS)))
