"""The demands that cannot all be met, and the limits that hold them back."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from lanebook_solvers.algorithms.flow.view import FlowView, is_one_flow
from lanebook_solvers.analysis.infeasibility.elastic import Stretched
from lanebook_solvers.analysis.infeasibility.wording import (
    MOST_FINDINGS,
    all_with_numbers,
    conflict_rows,
    rounded,
    some_of,
    with_its_number,
)
from lanebook_solvers.engines.graphs import cheapest_edges, reachable
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, marked
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.tolerances import DUST
from lanebook_solvers.model.wording import counted, quoted
from lanebook_solvers.program.labels import label_of, places_of, rows_about
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.rules.supply import SOURCE_CAPACITY

_MOST_DEMANDS_NAMED = 5


@dataclass(frozen=True, eq=False)
class _Group:
    """Limits: demands that compete, the ceilings on what can reach them, and the floors that take goods away."""

    demands: Ints
    ceilings: Ints
    drains: Ints


def bottlenecks(fullest: Stretched, wanted: Flags) -> list[Finding]:
    """`fullest` leaves the least unserved, and `wanted` are the firm demands that some route reaches."""
    program = fullest.program
    short = np.where(wanted, -fullest.missed, 0.0)
    if not short.any():
        return []
    has_averages = any(kind.is_an_average for kind in program.kinds)
    cuts = _minimum_cuts(fullest, wanted, short) if is_one_flow(program) and not has_averages else None
    if cuts is None:
        return _by_prices(fullest, wanted, short)
    groups, count = cuts
    findings = [_described(program, group, short, wanted) for group in groups]
    if count > len(groups):
        findings.append(Finding(f"{count - len(groups):,} more groups of users go short. See Plan Users."))
    return findings


def _minimum_cuts(fullest: Stretched, wanted: Flags, short: Floats) -> tuple[list[_Group], int] | None:
    """The first of the smallest groups, and their number.

    None where it is not edges that hold them back, but a limit that weighs several.
    """
    program = fullest.program
    view = FlowView(program)
    graph = view.graph
    flow = view.graph_flow(fullest.loading.flow(len(program.edges)))
    is_real = np.ones(len(flow), bool)
    # A firm demand's shortage is what is to be explained. That of any other user frees real goods.
    is_real[view.under_edges] = program.limits.under_price[view.under.limit] == 0
    tail, head, _ = graph.among(is_real).residual(flow[is_real], DUST * float(flow.max()))

    # The starved side of the cut is every node from which a further unit could reach an unserved demand.
    count = len(graph.demand)
    demands = view.under.take(wanted[view.under.limit])
    node = graph.tail[demands.edge]
    starved = reachable(head, tail, node[short[demands.limit] > 0], count)
    if starved[view.root]:
        return None
    within = starved[tail] & starved[head]
    links = cheapest_edges(tail[within], head[within], np.ones(int(within.sum())), count)
    part = np.where(starved, connected_components(links, directed=False)[1], NONE)

    ceilings = view.ceilings.take(starved[graph.head[view.ceilings.edge]] & ~starved[graph.tail[view.ceilings.edge]])
    ceilings = ceilings.take(~program.where_kind(lambda kind: kind.is_a_fact)[ceilings.limit])
    floors = view.floors.take(starved[graph.tail[view.floors.edge]] & ~starved[graph.head[view.floors.edge]])
    floors = floors.take(~program.is_demand[floors.limit])
    parts = list(dict.fromkeys(part[node[short[demands.limit] > 0]].tolist()))
    groups = [
        _Group(
            demands.limit[part[node] == number],
            np.unique(ceilings.limit[part[graph.head[ceilings.edge]] == number]),
            floors.limit[part[graph.tail[floors.edge]] == number],
        )
        for number in parts[:MOST_FINDINGS]
    ]
    return groups, len(parts)


def _described(program: Program, group: _Group, short: Floats, wanted: Flags) -> Finding:
    limits = program.limits
    need = float(limits.lower[group.demands].sum())
    shortfall = float(short[group.demands].sum())
    capacity = float(limits.upper[program.where_kind(lambda kind: kind == SOURCE_CAPACITY)].sum())
    if len(group.demands) == wanted.sum() and np.isclose(capacity, need - shortfall):
        message = f"Total demand is {rounded(need)}, but total capacity is {rounded(capacity)}: "
        message += f"a shortfall of {rounded(shortfall)}."
    else:
        drains = marked(group.drains, len(limits))

        def reason(limit: int) -> str:
            return (
                f"{label_of(program, limit)}, which takes goods away"
                if drains[limit]
                else with_its_number(program, limit)
            )

        reasons = some_of(np.append(group.ceilings, group.drains), reason) or "the stock at the start"
        message = (
            f"{_who(program, group.demands)} {rounded(need)}, but at most {rounded(need - shortfall)} can get there: "
        )
        message += f"a shortfall of {rounded(shortfall)}. The limit is {reasons}."
    users = np.unique(rows_about(program, group.demands, "user"))
    if pinned := int((program.network.own_layers[0].users.pinned[users] != NONE).sum()):
        message += f" Pinned source holds {counted(pinned, 'user')} of these in place."
    return label_of(program, int(group.demands[short[group.demands].argmax()])).finding(message)


def _who(program: Program, demands: Ints) -> str:
    network = program.network
    names = list(dict.fromkeys(network.places[place] for place in places_of(program, demands)))
    periods = program.limits.period[demands]
    first = int(periods.min())
    last = int(periods.max())
    when = network.when(first) if first == last else f" from {network.periods[first]} to {network.periods[last]}"
    if len(names) == 1:
        return f"{quoted(names)}{when} needs"
    return f"{counted(len(names), 'user')} ({quoted(names)}){when} need"


def _by_prices(fullest: Stretched, wanted: Flags, short: Floats) -> list[Finding]:
    program = fullest.program
    priced = fullest.priced
    holding = priced[~program.is_demand[priced]]
    who = some_of(priced[wanted[priced]], lambda limit: label_of(program, limit).subject, _MOST_DEMANDS_NAMED)
    message = (
        f"The demand of {who} cannot all be met: a shortfall of {rounded(short.sum())}. "
        f"The limit is {all_with_numbers(program, holding)}."
    )
    return [label_of(program, int(short.argmax())).finding(message), *conflict_rows(program, holding)]
