"""Decides which cells of a book are which table: by Settings, then by the sheets' names, then by looking."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from lanebook.cells.grids import Address, Area, Book, Cells, Links, Sheet, names_a_file
from lanebook.cells.names import name_key, name_text
from lanebook.layout.block_finder import BlockFinder
from lanebook.layout.discovery import Discovery, demands_of, listed_names, matrix_blocks, only_one
from lanebook.layout.lists import find_lists
from lanebook.layout.margins import distinct, margins_of, table_of
from lanebook.layout.matrices import as_matrix, choose_costs
from lanebook.layout.naming import choose_keys, part_namesakes
from lanebook.layout.shortcomings import (
    bears_sign,
    has_costs,
    is_complete,
    missing_roles,
    names_origins,
    warn_of_units,
    warn_of_unread_sheets,
)
from lanebook.layout.tables import Layout, Table
from lanebook.problems import ERROR, WARNING, InputError, Problems, UntouchableError
from lanebook.schema.chosen import Settings
from lanebook.schema.fields import SheetSpec, spelling
from lanebook.schema.places import USERS
from lanebook.schema.settings import RANGE_SETTINGS, SETTING_NAMES
from lanebook.schema.sheets import ARCS, DEMANDS, OPEN_ROLE, SETTINGS, SHEET_NAMES, SHEETS
from lanebook_solvers.model.wording import listed


class Locator:
    def __init__(self, book: Book, problems: Problems, files: Links | None = None) -> None:
        """Only `layout` needs the `files`."""
        self.book = book
        self.problems = problems
        self._files = files
        self.has_found_tables = False
        self._sheets: dict[str, Sheet] = {}
        self._named: dict[str, list[str]] = defaultdict(list)
        self._bare_ranges: dict[str, Area] = {}
        self._ranged: set[str] = set()
        self._unreadable: list[tuple[Sheet, SheetSpec]] = []
        for name in book.sheet_names:
            if role := SHEET_NAMES.find(name):
                self._named[role].append(name)

    def loaded(self) -> Iterable[Sheet]:
        return self._sheets.values()

    def settings(self) -> Table | None:
        if not self._named["Settings"]:
            return None
        sheet = self._sheet(self._named["Settings"][0])
        table = next(iter(find_lists(sheet, SETTINGS, named=True)), None)
        table = table or _bare_settings(sheet) or table
        if table is not None:
            self._report(table)
            self.has_found_tables = any(map(SETTING_NAMES.find, table.key.values))
        elif _has_content(sheet):
            self.problems.warn(
                Address(sheet.name, 0, 0), "No settings were found on this sheet. Head two columns Setting and Value."
            )
        return table

    def layout(self, settings: Settings) -> Layout | None:
        """None if a table that every model needs is missing."""
        layout = Layout()
        ranges = {name: self._range(settings, setting) for name, setting in RANGE_SETTINGS.items() if settings[setting]}
        self._ranged = set(ranges)
        self._assign_open_roles(self._ranged)
        for name, spec in SHEETS.items():
            if name not in ("Settings", "Costs", "Scenarios") and (table := self._table(spec, ranges.get(name))):
                layout.tables[name] = table
            elif name in ranges and name != "Costs" and ranges[name].name not in self.book.sheet_names:
                message = f"The file has no rows under a header with {listed(spec.required)}. Check the export."
                raise InputError(Address(ranges[name].name, 0, 0), message)
        self._drop_needless_nodes(layout)
        cost_sheets = [ranges["Costs"]] if "Costs" in ranges else self._sheets_named("Costs")
        if cost_sheets and not missing_roles(layout):
            self._read_costs(layout, cost_sheets, chosen="Costs" in ranges)
        if missing_roles(layout) or not has_costs(layout, settings):
            self._discover(layout, ranges.get("Costs"))
        choose_keys(layout)
        part_namesakes(layout, self.problems)
        for table in layout.tables.values():
            self._report(table)
        warn_of_units(layout, self.problems)
        warn_of_unread_sheets(layout, self.book.sheet_names, self.problems)
        self.has_found_tables |= len(layout.areas) > 1
        return layout if is_complete(layout, settings, self._unreadable, self._ranged, self.problems) else None

    def scenarios(self) -> Table | None:
        """Solving the base does not need them, so whatever is wrong with them stays among the table's remarks."""
        spec = SHEETS["Scenarios"]
        with suppress(InputError):
            for sheet in map(self._sheet, self._named["Scenarios"]):
                tables = [table for table in find_lists(sheet, spec, named=True) if len(table)]
                for other in tables[1:]:
                    tables[0].remarks.append((ERROR, other.area.corner, "A second table starts here. Join the two."))
                if not tables and bears_sign(sheet, spec) and not find_lists(sheet, spec, named=True):
                    message = f"No table of Scenarios was found. It needs a header row with {listed(spec.required)}."
                    return replace(Table.empty(spec), remarks=[(WARNING, Address(sheet.name, 0, 0), message)])
                return next(iter(tables), None)
        return None

    def _sheet(self, name: str) -> Sheet:
        if name not in self._sheets:
            self._sheets[name] = self.book.sheet(name)
        return self._sheets[name]

    def _range(self, settings: Settings, setting: str) -> Sheet:
        text = settings[setting].lstrip("=").strip()
        name, _, cells = text.rpartition("!")
        name = name[1:-1].replace("''", "'") if name.endswith("'") and name.startswith("'") else name.removesuffix("'")
        by_key = {name_key(each): each for each in self.book.sheet_names}
        others = [each for each in by_key.values() if each not in self._named["Settings"]]
        only_sheet = others[0] if len(others) == 1 else None
        sheet = by_key.get(name_key(name)) if name else only_sheet
        if name_key(text) in by_key:
            return self._sheet(by_key[name_key(text)])
        if self._files and names_a_file(text):
            if own := self._named[role := setting.removesuffix(" range")]:
                self.problems.note(Address(own[0], 0, 0), f'This sheet was not read: the {role} come from "{text}".')
            self._sheets[text] = self._files.sheet(text, settings.where(setting))
            return self._sheets[text]
        if sheet and (area := Area.parse(sheet, cells)):
            if area.top == area.bottom or area.left == area.right:
                self._bare_ranges[setting.removesuffix(" range")] = area
            return self._sheet(sheet).within(area)
        for each in map(self._sheet, others):
            for table, area in each.tables.items():
                if name_key(table) == name_key(text):
                    return each.within(area)
        message = (
            f'"{text}" is not a range, a sheet or an Excel table of this workbook. '
            "Write it like Data!A1:D20, headers included."
        )
        raise InputError(settings.where(setting), message)

    def _assign_open_roles(self, ranged: set[str]) -> None:
        """Warehouses, and Depots where nothing else supplies, take the role that is left."""

        def is_open(role: str) -> bool:
            if self._named[role] or role in ranged:
                return False
            sheets = map(self._sheet, self._named["Demands"])
            if role == "Sources":
                return not any(
                    names_origins(table) for sheet in sheets for table in find_lists(sheet, DEMANDS, named=True)
                )
            return not (role == "Users" and self._named["Demands"])

        for name in self.book.sheet_names:
            if spelling(name) == spelling(OPEN_ROLE):
                has_demand = any(
                    "Demand" in table.columns for table in find_lists(self._sheet(name), USERS, named=True)
                )
                roles = ("Users", "Sources", "Hubs") if has_demand else ("Sources", "Users", "Hubs")
                self._named[next(filter(is_open, roles), "Hubs")].append(name)
        has_depots = any(spelling(name) == "depot" for name in self._named["Hubs"])
        if has_depots and not self._named["Nodes"] and is_open("Sources"):
            self._named["Sources"] = self._named["Hubs"]
            self._named["Hubs"] = []

    def _sheets_named(self, role: str) -> list[Sheet]:
        names = self._named[role]
        own = [name for name in names if spelling(name) == spelling(role) and _has_content(self._sheet(name))]
        for name in (name for name in names if own and name not in own):
            self.problems.warn(
                Address(name, 0, 0), f'This sheet was not read, because the sheet "{own[0]}" holds the {role}.'
            )
        return [sheet for sheet in map(self._sheet, own or names) if _has_content(sheet)]

    def _table(self, spec: SheetSpec, chosen: Sheet | None) -> Table | None:
        candidates = []
        for sheet in [chosen] if chosen else self._sheets_named(spec.name):
            found = find_lists(sheet, spec, named=True)
            if all(len(table.columns) == 1 for table in found):
                found = _sideways(sheet, spec) or found
            if not found and spec.name == "Arcs" and not chosen:
                self._named["Costs"].append(sheet.name)
            if not found and spec.name not in self._bare_ranges:
                self._unreadable.append((sheet, spec))
            candidates += [table for table in found if len(table)]
        return only_one(spec.name, candidates) if candidates else None

    def _drop_needless_nodes(self, layout: Layout) -> None:
        nodes = layout.tables.get("Nodes")
        if nodes and (
            layout.tables.keys() & {"Sources", "Users", "Hubs"}
            or not nodes.columns.keys() & {"Supply", "Demand", "Balance"}
        ):
            self.problems.warn(
                nodes.area.corner,
                "This table was not read. It can stand in for Sources, Users and Hubs, if it gives supply and demand.",
            )
            del layout.tables["Nodes"]

    def _read_costs(self, layout: Layout, sheets: list[Sheet], *, chosen: bool) -> None:
        known = listed_names(layout, "Sources", "Users", "Demands", "Hubs", "Nodes")
        blocks = []
        for sheet in sheets:
            found = BlockFinder(sheet, known).find()
            matrices = matrix_blocks(found, layout)
            if not matrices and (lists := [table for table in find_lists(sheet, ARCS, named=True) if len(table)]):
                layout.tables["Arcs"] = only_one("Arcs", [*filter(None, [layout.tables.get("Arcs")]), *lists])
                continue
            # With unknown names on an edge, the largest block is still the matrix, and the reader names them.
            cores = [block for block in found if block.side.places and block.across.places]
            matrices = (
                matrices or sorted(cores, key=lambda block: len(block.side.places) * len(block.across.places))[-1:]
            )
            if not matrices and sheet.name not in self._named["Arcs"]:
                self._unreadable.append((sheet, SHEETS["Costs"]))
            blocks += matrices
        plain = not blocks or (len(blocks) == 1 and (chosen or spelling(blocks[0].sheet.name) == spelling("Costs")))
        layout.matrices = list(
            map(as_matrix, blocks if plain else choose_costs(blocks, demands_of(layout), self.problems))
        )
        for margin in distinct([margin for block in blocks for margin in margins_of(block)]):
            self.problems.warn(
                margin.values.header,
                f'"{margin.heading}" beside the costs was not read, because the places have sheets of their own.',
            )

    def _discover(self, layout: Layout, chosen_costs: Sheet | None) -> None:
        sheets = []
        scenarios = self.scenarios()
        taken = self._named["Settings"] + ([scenarios.area.sheet] if scenarios else [])
        for name in (name for name in self.book.sheet_names if name not in taken):
            try:
                sheets.append(self._sheet(name))
            except UntouchableError:
                raise
            except InputError as error:
                self.problems.warn(error.where, error.message)
        Discovery(sheets, layout, self.problems, self._bare_ranges).run(find_costs=chosen_costs is None)
        if chosen_costs and not layout.matrices and not missing_roles(layout):
            self._read_costs(layout, [chosen_costs], chosen=True)

    def _report(self, table: Table) -> None:
        for severity, where, message in table.remarks:
            self.problems.add(severity, where, message)


def _has_content(sheet: Sheet) -> bool:
    return any(name_text(cell) for row in sheet.rows for cell in row)


def _bare_settings(sheet: Sheet) -> Table | None:
    """Settings without a header row."""
    for column in range(sheet.width - 1):
        if any(SETTING_NAMES.find(row[column]) for row in sheet.rows):
            rows = [row for row in range(len(sheet.rows)) if sheet.at(row, column) != ""]
            columns = {
                "Setting": Cells.down(sheet, rows[0], column, rows),
                "Value": Cells.down(sheet, rows[0], column + 1, rows),
            }
            return Table(SETTINGS, Area(sheet.name, rows[0], column, rows[-1], column + 1), columns)
    return None


def _sideways(sheet: Sheet, spec: SheetSpec) -> list[Table]:
    """Sources or users with the names across the top, or under headers that only hint at their meaning."""
    if spec.name not in ("Sources", "Users"):
        return []
    margins = distinct([margin for block in BlockFinder(sheet, set()).find() for margin in margins_of(block)])
    return [
        table_of(spec, margin, margins)
        for margin in margins
        if margin.meaning == ("Demand" if spec is USERS else "Capacity")
    ]
