"""The application, its workbooks and their sheets."""

import sys
from pathlib import Path
from types import SimpleNamespace

from tests.support.calc import properties
from tests.support.calc_engine.objects import Charts, Names, Table, Tables
from tests.support.calc_engine.ranges import ERROR_NAMES, EVERYTHING, Range
from tests.support.calc_engine.recording import Recorded, setter, struct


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
        errors = ERROR_NAMES if err_to_str else dict.fromkeys(ERROR_NAMES)
        return [[empty if v in ("", None) else errors.get(v, v) if type(v) is int else v for v in row] for row in rows]


class App(Recorded):
    pid, screen_updating, enable_events = 1, True, True

    def __init__(self, engine, desktop):
        self._engine, self._desktop, self._calculation = engine, desktop, "automatic"
        self._books, self._alerts, self._statuses, self._active = [], [], [], None

    engine = property(lambda self: self._engine)
    books = property(lambda self: Books(self))
    status_bar = setter(lambda self, text: self._statuses.append(text))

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

    FreezePanes = setter(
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
            formats, english = self._document.NumberFormats, struct("lang.Locale", Language="en", Country="US")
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
    show_gridlines = setter(lambda self, shown: None)
    """Calc has one such switch for the whole document."""

    def __init__(self, book, sheet):
        self._book, self._sheet, self._tables = book, sheet, []

    book = property(lambda self: self._book)
    name = property(lambda self: self._sheet.Name)
    names = property(lambda self: Names(self._sheet.NamedRanges, f"'{self.name}'!"))
    tables = property(lambda self: Tables(self))
    charts = property(lambda self: Charts(self))
    api = property(lambda self: SimpleNamespace(ProtectContents=self._sheet.isProtected()))
    visible = setter(lambda self, shown: setattr(self._sheet, "IsVisible", shown))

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
        self._sheet.clearContents(EVERYTHING)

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
