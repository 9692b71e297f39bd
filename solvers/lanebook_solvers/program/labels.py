"""A program's limits, named as the planner knows them."""

from dataclasses import dataclass, replace

import numpy as np

from lanebook_solvers.model.arrays import NONE, Ints, picked
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import LimitKind


@dataclass(frozen=True)
class Label:
    """`name` is such as `source "Narva"`, `when` such as ` in period 3`, and `column` the one that holds the number."""

    name: str
    when: str
    column: str
    cell: Finding

    @property
    def subject(self) -> str:
        return self.name + self.when

    def __str__(self) -> str:
        return f"the {self.column} of {self.subject}"

    def finding(self, message: str) -> Finding:
        return replace(self.cell, message=message)


def label_of(program: Program, limit: int) -> Label:
    network = program.network
    kind = program.kind_of(limit)
    row = int(program.limits.row[limit])
    product = int(program.limits.product[limit])
    period = int(program.limits.period[limit])
    name = _subject(network, kind, row) + network.for_product(product)
    cell = Finding("", None, row, kind.column, None if period == NONE else period, product)
    if kind.about == "store":
        cell = replace(cell, about="place", row=int(network.shared.stores.place[row]))
    else:
        cell = replace(cell, about=kind.about)
    return Label(name, network.when(period), kind.column, cell)


def rows_about(program: Program, limits: Ints, about: str) -> Ints:
    """The row of each of these limits that is about this table, and NONE for the others."""
    is_about = program.where_kind(lambda kind: kind.about == about)[limits]
    return np.where(is_about, program.limits.row[limits], NONE)


def places_of(program: Program, limits: Ints) -> Ints:
    """The place that each limit is about, or NONE. That of a pair is its user's."""
    shared = program.network.shared
    tables = {
        "source": shared.sources.place,
        "hub": shared.hubs.place,
        "store": shared.stores.place,
        "user": shared.users.place,
        "pair": shared.users.place[program.network.pairs.user],
        "place": np.arange(len(shared.places)),
    }
    found = [picked(places, rows_about(program, limits, about)) for about, places in tables.items()]
    return np.asarray(np.maximum.reduce(found))


def _subject(network: Network, kind: LimitKind, row: int) -> str:
    shared = network.shared

    def named(place: int) -> str:
        return f'"{network.places[place]}"'

    match kind.about:
        case "arc":
            tail = named(shared.arcs.tail[row])
            head = named(shared.arcs.head[row])
            both_ways = kind.column == "Capacity" and shared.arcs.twin[row] != NONE
            return f"the arc between {tail} and {head}" if both_ways else f"the arc from {tail} to {head}"
        case "source":
            return f"source {named(shared.sources.place[row])}"
        case "hub":
            return f"hub {named(shared.hubs.place[row])}"
        case "store":
            return named(shared.stores.place[row])
        case "user":
            return named(shared.users.place[row])
        case "place":
            return named(row)
        case "pair":
            return f"{named(shared.users.place[network.pairs.user[row]])} from {named(network.pairs.origin[row])}"
        case "attribute":
            return f'"{network.attributes[row].name}"'
        case "constraint":
            return f'the constraint "{network.constraints[row].name}"'
    return "the plan"
