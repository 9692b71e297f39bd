"""What xlwings does not wrap, in the words of each system: COM on Windows, AppleScript on macOS."""

import atexit
import ctypes
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import xlwings as xw

_INTERNATIONAL = {
    "decimal_separator": 3,
    "thousands_separator": 4,
    "year_code": 19,
    "month_code": 20,
    "day_code": 21,
}
"""AppleScript's words for Excel's regional settings, with their numbers in XlApplicationInternational."""
_CSIDL_PERSONAL = 5
_MAX_PATH = 260


def on_mac() -> bool:
    return sys.platform == "darwin"


def drop_exit_hooks() -> None:
    """When Python ends, xlwings reaches into every Excel that is running.

    On Windows it kills each one that has no workbook window. On macOS it runs any macro named CleanUp, whoever's it is.
    """
    for name in ("_xlwindows", "_xlmac"):
        if engine := getattr(xw, name, None):
            atexit.unregister(engine.cleanup)


def calling_apps() -> list[Any]:
    """The Excel that ran this Python. `Book.caller()` is of no use: it fails on a file name with `=` in it."""
    handles = [argument.partition("=")[2] for argument in sys.argv if argument.startswith("--hwnd=")]
    if sys.platform == "win32" and handles:
        return [xw.App(impl=xw._xlwindows.App(xl=int(handles[-1])))]
    return list(xw.apps)


def held_by_name(book: Any) -> Any:
    """On macOS a workbook or sheet that came from a loop is only a position, and is looked up anew at each use."""
    return book.app.books[book.name] if on_mac() else book


def sheet_names(book: Any) -> list[str]:
    return _texts(book.api.worksheets.name.get()) if on_mac() else [str(name) for name in book.sheet_names]


def chart_sheet_names(book: Any) -> list[str]:
    return _texts(book.api.chart_sheets.name.get()) if on_mac() else [str(chart.Name) for chart in book.api.Charts]


def _texts(answer: Any) -> list[str]:
    """AppleScript gives `missing value` in place of an empty list."""
    return answer if isinstance(answer, list) else []


def selected_address(book: Any) -> str | None:
    """On the active sheet, and perhaps of several ranges. None for a chart, or if another workbook is active by now."""
    app = book.app
    with suppress(Exception):  # COM and AppleScript each have an error of their own for what has no address.
        if app.books.active.name == book.name:
            return str(app.api.selection.get_address() if on_mac() else app.api.Selection.Address)
    return None


def folders_of(book: Any) -> Iterator[Path]:
    """Nothing if it is unsaved, or known only by a web address. Excel is asked only once the folder is needed."""
    with suppress(Exception):  # xlwings raises where it cannot find the local copy of a synced file.
        if (path := Path(book.fullname)).is_absolute() and path.exists():
            yield path.parent


def documents_folder() -> Path:
    """Windows must be asked, since OneDrive or an administrator may have moved it."""
    folder = Path.home() / "Documents"
    if sys.platform == "win32":
        answer = ctypes.create_unicode_buffer(_MAX_PATH)
        if ctypes.windll.shell32.SHGetFolderPathW(None, _CSIDL_PERSONAL, None, 0, answer) == 0:
            folder = Path(answer.value)
    return folder if folder.is_dir() else Path.home()


def unrounded_values(cells: Any) -> Any:
    """Windows rounds cells formatted as currency to four places, except in Value2."""
    return cells.api.Value2


def shown_text(cells: Any) -> Any:
    """On macOS, where an error has no value."""
    return cells.api.string_value.get()


def array_formulas(cells: Any) -> Any:
    """With `@` wherever a range stands for one of its cells. Excel 2019 and older know only the form without it."""
    with suppress(Exception):
        if isinstance(formulas := cells.formula2, str | list | tuple):
            return formulas
    return cells.formula


def array_size(cell: Any) -> tuple[int, int] | None:
    """The rows and columns of the array formula that the cell is part of, if it was entered with Ctrl+Shift+Enter."""
    if not (cell.api.has_array.get() if on_mac() else cell.api.HasArray):
        return None
    address = cell.api.current_array.get_address() if on_mac() else cell.api.CurrentArray.Address
    rows, columns = cell.sheet.range(address).shape
    return rows, columns


def regional_settings(app: Any) -> dict[str, str]:
    if on_mac():
        words = xw._xlmac.kw
        return {name: str(app.api.get_international(data_type=getattr(words, name))) for name in _INTERNATIONAL}
    settings = app.api.International
    return {name: str(settings[number - 1]) for name, number in _INTERNATIONAL.items()}


def set_local_number_format(cells: Any, code: str) -> None:
    if on_mac():
        cells.api.number_format_local.set(code)
    else:
        cells.api.NumberFormatLocal = code


def count_filled(cells: Any) -> int:
    if on_mac():
        return int(cells.sheet.book.app.api.evaluate(name=f"COUNTA({cells.get_address(external=True)})"))
    return int(cells.sheet.book.app.api.WorksheetFunction.CountA(cells.api))


def structure_is_protected(book: Any) -> bool:
    return bool(book.api.protect_structure.get() if on_mac() else book.api.ProtectStructure)


def is_protected(sheet: Any) -> bool:
    return bool(sheet.api.protect_contents.get() if on_mac() else sheet.api.ProtectContents)


def remove_sheet_filter(sheet: Any) -> None:
    if on_mac():
        sheet.api.autofilter_mode.set(False)
    else:
        sheet.api.AutoFilterMode = False


def freeze_header(sheet: Any) -> None:
    """Of a new sheet. It goes through the workbook's own window, since the active one may be another's by now."""
    sheet.activate()
    if on_mac():
        window = sheet.book.api.windows[1]
        window.split_row.set(1)
        window.freeze_panes.set(True)
    else:
        window = sheet.book.api.Windows(1)
        window.SplitRow = 1
        window.FreezePanes = True
