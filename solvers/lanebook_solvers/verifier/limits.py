"""Checks the limits of the shared layer and of each product's own, and the planner's constraints."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, cells_where, totals
from lanebook_solvers.model.tables import Opening
from lanebook_solvers.model.tolerances import LIMIT_SLACK
from lanebook_solvers.verifier.audit import Audit, VerificationError
from lanebook_solvers.verifier.costs import caused


def barred_arcs_are_unused(audit: Audit) -> None:
    for goods in audit.goods:
        audit.forbid(goods.own.arcs.barred[goods.flow.row], "a barred arc is used", goods.tail)


def arcs_keep_their_capacity(audit: Audit) -> None:
    for layer, loads in audit.loaded_layers():
        period, arc = loads.departures
        twin = layer.arcs.twin[arc]
        both_ways = loads.flow[period, arc] + np.where(twin == NONE, 0.0, loads.flow[period, twin])
        capacity = layer.by_period("arcs", "capacity")[period, arc]
        audit.cap(both_ways, capacity, "an arc is over its capacity", layer.arcs.tail[arc])


def arcs_reach_their_minimum(audit: Audit) -> None:
    """But not in the last periods, when nothing that left would arrive."""
    for layer, loads in audit.loaded_layers():
        minimum = layer.by_period("arcs", "minimum")
        period, arc = cells_where(minimum)
        in_time = period + layer.arcs.transit[arc] < layer.period_count
        broken = in_time & audit.exceeds(minimum[period, arc], loads.flow[period, arc])
        audit.forbid(broken, "an arc is under its minimum", layer.arcs.tail[arc])


def sources_keep_their_capacity(audit: Audit) -> None:
    for layer, loads in audit.loaded_layers():
        capacity = layer.by_period("sources", "capacity")
        audit.cap(loads.supply, capacity, "a source is over its capacity", layer.sources.place)


def sources_keep_their_total_capacity(audit: Audit) -> None:
    for layer, loads in audit.loaded_layers():
        sources = layer.sources
        audit.cap(loads.supply.sum(axis=0), sources.total_capacity, "too much is supplied in all", sources.place)


def open_sources_reach_their_minimum(audit: Audit) -> None:
    """A product's own Minimum lapses if the source is closed for that product, or altogether."""
    shared = audit.sites["sources"]
    is_open_at_all = (shared.is_open | ~shared.may_close) & (audit.network.shared.sources.status != Opening.EXCLUDE)
    for layer, loads in audit.loaded_layers():
        sources = layer.sources
        may_close = (sources.fixed_cost > 0) & (sources.status == Opening.CONSIDER)
        is_open = is_open_at_all & (sources.status != Opening.EXCLUDE) & (loads.supply.any(axis=0) | ~may_close)
        minimum = np.where(is_open, layer.by_period("sources", "minimum"), 0.0)
        audit.cap(minimum, loads.supply, "a source is under its minimum", layer.sources.place)


def hubs_keep_their_capacity(audit: Audit) -> None:
    for layer, loads in audit.loaded_layers():
        audit.cap(loads.handled, layer.by_period("hubs", "capacity"), "a hub is over its capacity", layer.hubs.place)


def stock_fits_its_storage(audit: Audit) -> None:
    for layer, loads in audit.loaded_layers():
        audit.cap(loads.stock, layer.stores.storage, "storage is exceeded", layer.stores.place)


def stock_reaches_its_floors(audit: Audit) -> None:
    for layer, loads in audit.loaded_layers():
        stores = layer.stores
        floor = np.array(layer.by_period("stores", "minimum_stock"))
        floor[-1] = np.maximum(floor[-1], stores.closing_stock)
        audit.cap(floor, loads.stock, "too little is in stock", stores.place)


def attributes_keep_their_limits(audit: Audit) -> None:
    for number, attribute in enumerate(audit.network.attributes):
        if np.isfinite(attribute.limit):
            amounts = np.concatenate([each.quantity for goods in audit.goods for each in caused(goods, number)])
            if amounts.sum() > attribute.limit + LIMIT_SLACK * np.abs(amounts).sum() + audit.dust:
                raise VerificationError(f'the Limit of "{attribute.name}" is exceeded')


def blends_keep_their_limits(audit: Audit) -> None:
    for goods in audit.goods:
        users = goods.own.users
        periods = goods.own.period_count
        served = goods.served.take(goods.served.origin == NONE)
        for amounts in goods.own.amounts:
            if not len(amounts.sources) or not np.isfinite([amounts.least, amounts.most]).any():
                continue
            taken = served.by_period(periods, len(users))
            carried = served.changed(quantity=served.quantity * amounts.sources[served.grade])
            average = np.divide(
                carried.by_period(periods, len(users)), taken, out=np.zeros(taken.shape), where=taken > 0
            )
            outside = np.maximum(amounts.least - average, average - amounts.most).clip(0)
            scale = np.abs(amounts.sources).max()
            broken = outside * taken > scale * (LIMIT_SLACK * taken + audit.dust)
            audit.forbid(broken, "a blend is outside its limits", users.place)


def constraints_hold(audit: Audit) -> None:
    constraints = audit.network.constraints
    terms = audit.network.terms
    if not constraints:
        return
    amount = np.zeros(len(terms))
    for goods in audit.goods:
        # The sum over the periods comes last, where a term's period of NONE finds it.
        flow = np.vstack([goods.loads.flow, goods.loads.flow.sum(axis=0)])
        counts = (terms.product == NONE) | (terms.product == goods.product)
        amount += np.where(counts, terms.weight * flow[terms.period, terms.arc], 0.0)
    sums = totals(terms.constraint, amount, len(constraints))
    errors = LIMIT_SLACK * np.abs(amount) + audit.dust * np.abs(terms.weight)
    slacks = totals(terms.constraint, errors, len(constraints))
    for constraint, value, slack in zip(constraints, sums, slacks, strict=True):
        if not constraint.lower - slack <= value <= constraint.upper + slack:
            raise VerificationError(f'the constraint "{constraint.name}" is broken')


CHECKS = (
    barred_arcs_are_unused,
    arcs_keep_their_capacity,
    arcs_reach_their_minimum,
    sources_keep_their_capacity,
    sources_keep_their_total_capacity,
    open_sources_reach_their_minimum,
    hubs_keep_their_capacity,
    stock_fits_its_storage,
    stock_reaches_its_floors,
    attributes_keep_their_limits,
    blends_keep_their_limits,
    constraints_hold,
)
