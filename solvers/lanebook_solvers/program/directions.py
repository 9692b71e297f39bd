"""The two directions of two-way arcs, where a plan gains nothing by using both."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.model.arrays import NONE, Ints, joined, looked_up, marked, picked
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Step


def opposite_edges(program: Program) -> Ints:
    """By edge: the journey back, if any flow on both could be taken off both at no loss. Otherwise NONE."""
    edges = program.edges
    opposite = np.full(len(edges), NONE)
    twin = program.network.shared.arcs.twin
    if (twin == NONE).all() or len(program.commodities) > 1 or (edges.step == Step.TURN).any():
        return opposite
    own = program.network.own_layers[0]
    arcs = own.arcs
    within = (edges.step == Step.PASS) & ((program.objective < 0) | program.pulled)
    # Sourcing rules could make a round trip the only way, and so could a source's own arc to its user being dear.
    is_special = marked(edges.row[within], len(own.places))
    is_special[own.users.place[own.single | (own.users.pinned != NONE) | program.network.counts_moves(own)]] = True
    is_special |= (own.source_at != NONE) & (own.user_at != NONE)

    is_simple = (edges.step == Step.JOURNEY) & ~program.pulled & ~program.rewards_volume & (edges.gain == 1)
    journeys = np.flatnonzero(is_simple)
    arc = edges.row[journeys]
    journeys = journeys[(twin[arc] != NONE) & (arcs.transit[arc] == 0) & ~is_special[arcs.head[arc]]]
    arc = edges.row[journeys]
    departure = edges.period[journeys] * len(arcs)
    back = picked(journeys, looked_up(departure + arc, departure + twin[arc]))
    pays = program.objective[journeys] + program.objective[back] < 0
    opposite[journeys] = np.where(pays, NONE, back)
    return opposite


def with_directions_apart(program: Program) -> Program:
    """With a fixed cost for each direction, where no cheapest plan needs both. Bounds are then much tighter."""
    if not len(program.choices) or not program.counts_cost:
        return program
    gates = program.gates
    opposite = opposite_edges(program)[gates.edge]
    is_free = (program.choices.buyer == NONE) & ~marked(program.choice_terms.member, len(program.choices))
    second = np.flatnonzero((opposite != NONE) & (opposite < gates.edge) & is_free[gates.choice])
    if not len(second):
        return program
    choice = np.array(gates.choice)
    choice[second] = len(program.choices) + np.arange(len(second))
    choices = joined(program.choices, program.choices.take(gates.choice[second]))
    return replace(program, choices=choices, gates=gates.changed(choice=choice))
