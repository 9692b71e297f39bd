"""A source's Capacity or Minimum "in total", where the model has an exact way to say that."""

from dataclasses import replace

from lanebook.cells.grids import Cells
from lanebook.cells.names import name_key, name_text
from lanebook.layout.tables import Layout, Table
from lanebook.problems import Problems
from lanebook.reading.units.stated import Figures
from lanebook.schema.rules import CONSTRAINTS

_MORE_THAN_A_SUPPLY = {"Fixed cost", "Status", "Storage", "Initial stock", "Product"}
"""With any of these, what leaves a source is not simply what it must supply."""


def is_a_total(column: Figures, table: Table, layout: Layout) -> bool:
    if table.spec.name != "Sources" or not any(term.family == "horizon" for term in column.heading.per):
        return False
    if column.field.name == "Capacity":
        return "Total capacity" not in table.columns
    return column.field.name == "Minimum" and not table.columns.keys() & _MORE_THAN_A_SUPPLY and _only_send(layout)


def move_total(name: str, layout: Layout, problems: Problems) -> None:
    sources = layout.tables["Sources"]
    cells = sources.columns.pop(name)
    problems.note(cells.header, f"This {name} was read as one for all periods together.")
    if name == "Capacity":
        sources.columns["Total capacity"] = cells
        return
    rows = [row for row, value in enumerate(cells.values) if name_text(value) not in ("", "0")]
    names = sources.key.take(rows)
    columns = {
        "Constraint": replace(names, values=[f"Minimum of {name_text(each)} in total" for each in names.values]),
        "From": names,
        "Relation": replace(names, values=[">="] * len(rows)),
        "Limit": cells.take(rows),
    }
    if rules := layout.tables.get("Constraints"):
        blanks = replace(names, values=[""] * len(rows))
        columns = {
            title: Cells.chained(rules.columns.get(title) or rules.blanks(), columns.get(title) or blanks)
            for title in rules.columns | columns
        }
    if rows:
        layout.tables["Constraints"] = Table(CONSTRAINTS, rules.area if rules else sources.area, columns)


def _only_send(layout: Layout) -> bool:
    """Whether no goods can reach a source, and no demand draws on one by name."""
    sources = layout.names("Sources")
    arcs = layout.tables.get("Arcs")
    demands = layout.tables.get("Demands")
    if (arcs and "Two-way" in arcs.columns) or (demands and "From" in demands.columns):
        return False
    heads = set(map(name_key, arcs.columns["To"].values)) if arcs else set()
    on_both_edges = any(
        all(not sources.isdisjoint(map(name_key, edge.values)) for edge in (matrix.down, matrix.across))
        for matrix in layout.matrices
    )
    return not on_both_edges and sources.isdisjoint(heads | layout.names("Users", "Demands", "Hubs"))
