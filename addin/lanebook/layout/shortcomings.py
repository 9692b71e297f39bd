"""What a layout lacks or leaves unread."""

from collections.abc import Container, Iterable

from lanebook.cells.grids import Address, Sheet
from lanebook.cells.names import name_text
from lanebook.layout.headers import HEADER_DEPTH
from lanebook.layout.tables import Layout, Table
from lanebook.layout.words import margin_meaning
from lanebook.problems import Problems
from lanebook.schema.chosen import Settings
from lanebook.schema.fields import SheetSpec, spelling
from lanebook.schema.sheets import SHEET_NAMES
from lanebook_solvers.model.wording import listed, quoted

_MOST_BLOCKS_LISTED = 12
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
    return bool(layout.matrices) or "Arcs" in layout.tables or has_rate(layout, settings)


def has_rate(layout: Layout, settings: Settings) -> bool:
    return settings["Rate per km"] is not None or any("Rate per km" in each.columns for each in layout.tables.values())


def _missing_tables(layout: Layout, settings: Settings) -> list[str]:
    return missing_roles(layout) + ([] if has_costs(layout, settings) else ["Costs"])


def check_kept_results(layout: Layout, settings: Settings, kept: Iterable[str], problems: Problems) -> None:
    """A table is missing, and the sheet that is named for it was passed over."""
    missing = _missing_tables(layout, settings)
    for name in sorted(kept):
        role = SHEET_NAMES.find(name)
        if role in missing or (role == "Arcs" and "Costs" in missing):
            message = (
                f"No {role.lower()} were found: this sheet has the headers of a result, so it was not read. "
                f'If it is input now, delete the columns that only report, or set "{role} range" to {name} in Settings.'
            )
            problems.error(Address(name, 0, 0), message)


def is_complete(
    layout: Layout,
    settings: Settings,
    unreadable: list[tuple[Sheet, SheetSpec]],
    ranged: Container[str],
    problems: Problems,
) -> bool:
    read = {area.sheet for _, area in layout.areas}
    mentioned = {area.sheet for area in layout.footprint}
    missing = _missing_tables(layout, settings)
    for sheet, spec in unreadable:
        has_own_name = spec.name != "Costs" and spelling(sheet.name) == spelling(spec.name)
        is_needed = sheet.name not in read and (spec.name in missing or has_own_name) and bears_sign(sheet, spec)
        headers = "the names of sources along one edge and of users along the other"
        if spec.columns:
            headers = f"a header row with {listed(spec.required)}"
        place = "in the range that Settings names" if spec.name in ranged else "on this sheet, so it was not read"
        message = f"No table of {spec.name} was found {place}. It needs {headers}."
        if is_needed or spec.name in ranged:
            problems.error(Address(sheet.name, 0, 0), message)
        elif sheet.name not in mentioned:
            problems.warn(Address(sheet.name, 0, 0), message)
    for role in missing if not problems.error_count else ():
        if role != "Costs" or len(missing) == 1:
            message = _NOT_FOUND[role]
            if layout.in_sight and role == missing[0]:
                message += (
                    f" {in_sight(layout)}If one of them is meant, select it and choose Use selection as on the ribbon, "
                    f'or give its address in Settings as "{role} range".'
                )
            problems.error("", message)
    return not missing


def in_sight(layout: Layout) -> str:
    """A sentence that lists the blocks, with a space after it; or nothing."""
    return f"Lanebook saw {listed(layout.in_sight, 'and', _MOST_BLOCKS_LISTED)}. " if layout.in_sight else ""


def check_main_columns(layout: Layout, problems: Problems) -> None:
    """Without this, two columns that could each be the Capacity would leave the sources with no limit."""
    for role, main in (("Sources", "Capacity"), ("Users", "Demand")):
        table = layout.tables.get(role)
        if table is not None and main not in table.columns:
            rivals = [(where, text) for where, text in table.unread_numbers if margin_meaning(text) == main]
            if len(rivals) > 1:
                headings = quoted([text for _, text in rivals])
                problems.error(rivals[0][0], f"{headings} could each be the {main}. Head the right one {main}.")


def bears_sign(sheet: Sheet, spec: SheetSpec) -> bool:
    """A lone title, such as Products, is no header."""
    rows = ([cell for cell in row if cell != ""] for row in sheet.rows[:HEADER_DEPTH])
    return not spec.sign or any(len(row) > 1 and spec.sign in map(spec.vocabulary.find, row) for row in rows)
