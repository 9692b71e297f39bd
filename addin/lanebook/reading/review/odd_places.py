"""Sources and hubs that can do less, or more, than the planner may think."""

import numpy as np

from lanebook.problems import Problems
from lanebook.reading.model import Model
from lanebook_solvers.model.arrays import NONE, rows_where, spread
from lanebook_solvers.model.tables import Opening


def stock_of_closed_sources(model: Model, problems: Problems) -> None:
    sources = model.network.shared.sources
    stores = model.network.shared.stores
    stocked = stores.place[stores.initial_stock > 0]
    for source in rows_where((sources.status == Opening.EXCLUDE) & np.isin(sources.place, stocked)):
        message = (
            "Status excludes this source's supply, but its Initial stock may still be shipped. "
            "Clear the stock if it may not."
        )
        problems.warn(model.parts.sources.cell(source, NONE, "Initial stock"), message)


def sources_without_arcs(model: Model, problems: Problems) -> None:
    shared = model.network.shared
    sends = spread(shared.arcs.tail, True, len(shared.places), False)
    for source in rows_where(~sends[shared.sources.place]):
        name = shared.places[shared.sources.place[source]]
        message = f'No arc leaves "{name}", so it can supply nothing. Give it costs, or remove it.'
        problems.warn(model.parts.sources.cell(source, NONE, ""), message, "idle source")


def idle_hubs(model: Model, problems: Problems) -> None:
    shared = model.network.shared
    if not len(shared.hubs):
        return
    ends = shared.sources.place
    if len(model.network.pairs):
        # A network of streets lists all its places as hubs, even those where journeys only start or end.
        ends = np.concatenate([ends, shared.users.place, model.network.pairs.origin])
    for hub in rows_where(~shared.can_pass[shared.hubs.place] & ~np.isin(shared.hubs.place, ends))[:1]:
        name = shared.places[shared.hubs.place[hub]]
        message = f'No goods can pass through "{name}". A hub needs an arc in and an arc out.'
        problems.warn(model.parts.hubs.cell(hub, NONE, ""), message)


def hubs_out_of_reach(model: Model, problems: Problems) -> None:
    """Hubs that have arcs in and out, but only among themselves."""
    shared = model.network.shared
    if not len(shared.hubs):
        return
    from lanebook_solvers.engines.graphs import reachable

    arcs = shared.arcs.take(~shared.arcs.barred)
    stocked = shared.stores.place[shared.stores.initial_stock > 0]
    starts = np.concatenate([shared.sources.place, stocked, model.network.pairs.origin])
    is_fed = reachable(arcs.tail, arcs.head, starts, len(shared.places))
    leads_on = reachable(arcs.head, arcs.tail, shared.users.place, len(shared.places))
    for is_linked, lack in ((is_fed, "No route leads from a source to"), (leads_on, "No route leads to a user from")):
        for hub in rows_where((shared.can_pass & ~is_linked)[shared.hubs.place])[:1]:
            message = f'{lack} "{shared.places[shared.hubs.place[hub]]}", so it cannot be used. Add the missing arc.'
            problems.warn(model.parts.hubs.cell(hub, NONE, ""), message)


def shared_names(model: Model, problems: Problems) -> None:
    """In a matrix alone, passing through is easily unintended."""
    shared = model.network.shared
    if "Arcs" in model.layout.tables or len(shared.hubs):
        return
    for source in rows_where(shared.can_pass[shared.sources.place])[:1]:
        name = shared.places[shared.sources.place[source]]
        message = (
            f'"{name}" both sends and receives, so it is one place, and goods from other sources may pass through it. '
            "If that is not meant, give the source and the user different names."
        )
        problems.warn(model.parts.sources.cell(source, NONE, ""), message)
