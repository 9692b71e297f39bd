"""Finds the sources, users and costs that no sheet is named for: lists, blocks and the textbook tableau."""

from itertools import combinations

from lanebook.cells.grids import Address, Area, Sheet
from lanebook.cells.names import name_key
from lanebook.layout.arc_lists import arc_lists
from lanebook.layout.edges import settle
from lanebook.layout.finder.search import find_blocks
from lanebook.layout.joining import MAIN_COLUMN, one_table, rivalry
from lanebook.layout.margins import distinct, margins_of, table_of, wide_table
from lanebook.layout.matrices import as_matrix, choose_costs, matrix_blocks, misnamed_costs
from lanebook.layout.matrix_lists import pairs_of
from lanebook.layout.reshaping import split_flat_list, typed_nodes, unfold_products
from lanebook.layout.shortcomings import missing_roles
from lanebook.layout.survey import survey, without_plain_lists
from lanebook.layout.tables import Layout, Table
from lanebook.layout.words import AMOUNTS, margin_meaning, number_in, title_topics
from lanebook.problems import ERROR, Problems
from lanebook.schema.fields import SheetSpec
from lanebook.schema.places import HUBS, NODES, SOURCES, USERS
from lanebook.schema.sheets import ARCS, DEMANDS


class Discovery:
    """Fills what `layout` lacks. `chosen` has bare ranges of numbers that Settings names, by role."""

    def __init__(self, sheets: list[Sheet], layout: Layout, problems: Problems, chosen: dict[str, Area]) -> None:
        self.chosen = {MAIN_COLUMN[role]: area for role, area in chosen.items() if role in ("Sources", "Users")}
        self.layout = layout
        self.problems = problems
        self.tables = layout.tables
        self.lists = [readings for sheet in sheets for readings in survey(sheet)]
        self.sheets = [without_plain_lists(sheet, self.lists) for sheet in sheets]

    def run(self, *, find_costs: bool) -> None:
        tables = self.tables
        find_costs &= "Arcs" not in tables and not self.layout.matrices
        if find_costs:
            self._add_arcs()
        if "Arcs" in tables:
            split_flat_list(self.layout, missing_roles(self.layout))
        if "Arcs" in tables and not tables.keys() & {"Sources", "Users", "Nodes"}:
            self._add_nodes()
        found = {spec: self._role_lists(spec) for spec in (SOURCES, USERS) if spec.name in missing_roles(self.layout)}
        self._find_blocks([table for lists in found.values() for table in lists])
        # The Storage capacity of a list of users is no supply, whatever its heading sounds like.
        headers = {cells.header for lists in found.values() for table in lists for cells in table.columns.values()}
        for spec, lists in found.items():
            self._add_role(spec, lists, headers)
        if "Users" in missing_roles(self.layout):
            self._add_demands()
        if "Hubs" not in tables and (hubs := list(filter(self._passes, self._unread(self._lists(HUBS))))):
            tables["Hubs"] = one_table(hubs)
        self._add_by_product()
        unfold_products(self.layout)
        self._note_what_is_in_sight()
        if find_costs and "Arcs" not in tables and not missing_roles(self.layout):
            self._add_costs()

    def _lists(self, spec: SheetSpec) -> list[Table]:
        return [table for readings in self.lists for table in readings if table.spec is spec]

    def _unread(self, tables: list[Table]) -> list[Table]:
        read = [area for table in self.tables.values() for area in table.footprint]
        return [table for table in tables if not table.key.address(0).area.starts_in(read)]

    def _add_arcs(self) -> None:
        if lists := arc_lists(self._lists(ARCS), self.sheets, self.layout):
            self.tables["Arcs"] = one_table(lists, self.layout.products)

    def _add_nodes(self) -> None:
        places = [readings for readings in self.lists if readings[0].spec in (SOURCES, USERS, HUBS, NODES)]
        typed = [nodes for readings in places if (nodes := typed_nodes(_as_nodes_if_possible(readings)))]
        if lists := typed or list(filter(_is_signed, self._unread(self._lists(NODES)))):
            self.tables["Nodes"] = one_table(lists)

    def _find_blocks(self, lists: list[Table]) -> None:
        known = self.layout.places
        known |= {name_key(name) for table in lists for name in table.key.values} - {""}
        others = [table for role, table in self.tables.items() if role not in ("Sources", "Users", "Demands", "Hubs")]
        read = [area for table in others for area in table.footprint]
        sheets = (sheet.without(read) for sheet in self.sheets)
        self.blocks = [settle(block, self.chosen) for sheet in sheets for block in find_blocks(sheet, known)]
        self.margins = distinct([margin for block in self.blocks for margin in margins_of(block)])

    def _add_demands(self) -> None:
        matrices = [block.area for block in matrix_blocks(self.blocks, self.layout)]
        lists = [table for table in self._unread(self._lists(DEMANDS)) if "Demand" in table.columns]
        # Numbers across the top are more often places than periods, where no sheet's name speaks of demand.
        lists = [table for table in lists if "Demand" in table.headings or not _has_numbered_periods(table)]
        if demands := [table for table in lists if not table.key.address(0).area.starts_in(matrices)]:
            self.tables["Demands"] = one_table(demands, self.layout.products)

    def _note_what_is_in_sight(self) -> None:
        read = [area for table in self.tables.values() for area in table.footprint]
        self.layout.blocks += self.blocks
        if unread := [block.described for block in self.blocks if not block.area.starts_in(read)]:
            self.layout.in_sight = [*(f"{table.area} (read as {role})" for role, table in self.tables.items()), *unread]

    def _add_by_product(self) -> None:
        """A block titled Supply and one titled Demand, with the same products along one edge."""
        if missing_roles(self.layout) != ["Sources", "Users"]:
            return
        titled = {margin_meaning(block.title) or margin_meaning(block.sheet.name): block for block in self.blocks}
        if not titled.keys() >= set(AMOUNTS):
            return
        shared = set(titled["Capacity"].edge_keys) & set(titled["Demand"].edge_keys)
        if len(shared) == 1 and len(products := shared.pop()) > 1:
            for spec in (SOURCES, USERS):
                self.tables[spec.name] = wide_table(spec, titled[MAIN_COLUMN[spec.name]], products)

    def _role_lists(self, spec: SheetSpec) -> list[Table]:
        """Lists under the schema's own headers. A tableau has such headers too, but also margins on its other edge."""
        main = MAIN_COLUMN[spec.name]
        if main in self.chosen:
            return []
        lists = [table for table in self._unread(self._lists(spec)) if main in table.columns]
        return [table for table in lists if not _is_part_of_matrix(table)]

    def _add_role(self, spec: SheetSpec, lists: list[Table], read_headers: set[Address]) -> None:
        listed = [table.area for table in (*lists, *self.tables.values())]
        main = MAIN_COLUMN[spec.name]
        margins = [
            margin for margin in self.margins if margin.meaning == main and margin.values.header not in read_headers
        ]
        margins = [margin for margin in margins if not margin.area.starts_in(listed)]
        candidates = lists + [table_of(spec, margin, self.margins) for margin in margins]
        if len(candidates) > 1:
            candidates = [table for table in candidates if self._edges_with(table)] or candidates
            # A required net flow of 0 is how textbooks list their hubs.
            candidates = [table for table in candidates if any(table.amounts(main).values())] or candidates
        if spec is SOURCES and len(candidates) > 1 and "Hubs" not in self.tables:
            candidates = self._without_hubs(candidates)
        if not all(self._stand_together(*pair) for pair in combinations(candidates, 2)):
            raise rivalry(candidates)
        if candidates:
            self.tables[spec.name] = one_table(candidates, self.layout.products)

    def _stand_together(self, one: Table, other: Table) -> bool:
        """Lists of different places are parts of one table only if they are at the same stage of one network."""
        if one.names & other.names:
            return True
        neighbours = frozenset().union(*self._edges_with(one))
        shared = neighbours & frozenset().union(*self._edges_with(other))
        return not neighbours & other.names and bool(shared or (neighbours and "Arcs" in self.tables))

    def _without_hubs(self, candidates: list[Table]) -> list[Table]:
        """Hubs have capacities too. Their header says so, or arcs lead to them, or they lie between two matrices."""
        headed = [readings[0].names for readings in self.lists if readings[0].spec is HUBS]
        reached = set(map(name_key, self.tables["Arcs"].columns["To"].values)) if "Arcs" in self.tables else set()
        for is_hub in (
            [table.names in headed for table in candidates],
            [table.names <= reached for table in candidates],
            [self._passes(table) for table in candidates],
        ):
            if any(is_hub) and not all(is_hub):
                hubs = [table for table, flag in zip(candidates, is_hub, strict=True) if flag]
                self.tables["Hubs"] = one_table(list(map(self._as_hubs, hubs)))
                return [table for table, flag in zip(candidates, is_hub, strict=True) if not flag]
        return candidates

    def _as_hubs(self, table: Table) -> Table:
        for hubs in self._lists(HUBS):
            if hubs.key.address(0) == table.key.address(0) and not _is_part_of_matrix(hubs):
                return hubs
        names = [column.name for column in HUBS.columns]
        columns = {"Hub": table.key} | {name: cells for name, cells in table.columns.items() if name in names}
        lost = [
            (ERROR, cells.header, f"A hub has no {name}. Remove this column.")
            for name, cells in table.columns.items()
            if name not in ("Source", *names)
        ]
        return Table(HUBS, table.area, columns, remarks=table.remarks + lost, copies=table.footprint)

    def _edges_with(self, table: Table) -> set[frozenset[str]]:
        """The places opposite this table's, in any matrix or list of arcs."""
        names = table.names
        edges = {
            other
            for block in self.blocks
            if block.is_matrix
            for one, other in (block.edge_keys, block.edge_keys[::-1])
            if one & names
        }
        if arcs := self.tables.get("Arcs"):
            pairs = pairs_of(arcs)
            edges.add(frozenset(head for tail, head in pairs if tail in names))
            edges.add(frozenset(tail for tail, head in pairs if head in names))
        return edges - {frozenset()}

    def _passes(self, table: Table) -> bool:
        return len(self._edges_with(table)) > 1 and not table.names & self.layout.names("Sources", "Users", "Nodes")

    def _add_costs(self) -> None:
        layout = self.layout
        blocks = matrix_blocks(self.blocks, layout)
        if not any("cost" in title_topics(block.title) for block in blocks):
            blocks += misnamed_costs(self.blocks, layout)
        chosen = choose_costs(blocks, layout, self.problems)
        areas = [as_matrix(block).area for block in chosen]
        for table in self.tables.values():
            table.remarks = [each for each in table.remarks if each[0] == ERROR or not each[1].area.starts_in(areas)]
        between = layout.ends - layout.names("Sources", "Users", "Demands", "Nodes")
        of_hubs = [each for each in self.margins if each.keys <= between and HUBS.vocabulary.find(each.meaning)]
        if of_hubs and "Hubs" not in self.tables:
            main = min(of_hubs, key=lambda margin: margin.meaning != "Capacity")
            self.tables["Hubs"] = table_of(HUBS, main, [each for each in of_hubs if each is not main])
            self.tables["Hubs"].copies.append(main.footprint)
        sources = self.tables.get("Sources")
        users = self.tables.get("Users")
        if len({block.edge_keys for block in chosen}) != 1 or not sources or not users:
            return
        # A place on both edges, with both a supply and a demand, is a plant and a market of the same name.
        down, across = chosen[0].edge_keys
        supply = sources.amounts("Capacity")
        demand = users.amounts("Demand")
        layout.is_tableau = "Hubs" not in self.tables and all(
            supply.get(key) and demand.get(key) for key in down & across
        )
        if layout.is_tableau and layout.matrices and down == across and sources.area.sheet == chosen[0].sheet.name:
            layout.matrices[0].sources_down = len(set(sources.key.rows)) > 1 or len(sources) == 1


def _is_part_of_matrix(table: Table) -> bool:
    main = table.columns.get("Capacity") or table.columns.get("Demand") or table.key
    left = table.key.header.column
    between = [where for where, _ in table.unread_numbers if left < where.column < main.header.column]
    has_margin_row = any(margin_meaning(name) in AMOUNTS for name in table.key.values[:1] + table.key.values[-3:])
    return (
        has_margin_row
        or len(between) > 1
        or len(table.unread_numbers) > len(table.columns)
        or main.header.column - left > len(table.columns) + len(table.unread_numbers)
    )


def _as_nodes_if_possible(readings: list[Table]) -> Table:
    return next((table for table in readings if table.spec is NODES), readings[0])


def _has_numbered_periods(table: Table) -> bool:
    return all(number_in(period) is not None for period in table.columns["Period"].values)


def _is_signed(table: Table) -> bool:
    given = [name for name in ("Supply", "Demand", "Balance") if name in table.columns]
    negative = any((number_in(value) or 0) < 0 for name in given for value in table.columns[name].values)
    return negative or len(given) > 1
