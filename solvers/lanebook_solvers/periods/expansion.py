"""A network over time as a static one: section 2 of the paper, with storage added.

Each place is copied once for each period. An arc entered in period t leads to the copy for t + transit time, and an
inner arc carries stock to the next copy. A store at a hub, or at a source that is also a user, gets a *yard* behind the
place, so that its stock does not count as arriving again in every period.
"""

from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from lanebook_solvers.arrays import NONE, Columns, Floats, Ints, joined, totals
from lanebook_solvers.network import Arcs, Copies, Network, Opening, Sources
from lanebook_solvers.plan import Finding, Solution

_Table = TypeVar("_Table", bound=Columns)


class Expansion:
    """`static` is the expanded network. Its sources, users, hubs and arcs begin with those of each period in turn."""

    def __init__(self, network: Network) -> None:
        assert network.timeline is not None
        self.network, self.periods = network, network.period_count
        self.stores = stores = network.timeline.stores
        count, hubs = len(network.places), network.hubs
        limits = np.isfinite(network.by_period("hubs", "capacity")) | (network.by_period("hubs", "unit_cost") != 0)
        counts_arrivals = hubs.place[limits.any(axis=0) | hubs.optional | (hubs.status == Opening.EXCLUDE)]
        two_roles = np.intersect1d(network.sources.place, network.users.place)
        holds = stores.place[(stores.storage > 0) | (stores.initial_stock > 0)]
        self.with_yard = np.intersect1d(holds, np.union1d(counts_arrivals, two_roles))
        self.yard = np.arange(count)
        self.yard[self.with_yard] = count + np.arange(len(self.with_yard))
        self.width = count + len(self.with_yard)

        self.stocked, self.storing = np.flatnonzero(stores.initial_stock > 0), np.flatnonzero(stores.storage > 0)
        self.first_extra = self.periods * self.width
        origin = np.concatenate(
            [np.tile(np.append(np.arange(count), self.with_yard), self.periods), stores.place[self.stocked]]
        )
        period = np.append(np.repeat(np.arange(self.periods), self.width), np.zeros(len(self.stocked), np.intp))
        self.sink = len(origin) if len(self.storing) else NONE
        names = np.append(np.array(network.places, object), "stock at the end")
        if self.sink != NONE:
            origin, period = np.append(origin, count), np.append(period, self.periods - 1)

        self.departure, self.arc = np.nonzero(np.arange(self.periods)[:, None] + network.arcs.transit < self.periods)
        self.static = Network(
            names[origin].tolist(),
            joined(self._copied("sources", network.sources, self.yard), self._initial_stock()),
            self._copied("users", network.users),
            joined(self._journeys(), *self._inner_arcs()),
            self._copied("hubs", hubs),
            copies=Copies(origin, period, network.timeline.periods, np.isin(origin, holds), self.sink),
            curves=network.curves,
        )

    def fold(self, solution: Solution) -> Solution:
        """A static plan as the plan over time."""
        network, journeys = self.network, len(self.arc)
        flow, stock = np.zeros((self.periods, len(network.arcs))), np.zeros((self.periods, len(self.stores)))
        flow[self.departure, self.arc] = solution.flow[:journeys]
        stock[:, self.storing] = solution.flow[journeys:][: self.periods * len(self.storing)].reshape(self.periods, -1)
        supply = solution.supply[: self.periods * len(network.sources)].reshape(self.periods, -1)
        return Solution(flow, supply, solution.shortage.reshape(self.periods, -1), stock=stock)

    def unfold(self, solution: Solution) -> Solution:
        """The reverse of `fold`."""
        assert solution.stock is not None
        static, initial = self.static, self.stores.initial_stock[self.stocked]
        supply, shortage = np.append(solution.supply, initial), solution.shortage.ravel()
        known = np.append(solution.flow[self.departure, self.arc], solution.stock[:, self.storing])
        flow = np.concatenate([known, np.zeros(len(static.arcs) - len(known) - len(initial)), initial])
        # What is left over at a place with a yard goes into the yard, and what it lacks comes from there.
        count = len(static.places)
        surplus = totals(static.arcs.head, flow, count) - totals(
            static.users.place, static.users.demand - shortage, count
        )
        links = np.arange(len(known), len(flow) - len(initial))
        tail, head = static.arcs.tail[links], static.arcs.head[links]
        flow[links] = np.maximum(np.where(tail < head, surplus[tail], -surplus[head]), 0)
        return Solution(flow, supply, shortage)

    def fold_finding(self, finding: Finding) -> Finding:
        """Point a finding at the planner's own row. One about stock points at the place."""
        if finding.about == "arc" and finding.row < len(self.arc):
            return replace(finding, row=int(self.arc[finding.row]), period=int(self.departure[finding.row]))
        if finding.about not in ("arc", None):
            rows = len(getattr(self.network, f"{finding.about}s"))
            if finding.row < rows * self.periods:
                return replace(finding, row=finding.row % rows, period=finding.row // rows)
        if finding.about in ("arc", "source"):
            place = (self.static.arcs.tail if finding.about == "arc" else self.static.sources.place)[finding.row]
            return replace(finding, about="place", row=int(self.static.origin[place]))
        return Finding(finding.message)

    def _every_period(self, places: Ints) -> Ints:
        return (np.arange(self.periods)[:, None] * self.width + places).ravel()

    def _copied(self, name: str, table: _Table, side: Ints | None = None) -> _Table:
        columns: dict[str, Any] = {each.name: self.network.by_period(name, each.name).ravel() for each in fields(table)}
        places = columns["place"][: len(table)]
        return replace(table, **columns | {"place": self._every_period(places if side is None else side[places])})

    def _initial_stock(self) -> Sources:
        stock = self.stores.initial_stock[self.stocked]
        return Sources(
            self.first_extra + np.arange(len(stock)), capacity=stock, minimum=stock, is_stock=np.ones(1, bool)
        )

    def _journeys(self) -> Arcs:
        arcs, leaves, arc = self.network.arcs, self.departure, self.arc

        def timed(name: str) -> Floats:
            return np.asarray(self.network.by_period("arcs", name)[leaves, arc])

        twin = arcs.twin[arc]
        if (twin != NONE).any():
            number = np.full((self.periods, len(arcs)), NONE)
            number[leaves, arc] = np.arange(len(arc))
            twin = np.where(twin == NONE, NONE, number[leaves, twin])
        return Arcs(
            tail=leaves * self.width + self.yard[arcs.tail][arc],
            head=(leaves + arcs.transit[arc]) * self.width + arcs.head[arc],
            cost=timed("cost"),
            capacity=timed("capacity"),
            minimum=timed("minimum"),
            fixed_cost=timed("fixed_cost"),
            twin=twin,
            barred=arcs.barred[arc],
            curve=arcs.curve[arc],
        )

    def _inner_arcs(self) -> list[Arcs]:
        """Stock carried forward comes first, as `fold` expects."""
        stores, network = self.stores.take(self.storing), self.network
        held = self._every_period(self.yard[stores.place])
        onward = np.where(held + self.width < self.first_extra, held + self.width, self.sink)
        holding, storage = np.tile(stores.holding_cost, self.periods), np.tile(stores.storage, self.periods)
        gates, yards = self._every_period(self.with_yard), self._every_period(self.yard[self.with_yard])
        # A source reaches the user at its own place by its own arc. A hub needs a way back from the yard.
        draws = np.tile(
            (network.user_at != NONE)[self.with_yard] & (network.source_at == NONE)[self.with_yard], self.periods
        )
        initial = self.first_extra + np.arange(len(self.stocked))
        parts = [
            Arcs(held, onward, holding, storage),
            Arcs(gates, yards),
            Arcs(yards[draws], gates[draws]),
            Arcs(initial, self.yard[self.stores.place[self.stocked]]),
        ]
        return [replace(part, inner=np.ones(len(part), bool)) for part in parts]
