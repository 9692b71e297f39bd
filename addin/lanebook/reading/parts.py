"""What all layers of a model have in common: its products, places, arcs and periods, and the rows about each."""

import numpy as np

from lanebook.cells.grids import Address
from lanebook.layout.tables import Layout, Table
from lanebook.reading.arcs.arc_list import ArcList
from lanebook.reading.arcs.arc_set import ArcSet
from lanebook.reading.arcs.batch import ArcBatch
from lanebook.reading.arcs.cost_matrix import CostMatrix
from lanebook.reading.arcs.ends import admit_hubs, warn_of_unknown_names
from lanebook.reading.arcs.product_rows import ProductRows
from lanebook.reading.arcs.rates import RatesPerKm, arcs_by_coordinates, at_the_senders_rates
from lanebook.reading.curves import Curves
from lanebook.reading.declared import LayerRows
from lanebook.reading.demands import Demands
from lanebook.reading.geography import Geography
from lanebook.reading.horizon import horizon_of
from lanebook.reading.place_rows import PlaceRows, cell_of_place, place_rows
from lanebook.reading.places import Places
from lanebook.reading.products import Products
from lanebook.reading.sizes import size_rows
from lanebook.reading.stores import read_stores
from lanebook.reading.table_reader import TableReader
from lanebook.reading.values import Values
from lanebook.schema.chosen import Settings
from lanebook.schema.sheets import SHEETS
from lanebook_solvers.model.arrays import NONE, Ints, marked


class Parts:
    def __init__(self, layout: Layout, settings: Settings, values: Values) -> None:
        self.layout = layout
        self.settings = settings
        self.values = values
        self.problems = values.problems
        self._readers = {name: TableReader(table, values) for name, table in layout.tables.items()}
        self._groups: dict[str, int] = {}
        self.products = Products(self._readers)
        self.curves = Curves(self.reader("Curves"))
        self.sheets_of_places = self._read_places()
        self.has_arcs_by_coordinates = False
        self._read_arcs()
        self._read_periods()
        self.stores = read_stores(self.places, self.sheets_of_places, len(self.products), settings)

    def reader(self, name: str) -> TableReader:
        """A sheet that the workbook lacks has no rows."""
        return self._readers.get(name) or TableReader(Table.empty(SHEETS[name]), self.values)

    @property
    def is_timed(self) -> bool:
        """Stock needs a period to be kept over, even if the workbook names none."""
        return self.horizon is not None or len(self.stores.shared) > 0

    @property
    def suppliers(self) -> Ints:
        return np.concatenate([self.source_places, self.hub_places])

    @property
    def has_heat_values(self) -> bool:
        return any(self.reader(name).filled("Heat value").any() for name in ("Sources", "Products"))

    def cell_of_place(self, place: int, product: int, column: str) -> Address | str:
        return cell_of_place(self.sheets_of_places, place, product, column) or self.places.cell(place, column)

    def group_number(self, key: str | None) -> int:
        return self._groups.setdefault(key, len(self._groups)) if key else NONE

    def arc_rows(self, product: int) -> LayerRows:
        """The rows of Arcs for one product, or with NONE those for all."""
        return self._arc_list.rows if product == NONE else self.product_rows.of(product)

    def _read_places(self) -> list[tuple[PlaceRows, Ints]]:
        self.size_rows = {"sources": size_rows(self.reader("Sources")), "hubs": size_rows(self.reader("Hubs"))}
        self.sources = place_rows(self.size_rows["sources"].sites, self.products)
        self.hubs = place_rows(self.size_rows["hubs"].sites, self.products)
        self.users = place_rows(self.reader("Users"), self.products)
        # Nothing can pass between arcs that all lead from a source to a user, whatever their names.
        self.places = Places(self.problems, users_apart=self.layout.direct_only)
        self.source_places = self.places.enlist(self.sources.shared, "Source")
        self.hub_places = self.places.enlist(self.hubs.shared, "Hub")
        listed_users = self.places.enlist(self.users.shared, "User")

        reader = self.reader("Demands")
        product = self.products.named_in(reader)
        are_ceilings = self.settings.objective.demand_is_ceiling
        self.demands = Demands(reader, self.places, listed_users, product, are_ceilings=are_ceilings)
        self.user_places = self.demands.user_places

        sheets = [(self.sources, self.source_places), (self.hubs, self.hub_places), (self.users, listed_users)]
        for sheet, place_of in sheets:
            self.places.locate_also(sheet.own, place_of[sheet.row])
        return sheets

    def _read_arcs(self) -> None:
        """In two steps, since the names at their ends may first add hubs."""
        places = self.places
        self.product_rows = ProductRows(self.reader("Arcs"), self.products)
        self._arc_list = self.product_rows.shared
        tables: list[ArcList | CostMatrix] = [self._arc_list] if "Arcs" in self._readers else []
        tables += [CostMatrix(matrix, self.values, self.layout) for matrix in self.layout.matrices]
        distances = [CostMatrix(matrix, self.values, self.layout, "Distance") for matrix in self.layout.distances]
        giving_arcs = (*(tables or distances), self.product_rows.own)
        ends = [(table.tails, table.heads, table.two_way) for table in giving_arcs]
        self.hub_places = np.append(self.hub_places, np.array(admit_hubs(ends, places), np.intp))

        self.rates = RatesPerKm(self.sheets_of_places[:2], places, self.settings)
        self.geography = Geography(places, self.settings, self.rates.shared)
        measured = [matrix.batch(places, self.geography) for matrix in distances]
        for batch in measured:
            self.geography.state(batch.arcs.tail, batch.arcs.head, batch.arcs.distance)
        for matrix in distances if tables else ():
            warn_of_unknown_names(matrix.tails, matrix.heads, places)
        batches = self._or_by_rates([table.batch(places, self.geography) for table in tables], measured)
        batches += self.product_rows.further_arcs(batches, places)
        self.arc_set = ArcSet(batches, places, self.source_places, self.user_places)
        self._measure_arcs()
        if (self.demands.origin != NONE).any():
            self.demands.check_origins(np.unique(self.arc_set.arcs.tail))

    def _or_by_rates(self, batches: list[ArcBatch], measured: list[ArcBatch]) -> list[ArcBatch]:
        # A list that only bans products from some arcs is about the arcs that distances or coordinates give.
        only_bans = self.product_rows.are_all_bans and not any(len(batch.arcs) for batch in batches)
        if batches and not only_bans:
            return batches
        if measured:
            return [at_the_senders_rates(batch, self.geography) for batch in measured]
        self.has_arcs_by_coordinates = True
        ends = self.source_places, self.hub_places, self.user_places
        direct = self.settings["Direct delivery"] == "yes"
        has_today = "Current source" in self.users.shared
        return [arcs_by_coordinates(self.geography, *ends, direct=direct, keeps_barred=has_today)]

    def _measure_arcs(self) -> None:
        arc_set = self.arc_set
        arc_set.measure(self.geography, self.product_rows.of_all)
        if self.settings["Service distance"] is not None:
            is_last = marked(self.user_places, len(self.places))[arc_set.arcs.head]
            arc_set.require_distances(is_last, self.geography, "Service distance")
        if self.settings["Max distance"] not in (None, np.inf):
            arc_set.bar_beyond(self.settings["Max distance"], self.geography)

    def _read_periods(self) -> None:
        self.horizon = horizon_of(self.layout, self.settings, self.problems)
        self.demands.set_horizon(self.horizon)
