"""What xlwings does not wrap, in the words of each system: COM on Windows, AppleScript on macOS."""

import atexit
import ctypes
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import xlwings as xw

from lanebook.results.printing import PrintSetup

_INTERNATIONAL = {
    "decimal_separator": 3,
    "thousands_separator": 4,
    "year_code": 19,
    "month_code": 20,
    "day_code": 21,
}
"""AppleScript's words for Excel's regional settings, with their numbers in XlApplicationInternational."""
_LABEL_POSITIONS = {"above": 0, "below": 1, "left": -4131, "right": -4152}
_PORTRAIT = 1
_LANDSCAPE = 2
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


def set_indent(cells: Any, level: int) -> None:
    if on_mac():
        cells.api.indent_level.set(level)
    else:
        cells.api.IndentLevel = level


def fit_to_paper(sheet: Any, wanted: PrintSetup) -> None:
    """Excel heeds the numbers of pages only while Zoom is off, and takes False for any number."""
    setup = sheet.page_setup.api
    pages_tall = 1 if wanted.is_one_page else False
    if on_mac():
        words = xw._xlmac.kw
        setup.page_orientation.set(words.landscape if wanted.is_landscape else words.portrait)
        setup.zoom.set(False)
        setup.fit_to_pages_wide.set(wanted.pages_wide)
        setup.fit_to_pages_tall.set(pages_tall)
        setup.print_title_rows.set(wanted.repeated_rows)
        setup.print_title_columns.set(wanted.repeated_columns)
    else:
        setup.Orientation = _LANDSCAPE if wanted.is_landscape else _PORTRAIT
        setup.Zoom = False
        setup.FitToPagesWide = wanted.pages_wide
        setup.FitToPagesTall = pages_tall
        setup.PrintTitleRows = wanted.repeated_rows
        setup.PrintTitleColumns = wanted.repeated_columns


def set_page_header(sheet: Any, text: str) -> None:
    if on_mac():
        sheet.page_setup.api.center_header.set(text)
    else:
        sheet.page_setup.api.CenterHeader = text


def show_values(series: Any) -> None:
    if on_mac():
        series.api.has_data_labels.set(True)
    else:
        series.api.HasDataLabels = True


def show_name(series: Any, point: int, side: str, size: int) -> None:
    """Beside one point, which is counted from 0."""
    if on_mac():
        labelled = series.api.series_points[point + 1]
        labelled.apply_data_labels(show_series_name=True, show_value=False)
        labelled.data_label_object.position.set(getattr(xw._xlmac.kw, f"label_position_{side}"))
        labelled.data_label_object.font_object.font_size.set(size)
    else:
        labelled = series.api.Points(point + 1)
        labelled.ApplyDataLabels(ShowSeriesName=True, ShowValue=False)
        labelled.DataLabel.Position = _LABEL_POSITIONS[side]
        labelled.DataLabel.Font.Size = size


def set_line_width(series: Any, points: float) -> None:
    if on_mac():
        series.api.chart_format.line_format.weight.set(points)
    else:
        series.api.Format.Line.Weight = points


def remove_grid(axis: Any) -> None:
    if on_mac():
        axis.api.has_major_gridlines.set(False)
    else:
        axis.api.HasMajorGridlines = False


def has_comments(sheet: Any) -> bool:
    """Notes, or threaded comments where this Excel can be asked for them."""
    if on_mac():
        return bool(sheet.api.count(each=xw._xlmac.kw.Excel_comment))
    with suppress(Exception):  # Excel 2019 and older have none.
        if sheet.api.CommentsThreaded.Count:
            return True
    return bool(sheet.api.Comments.Count)


def remove_comments(sheet: Any) -> None:
    if on_mac():
        sheet.cells.api.clear_Excel_comments()
    else:
        sheet.api.Cells.ClearComments()
