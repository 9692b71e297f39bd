"""The arcs of one layer: their plain columns and curves, and a product's own costs and twins."""

from dataclasses import replace

import numpy as np

from lanebook.reading.arcs.arc_list import check_priced, priced, says_two_way
from lanebook.reading.arcs.carriage import check_vehicles, with_losses
from lanebook.reading.declared import LayerRows, inherited, laid, of_rows, overlaid, scaled, with_numbers
from lanebook.reading.parts import Parts
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, rows_where
from lanebook_solvers.model.tables import Arcs, Opening


def read_arcs(parts: Parts, product: int, rows: LayerRows, above: Arcs, ratio: Floats, source_status: Ints) -> Arcs:
    """`above` is what the layer is laid over. The shared costs are there already, since they decide what is an arc."""
    reader = rows.reader
    arcs = with_numbers(inherited(above, "arcs", reader.table.spec), "arcs", rows, ratio)
    arcs = with_losses(arcs, rows)
    check_vehicles(rows)
    if "Curve" in reader:
        curve = parts.curves.named_in(reader)
        curve = np.where(curve == NONE, of_rows(arcs.curve, rows, NONE), curve)
        arcs = replace(arcs, curve=laid(arcs.curve, rows, curve))
    if parts.horizon is None:
        arcs = replace(arcs, transit=np.zeros(1, np.intp))

    if product == NONE:
        is_banned = parts.product_rows.shared.is_banned
        parts.arc_set.check_use(arcs)
    elif parts.products.are_named:
        rate = _own_rates(parts, product, source_status)
        arcs, is_banned = _with_own_costs(parts, _repriced(parts, arcs, rate), rows, rate)
        arcs = _with_own_twins(arcs, rows)
    else:
        # Twins share limits, and the only product has none of its own.
        return replace(arcs, twin=np.full(1, NONE))

    capacity = scaled(reader.numbers("Capacity"), reader.numbers("Service ratio", of_rows(ratio, rows, 1)))
    reader.check_minimum(reader.numbers("Minimum"), np.where(is_banned, 0, capacity))
    return arcs


def _own_rates(parts: Parts, product: int, source_status: Ints) -> Floats:
    lacking = parts.rates.lacking(product)
    lacking[parts.source_places[source_status == Opening.EXCLUDE]] = False
    lacking[parts.hub_places[parts.hubs.absent(product)]] = False
    if lacking.any():
        lacking &= np.isin(np.arange(len(lacking)), parts.arc_set.rated_at)
    for place in rows_where(lacking):
        name = parts.places.names[place]
        message = f'"{name}" has no Rate per km for "{parts.products.names[product]}". Give it one here or in Settings.'
        parts.problems.error(parts.rates.cell(place, product), message, "rate")
    return parts.rates.of(product, parts.geography)


def _repriced(parts: Parts, arcs: Arcs, rate: Floats) -> Arcs:
    """Where a cost came from a rate, and the product has another."""
    rated_at = parts.arc_set.rated_at
    rated = np.flatnonzero(rated_at != NONE)
    changed = rated[rate[rated_at[rated]] != parts.geography.rate[rated_at[rated]]]
    if not len(changed):
        return arcs
    cost = parts.geography.transport_cost(rate[rated_at[changed]], arcs.distance[changed])
    return replace(arcs, cost=overlaid(arcs.cost, changed, np.nan_to_num(cost, posinf=0)))


def _with_own_costs(parts: Parts, arcs: Arcs, rows: LayerRows, rate: Floats) -> tuple[Arcs, Flags]:
    """And the rows whose way out is banned. A row with no Cost or rate inherits any cost for all products."""
    reader, out, back = rows
    assert back is not None
    if not len(reader):
        return arcs, np.zeros(0, bool)
    too_far = parts.arc_set.too_far
    has_shared_cost = ~arcs.barred[out] | too_far[out]
    inherits = has_shared_cost & np.isnan(reader.given("Cost")) & np.isnan(reader.given("Rate per km"))
    km = np.where(np.isinf(arcs.distance[out]), reader.given("Distance"), arcs.distance[out])
    cost, by_distance = priced(reader, arcs.tail[out], arcs.head[out], km, ~inherits, parts.geography, rate)
    check_priced(reader, np.isnan(cost) & ~has_shared_cost, parts.product_rows.has_costs or by_distance.any())
    cost = np.where(inherits, arcs.cost[out], np.nan_to_num(cost, posinf=np.inf))

    # A way back that is closed to all opens only for a row that says Two-way. Rows with none are dropped below.
    is_closed_back = arcs.barred[back]
    cost_back = np.where(inherits & ~is_closed_back, arcs.cost[back], cost)
    cost_back[is_closed_back & has_shared_cost & ~says_two_way(reader)] = np.inf
    cost_back = reader.numbers("Return cost", cost_back)

    ways = np.append(out, back[back != NONE])
    costs = np.append(cost, cost_back[back != NONE])
    own = replace(
        arcs,
        cost=overlaid(arcs.cost, ways, np.nan_to_num(costs, posinf=0)),
        barred=overlaid(arcs.barred, ways, np.isinf(costs) | too_far[ways]),
        too_far=overlaid(arcs.too_far, ways, ~np.isinf(costs) & too_far[ways]),
    )
    return own, np.isinf(cost)


def _with_own_twins(arcs: Arcs, rows: LayerRows) -> Arcs:
    """Two ways share a product's limits if one row covers both, or if no row of it is about either."""
    _, out, back = rows
    assert back is not None
    if not len(out):
        return arcs
    two_way = back != NONE
    twin = np.array(arcs.twin)
    former = twin[np.append(out, back[two_way])]
    twin[former[former != NONE]] = NONE
    twin[out] = back
    twin[back[two_way]] = out[two_way]
    return replace(arcs, twin=twin)
