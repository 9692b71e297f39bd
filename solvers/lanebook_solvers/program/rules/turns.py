"""Turns at junctions: an edge from each arc that arrives to each that leaves, unless that turn is banned."""

import numpy as np

from lanebook_solvers.model.arrays import NONE, Floats, Ints, looked_up, matches, picked
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.sides import Side, Sides
from lanebook_solvers.program.tables import Edges, Step


def define_turns(builder: Builder) -> None:
    for sides in builder.sides:
        arcs = sides.own.arcs
        live = sides.live
        leaving = live[(sides.is_junction[arcs.tail] & (arcs.tail != arcs.head))[live]]
        coming = live[sides.is_junction[arcs.head[live]]]
        before, after = matches(arcs.tail[leaving], arcs.head[coming])
        before = coming[before]
        after = leaving[after]
        cost = _turn_costs(sides, before, after)
        turns = Edges.of(sides.arrival(before), sides.departure(after), Step.TURN, arcs.head[before], 0, cost)
        turns = turns.changed(came_by=before, goes_by=after)
        builder.add_edges(sides, sides.in_every_period(turns.take(np.isfinite(cost))))

        # Goods that begin at a junction, or have waited there, leave it without a turn.
        has_own_goods = sides.is_source | sides.is_store | sides.marked(sides.origins)
        starting = leaving[has_own_goods[arcs.tail[leaving]]]
        place = arcs.tail[starting]
        links = Edges.of(sides.node(Side.DOCK, place), sides.departure(starting), Step.LINK, place)
        builder.add_edges(sides, sides.in_every_period(links))


def _turn_costs(sides: Sides, before: Ints, after: Ints) -> Floats:
    arcs = sides.own.arcs
    count = len(sides.own.places)
    made = (arcs.tail[before] * count + arcs.head[before]) * count + arcs.head[after]
    cost = np.zeros(len(made))
    # The product's own rows come last, and so override those for all products.
    for product in (NONE, sides.product):
        turns = sides.turns.take(sides.turns.product == product)
        row = looked_up((turns.tail * count + turns.via) * count + turns.head, made)
        cost = np.where(row == NONE, cost, picked(turns.cost, row))
    return cost


TURNS = Rule("Turns", lambda network: len(network.turns) > 0, define_turns)
