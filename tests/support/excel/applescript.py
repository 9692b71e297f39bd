"""Stands in for appscript and the parts of macOS that `_xlmac.py` calls.

A reference is only a path, such as `workbooks[1].worksheets[3].name`. It is followed anew by each command, so a number
means whatever is in that position by then. Every word must be in Excel's dictionary, which xlwings carries.
"""

import re
import struct
from dataclasses import dataclass
from types import SimpleNamespace

from xlwings import mac_dict

from tests.support.excel.books import AUTOMATIC, MANUAL, VISIBLE
from tests.support.excel.cells import Currency, Grid, Range
from tests.support.excel.objects import Collection, Error, ExcelError, NotImitated, Thing

_COMMANDS = {name: {word for word, _ in parameters} | {"timeout"} for name, _, parameters in mac_dict.commands}
_TERMS = {name for name, _ in mac_dict.properties + mac_dict.elements}
_KEYWORDS = _TERMS | {name for name, _ in mac_dict.classes + mac_dict.enums}
_NO_SUCH_OBJECT = -1728
_REPLY_TOO_LARGE = -1741
# AppleScript's words that are not simply VBA's, with underscores.
_MEMBERS = {
    "Excel_comments": "Comments",
    "data_label_object": "DataLabel",
    "page_orientation": "Orientation",
    "page_setup_object": "PageSetup",
    "series_points": "Points",
    "autofilter_mode": "AutoFilterMode",
    "axis_title_text": "Text",
    "chart_format": "Format",
    "chart_sheets": "Charts",
    "chart_title_text": "Text",
    "entry_index": "Index",
    "fill_format": "Fill",
    "first_column_index": "Column",
    "first_row_index": "Row",
    "font_object": "Font",
    "font_size": "Size",
    "interior_object": "Interior",
    "left_position": "Left",
    "line_format": "Line",
    "named_items": "Names",
    "range_object": "Range",
    "references": "RefersTo",
    "series": "SeriesCollection",
    "show_autofilter": "ShowAutoFilter",
    "string_value": "Text",
    "total": "ShowTotals",
}
_VERBS = {"activate_object": "Activate", "clear_range": "Clear", "delete": "Delete", "select": "Select"}
_VERBS |= {"resize": "Resize", "solid": "Solid", "clear_Excel_comments": "ClearComments"}
_REGIONAL = {"decimal_separator": 3, "thousands_separator": 4, "year_code": 19, "month_code": 20, "day_code": 21}


@dataclass(frozen=True)
class Keyword:
    AS_name: str


class Keywords:
    def __getattr__(self, name):
        return Keyword(name)


k = Keywords()
_CALCULATION = {AUTOMATIC: k.calculation_automatic, MANUAL: k.calculation_manual}


class CommandError(Exception):
    def __init__(self, text, number=_NO_SUCH_OBJECT):
        super().__init__(f"Command failed: {text} ({number})")
        self.errornumber = number


class Reference:
    def __init__(self, excel, path=()):
        self._excel = excel
        self._path = path

    @property
    def AS_appdata(self):
        address = SimpleNamespace(coerce=lambda _: SimpleNamespace(data=struct.pack("i", self._excel.pid)))
        return SimpleNamespace(target=lambda: SimpleNamespace(addressdesc=address))

    @property
    def AS_aemreference(self):
        return SimpleNamespace(_key=self._path[-1][0])

    def __getattr__(self, word):
        if word in _COMMANDS:
            return lambda *given, **named: self._command(word, given, named)
        if word not in _TERMS and word not in ("before", "after"):
            raise NotImitated(f"{word} is not in Excel's dictionary")
        return Reference(self._excel, (*self._path, word))

    def __getitem__(self, key):
        return Reference(self._excel, (*self._path, (key,)))

    ID = __getitem__

    def __call__(self):
        """Short for `get`."""
        return self.get()

    def _command(self, word, given, named):
        words = [value.AS_name for value in (*given, *named.values()) if isinstance(value, Keyword)]
        if set(named) - _COMMANDS[word] or set(words) - _KEYWORDS:
            raise NotImitated(f"{word} {named} is not in Excel's dictionary")
        self._excel.called(self._path[-1] if word in ("get", "set") else word)
        try:
            if word in _VERBS:
                return getattr(self._target(), _VERBS[word])(*(each._target() for each in named.values()))
            if f"_{word}" not in vars(Reference):
                raise NotImitated(word)
            return getattr(self, f"_{word}")(*given, **named)
        except ExcelError as error:
            raise CommandError(str(error)) from None

    def _target(self, path=None):
        thing = self._excel
        for step in self._path if path is None else path:
            thing = thing.Item(*step) if isinstance(step, tuple) else _property(thing, step)
        return thing

    def _get(self):
        if self._path[-1] == "properties":
            thing = self._target(self._path[:-1])
            return SimpleNamespace(get=lambda word: _property(thing, word.AS_name))
        answer = self._target()
        if self._path[-1] == "calculation":
            return _CALCULATION[answer]
        if self._path[-1] == "visible":
            return k.sheet_visible if answer == VISIBLE else k.sheet_hidden
        if isinstance(answer, Grid):
            return self._cells(answer)
        return k.missing_value if answer == [] else answer

    def _cells(self, grid):
        excel = self._excel
        if len(grid) * len(grid[0]) > excel.most_cells_in_a_reply:
            raise CommandError("The buffer for AEFlattenDesc is too small", _REPLY_TOO_LARGE)
        as_error = {"missing value": [k.missing_value], "blank": [""], "left out": []}[excel.errors_come_as]
        rows = [[] for _ in grid]
        for row, values in zip(rows, grid, strict=True):
            for value in values:
                if isinstance(value, Error):
                    row += as_error
                else:
                    row.append(float(value) if isinstance(value, Currency) else _blank_for_none(value))
        if len(grid) > 1:
            return rows
        return rows[0][0] if len(grid[0]) == len(rows[0]) == 1 else rows[0]

    def _set(self, value):
        thing = self._target(self._path[:-1])
        word = self._path[-1]
        if word == "calculation":
            value = {keyword: number for number, keyword in _CALCULATION.items()}[value]
        if word == "fore_color":
            thing.ForeColor.RGB = value
        else:
            setattr(thing, _member(word), value)

    def _exists(self):
        try:
            self._target()
        except ExcelError:
            return False
        return True

    def _count(self, each):
        word = each.AS_name
        return _property(self._target(), word if word == "series" else f"{word}s").Count

    def _get_address(self, external=False, **_):
        cells = self._target()
        return f"'[{cells.sheet.book.Name}]{cells.sheet.Name}'!{cells.Address}" if external else cells.Address

    def _evaluate(self, name):
        """In another language the function's name is unknown."""
        book, sheet, address = re.fullmatch(r"COUNTA\('\[(.*)\](.*)'!(.*)\)", name).groups()
        cells = self._excel.Workbooks(book)[sheet].Range(address)
        return self._excel.CountA(cells) if self._excel.language == "en" else k.missing_value

    def _get_international(self, data_type):
        return self._excel.International[_REGIONAL[data_type.AS_name] - 1]

    def _make(self, new, at=None, with_properties=None):
        given = {word.AS_name: value for word, value in (with_properties or {}).items()}
        if new == k.workbook:
            return self.workbooks[self._excel.Workbooks.Add().Name]
        if new == k.worksheet:
            side = {at._path[-1].title(): at._target(at._path[:-1])}
            return self.worksheets[self._target().Worksheets.Add(**side).Name]
        place = at._target()
        if new == k.named_item:
            return self.named_items[place.Names.Add(given["name"], given["references"]).Name]
        if new == k.list_object:
            return at.list_objects[place.ListObjects.Add(given["range_object"]._target()).Name]
        if new == k.chart_object:
            return at.chart_objects[place.ChartObjects().Add().Name]
        if new == k.hyperlink:
            return place.sheet.Hyperlinks.Add(place, given["address"])
        raise NotImitated(f"make {new}")

    def _open_workbook(self, workbook_file_name, **_):
        self._excel.open(workbook_file_name)

    def _run_VB_macro(self, name):
        self._excel.commands.append(f"macro {name}")

    def _copy_worksheet(self, before_, after_):
        self._target().Copy(before_ and before_._target(), after_ and after_._target())

    def _apply_data_labels(self, show_series_name, show_value):
        self._target().ApplyDataLabels(show_series_name, show_value)

    def _autofit(self):
        self._target()

    def _set_source_data(self, source, plot_by):
        self._target().SetSourceData(source._target(), plot_by)

    def _get_has_axis(self, **_):
        return bool(self._target().axes)

    _set_has_axis = _get_has_axis

    def _get_axis(self, axis_type, **_):
        return self.axes[1 if axis_type == k.category_axis else 2]


def _blank_for_none(value):
    return "" if value is None else value


def _member(word):
    return _MEMBERS.get(word) or word.title().replace("_", "")


def _property(thing, word):
    if word == "axes":
        return Collection(thing.axes)
    if word in ("rows", "columns") and not isinstance(thing, Range):
        thing = thing.Cells
    if word in ("rows", "columns", "cells"):
        return Slices(thing, word)
    if isinstance(thing, Collection):
        return [_property(item, word) for item in thing]
    if not hasattr(type(thing), _member(word)):
        raise NotImitated(f"{word} of {type(thing).__name__}")
    found = getattr(thing, _member(word))
    return found() if callable(found) and not isinstance(found, Thing) else found


class Slices:
    """The rows or columns of a range, or the cells of a sheet."""

    def __init__(self, whole, word):
        self.whole = whole
        self.word = word

    Count = property(lambda self: getattr(self.whole, self.word.title()).Count)

    def Item(self, key):
        whole = self.whole
        if isinstance(key, str):
            return (whole.sheet if isinstance(whole, Range) else whole).Range(key)
        if self.word == "rows":
            return Range(whole.sheet, key, whole.left, key, whole.right)
        return Range(whole.sheet, whole.top, key, whole.bottom, key)


def modules(excel):
    """By name, as `_xlmac.py` imports them."""

    def application(name=None, pid=None, terms=None):
        if name == "System Events":
            raise CommandError("Not authorized to send Apple events to System Events", -1743)
        return Reference(excel)

    def lsappinfo(command):
        return f'"pid"={excel.pid}'.encode() if "pid" in command else b'ASN:0x0-0x1-"Microsoft_Excel":'

    def display_alert(_title, message, **_):
        excel.alerts.append(message)
        return {k.button_returned: "OK"}

    excel.errors_come_as = "missing value"
    excel.most_cells_in_a_reply = 1_500_000
    additions = SimpleNamespace(activate=lambda: None, display_alert=display_alert)
    process = SimpleNamespace(name=lambda: "Microsoft Excel")
    return {
        "aem": SimpleNamespace(kae=SimpleNamespace(typeKernelProcessID=b"kpid")),
        "appscript": SimpleNamespace(
            app=application, k=k, its=None, mactypes=None, reference=SimpleNamespace(CommandError=CommandError)
        ),
        "appscript.reference": SimpleNamespace(CommandError=CommandError, Reference=Reference),
        "osax": SimpleNamespace(OSAX=lambda pid: additions),
        "psutil": SimpleNamespace(process_iter=lambda: [process]),
        "subprocess": SimpleNamespace(check_output=lsappinfo),
    }
