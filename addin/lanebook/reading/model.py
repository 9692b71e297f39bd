"""A workbook as a network, with all that is needed to speak of it in the planner's terms."""

from dataclasses import dataclass

from lanebook.cells import Address
from lanebook.layout.tables import Layout
from lanebook.reading.arcs import ArcSet
from lanebook.reading.geography import Geography
from lanebook.reading.horizon import Horizon
from lanebook.reading.settings import Settings
from lanebook_solvers.arrays import Ints
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Finding


@dataclass(frozen=True, eq=False)
class Model:
    network: Network
    settings: Settings
    layout: Layout
    arc_set: ArcSet
    geography: Geography
    horizon: Horizon | None
    current: Ints
    """By user: the place of its Current source, or NONE."""
    demand_rows: tuple[Ints, Ints] | None
    """The user and the period of each row of Demands."""

    def cell_of(self, finding: Finding) -> Address | str:
        column = finding.column or ""
        if finding.about is None:
            return ""
        if finding.about == "place":
            return self.geography.places.cell(finding.row, column)
        if finding.about == "arc":
            return self.arc_set.cell(finding.row, column)
        if finding.about == "user" and self.demand_rows:
            user, period = self.demand_rows
            rows = ((user == finding.row) & ((period == finding.period) | (period < 0))).nonzero()[0]
            if len(rows):
                return self.layout.tables["Demands"].address(column, rows[0])
        table = self.layout.tables.get(f"{finding.about.title()}s")
        return table.address(column, finding.row) if table and finding.row < len(table) else ""
