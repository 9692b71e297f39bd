"""Which column names the places, and whether one name is one place."""

from lanebook.cells.names import name_key
from lanebook.layout.matrix_lists import pairs_of
from lanebook.layout.tables import Layout
from lanebook.problems import NOTE, Problems


def choose_keys(layout: Layout) -> None:
    """Of an ID and a Name, the one that the costs use."""
    for table in [table for table in layout.tables.values() if table.other_keys]:
        used = layout.ends
        options = [table.key, *table.other_keys]
        best = max(options, key=lambda cells: len(used & set(map(name_key, cells.values))))
        table.columns[table.spec.required[0]] = best
        table.other_keys = []
        table.remarks += [
            (NOTE, cells.header, f"This column was not read: the names are those under {best.header.cell}.")
            for cells in options
            if cells is not best
        ]


def part_namesakes(layout: Layout, problems: Problems) -> None:
    """Plants 1, 2, 3 and customers 1, 2, 3, with a cost from 1 to 1, are six places."""
    sources = layout.names("Sources")
    users = layout.names("Users", "Demands")
    shared = sources & users
    if layout.is_tableau or "Hubs" in layout.tables or not shared or not all(key.isdecimal() for key in shared):
        return
    if arcs := layout.tables.get("Arcs"):
        pairs = pairs_of(arcs)
        direct = all(tail in sources and head in users for tail, head in pairs)
        if not direct or not any(tail == head for tail, head in pairs):
            return
    layout.is_tableau = True
    message = (
        "Sources and users are numbered alike. They were taken for different places, so nothing passes through them."
    )
    problems.note(layout.tables["Sources"].area.corner, message)
