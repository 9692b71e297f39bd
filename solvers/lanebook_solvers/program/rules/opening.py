"""Which sources and hubs are open: by their Status, or by the plan's choice, at their Fixed cost."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, Ints, cells_where, spread
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import SITE_TABLES, SiteTable
from lanebook_solvers.program.builder import Builder, Rule, Some, always
from lanebook_solvers.program.rules.hubs import handling
from lanebook_solvers.program.rules.supply import SOURCE_MINIMUM, minimum_if_open
from lanebook_solvers.program.tables import Choices, Limits, Step, Weights


def uses_of(builder: Builder, table: SiteTable, product: int) -> Some:
    """The edges that need a site to be open, each with that site as its row."""
    return builder.edges_of(product, Step.SUPPLY) if table == "sources" else handling(builder, product)


def define_exclusion(builder: Builder) -> None:
    for product, layer in builder.network.numbered_layers():
        for table in SITE_TABLES:
            uses = uses_of(builder, table, product)
            builder.close(uses.take(layer.sites(table).excluded[uses.edges.row]))


def define_source_opening(builder: Builder) -> None:
    for product, _ in builder.network.numbered_layers():
        switches(builder, "sources", product)


def define_hub_opening(builder: Builder) -> None:
    for product, _ in builder.network.numbered_layers():
        switches(builder, "hubs", product)


def switches(builder: Builder, table: SiteTable, product: int) -> Ints:
    """Each site's choice, or NONE. The first rule that asks for them adds them."""
    if (table, product) not in builder.switches:
        network = builder.network
        layer = network.shared if product == NONE else network.own_layers[product]
        sites = layer.sites(table)
        optional = np.flatnonzero(network.may_close(table, layer))
        switch = spread(optional, builder.add_choices(Choices(sites.fixed_cost[optional])), len(sites), NONE)
        uses = uses_of(builder, table, product)
        builder.gate(uses, switch[uses.edges.row])
        builder.switches[table, product] = switch
    return builder.switches[table, product]


def has_opening_minimum(network: Network) -> bool:
    may_close = network.may_close("sources", network.shared)
    return any(minimum_if_open(network, layer)[:, layer.sources.optional | may_close].any() for layer in network.layers)


def define_opening_minimum(builder: Builder) -> None:
    """Supply − Minimum × open ≥ 0. A product's Minimum follows its own choice if it has one, or else the source's."""
    network = builder.network
    for product, layer in network.numbered_layers():
        own = switches(builder, "sources", product)
        switch = np.where(own == NONE, switches(builder, "sources", NONE), own)
        minimum = np.where(switch == NONE, 0.0, minimum_if_open(network, layer))
        period, source = cells_where(minimum)
        limit = np.full(minimum.shape, NONE)
        limit[period, source] = builder.add_limits(SOURCE_MINIMUM, Limits.of(source, product, period, 0.0))
        supplies = builder.edges_of(product, Step.SUPPLY)
        builder.weigh_rows(limit, product, supplies, supplies.edges.row)
        builder.weigh_choices(Weights(limit[period, source], switch[source], -minimum[period, source]))


def _has_optional(network: Network, table: SiteTable) -> bool:
    return any(layer.sites(table).optional.any() for layer in network.layers)


EXCLUSION = Rule("Status", always, define_exclusion)
SOURCE_OPENING = Rule(
    "a Fixed cost on sources", lambda network: _has_optional(network, "sources"), define_source_opening
)
HUB_OPENING = Rule("a Fixed cost on hubs", lambda network: _has_optional(network, "hubs"), define_hub_opening)
OPENING_MINIMUM = Rule("a Minimum that binds only if its source opens", has_opening_minimum, define_opening_minimum)
