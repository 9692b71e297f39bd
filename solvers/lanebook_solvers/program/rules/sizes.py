"""The sizes of a source or hub, of which an open site has exactly one."""

from functools import partial

import numpy as np

from lanebook_solvers.model.arrays import (
    NONE,
    Floats,
    Ints,
    cells_where,
    first_of_each,
    greatest,
    least,
    marked,
    picked,
)
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import SITE_TABLES, SiteTable, Sizes
from lanebook_solvers.model.tolerances import LIMIT_SLACK
from lanebook_solvers.program.builder import Builder, Rule, Some
from lanebook_solvers.program.rules.hubs import HUB_CAPACITY
from lanebook_solvers.program.rules.opening import switches, uses_of
from lanebook_solvers.program.rules.supply import SOURCE_CAPACITY
from lanebook_solvers.program.tables import OF_THE_METHOD, Bands, Choices, LimitKind, Limits, Weights

ONE_SIZE = LimitKind("One size")
SIZE_MINIMUM = LimitKind("Minimum of a size")


def has_sizes(network: Network) -> bool:
    return any(len(network.shared.sizes(table)) for table in SITE_TABLES)


def define_sizes(builder: Builder) -> None:
    shared = builder.network.shared
    for table in SITE_TABLES:
        sizes = shared.sizes(table)
        sizes = sizes.take(~shared.sites(table).excluded[sizes.site])
        if len(sizes):
            _Alternatives(builder, table, sizes).define()


class _Alternatives:
    def __init__(self, builder: Builder, table: SiteTable, sizes: Sizes) -> None:
        self.builder = builder
        self.table = table
        self.sizes = sizes
        self.count = len(builder.network.shared.sites(table))
        self.is_sized = marked(sizes.site, self.count)
        uses = uses_of(builder, table, NONE)
        self.uses: Some = uses.take(self.is_sized[uses.edges.row])
        self.switch = switches(builder, table, NONE)
        self.choice = builder.add_choices(Choices(sizes.fixed_cost))

    def define(self) -> None:
        builder = self.builder
        sizes = self.sizes
        site = self.uses.edges.row
        # What holds in every size is put on the edges, where a bound that leaves out the choices still sees it.
        cheapest = least(sizes.site, sizes.unit_cost, self.count)
        builder.charge(self.uses, cheapest[site])
        largest = np.where(self.is_sized, greatest(sizes.site, sizes.capacity, self.count), np.inf)
        kind = SOURCE_CAPACITY if self.table == "sources" else HUB_CAPACITY
        builder.limit(kind, NONE, self.uses, site, upper=np.tile(largest, (builder.network.period_count, 1)))

        self._choose_one()
        self._keep_minimums()
        rate = sizes.unit_cost - cheapest[sizes.site]
        factor = builder.network.factors[self.uses.edges.product]
        if (factor == 1).all():
            loads = quantities = self._add_bands(factor, sizes.capacity, rate)
        else:
            loads = self._add_bands(factor, sizes.capacity, 0.0)
            quantities = self._add_bands(np.ones(len(site)), np.inf, rate)
        builder.complete_by(partial(self._choose_the_cheapest, loads, quantities))

    def _choose_one(self) -> None:
        """The sizes add up to the site's switch, or to 1 for a site that is included."""
        site = np.flatnonzero(self.is_sized)
        switch = self.switch[site]
        total = np.where(switch == NONE, 1.0, 0.0)
        limit = self.builder.add_limits(ONE_SIZE, Limits.of(site, lower=total, upper=total))
        self.builder.weigh_choices(Weights(limit[site.searchsorted(self.sizes.site)], self.choice))
        self.builder.weigh_choices(Weights.of(limit, switch, -1.0).take(switch != NONE))

    def _keep_minimums(self) -> None:
        floored = np.flatnonzero(self.sizes.minimum > 0)
        site = self.sizes.site[floored]
        limit = self._limits(SIZE_MINIMUM, site, 0.0)
        self.builder.weigh_rows(limit, NONE, self.uses, self.uses.edges.row)
        for of_period in limit:
            self.builder.weigh_choices(Weights(of_period[site], self.choice[floored], -self.sizes.minimum[floored]))

    def _add_bands(self, weight: Floats, most: Floats | float, rate: Floats | float) -> Ints:
        """Returns the limits that hold the sums, by period and size."""
        limit = self._limits(OF_THE_METHOD, self.sizes.site, -np.inf)
        edges = self.uses.edges
        self.builder.weigh(Weights(limit[edges.period, edges.row], self.uses.numbers, weight))
        for of_period in limit:
            self.builder.add_bands(Bands.of(self.choice, of_period[self.sizes.site], most, rate))
        return limit[:, self.sizes.site]

    def _limits(self, kind: LimitKind, sites: Ints, lower: float) -> Ints:
        """By period and site: a new limit for each of these, and NONE for the others."""
        limit = np.full((self.builder.network.period_count, self.count), NONE)
        period, site = cells_where(np.tile(marked(sites, self.count), (len(limit), 1)))
        limit[period, site] = self.builder.add_limits(kind, Limits.of(site, NONE, period, lower))
        return limit

    def _choose_the_cheapest(self, loads: Ints, quantities: Ints, sums: Floats, chosen: Floats) -> None:
        sizes = self.sizes
        load = sums[loads]
        misfits = ((load > sizes.capacity * (1 + LIMIT_SLACK)) | (load < sizes.minimum * (1 - LIMIT_SLACK))).any(axis=0)
        cost = sizes.fixed_cost + sizes.unit_cost * sums[quantities].sum(axis=0)
        ranked = np.lexsort((cost, misfits))
        best = ranked[first_of_each(sizes.site[ranked])]
        chosen[self.choice[best]] = picked(chosen, self.switch[sizes.site[best]], 1.0)


SIZES = Rule("a Size", has_sizes, define_sizes)
