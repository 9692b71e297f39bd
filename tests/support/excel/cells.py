"""Ranges, with Excel's habits: it retypes text, rounds currency, and reads number formats in its own language."""

import datetime
import itertools
import re
from decimal import Decimal

from openpyxl.utils import get_column_letter

from tests.support.excel.objects import Error, ExcelError, Thing

RETYPED = "retyped by Excel"
_LONGEST_TEXT = 32_767
_FROM_GERMAN = str.maketrans(",.JMT", ".,ymd")


def _look(name):
    def put(self, value):
        self.sheet.check_unprotected()
        self.sheet.looks.append((self.Address, name, value))

    return property(fset=put)


class Range(Thing):
    """Rows and columns count from 1. It is its own Font and Interior too."""

    def __init__(self, sheet, top, left, bottom, right):
        self.sheet = sheet
        self.top = top
        self.left = left
        self.bottom = bottom
        self.right = right

    is_deleted = property(lambda self: self.sheet.is_deleted)
    Worksheet = property(lambda self: self.sheet)
    Row = property(lambda self: self.top)
    Column = property(lambda self: self.left)
    Rows = property(lambda self: Lines(self.bottom - self.top + 1))
    Columns = property(lambda self: Lines(self.right - self.left + 1))
    Count = property(lambda self: self.Rows.Count * self.Columns.Count)
    Left = property(lambda self: 48.0 * (self.left - 1))
    Top = property(lambda self: 15.0 * (self.top - 1))
    Font = Interior = EntireRow = property(lambda self: self)
    Hyperlinks = property(lambda self: self.sheet.Hyperlinks)
    Bold = _look("bold")
    Size = _look("size")
    Color = _look("colour")
    ColumnWidth = _look("width")
    IndentLevel = _look("indent")
    WrapText = _look("wrap")
    HorizontalAlignment = _look("horizontal")
    VerticalAlignment = _look("vertical")
    Value2 = property(lambda self: self.grid(self.sheet.values.get))
    Text = property(lambda self: self.grid(self._text))
    Formula = property(lambda self: self.grid(self._entry))
    HasArray = property(lambda self: any(array.holds((self.top, self.left)) for array in self.sheet.arrays))
    CurrentArray = property(lambda self: next(each for each in self.sheet.arrays if each.holds((self.top, self.left))))

    @property
    def Formula2(self):
        if not self.sheet.book.excel.has_dynamic_arrays:
            raise ExcelError("Object doesn't support this property or method")
        return self.Formula

    @property
    def Address(self):
        corners = dict.fromkeys([(self.top, self.left), (self.bottom, self.right)])
        return ":".join(f"${get_column_letter(column)}${row}" for row, column in corners)

    def __call__(self, row, column):
        place = (self.top + row - 1, self.left + column - 1)
        return Range(self.sheet, *place, *place)

    def holds(self, place):
        return self.top <= place[0] <= self.bottom and self.left <= place[1] <= self.right

    def places(self):
        return itertools.product(range(self.top, self.bottom + 1), range(self.left, self.right + 1))

    def grid(self, read):
        columns = range(self.left, self.right + 1)
        return Grid([read((row, column)) for column in columns] for row in range(self.top, self.bottom + 1))

    @property
    def Value(self):
        return self.grid(self._value)

    @Value.setter
    def Value(self, rows):
        sheet = self.sheet
        sheet.check_unprotected()
        if sheet.hidden_rows & set(range(self.top, self.bottom + 1)) or any(each.is_filtered for each in sheet.tables):
            raise ExcelError("Excel would misplace values written over hidden rows")
        for place, value in zip(self.places(), itertools.chain.from_iterable(rows), strict=True):
            sheet.formulas.pop(place, None)
            if value == "":
                sheet.values.pop(place, None)
            else:
                sheet.values[place] = _retyped(value, sheet.formats.get(place) == "@")

    def _common_format(self):
        codes = {self.sheet.formats.get(place, "General") for place in self.places()}
        return codes.pop() if len(codes) == 1 else None

    def _set_local_format(self, code):
        self.sheet.check_unprotected()
        if self.sheet.book.excel.language == "de":
            digits, quote, unit = code.partition('"')
            if re.search("General|[yd]", digits):
                raise ExcelError("Die NumberFormat-Eigenschaft des Range-Objektes kann nicht festgelegt werden")
            code = digits.translate(_FROM_GERMAN) + quote + unit
        self.sheet.formats.update(dict.fromkeys(self.places(), code))

    # pywin32 calls in the user's language, and so even the first of these is local (pywin32 issue 2663).
    NumberFormat = NumberFormatLocal = property(_common_format, _set_local_format)

    def _hide(self, hidden):
        rows = set(range(self.top, self.bottom + 1))
        self.sheet.hidden_rows = self.sheet.hidden_rows | rows if hidden else self.sheet.hidden_rows - rows

    Hidden = property(fset=_hide)

    def Clear(self):
        sheet = self.sheet
        sheet.check_unprotected()
        for by_place in (sheet.values, sheet.formulas, sheet.formats, sheet.links, sheet.notes):
            for place in list(filter(self.holds, by_place)):
                del by_place[place]
        sheet.tables[:] = [table for table in sheet.tables if not all(map(self.holds, table.Range.places()))]

    def ClearComments(self):
        for by_place in (self.sheet.notes, self.sheet.threads):
            for place in list(filter(self.holds, by_place)):
                del by_place[place]

    def _value(self, place):
        value = self.sheet.values.get(place)
        if type(value) is float and "$" in self.sheet.formats.get(place, ""):
            return Currency(value)
        return value

    def _entry(self, place):
        return "" if place in self.sheet.spilled else self.sheet.formulas.get(place) or self._text(place)

    def _text(self, place):
        value = self.sheet.values.get(place, "")
        return value.text[self.sheet.book.excel.language] if isinstance(value, Error) else str(value)


class Grid(list):
    """Rows of values, which each bridge hands over in its own way."""


class Currency(float):
    def rounded(self):
        return round(Decimal(self), 4)


class Lines(Thing):
    Count = None

    def __init__(self, count):
        self.Count = count

    def AutoFit(self):
        pass


def _retyped(value, is_text):
    """What Excel makes of a value that is assigned to a cell."""
    if isinstance(value, datetime.datetime):
        return value.replace(tzinfo=None)
    if not isinstance(value, str):
        return str(value) if is_text else float(value)
    if len(value.encode("utf-16-le")) > 2 * _LONGEST_TEXT:
        raise ExcelError("The text is too long")
    if value[0] == "'":
        return value[1:]
    if is_text:
        return value
    if value[0] in "=+@" or re.fullmatch(r"\d+[-/]\d+.*|true|false|#.*", value, re.IGNORECASE):
        return RETYPED
    return float(value) if re.fullmatch(r"-?\d[\d.]*(e\d+)?", value, re.IGNORECASE) else value
