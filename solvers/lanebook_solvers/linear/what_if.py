"""A plan's sensitivity in terms of the planner's own places, arcs and periods."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from lanebook_solvers.arrays import NONE, Flags, Floats, Ints, spread
from lanebook_solvers.diagnosis.relaxations import without_decisions
from lanebook_solvers.features import LINEAR, features_of
from lanebook_solvers.network import Network, Opening, Sites
from lanebook_solvers.periods.expansion import Expansion
from lanebook_solvers.plan import Solution
from lanebook_solvers.prohibitive import bar, prohibitive_arcs
from lanebook_solvers.run import Options, Run

MARGINAL, WORTH, FALL = range(3)
_SECONDS_FOR_VALUES = 2.0
_Sites = TypeVar("_Sites", bound=Sites)


@dataclass(frozen=True, eq=False)
class WhatIf:
    """A row is about a `place` or an `arc`; the other is NONE. `limit` names the column that a worth is about."""

    kind: Ints
    place: Ints
    arc: Ints
    period: Ints
    value: Floats
    exact: Flags
    limit: NDArray[Any]
    unused_count: int


def what_if(network: Network, solution: Solution) -> WhatIf | str | None:
    """For an optimal plan. None if the model is not linear; a reason if it is, but the rates cannot be told."""
    if (
        network.single.any()
        or (network.arcs.curve != NONE).any()
        or network.sources.optional.any()
        or network.hubs.optional.any()
        or network.by_period("arcs", "fixed_cost").any()
    ):
        return None
    from lanebook_solvers.linear.sensitivity import analyse

    expansion = Expansion(network) if network.timeline else None
    static, flows = (expansion.static, expansion.unfold(solution)) if expansion else (network, solution)
    if (found := analyse(_without_unused_prohibitive(static, flows), flows)) is None:
        return "Left out: a shared two-way capacity or a pin shapes this plan, so rates by arc would mislead."
    view, arcs, count = found.view, static.arcs, len(network.places)
    period_at = static.copies.period if static.copies else np.zeros(count, np.intp)
    own_arc = (
        np.append(expansion.arc, np.full(len(arcs) - len(expansion.arc), NONE)) if expansion else np.arange(len(arcs))
    )

    # The place and the limit that each edge of the graph stands for.
    site = np.concatenate([arcs.tail, static.sources.place, static.sources.place[view.total_sources], view.two_sided])
    limit = np.full(len(site), "Capacity", object)
    limit[view.arcs], limit[view.total] = np.where(arcs.inner, "Storage", "Capacity"), "Total capacity"
    limit[view.passing] = "hub Capacity"
    edges = np.append(found.full, found.unused)
    arc = np.append(own_arc, np.full(len(site) - len(arcs), NONE))[edges]
    places = (
        np.arange(network.period_count)[:, None] * (expansion.width if expansion else 0) + np.arange(count)
    ).T.ravel()
    return WhatIf(
        kind=np.repeat([MARGINAL, WORTH, FALL], [len(places), len(found.full), len(found.unused)]),
        place=np.append(static.origin[places], np.where(arc == NONE, static.origin[site[edges]], NONE)),
        arc=np.append(np.full(len(places), NONE), arc),
        period=np.append(period_at[places], np.where(limit[edges] == "Total capacity", NONE, period_at[site[edges]])),
        value=np.concatenate([found.marginal_cost[places], found.worth, found.fall]),
        exact=np.append(np.ones(len(places), bool), found.exact),
        limit=np.append(np.full(len(places), "", object), limit[edges]),
        unused_count=found.unused_count,
    )


def capacity_values(network: Network, solution: Solution) -> Floats | None:
    """By source of a static network: the saving from one more unit, with the same sites open and splitting allowed."""
    from lanebook_solvers import auto
    from lanebook_solvers.linear.sensitivity import analyse

    if (network.arcs.curve != NONE).any():
        return None
    network = _without_unused_prohibitive(network, solution)
    if not features_of(network) <= LINEAR:
        sent = spread(network.arcs.tail[solution.flow > 0], True, len(network.places), False)
        sources, hubs = (
            _as_opened(network.sources, solution.supply > 0),
            _as_opened(network.hubs, sent[network.hubs.place]),
        )
        unbuilt = (network.arcs.fixed_cost > 0) & (solution.flow == 0)
        network = without_decisions(bar(replace(network, sources=sources, hubs=hubs), np.flatnonzero(unbuilt)))
        if (split := auto.solve(network, Run(Options(time_limit=_SECONDS_FOR_VALUES))).solution) is None:
            return None
        if split.capacity_value is not None:
            return split.capacity_value
        solution = split
    if (found := analyse(network, solution, only_sources=True)) is None:
        return None
    return spread(found.full - found.view.supply.start, found.worth, len(network.sources), 0.0)


def _as_opened(sites: _Sites, used: Flags) -> _Sites:
    return replace(
        sites, status=np.where(sites.optional, np.where(used, Opening.INCLUDE, Opening.EXCLUDE), sites.status)
    )


def _without_unused_prohibitive(network: Network, solution: Solution) -> Network:
    prohibitive = prohibitive_arcs(network)
    return network if solution.flow[prohibitive].any() else bar(network, prohibitive)
