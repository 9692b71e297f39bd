"""A workbook as a network, with all that is needed to speak of it in the planner's terms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lanebook.cells.grids import Address
from lanebook.layout.tables import Layout
from lanebook.reading.arcs.arc_set import ArcSet
from lanebook.reading.geography import Geography
from lanebook.reading.horizon import Horizon
from lanebook.reading.parts import Parts
from lanebook.reading.timetable import Timetable
from lanebook.schema.chosen import Settings
from lanebook_solvers.model.arrays import NONE, Ints
from lanebook_solvers.model.findings import Finding
from lanebook_solvers.model.network import Network


@dataclass(frozen=True, eq=False)
class Model:
    network: Network
    parts: Parts
    timetables: Mapping[int, Timetable]
    """By product, with NONE for the rows that name none."""
    constraint_cells: Sequence[Address]

    @cached_property
    def current(self) -> Ints:
        """By product and user: the place of its Current source, or NONE."""
        return np.array([own.users.current for own in self.network.own_layers])

    @property
    def settings(self) -> Settings:
        return self.parts.settings

    @property
    def layout(self) -> Layout:
        return self.parts.layout

    @property
    def arc_set(self) -> ArcSet:
        return self.parts.arc_set

    @property
    def geography(self) -> Geography:
        return self.parts.geography

    @property
    def horizon(self) -> Horizon | None:
        return self.parts.horizon

    def cell_of(self, finding: Finding) -> Address | str:
        """The cell that holds what a finding is about, or an empty text."""
        parts = self.parts
        row = finding.row
        column = finding.column or ""
        if finding.about is None:
            return ""
        if finding.about == "setting":
            return self.settings.where(column)
        if finding.about == "constraint":
            return self.constraint_cells[row]
        if finding.about == "attribute":
            return parts.reader("Attributes").address(column, row)
        if cell := self._cell_in_timetable(finding):
            return cell
        if finding.about == "place":
            return parts.cell_of_place(row, finding.product, column)
        if finding.about == "arc":
            return parts.product_rows.cell(row, finding.product, column) or self.arc_set.cell(row, column)
        if finding.about == "source":
            return parts.sources.cell(row, finding.product, column)
        if finding.about == "hub":
            return parts.hubs.cell(row, finding.product, column)
        if finding.about == "pair":
            return self._cell_of_demand(finding, int(self.network.pairs.user[row]), int(self.network.pairs.origin[row]))
        return self._cell_of_demand(finding, row, NONE)

    def _cell_in_timetable(self, finding: Finding) -> Address | None:
        timetable = self.timetables.get(finding.product)
        if timetable is None or finding.period is None:
            return None
        return timetable.cell(f"{finding.about}s", finding.column or "", finding.row, finding.period)

    def _cell_of_demand(self, finding: Finding, user: int, origin: int) -> Address | str:
        demands = self.parts.demands
        row = demands.row_about(user, origin, finding.product, finding.period)
        column = finding.column or ""
        is_only_in_users = column in self.parts.users.shared and not demands.reader.table.spec.vocabulary.find(column)
        if row is None or is_only_in_users:
            return self.parts.users.cell(user, finding.product, column)
        return demands.reader.address(column, row)
