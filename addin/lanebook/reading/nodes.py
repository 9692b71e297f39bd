"""One table of all places, with supply and demand told apart by column or by sign."""

from dataclasses import replace

import numpy as np

from lanebook.cells.grids import Cells
from lanebook.cells.names import name_key
from lanebook.layout.tables import Layout, Table
from lanebook.problems import InputError
from lanebook.reading.table_reader import TableReader
from lanebook.reading.units.stated import in_unit_of
from lanebook.reading.values import Values
from lanebook.schema.fields import SheetSpec
from lanebook.schema.places import HUBS, SOURCES, USERS
from lanebook.schema.towns import with_town_columns
from lanebook_solvers.model.arrays import Floats, Ints


def split_nodes(layout: Layout, values: Values) -> None:
    """Replace the layout's Nodes by Sources, Users and Hubs, with the same cells."""
    table = layout.tables.pop("Nodes")
    reader = TableReader(table, values)
    supply = reader.numbers("Supply")
    demand = reader.numbers("Demand")
    if "Balance" in reader:
        supply = supply + reader.numbers("Balance") * _sign_of_supply(reader, layout)
    if "Supply" in reader and "Demand" in reader and (demand <= 0).all():
        demand = -demand
    # A negative supply is a demand, and the other way round.
    negative_supply = np.maximum(-supply, 0)
    supply = np.maximum(supply, 0) + np.maximum(-demand, 0)
    demand = np.maximum(demand, 0) + negative_supply
    signed = [name for name in ("Balance", "Supply", "Demand") if name in reader]
    shared = {name: cells for name, cells in table.columns.items() if name not in ("Node", *signed)}

    def role(spec: SheetSpec, rows: list[int], column: str | None = None, amounts: Floats | None = None) -> None:
        columns = {spec.required[0]: table.columns["Node"].take(rows)}
        columns |= {name: cells.take(rows) for name, cells in shared.items()}
        if column and amounts is not None:
            cells = table.columns[signed[-1 if spec is USERS else 0]].take(rows)
            columns[column] = replace(cells, values=list(map(in_unit_of, cells.values, amounts[rows].tolist())))
        if rows:
            layout.tables[spec.name] = Table(
                with_town_columns(spec) if "Country" in shared else spec, table.area, columns
            )

    role(SOURCES, np.flatnonzero(supply).tolist(), "Capacity", supply)
    role(USERS, np.flatnonzero(demand).tolist(), "Demand", demand)
    role(HUBS, np.flatnonzero((supply == 0) & (demand == 0)).tolist())
    if not supply.any() or not demand.any():
        missing = "demand" if supply.any() else "supply"
        raise InputError(
            table.area.corner,
            f"No place in this table has a {missing}. Give supply and demand opposite signs, or a column each.",
        )


def _sign_of_supply(reader: TableReader, layout: Layout) -> int:
    """Textbooks disagree. Supply is on the side from which the arcs lead to the other."""
    from lanebook_solvers.engines.graphs import reachable

    balance = reader.numbers("Balance")
    arcs = layout.tables.get("Arcs")
    number = {key: row for row, key in enumerate(reader.keys("Node"))}
    fits = []
    if arcs:
        tail = _numbered(arcs.columns["From"], number, len(balance))
        head = _numbered(arcs.columns["To"], number, len(balance))
        count = len(balance) + len(number)
        for sign in (1, -1):
            reached = reachable(tail, head, np.flatnonzero(sign * balance > 0), count)
            if reached[np.flatnonzero(sign * balance < 0)].all():
                fits.append(sign)
    header = reader.table.columns["Balance"].header
    if len(fits) != 1:
        raise InputError(
            header,
            "The arcs do not show which sign is supply. Head this column Supply if positive numbers are supply, or "
            "Demand if they are demand.",
        )
    reader.problems.note(
        header,
        f"{'Positive' if fits[0] > 0 else 'Negative'} numbers were read as supply, since the arcs lead from those "
        "places to the others.",
    )
    return fits[0]


def _numbered(names: Cells, number: dict[str | None, int], rows: int) -> Ints:
    """A name that has no row gets a new number, past all the `rows`."""
    return np.array([number.setdefault(name_key(name), rows + len(number)) for name in names.values], np.intp)
