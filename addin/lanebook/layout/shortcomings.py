"""What a layout lacks or leaves unread."""

from collections.abc import Container, Iterable

from lanebook.cells import likeness
from lanebook.cells.grids import Address, Sheet
from lanebook.cells.names import name_text
from lanebook.layout.tables import Layout, Table
from lanebook.layout.words import title_topics
from lanebook.problems import Problems
from lanebook.schema.chosen import Settings
from lanebook.schema.fields import SheetSpec, spelling
from lanebook.schema.sheets import SHEET_NAMES
from lanebook_solvers.model.wording import listed, quoted

_NOT_FOUND = {
    "Sources": (
        "No sources were found. Add a sheet Sources with the columns Source and Capacity, or head a column beside "
        "the costs Supply."
    ),
    "Users": (
        "No users were found. Add a sheet Users with the columns User and Demand, or head a row under the costs Demand."
    ),
    "Costs": (
        "No costs were found. Add a sheet Costs with a matrix, a sheet Arcs with From, To and Cost, or Latitude, "
        "Longitude and a Rate per km."
    ),
}


def missing_roles(layout: Layout) -> list[str]:
    have = set(layout.tables)
    if names_origins(layout.tables.get("Demands")):
        have.add("Sources")
    return [
        role for role, others in (("Sources", {"Nodes"}), ("Users", {"Nodes", "Demands"})) if not have & {role, *others}
    ]


def names_origins(demands: Table | None) -> bool:
    return bool(demands and "From" in demands.columns and any(map(name_text, demands.columns["From"].values)))


def has_costs(layout: Layout, settings: Settings) -> bool:
    sources = layout.tables.get("Sources")
    has_rate = settings["Rate per km"] is not None or (sources is not None and "Rate per km" in sources.columns)
    return bool(layout.matrices) or "Arcs" in layout.tables or has_rate


def warn_of_units(layout: Layout, problems: Problems) -> None:
    mains = [(layout.tables.get(name), column) for name, column in (("Sources", "Capacity"), ("Users", "Demand"))]
    units = {table.units[column]: table.columns[column] for table, column in mains if table and table.units.get(column)}
    if len(units) > 1:
        message = (
            f"The headers of Capacity and Demand name different units, {quoted(list(units))}. "
            "Lanebook converts nothing: check that they are the same."
        )
        problems.warn(list(units.values())[-1].header, message)


def warn_of_unread_sheets(layout: Layout, names: Iterable[str], problems: Problems) -> None:
    read = _sheets_read(layout)
    for name in names:
        if (
            name not in read
            and not SHEET_NAMES.find(name)
            and (role := SHEET_NAMES.nearest(name, likeness.OF_A_TYPO))
            and role not in layout.tables
        ):
            problems.warn(Address(name, 0, 0), f'This sheet was not read. Did you mean "{role}"?')
        elif name not in read and not SHEET_NAMES.find(name) and title_topics(name) & {"limit", "cost"}:
            message = (
                "This sheet was not read. If it holds costs or limits, they count only as columns of Sources, "
                "Users, Hubs or Arcs."
            )
            problems.warn(Address(name, 0, 0), message)


def is_complete(
    layout: Layout,
    settings: Settings,
    unreadable: list[tuple[Sheet, SheetSpec]],
    ranged: Container[str],
    problems: Problems,
) -> bool:
    read = _sheets_read(layout)
    missing = missing_roles(layout) + ([] if has_costs(layout, settings) else ["Costs"])
    for sheet, spec in unreadable:
        if sheet.name not in read or spec.name in ranged:
            headers = (
                f"a header row with {listed(spec.required)}"
                if spec.columns
                else "the names of sources along one edge and of users along the other"
            )
            is_needed = (
                spec.name in ranged
                or spec.name in missing
                or (spec.name != "Costs" and spelling(sheet.name) == spelling(spec.name))
            )
            place = "in the range that Settings names" if spec.name in ranged else "on this sheet, so it was not read"
            report = problems.error if is_needed and (spec.name in ranged or bears_sign(sheet, spec)) else problems.warn
            report(Address(sheet.name, 0, 0), f"No table of {spec.name} was found {place}. It needs {headers}.")
    for role in missing if not problems.error_count else ():
        if role != "Costs" or len(missing) == 1:
            problems.error("", _NOT_FOUND[role])
    return not missing


def bears_sign(sheet: Sheet, spec: SheetSpec) -> bool:
    """A lone title, such as Products, is no header."""
    rows = ([cell for cell in row if cell != ""] for row in sheet.rows[:300])
    return not spec.sign or any(len(row) > 1 and spec.sign in map(spec.vocabulary.find, row) for row in rows)


def _sheets_read(layout: Layout) -> set[str]:
    return {table.area.sheet for table in layout.tables.values()} | {matrix.sheet.name for matrix in layout.matrices}
