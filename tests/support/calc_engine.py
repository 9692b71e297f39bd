"""An xlwings engine over LibreOffice Calc, so that the real `Book`, `Range` and converters drive a live spreadsheet.

Calc forgives what Excel does not. So the engine adds the behaviour of Excel on Windows that the live host must allow
for: it retypes text, rounds currency, reports errors as integers, and refuses writes to filtered or protected cells.
The members that Lanebook uses are recorded in `calls`.
"""

import datetime
import re
import sys
from collections import Counter
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace

from tests.support.calc import properties

calls = Counter()

_EPOCH = datetime.datetime(1899, 12, 30)
_DATE, _CURRENCY = 2, 8
_EVERYTHING = 1 | 2 | 4 | 8 | 16 | 32 | 64 | 256 | 512
_ERRORS = {32767: -2146826246, 532: -2146826281}
_ERROR_NAMES = {-2146826246: "#N/A", -2146826281: "#DIV/0!"}
_SPILL = -2146826243


def _struct(name, **fields):
    made = sys.modules["uno"].createUnoStruct(f"com.sun.star.{name}")
    for key, value in fields.items():
        setattr(made, key, value)
    return made


def _colour(text):
    return int(text.lstrip("#"), 16) if isinstance(text, str) else text[0] << 16 | text[1] << 8 | text[2]


class Recorded:
    """Counts each use of a public member from outside this file."""

    def __getattribute__(self, name):
        if name[0] != "_" and sys._getframe(1).f_globals is not globals():
            calls[type(self).__name__, name, "get"] += 1
        return object.__getattribute__(self, name)

    def __setattr__(self, name, value):
        if name[0] != "_" and sys._getframe(1).f_globals is not globals():
            calls[type(self).__name__, name, "set"] += 1
        object.__setattr__(self, name, value)


def _setter(action):
    return property(fset=action)


class Engine:
    name, type = "calc", "desktop"

    def __init__(self, desktop):
        self.app = App(self, desktop)
        self.apps = [self.app]

    @staticmethod
    def prepare_xl_data_element(value, _options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(rows, _dates, empty, _numbers, err_to_str):
        errors = _ERROR_NAMES if err_to_str else dict.fromkeys(_ERROR_NAMES)
        return [[empty if v in ("", None) else errors.get(v, v) if type(v) is int else v for v in row] for row in rows]


class App(Recorded):
    pid, screen_updating, enable_events = 1, True, True

    def __init__(self, engine, desktop):
        self._engine, self._desktop, self._calculation = engine, desktop, "automatic"
        self._books, self._alerts, self._statuses, self._active = [], [], [], None

    engine = property(lambda self: self._engine)
    books = property(lambda self: Books(self))
    status_bar = _setter(lambda self, text: self._statuses.append(text))

    @property
    def api(self):
        def count_filled(cells):
            return cells._range._cells.computeFunction(
                sys.modules["uno"].Enum("com.sun.star.sheet.GeneralFunction", "COUNT")
            )

        return SimpleNamespace(
            ActiveWindow=_Window(self._active), WorksheetFunction=SimpleNamespace(CountA=count_filled)
        )

    @property
    def calculation(self):
        return self._calculation

    @calculation.setter
    def calculation(self, mode):
        self._calculation = mode
        for book in self._books:
            book._document.enableAutomaticCalculation(mode == "automatic")

    def activate(self, _steal_focus=False):
        pass

    def alert(self, prompt, *_):
        self._alerts.append(prompt)


class _Window:
    ScrollRow = SplitRow = 0

    def __init__(self, book):
        self._book = book

    FreezePanes = _setter(
        lambda self, on: self._book._document.CurrentController.freezeAtPosition(0, self.SplitRow * on)
    )


class Books(Recorded):
    def __init__(self, app):
        self._app = app

    app = property(lambda self: self._app)

    def __iter__(self):
        return iter(self._app._books)

    def __len__(self):
        return len(self._app._books)

    def __call__(self, name):
        return next((book for book in self._app._books if book.name == name), None) or {}[name]

    def add(self):
        return self._load("private:factory/scalc", "Book1")

    def open(self, path, *_, **_options):
        return self._load(Path(path).resolve().as_uri(), Path(path).name)

    def _load(self, address, name):
        app = self._app
        app._books.append(
            Book(app, app._desktop.loadComponentFromURL(address, "_blank", 0, properties(Hidden=True)), name)
        )
        return app._books[-1]


class Book(Recorded):
    def __init__(self, app, document, name):
        self._app, self._document, self.name, self._formats = app, document, name, {}
        self._sheets = [Sheet(self, sheet) for sheet in document.Sheets]
        for table in document.DatabaseRanges:
            (sheet := self._sheets[table.DataArea.Sheet])._tables.append(Table(sheet, table))

    app = property(lambda self: self._app)
    sheets = property(lambda self: Sheets(self))
    names = property(lambda self: Names(self._document.NamedRanges, ""))
    api = property(lambda self: SimpleNamespace(ProtectStructure=self._document.isProtected()))

    def activate(self):
        self._app._active = self

    def _format(self, code):
        if code not in self._formats:
            formats, english = self._document.NumberFormats, _struct("lang.Locale", Language="en", Country="US")
            known = formats.queryKey(code, english, True)
            self._formats[code] = formats.addNew(code, english) if known < 0 else known
        return self._formats[code]

    def _save_copy(self, path):
        self._document.storeToURL(path.as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))
        return path


class Sheets(Recorded):
    """Each new UNO object costs several round trips, so the book keeps those of its sheets and tables."""

    def __init__(self, book):
        self._book = book

    active = property(lambda self: self(self._book._document.CurrentController.ActiveSheet.Name))

    def __len__(self):
        return len(self._book._sheets)

    def __iter__(self):
        return iter(list(self._book._sheets))

    def __call__(self, key):
        sheets = self._book._sheets
        return {sheet.name: sheet for sheet in sheets}[key] if isinstance(key, str) else sheets[key - 1]

    def add(self, _before, after, name):
        book, position = self._book, self._book._sheets.index(after) + 1
        if book._document.isProtected():
            raise PermissionError("The workbook's structure is protected")
        book._document.Sheets.insertNewByName(name, position)
        book._sheets.insert(position, Sheet(book, book._document.Sheets.getByIndex(position)))
        return book._sheets[position]


class Sheet(Recorded):
    pivot_tables = ()
    show_gridlines = _setter(lambda self, shown: None)
    """Calc has one such switch for the whole document."""

    def __init__(self, book, sheet):
        self._book, self._sheet, self._tables = book, sheet, []

    book = property(lambda self: self._book)
    name = property(lambda self: self._sheet.Name)
    names = property(lambda self: Names(self._sheet.NamedRanges, f"'{self.name}'!"))
    tables = property(lambda self: Tables(self))
    charts = property(lambda self: Charts(self))
    api = property(lambda self: SimpleNamespace(ProtectContents=self._sheet.isProtected()))
    visible = _setter(lambda self, shown: setattr(self._sheet, "IsVisible", shown))

    @property
    def used_range(self):
        cursor = self._sheet.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return self._at(cursor.RangeAddress)

    def range(self, first, last=None):
        if isinstance(first, str):
            return self._at(self._sheet.getCellRangeByName(first).RangeAddress)
        if isinstance(first, Range):
            first, last = (first._top, first._left), (last._bottom, last._right)
        return Range(self, *first, *(last or first))

    def activate(self):
        self._book._document.CurrentController.setActiveSheet(self._sheet)

    def clear(self):
        while self._tables:
            self._book._document.DatabaseRanges.removeByName(self._tables.pop().name)
        self._sheet.clearContents(_EVERYTHING)

    def delete(self):
        """Calc loses the tables of later sheets when a sheet goes, so they are made again."""
        book, known = self._book, self._book._document.DatabaseRanges
        self.clear()
        others = [(table, table.name, table.range) for sheet in book._sheets for table in sheet._tables]
        for _, name, _ in others:
            known.removeByName(name)
        book._document.Sheets.removeByName(self.name)
        book._sheets.remove(self)
        for table, name, cells in others:
            known.addNewByName(name, cells._cells.RangeAddress)
            table._table = known.getByName(name)

    def _at(self, address):
        return Range(self, address.StartRow + 1, address.StartColumn + 1, address.EndRow + 1, address.EndColumn + 1)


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
    number_format = _setter(lambda self, code: setattr(self._cells, "NumberFormat", self._sheet._book._format(code)))
    column_width = _setter(lambda self, width: setattr(self._cells.Columns, "Width", int(width * 190)))
    row_hidden = _setter(lambda self, hidden: setattr(self._cells.Rows, "IsVisible", not hidden))
    color = _setter(lambda self, colour: setattr(self._cells, "CellBackColor", _colour(colour)))
    wrap_text = _setter(lambda self, on: setattr(self._cells, "IsTextWrapped", on))
    horizontal_alignment = _setter(
        lambda self, side: setattr(self._cells, "HoriJustify", {"left": 1, "right": 3}[side])
    )
    vertical_alignment = _setter(lambda self, side: setattr(self._cells, "VertJustify", {"top": 1}[side]))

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
        self._cells.clearContents(_EVERYTHING)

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

    bold = _setter(lambda self, on: setattr(self._cells, "CharWeight", 150 if on else 100))
    size = _setter(lambda self, points: setattr(self._cells, "CharHeight", points))
    color = _setter(lambda self, colour: setattr(self._cells, "CharColor", _colour(colour)))


class Names(Recorded):
    def __init__(self, names, scope):
        self._names, self._scope = names, scope

    def snapshot(self):
        return [
            (self._scope + name, Name(self._names.getByName(name), self._scope)) for name in self._names.ElementNames
        ]

    def add(self, name, refers_to):
        assert name.startswith(self._scope), "Excel would make this a name of the whole workbook"
        self._names.addNewByName(name.removeprefix(self._scope), refers_to[1:], _struct("table.CellAddress"), 0)


class Name(Recorded):
    def __init__(self, name, scope):
        self._name, self._scope = name, scope

    name = property(lambda self: self._scope + self._name.Name)
    refers_to = property(lambda self: "=" + re.sub(r"\$?('[^']*')\.", r"\1!", self._name.Content))


class Tables(Recorded):
    def __init__(self, sheet):
        self._sheet = sheet

    def __iter__(self):
        return iter(self._sheet._tables)

    def __len__(self):
        return len(self._sheet._tables)

    def add(self, source, name, **_):
        tables = self._sheet._book._document.DatabaseRanges
        tables.addNewByName(name, source.impl._cells.RangeAddress)
        self._sheet._tables.append(table := Table(self._sheet, tables.getByName(name)))
        table.show_autofilter = True
        return table


class Table(Recorded):
    def __init__(self, sheet, table):
        self._sheet, self._table = sheet, table

    name = property(lambda self: self._table.Name)
    range = property(lambda self: self._sheet._at(self._table.DataArea))
    show_totals = property(lambda self: self._table.TotalsRow, lambda self, on: setattr(self._table, "TotalsRow", on))

    def _show_filter(self, on):
        if not on:
            cells = self.range._cells
            cells.filter(cells.createFilterDescriptor(True))
        self._table.AutoFilter = on

    show_autofilter = _setter(_show_filter)

    def resize(self, cells):
        self._table.DataArea = cells.impl._cells.RangeAddress


class Charts(Recorded):
    def __init__(self, sheet):
        self._sheet, self._all = sheet, sheet._sheet.Charts

    def __len__(self):
        return self._all.Count

    def __call__(self, number):
        return Chart(self._all, self._all.ElementNames[number - 1])

    def add(self, left, top, width, height, chart_type, source, plot_by, **_):
        assert plot_by == "columns"
        x, y, width, height = (int(points * 2540 / 72) for points in (left, top, width, height))
        name = f"Chart {id(source)} {len(self)}"
        self._all.addNewByName(
            name,
            _struct("awt.Rectangle", X=x, Y=y, Width=width, Height=height),
            (source._cells.RangeAddress,),
            True,
            True,
        )
        chart = Chart(self._all, name)
        kind = "XY" if chart_type.startswith("xy") else {"line": "Line", "column_clustered": "Bar"}[chart_type]
        chart._drawn.lockControllers()
        chart._drawn.Diagram = chart._drawn.createInstance(f"com.sun.star.chart.{kind}Diagram")
        if kind != "Bar":
            chart._drawn.Diagram.Lines = chart_type != "xy_scatter"
        return chart


class Chart(Recorded):
    def __init__(self, charts, name):
        self._charts, self._name, self._drawn = charts, name, charts.getByName(name).EmbeddedObject

    legend = property(lambda self: ChartLegend(self._drawn))
    category_axis = property(lambda self: ChartAxis(self._drawn.Diagram, "X"))
    value_axis = property(lambda self: ChartAxis(self._drawn.Diagram, "Y"))
    series = property(
        lambda self: ChartSeriesCollection(self._drawn.FirstDiagram.CoordinateSystems[0].ChartTypes[0].DataSeries)
    )

    def _set_title(self, text):
        self._drawn.HasMainTitle = True
        self._drawn.Title.String = text

    title = _setter(_set_title)

    def delete(self):
        self._charts.removeByName(self._name)


class ChartLegend(Recorded):
    def __init__(self, drawn):
        self._drawn = drawn

    visible = _setter(lambda self, shown: setattr(self._drawn, "HasLegend", shown))


class ChartAxis(Recorded):
    def __init__(self, diagram, letter):
        self._diagram, self._letter = diagram, letter

    def set(self, title=None, minimum_scale=None, maximum_scale=None, **_):
        diagram, letter = self._diagram, self._letter
        if isinstance(title, str):
            setattr(diagram, f"Has{letter}AxisTitle", True)
            getattr(diagram, f"{letter}AxisTitle").String = title
        if isinstance(minimum_scale, float):
            getattr(diagram, f"{letter}Axis").setPropertyValues(("Min", "Max"), (minimum_scale, maximum_scale))


class ChartSeriesCollection(Recorded):
    def __init__(self, series):
        self._series = series

    def __iter__(self):
        return map(ChartSeries, self._series)


class ChartSeries(Recorded):
    def __init__(self, series):
        self._series = series

    def set(self, marker_style=None, marker_size=None, **colours):
        self._series.Color = next(_colour(colour) for colour in colours.values() if isinstance(colour, tuple))
        if isinstance(marker_style, str):
            size, style = marker_size * 35, sys.modules["uno"].Enum("com.sun.star.chart2.SymbolStyle", "STANDARD")
            shape = {"diamond": 1, "circle": 8}[marker_style]
            self._series.Symbol = _struct(
                "chart2.Symbol", Style=style, StandardSymbol=shape, Size=_struct("awt.Size", Width=size, Height=size)
            )
