"""Cells, with the habits of Excel."""

import datetime
import re
from decimal import Decimal
from functools import cached_property

from tests.support.calc_engine.recording import Recorded, packed_colour, setter

_EPOCH = datetime.datetime(1899, 12, 30)
_DATE, _CURRENCY = 2, 8
EVERYTHING = 1 | 2 | 4 | 8 | 16 | 32 | 64 | 256 | 512
_ERRORS = {32767: -2146826246, 532: -2146826281}
ERROR_NAMES = {-2146826246: "#N/A", -2146826281: "#DIV/0!"}
_SPILL = -2146826243


class Range(Recorded):
    max_cells_per_read = max_cells_per_write = None

    def __init__(self, sheet, top, left, bottom, right):
        self._sheet, self._top, self._left, self._bottom, self._right = sheet, top, left, bottom, right

    _cells = cached_property(
        lambda self: self._sheet._sheet.getCellRangeByPosition(
            self._left - 1, self._top - 1, self._right - 1, self._bottom - 1
        )
    )
    sheet = property(lambda self: self._sheet)
    row = property(lambda self: self._top)
    column = property(lambda self: self._left)
    shape = property(lambda self: (self._bottom - self._top + 1, self._right - self._left + 1))
    left = property(lambda self: self._cells.Position.X * 72 / 2540)
    top = property(lambda self: self._cells.Position.Y * 72 / 2540)
    api = property(lambda self: _RangeApi(self))
    font = property(lambda self: Font(self._cells))
    formula = property(
        lambda self: tuple(
            tuple(re.sub(r"\$?('[^']*')\.", r"\1!", cell) for cell in row) for row in self._cells.FormulaArray
        )
    )
    number_format = setter(lambda self, code: setattr(self._cells, "NumberFormat", self._sheet._book._format(code)))
    column_width = setter(lambda self, width: setattr(self._cells.Columns, "Width", int(width * 190)))
    row_hidden = setter(lambda self, hidden: setattr(self._cells.Rows, "IsVisible", not hidden))
    color = setter(lambda self, colour: setattr(self._cells, "CellBackColor", packed_colour(colour)))
    wrap_text = setter(lambda self, on: setattr(self._cells, "IsTextWrapped", on))
    horizontal_alignment = setter(lambda self, side: setattr(self._cells, "HoriJustify", {"left": 1, "right": 3}[side]))
    vertical_alignment = setter(lambda self, side: setattr(self._cells, "VertJustify", {"top": 1}[side]))

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def __call__(self, row, column):
        row, column = self._top + row - 1, self._left + column - 1
        return Range(self._sheet, row, column, row, column)

    @property
    def raw_value(self):
        rows = [list(row) for row in self._cells.DataArray]
        for row, column, kind in self._formatted(_DATE | _CURRENCY):
            if type(value := rows[row][column]) is float:
                rows[row][column] = _EPOCH + datetime.timedelta(value) if kind & _DATE else round(Decimal(value), 4)
        for cell in self._cells.queryFormulaCells(4).Cells:
            at = cell.CellAddress
            rows[at.Row + 1 - self._top][at.Column + 1 - self._left] = _ERRORS.get(cell.getError(), _SPILL)
        return rows[0][0] if len(self) == 1 else rows

    @raw_value.setter
    def raw_value(self, rows):
        cells = self._cells
        if self._sheet._sheet.isProtected():
            raise PermissionError("The sheet is protected")
        if (
            len(cells.queryVisibleCells().RangeAddresses) != 1
            or cells.queryVisibleCells().RangeAddresses[0] != cells.RangeAddress
        ):
            raise AssertionError("Excel would misplace values written over hidden rows")
        assert (len(rows), len(rows[0])) == self.shape
        is_text = self._text_cells()
        columns = [
            _as_excel_stores(column, text) for column, text in zip(zip(*rows, strict=True), is_text, strict=True)
        ]
        cells.setDataArray(tuple(zip(*columns, strict=True)))
        # Calc stores "" as a text, where Excel leaves the cell empty.
        if any("" in column for column in columns):
            blanks = cells.createSearchDescriptor()
            blanks.SearchString, blanks.SearchRegularExpression = "^$", True
            if found := cells.findAll(blanks):
                found.clearContents(4)

    def clear(self):
        self._cells.clearContents(EVERYTHING)

    def autofit(self, axis):
        assert axis == "r"
        self._cells.Rows.OptimalHeight = True

    def add_hyperlink(self, address, text, _tip):
        cell, link = (
            self._cells.getCellByPosition(0, 0),
            self._sheet._book._document.createInstance("com.sun.star.text.TextField.URL"),
        )
        link.URL, link.Representation, cell.String = address.replace("!", "."), text, ""
        cell.insertTextContent(cell.createTextCursor(), link, False)

    def _format_runs(self):
        formats = self._sheet._book._document.NumberFormats
        for same in self._cells.UniqueCellFormatRanges:
            form = formats.getByKey(same.NumberFormat)
            for at in same.RangeAddresses:
                rows = range(at.StartRow + 1 - self._top, at.EndRow + 2 - self._top)
                yield form, rows, range(at.StartColumn + 1 - self._left, at.EndColumn + 2 - self._left)

    def _formatted(self, kinds):
        for form, rows, columns in self._format_runs():
            if (kind := form.Type) & kinds:
                yield from ((row, column, kind) for row in rows for column in columns)

    def _text_cells(self):
        is_text = [[False] * self.shape[0] for _ in range(self.shape[1])]
        for form, rows, columns in self._format_runs():
            for column in columns if form.FormatString == "@" else ():
                is_text[column][rows.start : rows.stop] = [True] * len(rows)
        return is_text


def _as_excel_stores(values, is_text):
    return [
        value if type(value) is float else _retyped(value, text) for value, text in zip(values, is_text, strict=True)
    ]


def _retyped(value, is_text):
    """What Excel makes of a value that is assigned to a cell."""
    if isinstance(value, datetime.datetime):
        return float((value.replace(tzinfo=None) - _EPOCH).days)
    if value[:1] == "'":
        return value[1:]
    if is_text or not value:
        return value
    if value[0] in "=+@" or re.fullmatch(r"\d+[-/]\d+.*|true|false|#.*", value, re.IGNORECASE):
        return "retyped by Excel"
    return float(value) if re.fullmatch(r"-?[\d.]+(e\d+)?", value, re.IGNORECASE) else value


class _RangeApi:
    def __init__(self, cells):
        self._range = cells

    Value2 = property(lambda self: self._range._cells.DataArray)


class Font(Recorded):
    def __init__(self, cells):
        self._cells = cells

    bold = setter(lambda self, on: setattr(self._cells, "CharWeight", 150 if on else 100))
    size = setter(lambda self, points: setattr(self._cells, "CharHeight", points))
    color = setter(lambda self, colour: setattr(self._cells, "CharColor", packed_colour(colour)))
