"""The nodes of one product's graph.

In each period a place has up to six nodes, its *sides*:

    arcs in → GATE ──────────→ DOCK → arcs out        a pair's goods appear at the DOCK
               │ ╲           ↗
               │  SHELF ← YARD ← supply, and the last period's SHELF
               ↓           │
         TABLE, DOOR ←─────┘      ordinary demand is taken at the TABLE, and a pair's at the DOOR

Where it matters by which arc goods came, each arc ends at a *port* of its own in place of the gate. Where it matters
by which they go on, each starts from one too. So a turn is an edge from port to port.
"""

from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from lanebook_solvers.model.arrays import NONE, Flags, Ints, first_of_each, marked, picked
from lanebook_solvers.model.network import Network
from lanebook_solvers.program.tables import Commodities, Edges, Step


class Side(IntEnum):
    GATE = 0
    DOCK = 1
    YARD = 2
    SHELF = 3
    TABLE = 4
    DOOR = 5


class Sides:
    """The flags are by place. Nodes are numbered with gaps, from `first_node`, and are packed once all edges exist."""

    def __init__(self, network: Network, product: int, first_node: int, first_commodity: int) -> None:
        self.product = product
        self.own = own = network.products[product].own
        self.pairs = np.flatnonzero(network.pairs.product == product)
        self.origins = np.unique(network.pairs.origin[self.pairs])
        self.turns = network.turns.take(np.isin(network.turns.product, [NONE, product]))
        self.live = np.flatnonzero(~own.arcs.barred)

        stores = own.stores
        self.is_source = own.source_at != NONE
        self.is_user = own.user_at != NONE
        self.is_door = self.marked(own.users.place[network.pairs.user[self.pairs]])
        self.is_junction = self.marked(self.turns.via)
        self.holds = self.marked(stores.place[stores.storage > 0])
        self.is_store = self.holds | self.marked(stores.place[stores.initial_stock > 0])
        self.is_ruled = self.marked(
            own.users.place[own.single | (own.users.pinned != NONE) | network.counts_moves(own)]
        )
        """Whether sourcing rules apply."""
        has_other_goods = self.is_ruled & (own.can_pass | self.is_door)
        if network.design.service_level:
            has_other_goods |= self.is_user & own.can_pass
        self.has_ports = self.is_junction | (has_other_goods & ~self.is_store)
        self.has_table = self.has_ports | self.is_store
        self.is_plain = ~(self.has_ports | (self.is_source & self.is_user) | self._counts_passing(network))
        """Whether one node can do for all six."""

        self._first_port = len(Side) * len(own.places)
        self.width = self._first_port + (2 * len(own.arcs) if self.has_ports.any() else 0)
        """The numbers that one period takes."""
        self.first_node = first_node
        self.end_of_stock = first_node + own.period_count * self.width
        self.grades = np.union1d(own.grade, [0])
        self.roots = self.end_of_stock + 1 + np.arange(len(self.grades) + len(self.origins))
        """One for each of `grades`, and then one for each of `origins`."""
        origin = np.append(np.full(len(self.grades), NONE), self.origins)
        self.commodities = Commodities.of(self.roots, product, origin, np.append(self.grades, 0 * self.origins))
        self.first_commodity = first_commodity

    def marked(self, places: Ints) -> Flags:
        return marked(places, len(self.own.places))

    def root_of(self, source: Ints) -> Ints:
        """For goods like those of these sources. A network with no sources has one grade all the same."""
        return self.roots[self.grades.searchsorted(picked(self.own.grade, source, 0))]

    def node(self, side: ArrayLike, place: Ints, period: ArrayLike = 0) -> Ints:
        within_period = np.where(self.is_plain[place], Side.GATE, side) * len(self.own.places) + place
        return np.asarray(self.first_node + np.asarray(period) * self.width + within_period)

    def arrival(self, arc: Ints) -> Ints:
        """In the first period, like `departure`."""
        head = self.own.arcs.head[arc]
        return np.where(self.has_ports[head], self.first_node + self._first_port + arc, self.node(Side.GATE, head))

    def departure(self, arc: Ints) -> Ints:
        """Only what is already at a place may take its arc to itself, so that arc starts from the yard."""
        arcs = self.own.arcs
        tail = arcs.tail[arc]
        is_local = tail == arcs.head[arc]
        port = self.first_node + self._first_port + len(arcs) + arc
        side = np.where(is_local, Side.YARD, Side.DOCK)
        return np.where(self.is_junction[tail] & ~is_local, port, self.node(side, tail))

    def demand_nodes(self) -> Ints:
        """By period and place."""
        side = np.where(self.has_table & self.is_user, Side.TABLE, Side.GATE)
        return self.node(side, np.arange(len(side)), np.arange(self.own.period_count)[:, None])

    def each_period(self, rows: Ints) -> tuple[Ints, Ints]:
        """Every period with every row."""
        periods = self.own.period_count
        return np.repeat(np.arange(periods), len(rows)), np.tile(rows, periods)

    def in_every_period(self, first: Edges) -> Edges:
        """These edges of the first period, copied for all. One from a plain place's node to itself is left out."""
        period, edge = self.each_period(np.flatnonzero(first.tail != first.head))
        edges = first.take(edge)
        shift = period * self.width
        return edges.changed(tail=edges.tail + shift, head=edges.head + shift, period=period)

    def from_arrivals(self, side: Side, where: Flags, step: Step) -> Edges:
        """In every period, from each gate or port of these places."""
        arcs = self.own.arcs
        arc = self.live[(where & ~self.is_plain)[arcs.head[self.live]]]
        arc = arc[first_of_each(self.arrival(arc))]
        place = arcs.head[arc]
        is_judged = (side == Side.TABLE) & (self.is_ruled & ~self.judges_all_arrivals)[place]
        came_by = np.where(is_judged, arc, NONE)
        return self.in_every_period(Edges.of(self.arrival(arc), self.node(side, place), step, place, came_by=came_by))

    def from_yards(self, side: Side, where: Flags, step: Step) -> Edges:
        place = np.flatnonzero(where)
        return self.in_every_period(Edges.of(self.node(Side.YARD, place), self.node(side, place), step, place))

    @property
    def judges_all_arrivals(self) -> Flags:
        """Whether sourcing rules hold for the journeys to a place: nothing passes on, or it would mix in store."""
        return self.is_store | ~self.has_ports

    def _counts_passing(self, network: Network) -> Flags:
        counts = (self.own.by_period("hubs", "unit_cost") != 0).any(axis=0)
        for layer in (network.shared, self.own):
            counts |= np.isfinite(layer.by_period("hubs", "capacity")).any(axis=0)
            counts |= network.may_close("hubs", layer) | layer.hubs.excluded | layer.is_sized("hubs")
        for amounts in self.own.amounts:
            counts |= amounts.hubs != 0
        return self.marked(self.own.hubs.place[counts])
