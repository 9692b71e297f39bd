"""Reads a book into a model, collecting every fault on the way."""

from dataclasses import replace
from typing import Any

import numpy as np

from lanebook.cells import Book
from lanebook.layout.locate import Locator
from lanebook.layout.tables import Layout, Table
from lanebook.problems import InputError, Problems
from lanebook.reading.arc_ends import admit_hubs
from lanebook.reading.arc_tables import ArcList, CostMatrix
from lanebook.reading.arcs import ArcSet, arcs_by_coordinates, check_size
from lanebook.reading.columns import TableReader
from lanebook.reading.curves import Curves
from lanebook.reading.demands import demand_by_period, users_named
from lanebook.reading.geography import Geography
from lanebook.reading.horizon import EVERY, Horizon, read_horizon
from lanebook.reading.model import Model
from lanebook.reading.nodes import split_nodes
from lanebook.reading.places import Places
from lanebook.reading.roles import read_hubs, read_sources, read_users
from lanebook.reading.settings import Settings, read_settings
from lanebook.reading.timetable import Timetable
from lanebook.reading.unused import warn_of_unused
from lanebook.reading.values import Values
from lanebook.schema.sheets import SHEETS
from lanebook_solvers.arrays import NONE, Floats, Ints, joined, rows_where
from lanebook_solvers.network import Hubs, Network, Stores, Timeline


def read_model(book: Book, overrides: dict[str, Any], problems: Problems) -> Model | None:
    """None if there are faults. Raises `InputError` for one that ends the reading."""
    locator = Locator(book, problems)
    values = Values(problems, locator.loaded)
    settings = read_settings(locator.settings(), overrides, values)
    if (layout := locator.layout(settings)) is None:
        assert problems.error_count
        return None
    if "Nodes" in layout.tables:
        split_nodes(layout, values)
    model = _Assembly(layout, settings, values).model()
    return None if problems.error_count else model


class _Assembly:
    def __init__(self, layout: Layout, settings: Settings, values: Values) -> None:
        self.layout, self.settings, self.values, self.problems = layout, settings, values, values.problems
        self.readers = {name: TableReader(table, values) for name, table in layout.tables.items()}
        self.sources, self.users, self.hubs = (
            self.readers.get(name) or TableReader(Table.empty(SHEETS[name]), values)
            for name in ("Sources", "Users", "Hubs")
        )
        self.curves = Curves(self.readers.get("Curves") or TableReader(Table.empty(SHEETS["Curves"]), values))
        # Nothing can pass between arcs that all lead from a source to a user, whatever their names.
        self.places = places = Places(self.problems, users_apart=layout.direct_only)
        self.source_places = places.enlist(self.sources, "Source")
        self.hub_places = places.enlist(self.hubs, "Hub")
        self.user_places = places.enlist(self.users, "User")
        if demands := self.readers.get("Demands"):
            self.user_places, self.demand_user = users_named(
                demands, places, self.user_places, closed_list=len(self.users) > 0
            )

    def model(self) -> Model:
        places, settings = self.places, self.settings
        arc_set, geography, new_hubs = self._arcs()
        horizon, stores = self._horizon(), self._stores()
        timed = horizon is not None or len(stores) > 0
        suppliers = np.concatenate([self.source_places, self.hub_places, new_hubs.place])
        network = Network(
            places.names,
            read_sources(self.sources, self.source_places, timed=timed),
            read_users(self.users, self.user_places, settings, places, suppliers),
            arc_set.arcs if horizon else replace(arc_set.arcs, transit=np.zeros(1, np.intp)),
            joined(read_hubs(self.hubs, self.hub_places), new_hubs),
            curves=self.curves.curves,
        )
        periods = horizon.labels if horizon else ["the only period"]
        check_size((len(network.arcs) + len(places)) * len(periods), settings.where("Last period"))
        demand = self._demand(network, horizon)
        if timed:
            changes = self._timetable(network, horizon, arc_set) | {("users", "demand"): demand}
            network = replace(network, timeline=Timeline(periods, stores, changes))
        else:
            network = replace(network, users=replace(network.users, demand=demand[0]))
        current = places.refer(self.users, "Current source", suppliers, "source or hub", fatal=False)
        current = np.append(current, np.full(len(self.user_places) - len(current), NONE))
        model = Model(network, settings, self.layout, arc_set, geography, horizon, current, self._demand_rows(horizon))
        if not self.problems.error_count:
            warn_of_unused(model, self.problems)
        return model

    def _arcs(self) -> tuple[ArcSet, Geography, Hubs]:
        places, sources, users = self.places, set(self.source_places.tolist()), set(self.user_places.tolist())
        tables: list[ArcList | CostMatrix] = (
            [ArcList(self.readers["Arcs"], self.curves)] if "Arcs" in self.readers else []
        )
        tables += [CostMatrix(matrix, self.values, places, sources, users) for matrix in self.layout.matrices]
        new_hubs = admit_hubs([(table.tails, table.heads, table.two_way) for table in tables], places)
        geography = Geography(places, self.settings, self.source_places, self.sources.given("Rate per km"))
        batches = [table.batch(places, geography) for table in tables]
        batches = batches or [arcs_by_coordinates(geography, self.source_places, self.user_places)]
        arc_set = ArcSet(batches, places, self.source_places, self.user_places)
        if self.settings["Max distance"] not in (None, np.inf):
            arc_set.bar_beyond(self.settings["Max distance"], geography)
        return arc_set, geography, Hubs(np.array(new_hubs, np.intp))

    def _horizon(self) -> Horizon | None:
        named = [table.columns["Period"] for table in self.layout.tables.values() if "Period" in table.columns]
        return read_horizon(named, self.settings, self.problems)

    def _stores(self) -> Stores:
        storage, holding, initial = (
            np.nan_to_num(self.places.attribute(column), posinf=np.inf)
            for column in ("Storage", "Holding cost", "Initial stock")
        )
        for place in rows_where((holding > 0) & (storage == 0))[:1]:
            message = (
                "A Holding cost has no effect where Storage is blank or zero. Give a Storage, or inf for no limit."
            )
            self.problems.warn(self.places.cell(place, "Holding cost"), message)
        return Stores(np.arange(len(storage)), storage, holding, initial).take((storage > 0) | (initial > 0))

    def _demand(self, network: Network, horizon: Horizon | None) -> Floats:
        base = network.users.demand
        if demands := self.readers.get("Demands"):
            if "Demand" not in demands:
                raise InputError(
                    demands.table.area.corner,
                    "Demands has no Demand column. Add one, or put the periods across the top.",
                )
            return demand_by_period(demands, self.demand_user, base, horizon)
        if not self.users.filled("Demand").any():
            self.problems.error(
                self.users.table.area.corner, "No user has a demand. Fill in a Demand column, or add a Demands sheet."
            )
        self.users.warn_of_blanks("Demand", "Those users get nothing. Type 0 if that is meant.")
        return np.broadcast_to(base, (len(horizon.periods) if horizon else 1, len(base)))

    def _demand_rows(self, horizon: Horizon | None) -> tuple[Ints, Ints] | None:
        if not (demands := self.readers.get("Demands")):
            return None
        periods = demands.table.columns.get("Period")
        return self.demand_user, horizon.of(periods) if horizon and periods else np.full(len(demands), EVERY)

    def _timetable(self, network: Network, horizon: Horizon | None, arc_set: ArcSet) -> dict[tuple[str, str], Floats]:
        if not (reader := self.readers.get("Timetable")) or horizon is None:
            return {}
        ratio = np.append(self.hubs.numbers("Service ratio"), np.ones(len(network.hubs) - len(self.hubs)))
        return Timetable(reader, horizon, network, self.places, arc_set, ratio).changes
