"""Finds the settings."""

from lanebook.cells.grids import Address, Area, Cells, Sheet
from lanebook.layout.headers import HEADER_DEPTH
from lanebook.layout.joining import one_table
from lanebook.layout.lists import find_lists
from lanebook.layout.shelf import Shelf, has_content
from lanebook.layout.tables import Table
from lanebook.problems import InputError, Problems
from lanebook.schema.fields import spelling
from lanebook.schema.settings import SETTING_NAMES
from lanebook.schema.sheets import SETTINGS
from lanebook_solvers.model.wording import listed


def find_settings(shelf: Shelf, named: list[str], problems: Problems) -> Table | None:
    """On the first of the sheets `named` for them, or else under their headers on any sheet."""
    if not named:
        without_settings = [top.name for top in shelf.tops_of_long_lists() if not settings_on(top)]
        tables = [table for sheet in shelf.inputs(but=without_settings) for table in settings_on(sheet)]
        return _only_one(tables) if tables else None
    sheet = shelf.sheet(named[0])
    table = next(iter(find_lists(sheet, SETTINGS)), None)
    if not table:
        # A header with no rows under it is still the table, unless there are settings elsewhere on the sheet.
        table = _bare_settings(sheet) or table
    if table is None and has_content(sheet):
        message = "No settings were found on this sheet. Head two columns Setting and Value."
        problems.warn(Address(sheet.name, 0, 0), message)
    return table


def settings_on(sheet: Sheet) -> list[Table]:
    """Planners list parameters of their own under such headers too, so most of the rows must be Lanebook's."""
    if not any(SETTINGS.vocabulary.find(cell) == "Value" for row in sheet.rows[:HEADER_DEPTH] for cell in row):
        return []
    tables = []
    for table in find_lists(sheet, SETTINGS):
        known = sum(bool(SETTING_NAMES.find(name)) for name in table.key.values)
        is_headed_so = spelling(table.headings["Setting"]) == spelling("Setting")
        if known and (is_headed_so or 2 * known > len(table)):
            tables.append(table)
    return tables


def _only_one(tables: list[Table]) -> Table:
    try:
        return one_table(tables)
    except InputError as error:
        areas = listed([str(table.area) for table in tables])
        message = f"{areas} could each be the settings. Put the right ones on a sheet named Settings."
        raise InputError(error.where, message) from error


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
