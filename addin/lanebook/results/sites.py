"""Plan Sources and Plan Hubs."""

import numpy as np

from lanebook.results.facts import Facts
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook_solvers.arrays import Flags, Floats
from lanebook_solvers.network import Opening, Sites


def sources_table(facts: Facts, capacity_value: Floats | None) -> ResultTable:
    sources, supplied = facts.network.sources, facts.supply.sum(axis=0)
    capacity = np.minimum(facts.network.by_period("sources", "capacity").sum(axis=0), sources.total_capacity)
    users_served = np.bincount(facts.deliveries[1], minlength=len(facts.network.places))[sources.place]
    columns = [
        Column("Source", Shown.NAME, facts.names(sources.place)),
        *_openness(sources, supplied),
        *_use("Supplied", supplied, capacity),
        Column("Users served", Shown.COUNT, users_served),
    ]
    if capacity_value is not None:
        columns.append(
            Column(
                "Value of one more unit",
                Shown.MONEY,
                np.where(_is_open(sources, supplied) | ~sources.optional, capacity_value, np.nan),
            )
        )
    return ResultTable("Plan Sources", columns)


def hubs_table(facts: Facts) -> ResultTable | None:
    hubs, handled = facts.network.hubs, facts.ledger.handled.sum(axis=0)
    if not len(hubs):
        return None
    capacity = facts.network.by_period("hubs", "capacity").sum(axis=0)
    return ResultTable(
        "Plan Hubs",
        [
            Column("Hub", Shown.NAME, facts.names(hubs.place)),
            *_openness(hubs, handled),
            *_use("Handled", handled, capacity),
        ],
    )


def _is_open(sites: Sites, load: Floats) -> Flags:
    return np.asarray((load > 0) | (sites.status == Opening.INCLUDE))


def _openness(sites: Sites, load: Floats) -> list[Column]:
    if not sites.fixed_cost.any() and not sites.status.any():
        return []
    return [Column("Open", Shown.NAME, np.where(_is_open(sites, load), "yes", "no").tolist())]


def _use(title: str, load: Floats, capacity: Floats) -> list[Column]:
    share = np.divide(load, capacity, out=np.full(len(load), np.nan), where=np.isfinite(capacity) & (capacity > 0))
    return [
        Column(title, Shown.QUANTITY, load),
        Column("Capacity", Shown.QUANTITY, capacity),
        Column("Share used", Shown.SHARE, share),
    ]
