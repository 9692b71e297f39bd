"""Use selection as: names the selected cells in Settings."""

import re
from typing import Any

from lanebook.cells.grids import SHEET_COLUMNS, Area, column_letters, quoted_sheet
from lanebook.live import native
from lanebook.live.settings_sheet import SettingsSheet
from lanebook.live.tabs import Tabs
from lanebook.schema.settings import RANGE_SETTINGS

_WHOLE_ROWS = re.compile(r"(\d+):(\d+)")


def use_selection(book: Any, choice: str) -> str:
    """`choice` is the name of a table, or Ignore. A table's range is replaced, and what is ignored is added to."""
    address = native.selected_address(book)
    sheet = str(book.sheets.active.name) if address else ""
    areas = [_area(sheet, part) for part in re.split("[,;]", address or "")]
    texts = [quoted_sheet(sheet) if area.is_whole_sheet else str(area) for area in areas if area]
    if len(texts) < len(areas):
        return "Select the whole table first, with its headers and names. Then choose what it is."
    tabs = Tabs(book)
    if sheet in tabs.results():
        return f'"{sheet}" is a result, and each Solve replaces it. Select cells on a sheet of your own.'
    settings = SettingsSheet(book)
    setting = RANGE_SETTINGS.get(choice, choice)
    earlier = settings.text(setting) if setting == "Ignore" else ""
    parts = [part.strip() for part in earlier.split(";") if part.strip()]
    value = "; ".join(parts + [text for text in texts if text not in parts])
    if obstacle := settings.put(setting, value):
        return obstacle
    if settings.name is None:
        tabs.book.sheets[sheet].activate()
    return f"{setting} is now {value}. It is kept in {settings.name or 'Settings'}."


def _area(sheet: str, address: str) -> Area | None:
    """None for a single cell."""
    address = address.replace("$", "")
    if rows := _WHOLE_ROWS.fullmatch(address):
        address = f"A{rows[1]}:{column_letters(SHEET_COLUMNS - 1)}{rows[2]}"
    return Area.parse(sheet, address)
