"""The tables that sheets are named for."""

from collections import defaultdict
from collections.abc import Container

from lanebook.cells.grids import Sheet
from lanebook.cells.names import name_key
from lanebook.layout.joining import MAIN_COLUMN
from lanebook.layout.lists import find_lists
from lanebook.layout.shelf import Shelf
from lanebook.layout.shortcomings import names_origins
from lanebook.layout.survey import best_fits, survey
from lanebook.layout.tables import Table
from lanebook.schema.fields import spelling
from lanebook.schema.places import USERS
from lanebook.schema.sheets import DEMANDS, OPEN_ROLE, SHEET_NAMES


class Titles:
    def __init__(self, shelf: Shelf) -> None:
        self._shelf = shelf
        self.named: dict[str, list[str]] = defaultdict(list)
        """The names of the sheets, by table."""
        for name in shelf.names:
            if role := SHEET_NAMES.find(name):
                self.named[role].append(name)

    def sheets(self, role: str) -> list[Sheet]:
        """A sheet with the table's own name goes before those with its other spellings."""
        own = [name for name in self.named[role] if is_own_name(name, role)]
        return list(self._shelf.inputs(own)) or list(self._shelf.inputs(self.named[role]))

    def assign_open_roles(self, ranged: Container[str]) -> None:
        """Warehouses, and Depots where nothing else supplies, take the role that is left."""
        for sheet in self._shelf.inputs([name for name in self._shelf.names if is_own_name(name, OPEN_ROLE)]):
            has_demand = any("Demand" in table.columns for table in find_lists(sheet, USERS))
            roles = ("Users", "Sources", "Hubs") if has_demand else ("Sources", "Users", "Hubs")
            role = next((role for role in roles if role not in ranged and self._is_open(role, sheet)), "Hubs")
            self.named[role].append(sheet.name)
        for sheet in self._shelf.inputs([name for name in self.named["Hubs"] if is_own_name(name, "Depots")]):
            if not self.named["Nodes"] and "Sources" not in ranged and self._is_open("Sources", sheet):
                self.named["Sources"] = self.named.pop("Hubs")

    def _is_open(self, role: str, sheet: Sheet) -> bool:
        if self.named[role] or self._stands_elsewhere(role, sheet):
            return False
        if role == "Sources":
            tables = (table for sheet in self.sheets("Demands") for table in find_lists(sheet, DEMANDS))
            return not any(map(names_origins, tables))
        return not (role == "Users" and self.named["Demands"])

    def _stands_elsewhere(self, role: str, sheet: Sheet) -> bool:
        """Whether a sheet with a title of no meaning lists other places than this one, under the role's headers."""
        here = {name_key(cell) for row in sheet.rows for cell in row}
        others = [name for name in self._shelf.names if not SHEET_NAMES.find(name) and name != sheet.name]
        tables = (table for other in self._shelf.inputs(others) for readings in survey(other) for table in readings)
        return any(
            table.spec.name == role and MAIN_COLUMN.get(role) in table.columns and not table.names & here
            for table in tables
        )


def is_own_name(sheet: str, role: str) -> bool:
    return spelling(sheet) == spelling(role)


def is_misnamed(table: Table, sheet: Sheet) -> bool:
    """Whether its headers are another table's, which explains all that this one does and more."""
    columns = {cells.header.column for cells in table.columns.values()}
    for spec, header in best_fits(sheet, [table.key.header.row]):
        explained = header.matched | set(header.periods)
        if spec is table.spec or not (columns < explained or (spec.sign and columns & explained)):
            continue
        if spec.sign or (spec is USERS and table.spec is DEMANDS and not is_own_name(sheet.name, "Demands")):
            return True
        if spec.name in ("Timetable", "Demands") and (header.periods or _repeats_its_subjects(table)):
            return not is_own_name(sheet.name, table.spec.name)
    return False


def _repeats_its_subjects(table: Table) -> bool:
    names = [cells.values for name, cells in table.columns.items() if name in (*table.spec.required, "Product", "Arc")]
    return len({tuple(map(name_key, row)) for row in zip(*names, strict=True)}) < len(table)
