"""Decides which cells of a book are which table: by Settings, then by the sheets' names, then by what they hold."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from lanebook.cells.grids import Address, Area, Book, Links, Sheet
from lanebook.layout.accounting import Accounts
from lanebook.layout.attributes import admit_attributes
from lanebook.layout.bare_lists import names_and_amounts, sideways
from lanebook.layout.distances import apply_rates, find_distances, warn_of_measures_as_costs
from lanebook.layout.finder.search import find_blocks
from lanebook.layout.joining import one_table
from lanebook.layout.lists import find_lists
from lanebook.layout.long_lists import pass_over_unrelated
from lanebook.layout.matrices import choose_costs, matrix_blocks
from lanebook.layout.naming import choose_keys, part_namesakes
from lanebook.layout.ranges import Ranges
from lanebook.layout.reshaping import typed_nodes, unfold_products
from lanebook.layout.setting_table import find_settings
from lanebook.layout.shelf import Shelf
from lanebook.layout.shortcomings import (
    bears_sign,
    check_kept_results,
    check_main_columns,
    has_costs,
    has_rate,
    is_complete,
    missing_roles,
)
from lanebook.layout.survey import survey
from lanebook.layout.tables import Layout, Table
from lanebook.layout.titles import Titles, is_misnamed, is_own_name
from lanebook.layout.towns import admit_towns
from lanebook.problems import ERROR, WARNING, InputError, Problems
from lanebook.saved.models import SavedModels
from lanebook.schema.chosen import Settings
from lanebook.schema.fields import SheetSpec
from lanebook.schema.settings import RANGE_SETTINGS, SETTING_NAMES
from lanebook.schema.sheets import ARCS, SHEETS
from lanebook_solvers.model.wording import listed


class Locator:
    def __init__(
        self, book: Book, problems: Problems, files: Links | None = None, saved: SavedModels | None = None
    ) -> None:
        """Only `layout` needs the `files`. A caller that has traced the book's `saved` models spares doing so again."""
        self.book = book
        self.problems = problems
        self.has_found_tables = False
        self._shelf = Shelf(book, problems, saved or SavedModels(book))
        self._titles = Titles(self._shelf)
        self._named = self._titles.named
        data_sheets = [name for name in book.sheet_names if name not in self._named["Settings"]]
        self._ranges = Ranges(self._shelf, data_sheets, files)
        self._bare_ranges: dict[str, Area] = {}
        self._unreadable: list[tuple[Sheet, SheetSpec]] = []
        self._settings: Table | None = None
        self._scenarios: Table | None = None

    def loaded(self) -> Iterable[Sheet]:
        """The sheets that bear on the result."""
        return self._shelf.loaded()

    def settings(self) -> Table | None:
        table = self._settings = find_settings(self._shelf, self._named["Settings"], self.problems)
        if table is not None:
            self._report(table)
            self.has_found_tables = any(map(SETTING_NAMES.find, table.key.values))
        return table

    def layout(self, settings: Settings) -> Layout | None:
        """None if a table that every model needs is missing."""
        if settings["Ignore"]:
            self._shelf.ignore(self._ranges.areas(settings["Ignore"], settings.where("Ignore")))
        ranges = {name: self._range(settings, name) for name, setting in RANGE_SETTINGS.items() if settings[setting]}
        layout = self._named_tables(ranges)
        unfold_products(layout)
        pass_over_unrelated(self._shelf, layout, self.problems)
        self._scenarios = self._find_scenarios()
        layout.seen += [area for table in (self._settings, self._scenarios) if table for area in table.footprint]
        cost_sheets = ranges.get("Costs") or self._titles.sheets("Costs")
        if cost_sheets and not missing_roles(layout):
            self._read_costs(layout, cost_sheets, chosen="Costs" in ranges)
        if missing_roles(layout) or not has_costs(layout, settings):
            self._discover(layout, ranges.get("Costs"))
        self.has_found_tables |= len(layout.areas) > 1
        choose_keys(layout)
        self._read_distances(layout, settings, ranges.get("Distances"))
        accounts = Accounts(layout, self.problems, self._governing(layout, ranges), ranges)
        if not missing_roles(layout) and has_costs(layout, settings):
            accounts.settle(self._data_sheets())
            self._shelf.leave_out(set(self._ranges.data_sheets) - accounts.sheets_that_count())
        if has_rate(layout, settings):
            apply_rates(layout)
        warn_of_measures_as_costs(layout, self.problems)
        check_main_columns(layout, self.problems)
        part_namesakes(layout, self.problems)
        admit_attributes(layout, self.problems)
        admit_towns(layout)
        for table in layout.tables.values():
            self._report(table)
        check_kept_results(layout, settings, self._shelf.kept_results, self.problems)
        return layout if is_complete(layout, settings, self._unreadable, ranges, self.problems) else None

    def scenarios(self) -> Table | None:
        """Once the `layout` is found. The base does not need them, so their faults stay among the table's remarks."""
        return self._scenarios

    def _find_scenarios(self) -> Table | None:
        spec = SHEETS["Scenarios"]
        with suppress(InputError):
            for sheet in self._titles.sheets("Scenarios"):
                tables = [table for table in find_lists(sheet, spec) if len(table)]
                if not tables and bears_sign(sheet, spec) and not find_lists(sheet, spec):
                    message = f"No table of Scenarios was found. It needs a header row with {listed(spec.required)}."
                    return replace(Table.empty(spec), remarks=[(WARNING, Address(sheet.name, 0, 0), message)])
                return _first_of(tables)
        others = [sheet for sheet in self._data_sheets() if bears_sign(sheet, spec)]
        return _first_of([first for sheet in others for first, *_ in survey(sheet) if first.spec is spec])

    def _data_sheets(self) -> list[Sheet]:
        return [sheet for sheet in self._shelf.inputs() if sheet.name not in self._named["Settings"][:1]]

    def _range(self, settings: Settings, role: str) -> list[Sheet]:
        setting = RANGE_SETTINGS[role]
        text = settings[setting].lstrip("=").strip()
        where = settings.where(setting)
        if not self._ranges.is_file(text):
            for area in self._ranges.areas(text, where):
                if area.top == area.bottom or area.left == area.right:
                    self._bare_ranges[role] = area
        elif own := self._named[role]:
            self.problems.note(Address(own[0], 0, 0), f'This sheet was not read: the {role} come from "{text}".')
            self._shelf.ignore([Area.whole_sheet(own[0])])
        return self._ranges.sheets(text, where, is_matrix=role in ("Costs", "Distances"))

    def _named_tables(self, ranges: dict[str, list[Sheet]]) -> Layout:
        layout = Layout()
        self._titles.assign_open_roles(ranges)
        for name, spec in SHEETS.items():
            if name in ("Settings", "Costs", "Distances", "Scenarios"):
                continue
            if table := self._table(spec, ranges.get(name)):
                layout.tables[name] = table
            elif name in ranges and (file := ranges[name][0].name) not in self.book.sheet_names:
                message = f"The file has no rows under a header with {listed(spec.required)}. Check the export."
                raise InputError(Address(file, 0, 0), message)
        if nodes := layout.tables.get("Nodes"):
            nodes = layout.tables["Nodes"] = typed_nodes(nodes) or nodes
        has_roles = layout.tables.keys() & {"Sources", "Users", "Hubs"}
        if nodes and (has_roles or not nodes.columns.keys() & {"Supply", "Demand", "Balance"}):
            del layout.tables["Nodes"]
        return layout

    def _table(self, spec: SheetSpec, chosen: list[Sheet] | None) -> Table | None:
        candidates = []
        for sheet in chosen or self._titles.sheets(spec.name):
            found = find_lists(sheet, spec)
            if spec.name in ("Sources", "Users") and all(len(table.columns) == 1 for table in found):
                bare = sideways(sheet, spec) or (names_and_amounts(sheet, spec) if chosen else [])
                found = bare if len(bare) == 1 or not found else found
            if not found and spec.name == "Arcs" and not chosen:
                self._named["Costs"].append(sheet.name)
            if not found and spec.name not in self._bare_ranges:
                self._unreadable.append((sheet, spec))
            candidates += [table for table in found if len(table) and (chosen or not is_misnamed(table, sheet))]
        return one_table(candidates) if candidates else None

    def _governing(self, layout: Layout, ranged: Iterable[str]) -> set[str]:
        """The tables that the planner named as Lanebook does. Nothing that is found elsewhere is added to them."""
        return {*ranged, *(role for role, area in layout.areas if is_own_name(area.sheet, role))}

    def _read_costs(self, layout: Layout, sheets: list[Sheet], *, chosen: bool) -> None:
        known = layout.places
        blocks = []
        for sheet in sheets:
            found = find_blocks(sheet, known)
            layout.blocks += found
            matrices = matrix_blocks(found, layout)
            if not matrices and (lists := [table for table in find_lists(sheet, ARCS) if len(table)]):
                layout.tables["Arcs"] = one_table([*filter(None, [layout.tables.get("Arcs")]), *lists])
                continue
            # With unknown names on an edge, the largest block is still the matrix, and the reader names them.
            cores = [block for block in found if block.is_matrix]
            if not matrices and (chosen or not survey(sheet)):
                matrices = sorted(cores, key=lambda block: block.size)[-1:]
            if not matrices and sheet.name not in self._named["Arcs"]:
                self._unreadable.append((sheet, SHEETS["Costs"]))
            blocks += matrices
        is_certain = len(blocks) == len(sheets) and (chosen or is_own_name(sheets[0].name, "Costs"))
        choose_costs(blocks, layout, self.problems, is_certain=is_certain)

    def _read_distances(self, layout: Layout, settings: Settings, chosen: list[Sheet] | None) -> None:
        sheets = [] if missing_roles(layout) else chosen or self._titles.sheets("Distances")
        find_distances(layout, sheets)
        if sheets and not layout.distances:
            self._unreadable.append((sheets[0], SHEETS["Distances"]))
        elif chosen and not has_costs(layout, settings):
            layout.matrices += layout.distances
            layout.measures_as_costs += [matrix.area for matrix in layout.distances]

    def _discover(self, layout: Layout, chosen_costs: list[Sheet] | None) -> None:
        from lanebook.layout.discovery import Discovery

        sheets = [sheet.without(layout.seen) for sheet in self._data_sheets()]
        Discovery(sheets, layout, self.problems, self._bare_ranges).run(find_costs=chosen_costs is None)
        if chosen_costs and not layout.matrices and not missing_roles(layout):
            self._read_costs(layout, chosen_costs, chosen=True)

    def _report(self, table: Table) -> None:
        for severity, where, message in table.remarks:
            self.problems.add(severity, where, message)


def _first_of(scenarios: list[Table]) -> Table | None:
    for other in scenarios[1:]:
        scenarios[0].remarks.append((ERROR, other.area.corner, "A second table starts here. Join the two."))
        scenarios[0].copies += other.footprint
    return next(iter(scenarios), None)
