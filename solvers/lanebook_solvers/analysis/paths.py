"""A plan as routes. Where goods mix, this is one way of several to tell it."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from lanebook_solvers.model.arrays import NONE, Columns, Flags, Floats, Ints, column, picked
from lanebook_solvers.model.solution import tidy
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Step
from lanebook_solvers.program.walks import Walks


class Start(IntEnum):
    SOURCE = 0
    STOCK = 1
    ORIGIN = 2
    CIRCLE = 3
    """Goods that go round and round, because that pays or a limit asks for it."""


@dataclass(frozen=True, eq=False)
class Routes(Columns):
    """Goods appear at `place` in period `begins`, and `user` consumes them in period `ends`.

    With no user they are still in stock when the last period ends, or go in a circle. Between legs they wait in store.
    """

    product: Ints = column(np.intp)
    quantity: Floats = column(float, 0)
    start: Ints = column(np.intp, Start.SOURCE)
    place: Ints = column(np.intp, NONE)
    begins: Ints = column(np.intp, 0)
    user: Ints = column(np.intp, NONE)
    ends: Ints = column(np.intp, 0)
    unit_cost: Floats = column(float, 0)
    """For each unit of `quantity`, which is what sets out."""
    received: Floats = column(float, 0)

    @property
    def serves_a_user(self) -> Flags:
        """With goods from any source, not as a pair."""
        return np.asarray((self.user != NONE) & (self.start != Start.ORIGIN))


@dataclass(frozen=True, eq=False)
class Legs(Columns):
    """By route, and then in the order travelled. `period` is the departure."""

    route: Ints = column(np.intp)
    arc: Ints = column(np.intp, NONE)
    period: Ints = column(np.intp, 0)


@dataclass(frozen=True, eq=False)
class Routing:
    routes: Routes
    legs: Legs


def routing_of(program: Program, walks: Walks, rates: Floats | None = None) -> Routing:
    """`rates` is what a unit pays on each edge, by default its cost."""
    edges = program.edges
    shared = program.network.shared
    first = edges.take(walks.edge[walks.first[:-1]])
    last = edges.take(walks.last_edge)
    journeys = np.flatnonzero(edges.step[walks.edge] == Step.JOURNEY)
    legs = Legs(walks.owner[journeys], edges.row[walks.edge[journeys]], edges.period[walks.edge[journeys]])

    start = np.full(len(first), Start.CIRCLE)
    place = picked(shared.arcs.tail[legs.arc], legs.route.searchsorted(np.arange(len(first))))
    for step, kind, places in (
        (Step.SUPPLY, Start.SOURCE, shared.sources.place),
        (Step.INITIAL_STOCK, Start.STOCK, shared.stores.place),
        (Step.ORIGIN, Start.ORIGIN, np.arange(len(shared.places))),
    ):
        own = first.step == step
        start[own] = kind
        place[own] = places[first.row[own]]
    user = np.where(last.step == Step.SERVE, last.row, NONE)
    unit_cost = walks.total(edges.cost if rates is None else rates, edges.gain)
    received = tidy(walks.quantity * walks.left(edges.gain)[walks.first[1:] - 1] * last.gain)
    routes = Routes(
        first.product, tidy(walks.quantity), start, place, first.period, user, last.period, unit_cost, received
    )
    return Routing(routes, legs)
