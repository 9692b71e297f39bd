"""Demands that no route reaches, whatever the capacities; and what bars the way."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import dijkstra

from lanebook_solvers.analysis.infeasibility.wording import MOST_FINDINGS, rounded
from lanebook_solvers.engines.graphs import cheapest_edges, reachable
from lanebook_solvers.model.arrays import NO_ROWS, NONE, Flags, Ints, marked
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import Turns
from lanebook_solvers.model.wording import counted, listed
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.labels import label_of, places_of
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.rules import EXCLUSION, PINS

_NO_ARC = "no arc leads there from any source. Add an arc or a cost for it, or set a Shortage cost."


def reached_demands(program: Program) -> Flags:
    """By limit. Demands come before every limit that closing or opening an edge can add, so they keep their numbers."""
    edges = program.edges
    inner = edges.commodity == NONE
    tail = edges.tail[inner]
    head = edges.head[inner]
    is_reached = np.zeros(len(edges), bool)
    for commodity, root in enumerate(program.commodities.root):
        exits = edges.commodity == commodity
        is_reached[exits] = reachable(tail, head, np.array([root]), program.node_count)[edges.tail[exits]]
    return marked(program.terms.limit[is_reached[program.terms.member]], len(program.limits)) & program.is_demand


def why_cut_off(instance: Instance, unbanned: Network, demands: Ints) -> list[Finding]:
    """One finding for each user. `unbanned` is the network with its arcs of prohibitive cost."""
    program = instance.program
    limits = program.limits.take(demands)
    alike = np.column_stack([limits.kind, limits.row, limits.product])
    _, first, group = np.unique(alike, axis=0, return_index=True, return_inverse=True)
    remedies = list(_remedies(instance, unbanned)) if len(demands) else []
    findings = []
    for number in first.argsort()[:MOST_FINDINGS].tolist():
        demand = int(demands[first[number]])
        others = int((group == number).sum()) - 1
        also = f", and more in {counted(others, 'other period')}" if others else ""
        label = label_of(program, demand)
        bar = next((words for reached, words in remedies if reached[demand]), _NO_ARC)
        too_early = _too_early(program, demand)
        reason = too_early or bar.format(sites=_excluded_on_the_way(program, demand))
        message = f"{label.name} needs {rounded(program.limits.lower[demand])}{label.when}{also}, but {reason}"
        # Where no route leads to a user at all, its Demand is not what is wrong, so the link is to its name.
        is_about_the_user = not too_early and program.kind_of(demand).about == "user"
        findings.append(replace(label.finding(message), column=None if is_about_the_user else label.column))
    if len(first) > MOST_FINDINGS:
        findings.append(Finding(f"{len(first) - MOST_FINDINGS:,} more users cannot be reached. See Plan Users."))
    return findings


def _remedies(instance: Instance, unbanned: Network) -> Iterator[tuple[Flags, str]]:
    """The demands that can be reached as ever more bars are lifted, and the words for the bar that was lifted last."""
    lifted = instance.without(PINS)
    yield (
        reached_demands(lifted.program),
        "nothing can come from its Pinned source. Give that source an arc to it, or clear the pin.",
    )
    lifted = lifted.without(EXCLUSION)
    yield (
        reached_demands(lifted.program),
        "it could only be served by way of {sites}, which Status excludes. Change the Status, or add an arc.",
    )
    no_turns = Turns(NO_ROWS)
    lifted = lifted.of(replace(lifted.network, turns=no_turns))
    yield reached_demands(lifted.program), "every way there takes a banned turn. Allow a turn, or add an arc."
    lifted = lifted.of(
        replace(unbanned, turns=no_turns).with_layers(lambda layer: layer.with_columns("arcs", barred=False))
    )
    yield (
        reached_demands(lifted.program),
        "each arc that leads there is beyond Max distance, banned or priced as forbidden. Allow one of them.",
    )


def _too_early(program: Program, demand: int) -> str | None:
    network = program.network
    own = network.own_layers[program.limits.product[demand]]
    if not own.arcs.transit.any():
        return None
    if program.kind_of(demand).about == "pair":
        starts = network.pairs.origin[program.limits.row[[demand]]]
    else:
        is_usable = ~(own.sources.excluded | network.shared.sources.excluded)
        starts = np.append(own.sources.place[is_usable], own.stores.place[own.stores.initial_stock > 0])
    if not len(starts):
        return None
    arcs = own.arcs.take(~own.arcs.barred)
    journeys = cheapest_edges(arcs.tail, arcs.head, arcs.transit.astype(float), len(own.places))
    earliest = dijkstra(journeys, indices=starts, min_only=True)[places_of(program, np.array([demand]))[0]]
    if np.isinf(earliest) or earliest <= program.limits.period[demand]:
        return None
    late = int(earliest) - network.period_count + 1
    arrival = f"{counted(late, 'period')} after the last" if late > 0 else network.periods[int(earliest)]
    remedy = "Give it an Initial stock, set an earlier First period, or set a Shortage cost."
    return f"the earliest arrival is {arrival}. {remedy}"


def _excluded_on_the_way(program: Program, demand: int) -> str:
    network = program.network
    own = network.own_layers[program.limits.product[demand]]
    arcs = own.arcs.take(~own.arcs.barred)
    leads_there = reachable(arcs.head, arcs.tail, places_of(program, np.array([demand])), len(own.places))
    names = []
    for table, noun in (("sources", "source"), ("hubs", "hub")):
        sites = getattr(own, table)
        is_excluded = (sites.excluded | getattr(network.shared, table).excluded) & leads_there[sites.place]
        names += [f'{noun} "{network.places[place]}"' for place in sites.place[is_excluded]]
    return listed(names)
