"""Finds the tables that no sheet is named for: blocks on any sheet, and the textbook tableau."""

from itertools import product

from lanebook.cells.grids import Area, Sheet
from lanebook.cells.names import name_key
from lanebook.layout.block_finder import BlockFinder
from lanebook.layout.blocks import Block
from lanebook.layout.edges import settle
from lanebook.layout.lists import find_lists
from lanebook.layout.margins import Margin, distinct, margins_of, table_of
from lanebook.layout.matrices import as_matrix, choose_costs, edge_keys
from lanebook.layout.shortcomings import names_origins
from lanebook.layout.tables import Layout, Table
from lanebook.layout.words import margin_meaning, number_in
from lanebook.problems import ERROR, InputError, Problems
from lanebook.schema.fields import SheetSpec
from lanebook.schema.places import HUBS, NODES, SOURCES, USERS
from lanebook.schema.sheets import ARCS, DEMANDS, TIMETABLE
from lanebook_solvers.model.wording import listed

_MAIN_COLUMN = {"Sources": "Capacity", "Users": "Demand"}


def only_one(name: str, candidates: list[Table]) -> Table:
    if len(candidates) > 1:
        areas = [str(table.area) for table in candidates]
        message = (
            f"{listed(areas)} could each be the {name}. Name the right one in Settings: "
            f'a row with "{name} range" and its address.'
        )
        raise InputError(candidates[0].area.corner, message)
    return candidates[0]


def listed_names(layout: Layout, *roles: str) -> set[str]:
    tables = [layout.tables[role] for role in roles if role in layout.tables]
    return {
        name_key(name) for table in tables for cells in (table.key, *table.other_keys) for name in set(cells.values)
    } - {""}


def demands_of(layout: Layout) -> dict[str, float | None]:
    users = layout.tables.get("Users") or layout.tables.get("Demands")
    return _amounts(users, "Demand") if users else {}


def matrix_blocks(blocks: list[Block], layout: Layout) -> list[Block]:
    """The blocks with sources or users on one edge, and on the other places too, or names that other blocks link."""
    sources = listed_names(layout, "Sources", "Nodes")
    users = listed_names(layout, "Users", "Demands", "Nodes")
    edges = [(block, *edge_keys(block)) for block in blocks if block.side.places and block.across.places]
    sent_to = {key for _, *pair in edges for one, other in (pair, pair[::-1]) if one & sources for key in other}
    sent_from = {key for _, *pair in edges for one, other in (pair, pair[::-1]) if one & users for key in other}
    between = (sent_to & sent_from) - sources - users | listed_names(layout, "Hubs")
    senders = sources | between
    receivers = users | between
    return [
        block
        for block, down, across in edges
        if (down & senders and across & receivers) or (across & senders and down & receivers)
    ]


class Discovery:
    """Fills what `layout` lacks. `chosen` has bare ranges of numbers that Settings names, by role."""

    def __init__(self, sheets: list[Sheet], layout: Layout, problems: Problems, chosen: dict[str, Area]) -> None:
        self.chosen = {_MAIN_COLUMN[role]: area for role, area in chosen.items() if role in _MAIN_COLUMN}
        self.sheets = sheets
        self.layout = layout
        self.problems = problems
        self.tables = layout.tables

    def run(self, *, find_costs: bool) -> None:
        tables = self.tables
        find_costs &= "Arcs" not in tables and not self.layout.matrices
        if find_costs and (arcs := list(filter(_starts_with_an_arc, self._lists(ARCS)))):
            tables["Arcs"] = only_one("Arcs", [table for table in arcs if "Cost" in table.columns] or arcs)
        if (
            "Arcs" in tables
            and not tables.keys() & {"Sources", "Users", "Nodes"}
            and (nodes := list(filter(_is_signed, self._lists(NODES))))
        ):
            tables["Nodes"] = only_one("Nodes", nodes)
        known = listed_names(self.layout, "Sources", "Users", "Demands", "Hubs", "Nodes")
        found = {spec: self._role_lists(spec) for spec in (SOURCES, USERS) if not self._has(spec)}
        known |= {name_key(name) for lists in found.values() for table in lists for name in table.key.values} - {""}
        self.blocks = [
            settle(block, self.chosen)
            for sheet in self.sheets
            for block in BlockFinder(sheet, known).find()
            if not self._is_read(block)
        ]
        self.margins = distinct([margin for block in self.blocks for margin in margins_of(block)])
        for spec, lists in found.items():
            self._add_role(spec, lists)
        if "Hubs" not in tables and (
            hubs := [table for table in self._lists(HUBS) if not self._overlaps(table) and self._passes(table)]
        ):
            tables["Hubs"] = only_one("Hubs", hubs)
        for spec in (TIMETABLE, DEMANDS):
            timed = [
                table
                for table in self._lists(spec)
                if "Period" in table.columns and not self._overlaps(table) and not self._is_matrix(table)
            ]
            if spec.name not in tables and (
                timed := [
                    table
                    for table in timed
                    if ("Demand" in table.columns) == (spec is DEMANDS) and len(table.columns) > 2
                ]
            ):
                tables[spec.name] = only_one(spec.name, timed)
        if not self._has(SOURCES) or not self._has(USERS):
            self._point_at_matrix()
        elif find_costs and "Arcs" not in tables:
            self._add_costs()

    def _point_at_matrix(self) -> None:
        for block in [block for block in self.blocks if len(block.side.places) > 1 < len(block.across.places)][:1]:
            message = (
                f"{as_matrix(block).area} looks like a matrix. Head the column of supplies beside it Supply and the "
                "row of "
                'demands Demand, or give their addresses in Settings as "Sources range" and "Users range".'
            )
            self.problems.warn(block.area.corner, message)

    def _has(self, spec: SheetSpec) -> bool:
        by_demands = spec is USERS or names_origins(self.tables.get("Demands"))
        return bool(self.tables.keys() & {spec.name, "Nodes", "Demands" if by_demands else ""})

    def _lists(self, spec: SheetSpec) -> list[Table]:
        return [table for sheet in self.sheets for table in find_lists(sheet, spec, named=False) if len(table)]

    def _overlaps(self, table: Table) -> bool:
        return any(
            other.area.sheet == table.area.sheet and other.area.holds(*table.key.address(0)[1:])
            for other in self.tables.values()
        )

    def _is_read(self, block: Block) -> bool:
        arcs = [self.tables[name].area for name in ("Arcs", "Nodes", "Timetable", "Settings") if name in self.tables]
        return any(area.sheet == block.sheet.name and area.holds(block.side.last, block.left) for area in arcs)

    def _is_matrix(self, table: Table) -> bool:
        return any(
            block.area.sheet == table.area.sheet and block.area.holds(table.area.bottom, table.area.right)
            for block in matrix_blocks(self.blocks, self.layout)
        )

    def _role_lists(self, spec: SheetSpec) -> list[Table]:
        """Lists under the schema's own headers. A tableau has such headers too, but also margins on its other edge."""
        if _MAIN_COLUMN[spec.name] in self.chosen:
            return []
        lists = [
            table
            for table in self._lists(spec)
            if _MAIN_COLUMN[spec.name] in table.columns and not self._overlaps(table)
        ]
        return [table for table in lists if not self._is_part_of_matrix(table)]

    def _is_part_of_matrix(self, table: Table) -> bool:
        main = table.columns[_MAIN_COLUMN[table.spec.name]].header.column
        between = [where for where, _ in table.unread_numbers if table.key.header.column < where.column < main]
        has_margin_row = any(
            margin_meaning(name) in ("Capacity", "Demand") for name in table.key.values[:1] + table.key.values[-3:]
        )
        return (
            has_margin_row
            or len(between) > 1
            or len(table.unread_numbers) > len(table.columns)
            or main - table.key.header.column > len(table.columns) + len(table.unread_numbers)
        )

    def _add_role(self, spec: SheetSpec, lists: list[Table]) -> None:
        def is_listed(margin: Margin) -> bool:
            return any(
                table.area.sheet == margin.area.sheet and table.area.holds(margin.area.top, margin.area.left)
                for table in [*lists, *self.tables.values()]
            )

        margins = [margin for margin in self.margins if not is_listed(margin)]
        candidates = lists + [
            table_of(spec, margin, self.margins) for margin in margins if margin.meaning == _MAIN_COLUMN[spec.name]
        ]
        candidates = _without_repeats(candidates, _MAIN_COLUMN[spec.name])
        if len(candidates) > 1:
            candidates = [table for table in candidates if self._has_arcs(table)] or candidates
        if spec is SOURCES and len(candidates) > 1 and "Hubs" not in self.tables:
            hubs = [table for table in candidates if self._passes(table)]
            if len(hubs) == 1:
                candidates.remove(hubs[0])
                self.tables["Hubs"] = _as_hubs(hubs[0])
        if candidates:
            self.tables[spec.name] = only_one(spec.name, candidates)

    def _edges_with(self, table: Table) -> set[frozenset[str]]:
        """The places opposite this table's, in any matrix or list of arcs."""
        names = set(map(name_key, table.key.values))
        pairs = [edge_keys(block) for block in self.blocks if block.side.places and block.across.places]
        if arcs := self.tables.get("Arcs"):
            tails = frozenset(map(name_key, arcs.columns["From"].values))
            heads = frozenset(map(name_key, arcs.columns["To"].values))
            pairs.append((tails, heads))
        return {other for pair in pairs for one, other in (pair, pair[::-1]) if one & names}

    def _has_arcs(self, table: Table) -> bool:
        return bool(self._edges_with(table))

    def _passes(self, table: Table) -> bool:
        return len(self._edges_with(table)) > 1

    def _add_costs(self) -> None:
        layout = self.layout
        chosen = choose_costs(matrix_blocks(self.blocks, layout), demands_of(layout), self.problems)
        layout.matrices = list(map(as_matrix, chosen))
        for table, area in product(self.tables.values(), [matrix.area for matrix in layout.matrices]):
            table.remarks = [
                (kind, cell, text)
                for kind, cell, text in table.remarks
                if kind == ERROR or cell.sheet != area.sheet or not area.holds(*cell[1:])
            ]
        sources = self.tables.get("Sources")
        users = self.tables.get("Users")
        if len(chosen) != 1 or not sources or not users:
            return
        # A place on both edges, with both a supply and a demand, is a plant and a market of the same name.
        down, across = edge_keys(chosen[0])
        supply = _amounts(sources, _MAIN_COLUMN["Sources"])
        demand = _amounts(users, _MAIN_COLUMN["Users"])
        layout.is_tableau = "Hubs" not in self.tables and all(
            supply.get(key) and demand.get(key) for key in down & across
        )
        if layout.is_tableau and down == across and sources.key.header.sheet == chosen[0].sheet.name:
            layout.matrices[0].sources_down = len(set(sources.key.rows)) > 1 or len(sources) == 1


def _amounts(table: Table, column: str) -> dict[str, float | None]:
    values = table.columns[column].values if column in table.columns else []
    return dict(zip(map(name_key, table.key.values), map(number_in, values), strict=False))


def _starts_with_an_arc(table: Table) -> bool:
    """The words Source and Destination also stand over the two edges of a tableau."""
    return all(table.columns[end].values[0] != "" for end in ("From", "To"))


def _is_signed(table: Table) -> bool:
    given = [name for name in ("Supply", "Demand", "Balance") if name in table.columns]
    negative = any((number_in(value) or 0) < 0 for name in given for value in table.columns[name].values)
    return negative or len(given) > 1


def _without_repeats(tables: list[Table], column: str) -> list[Table]:
    kept: dict[frozenset[tuple[str, float | None]], Table] = {}
    for table in tables:
        kept.setdefault(frozenset(_amounts(table, column).items()), table)
    return list(kept.values())


def _as_hubs(table: Table) -> Table:
    names = [column.name for column in HUBS.columns]
    columns = {"Hub": table.key} | {name: cells for name, cells in table.columns.items() if name in names}
    lost = [
        (ERROR, cells.header, f"A hub has no {name}. Remove this column.")
        for name, cells in table.columns.items()
        if name not in ("Source", *names)
    ]
    return Table(HUBS, table.area, columns, remarks=table.remarks + lost)
