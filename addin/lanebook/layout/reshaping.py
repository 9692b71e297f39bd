"""Lists that hold more than one table, or one table laid wide: a flat list, typed nodes, products across the top."""

from collections import Counter
from dataclasses import replace

from lanebook.cells.grids import Address, Cells
from lanebook.cells.names import did_you_mean, name_key, name_text
from lanebook.cells.period_text import typed_period
from lanebook.layout.joining import MAIN_COLUMN, SUBJECTS
from lanebook.layout.tables import Layout, Table
from lanebook.layout.words import label_in, margin_meaning, number_in, role_of_type
from lanebook.problems import ERROR, NOTE, WARNING
from lanebook.schema.columns import PLACE
from lanebook.schema.fields import SheetSpec
from lanebook.schema.places import NODES, SOURCES, USERS

_MOST_SLIPS = 20
"""More names than this that stand only once show a sparse network, not slips."""
_WHEN_BLANK = {"Capacity": 0.0, "Demand": "", "Cost": "x"}
"""A blank under a product: the place has none of it, or the arc does not carry it."""


def split_flat_list(layout: Layout, missing: list[str]) -> None:
    """Arcs with the supply of their start, and the demand of their end, beside each."""
    arcs = layout.tables["Arcs"]
    beside = {margin_meaning(heading): heading for heading in arcs.unread_of_numbers}
    if "Users" not in missing or "Demand" not in beside:
        return
    layout.tables["Users"] = _once_for_each(arcs, "To", USERS, arcs.claim(beside["Demand"]))
    if "Sources" in missing and "Capacity" in beside:
        layout.tables["Sources"] = _once_for_each(arcs, "From", SOURCES, arcs.claim(beside["Capacity"]))
    elif "Sources" in missing and "Capacity" in arcs.columns and _goes_by_start(arcs, "Capacity"):
        layout.tables["Sources"] = _once_for_each(arcs, "From", SOURCES, arcs.columns.pop("Capacity"))
    for name in [name for name in ("Fixed cost", "Minimum") if name in arcs.columns and _goes_by_start(arcs, name)]:
        message = (
            f"The {name} is the same on all arcs of a source, so it could be the source's or each arc's. "
            "Move the supplies to a sheet Sources, with this column too if it is theirs."
        )
        arcs.remarks.append((ERROR, arcs.columns[name].header, message))


def _goes_by_start(arcs: Table, column: str) -> bool:
    rows = zip(arcs.columns["From"].values, arcs.columns[column].values, strict=True)
    stated = {(name_key(tail), name_key(value)) for tail, value in rows if value != ""}
    return 0 < len(stated) == len({tail for tail, _ in stated}) < len(arcs)


def _once_for_each(arcs: Table, end: str, spec: SheetSpec, amounts: Cells) -> Table:
    main = MAIN_COLUMN[spec.name]
    subjects = {spec.required[0]: arcs.columns[end]}
    if "Product" in arcs.columns:
        subjects["Product"] = arcs.columns["Product"]
    remarks = [(NOTE, amounts.header, f"This column was read as the {main} of each place under {end}, once for each.")]
    first: dict[tuple[str, ...], int] = {}
    for row in (row for row, amount in enumerate(amounts.values) if amount != ""):
        earlier = first.setdefault(tuple(name_key(cells.values[row]) for cells in subjects.values()), row)
        if name_key(amounts.values[earlier]) != name_key(amounts.values[row]):
            message = (
                f'"{name_text(arcs.columns[end].values[row])}" has another {main} in {amounts.address(earlier)}. '
                "Give each place one value."
            )
            remarks.append((ERROR, amounts.address(row), message))
    columns = {name: cells.take(list(first.values())) for name, cells in (subjects | {main: amounts}).items()}
    remarks += _slips(arcs.columns[end])
    area = arcs.area._replace(left=amounts.header.column, right=amounts.header.column)
    return Table(spec, area, columns, remarks=remarks)


def _slips(names: Cells) -> list[tuple[str, Address, str]]:
    """No other list checks these names, and a misspelt one would be a place with a supply or demand of its own."""
    keys = list(map(name_key, names.values))
    rows_with = Counter(keys)
    known = {key: name_text(name) for key, name in zip(keys, names.values, strict=True)}
    rare = [row for row, key in enumerate(keys) if rows_with[key] == 1]
    remarks = []
    for row in rare if len(rare) <= _MOST_SLIPS else ():
        # Store 1 and Store 2 are alike on purpose.
        others = {key: name for key, name in known.items() if _letters(key) != _letters(keys[row])}
        if advice := did_you_mean(keys[row], others):
            message = f'"{known[keys[row]]}" stands in no other row, and was taken for a place of its own.{advice}'
            remarks.append((WARNING, names.address(row), message))
    return remarks


def _letters(key: str) -> str:
    return key.rstrip("0123456789")


def typed_nodes(table: Table) -> Table | None:
    """Places with one column of amounts, all positive, and one that says which are sources and which users."""
    kinds = {heading: list(map(role_of_type, cells.values)) for heading, cells in table.unread.items()}
    heading = next((heading for heading, roles in kinds.items() if {"Sources", "Users"} <= set(roles)), None)
    amounts = {name: table.columns[name] for name in table.columns.keys() & {"Balance", "Capacity", "Supply", "Demand"}}
    amounts = amounts or table.unread_of_numbers
    if heading is None or len(amounts) != 1:
        return None
    ((name, cells),) = amounts.items()
    if any((number_in(value) or 0) < 0 for value in cells.values):
        table.claim(heading)
        return None
    columns = {"Node": table.key} | {
        column.name: table.columns[column.name] for column in PLACE if column.name in table.columns
    }
    if table.columns.keys() - {table.spec.required[0], name, *columns}:
        return None
    nodes = replace(table, spec=NODES, columns=columns, unread=dict(table.unread), headings={})
    for claimed in nodes.unread.keys() & {heading, name}:
        nodes.claim(claimed)
    rows = list(zip(kinds[heading], cells.values, strict=True))
    for column, role in (("Supply", "Sources"), ("Demand", "Users")):
        columns[column] = replace(cells, values=[value if kind == role else "" for kind, value in rows])
    for row in (row for row, (kind, value) in enumerate(rows) if kind is None and number_in(value)):
        message = f'"{heading}" does not say whether this is a supply or a demand. Type Source or User there.'
        nodes.remarks.append((ERROR, cells.address(row), message))
    return nodes


def unfold_products(layout: Layout) -> None:
    """Columns of numbers are products if they stand in for the main column of two tables, or are listed as products."""
    wide = {
        role: _columns_by_label(table)
        for role, table in layout.tables.items()
        if role in MAIN_COLUMN and not table.columns.keys() & {MAIN_COLUMN[role], "Product"}
    }
    tables_with = Counter(key for columns in wide.values() for key in columns)
    shared = {key for key, count in tables_with.items() if count > 1}
    products = (shared if len(shared) > 1 else set()) | layout.products.keys()
    for role, columns in wide.items():
        if headings := [heading for key, heading in columns.items() if key in products]:
            layout.tables[role] = _a_row_for_each(layout.tables[role], headings)


def _columns_by_label(table: Table) -> dict[str, str]:
    labels = {heading: label_in(heading) for heading in table.unread_of_numbers}
    return {name_key(label): heading for heading, label in labels.items() if label and not typed_period(label)}


def _a_row_for_each(table: Table, headings: list[str]) -> Table:
    """The table's other columns stay in rows for all products."""
    main = MAIN_COLUMN[table.spec.name]
    blank = table.blanks()
    parts = [table.columns | {"Product": blank, main: blank}] if table.columns.keys() - SUBJECTS else []
    for heading in headings:
        cells = table.claim(heading)
        amounts = replace(cells, values=[_WHEN_BLANK[main] if value == "" else value for value in cells.values])
        header = cells.header
        product = Cells(header, [label_in(heading)] * len(table), [header.row] * len(table), cells.columns)
        own = {name: each if name in SUBJECTS else blank for name, each in table.columns.items()}
        parts.append(own | {"Product": product, main: amounts})
    columns = {name: Cells.chained(*(part[name] for part in parts)) for name in parts[0]}
    last = parts[-1][main].header
    columns[main] = replace(columns[main], header=parts[-len(headings)][main].header)
    remark = (NOTE, columns[main].header, f"From this column on, each was read as the {main} of one product.")
    area = table.area._replace(right=max(table.area.right, last.column))
    return replace(table, area=area, columns=columns, other_keys=[], remarks=[*table.remarks, remark])
