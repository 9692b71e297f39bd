"""Works out how goods move within places, which a plan in the network's terms does not state.

Users are served from what has just arrived before they draw on the store, so that hubs handle as little as they can.
"""

import numpy as np

from lanebook_solvers.model.arrays import NO_ROWS, NONE, Flags, Floats, Ints, first_of_each, least, matches, totals
from lanebook_solvers.model.tolerances import SUM_ROUNDING
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Loading, Step


def implied_by(program: Program, stated: Loading) -> Loading:
    edges = program.edges
    edge, commodity = _candidates(program, stated)
    if not len(edge):
        return Loading(NO_ROWS)
    # Each commodity has a copy of every node.
    owner = np.concatenate([commodity, commodity, stated.commodity, stated.commodity])
    ends = np.concatenate([edges.tail[edge], edges.head[edge], edges.tail[stated.edge], edges.head[stated.edge]])
    nodes, node = np.unique(owner * program.node_count + ends, return_inverse=True)
    tail, head, left, reached = np.split(node, np.cumsum([len(edge), len(edge), len(stated)]))
    surplus = totals(reached, stated.quantity * edges.gain[stated.edge], len(nodes))
    surplus -= totals(left, stated.quantity, len(nodes))
    surplus[tail[edges.step[edge] == Step.ORIGIN]] = np.inf

    usable = ~_from_rivals(program, edge, surplus[tail], -surplus[head], head)
    quantity = _balancing(tail, head, surplus, usable)
    return Loading(edge, quantity, commodity).take(quantity > SUM_ROUNDING * stated.quantity.max(initial=0))


def _candidates(program: Program, stated: Loading) -> tuple[Ints, Ints]:
    """Each edge within a place, with each commodity that is at that place in that period; in the order of `Step`."""
    edges = program.edges
    inner = np.flatnonzero(edges.step >= Step.TAKE)
    if not len(inner):
        return NO_ROWS, NO_ROWS
    places = len(program.network.places)
    spot_count = program.network.period_count * places
    spot = edges.period[inner] * places + edges.row[inner]
    spot_at = np.full(program.node_count, NONE)
    spot_at[edges.tail[inner]] = spot
    spot_at[edges.head[inner]] = spot
    spot_at[program.commodities.root] = NONE
    touched = spot_at[np.append(edges.tail[stated.edge], edges.head[stated.edge])]
    visits = np.unique((np.tile(stated.commodity, 2) * spot_count + touched)[touched != NONE])
    commodity, visited = np.divmod(visits, spot_count)

    product = program.commodities.product[commodity]
    visit, found = matches(edges.product[inner] * spot_count + spot, product * spot_count + visited)
    edge = inner[found]
    commodity = commodity[visit]
    is_own = (edges.step[edge] != Step.ORIGIN) | (edges.tail[edge] == program.commodities.root[commodity])
    order = np.flatnonzero(is_own)[np.argsort(edges.step[edge[is_own]], kind="stable")]
    return edge[order], commodity[order]


def _from_rivals(program: Program, edge: Ints, offered: Floats, wanted: Floats, head: Ints) -> Flags:
    """The edges that would serve a single-source user from another supplier than the one that covers most."""
    gates = program.gates.take(program.choices.buyer[program.gates.choice] != NONE)
    gate, member = matches(edge, gates.edge)
    offer = gates.choice[gate]
    width = len(program.choices)
    cells, first, cell = np.unique(head[member] * width + offer, return_index=True, return_inverse=True)
    covered = np.minimum(totals(cell, offered[member].clip(0), len(cells)), wanted[member[first]].clip(0))
    by_offer = totals(offer[first], covered, width)
    ranked = np.argsort(-by_offer, kind="stable")
    chosen = ranked[first_of_each(program.choices.buyer[ranked])]
    rivals = np.zeros(len(edge), bool)
    rivals[member] = ~np.isin(offer, chosen)
    return rivals


def _balancing(tail: Ints, head: Ints, surplus: Floats, usable: Flags) -> Floats:
    """Flows that use up every node's surplus. An edge that is the last open one at a node has no choice."""
    count = len(surplus)
    quantity = np.zeros(len(tail))
    open_edges = np.flatnonzero(usable)
    while len(open_edges):
        start = tail[open_edges]
        end = head[open_edges]
        degree = np.bincount(np.append(start, end), minlength=count)
        offered = surplus[start].clip(0)
        wanted = (-surplus[end]).clip(0)
        is_spent = (offered == 0) & (np.bincount(end, minlength=count)[start] == 0)
        fixed_by_tail = is_spent | ((degree[start] == 1) & np.isfinite(offered))
        settled = fixed_by_tail | (degree[end] == 1)
        amount = np.where(fixed_by_tail, offered, wanted)
        if not settled.any():
            # Every edge has a choice. Those that come first at both their ends take all that they can.
            settled = least(start, open_edges, count)[start] == open_edges
            settled &= least(end, open_edges, count)[end] == open_edges
            amount = np.minimum(offered, wanted)
        quantity[open_edges[settled]] = amount[settled]
        surplus = (
            surplus + totals(end[settled], amount[settled], count) - totals(start[settled], amount[settled], count)
        )
        open_edges = open_edges[~settled]
    return quantity
