"""Plan Paths: each route, spelt out."""

import numpy as np

from lanebook.results.distances import distance_column, route_km
from lanebook.results.facts import DECIMALS, Facts
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook_solvers.analysis.paths import Start
from lanebook_solvers.model.arrays import NONE
from lanebook_solvers.program.rules import LOSSES

_LONGEST_TEXT = 32_000


def paths_table(facts: Facts) -> ResultTable | None:
    """None where every route is a single arc, and so already a row of Plan Flows."""
    network = facts.network
    if facts.study.is_direct and not len(network.pairs) and not len(network.shared.stores):
        return None
    routes = facts.routing.routes
    legs = facts.routing.legs
    leaves = np.array(routes.begins)
    leaves[legs.route[::-1]] = legs.period[::-1]
    end = np.array(routes.place)
    end[legs.route] = network.shared.arcs.head[legs.arc]
    received = []
    if LOSSES in facts.study.instance.applying:
        received.append(Column("Received", Shown.QUANTITY, routes.received.round(DECIMALS)))
    table = ResultTable(
        "Plan Paths",
        [
            Column("From", Shown.NAME, facts.names(routes.place)),
            Column("To", Shown.NAME, facts.names(end)),
            *facts.product_column(routes.product),
            *facts.period_column("Period", leaves),
            *facts.period_column("Arrives", np.where(routes.user == NONE, NONE, routes.ends)),
            Column("Quantity", Shown.QUANTITY, routes.quantity),
            *received,
            Column("Unit cost", Shown.PRICE, routes.unit_cost.round(DECIMALS)),
            Column("Cost", Shown.MONEY, routes.unit_cost * routes.quantity),
            Column("Route", Shown.PROSE, _spelt_out(facts)),
            *distance_column(route_km(facts)),
        ],
    )
    return table.take(np.lexsort((-routes.quantity, leaves, end, routes.place, routes.product)))


def _spelt_out(facts: Facts) -> list[str]:
    routes = facts.routing.routes
    legs = facts.routing.legs
    names = facts.network.places
    periods = facts.model.horizon.labels if facts.model.horizon else []
    steps = _steps(facts)
    transit = np.array([own.arcs.transit for own in facts.network.own_layers])[routes.product[legs.route], legs.arc]
    texts = [
        [f"{names[place]} (Initial stock)" if start == Start.STOCK else names[place]]
        for place, start in zip(routes.place.tolist(), routes.start.tolist(), strict=True)
    ]
    here_since = routes.begins.tolist()
    travelled = zip(legs.route.tolist(), legs.arc.tolist(), legs.period.tolist(), transit.tolist(), strict=True)
    for route, arc, period, duration in travelled:
        if period > here_since[route]:
            texts[route].append(f" (in store until {periods[period]})")
        texts[route].append(steps[arc])
        here_since[route] = period + duration
    endings = zip(routes.start.tolist(), routes.user.tolist(), routes.ends.tolist(), strict=True)
    for route, (start, user, ends) in enumerate(endings):
        if user == NONE:
            texts[route].append(" (round and round)" if start == Start.CIRCLE else " (in store at the end)")
        elif ends > here_since[route]:
            texts[route].append(f" (in store until {periods[ends]})")
    return [text if len(text) <= _LONGEST_TEXT else f"{text[:_LONGEST_TEXT]} …" for text in map("".join, texts)]


def _steps(facts: Facts) -> dict[int, str]:
    """The words for each arc in use. One from a place to itself has none."""
    arcs = facts.network.shared.arcs
    labels = facts.model.arc_set.names or []
    steps = {}
    for arc in np.unique(facts.routing.legs.arc).tolist():
        label = f" [{labels[arc]}]" if arc < len(labels) and labels[arc] else ""
        steps[arc] = "" if arcs.head[arc] == arcs.tail[arc] else f" →{label} {facts.network.places[arcs.head[arc]]}"
    return steps
