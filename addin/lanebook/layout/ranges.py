"""The ranges that Settings names."""

import re
from dataclasses import dataclass

from lanebook.cells.grids import Address, Area, Links, Sheet, names_a_file
from lanebook.cells.names import name_key
from lanebook.layout.shelf import Shelf
from lanebook.layout.words import is_value
from lanebook.problems import InputError

_ONE_OF_SEVERAL = re.compile(r"(?:'(?:[^']|'')*'(?=!|\s*;|\s*$)|[^;])+")


@dataclass(frozen=True)
class Ranges:
    """`data_sheets` are all but Settings. If there is only one, an address needs no sheet."""

    shelf: Shelf
    data_sheets: list[str]
    files: Links | None

    def area(self, text: str, where: Address | str) -> Area:
        """Of a range, a whole sheet or an Excel table."""
        by_key = {name_key(each): each for each in self.shelf.names}
        if whole := by_key.get(name_key(text)) or by_key.get(name_key(_unquoted(text))):
            return Area.whole_sheet(whole)
        name, _, cells = text.rpartition("!")
        only_sheet = self.data_sheets[0] if len(self.data_sheets) == 1 else None
        sheet = by_key.get(name_key(_unquoted(name))) if name else only_sheet
        if sheet and (area := Area.parse(sheet, cells)):
            return area
        for each in map(self.shelf.sheet, self.data_sheets):
            for table, area in each.tables.items():
                if name_key(table) == name_key(text):
                    return area
        message = (
            f'"{text}" is not a range, a sheet or an Excel table of this workbook. '
            "Write it like Data!A1:D20, headers included."
        )
        raise InputError(where, message)

    def areas(self, text: str, where: Address | str) -> list[Area]:
        """Several, with semicolons between."""
        if name_key(text) in map(name_key, self.shelf.names):
            return [self.area(text, where)]
        parts = [part.strip().lstrip("=") for part in _ONE_OF_SEVERAL.findall(text)]
        return [self.area(part, where) for part in parts if part]

    def is_file(self, text: str) -> bool:
        return bool(self.files) and names_a_file(text) and name_key(text) not in map(name_key, self.shelf.names)

    def sheets(self, text: str, where: Address | str, *, is_matrix: bool) -> list[Sheet]:
        """For each range, its sheet with all else blank."""
        if self.files and self.is_file(text):
            sheet = self.files.sheet(text, where)
            self.shelf.add(sheet, text)
            return [sheet]
        areas = [self._with_names(area) if is_matrix else area for area in self.areas(text, where)]
        return [self.shelf.sheet(area.sheet).within(area) for area in areas]

    def _with_names(self, area: Area) -> Area:
        """Of a matrix that was selected without them, so that it starts with a number."""
        at = self.shelf.sheet(area.sheet).at
        has_names_outside = at(area.top - 1, area.left) != "" and at(area.top, area.left - 1) != ""
        if is_value(at(area.top, area.left)) and has_names_outside:
            return area._replace(top=area.top - 1, left=area.left - 1)
        return area


def _unquoted(name: str) -> str:
    """Excel hides the first apostrophe of what is typed into a cell."""
    if name.startswith("'") and name.endswith("'"):
        name = name[1:]
    return name[:-1].replace("''", "'") if name.endswith("'") else name
