"""The application, its workbooks and their sheets."""

import copy
from collections import Counter
from pathlib import Path

import openpyxl
from openpyxl.utils import range_boundaries
from openpyxl.workbook.defined_name import DefinedName

from tests.support.excel.cells import Range
from tests.support.excel.objects import Chart, Collection, ExcelError, Link, Name, PageSetup, Table, Thing

AUTOMATIC = -4105
MANUAL = -4135
VISIBLE = -1
HIDDEN = 0
VERY_HIDDEN = 2
_REGIONAL = {"en": ".,ymd", "de": ",.JMT"}
_REGIONAL_NUMBERS = (3, 4, 19, 20, 21)


class Excel(Thing):
    """`books` are in the order of their windows, the active one first."""

    pid = 4711
    Hwnd = 1234
    ScreenUpdating = EnableEvents = DisplayAlerts = True
    Calculation = AUTOMATIC

    def __init__(self, language):
        self.language = language
        self.has_dynamic_arrays = True
        self.books = []
        self.alerts = []
        self.statuses = []
        self.commands = []
        """The programs and macros that were run."""
        self.calls = Counter()
        self.between_calls = lambda member: None
        """What the planner does while Python works."""

    Application = WorksheetFunction = property(lambda self: self)
    Workbooks = property(lambda self: Workbooks(self))
    ActiveWorkbook = ActiveWindow = property(lambda self: self.books[0])
    ActiveSheet = property(lambda self: self.books[0].ActiveSheet)
    Selection = property(lambda self: Selection(self.ActiveSheet.selected))
    StatusBar = property(fset=lambda self, text: self.statuses.append(text))

    @property
    def International(self):
        settings = dict(zip(_REGIONAL_NUMBERS, _REGIONAL[self.language], strict=True))
        return tuple(settings.get(number) for number in range(1, 46))

    def CountA(self, cells):
        return float(sum(map(cells.holds, cells.sheet.values)))

    def called(self, member):
        self.calls[member] += 1
        self.between_calls(member)

    def open(self, path):
        book = Workbook(self, Path(path).name, str(path))
        source = openpyxl.load_workbook(path)
        for page in source.worksheets:
            book.add_tab(page.title).load(page)
        book.names = [Name(None, word, f"={name.attr_text}") for word, name in source.defined_names.items()]
        book.ActiveSheet = book.tabs[0]
        return book


class Selection(Thing):
    """Of one range or several. With no address it is a chart or a shape."""

    def __init__(self, address):
        self.address = address

    @property
    def Address(self):
        if self.address is None:
            raise ExcelError("The object does not support this property")
        return self.address


class Workbooks(Collection):
    Application = property(lambda self: self.Parent)

    def __init__(self, excel):
        super().__init__(excel.books, parent=excel)

    def Add(self):
        book = Workbook(self.Parent, f"Book{self.Count}", f"Book{self.Count}")
        book.add_tab("Sheet1")
        return book

    def Open(self, path, *_):
        return self.Parent.open(path)


class Worksheets(Collection):
    def __init__(self, book):
        self.Parent = book

    items = property(lambda self: [tab for tab in self.Parent.tabs if not tab.is_chart])

    def Add(self, Before=None, After=None):
        """As many as are selected, as Microsoft's page on Worksheets.Add says."""
        book = self.Parent
        book.check_unprotected()
        position = book.tabs.index(Before) if Before else book.tabs.index(After) + 1
        for _ in range(book.grouped):
            book.add_tab(next(f"Sheet{k}" for k in range(1, 99) if f"Sheet{k}" not in book.sheet_names), position)
        book.grouped = 1
        return book.ActiveSheet


class Workbook(Thing):
    """It is its own window too. `tabs` has the chart sheets as well as the worksheets."""

    Name = FullName = ActiveSheet = None
    ProtectStructure = False

    def __init__(self, excel, name, fullname):
        self.excel = excel
        self.Name = name
        self.FullName = fullname
        self.tabs = []
        self.names = []
        self.grouped = 1
        excel.books.insert(0, self)

    Application = property(lambda self: self.excel)
    Sheets = property(lambda self: Collection(self.tabs))
    Worksheets = property(lambda self: Worksheets(self))
    Charts = property(lambda self: Collection([tab for tab in self.tabs if tab.is_chart]))
    Names = property(lambda self: Collection([name for owner in (self, *self.tabs) for name in owner.names]))
    Windows = property(lambda self: Collection([self]))
    FreezePanes = property(fset=lambda self, on: self.ActiveSheet.view.update(frozen=on))
    SplitRow = property(fset=lambda self, row: self.ActiveSheet.view.update(split=row))
    ScrollRow = property(fset=lambda self, row: self.ActiveSheet.view.update(scrolled=row))
    DisplayGridlines = property(fset=lambda self, on: self.ActiveSheet.view.update(gridlines=on))
    sheet_names = property(lambda self: [tab.Name for tab in self.tabs])

    def __getitem__(self, name):
        return self.Sheets(name)

    def Activate(self):
        self.excel.books.remove(self)
        self.excel.books.insert(0, self)

    def close(self):
        self.excel.books.remove(self)
        for thing in (self, *self.tabs):
            thing.is_deleted = True

    def check_unprotected(self):
        if self.ProtectStructure:
            raise ExcelError("The workbook's structure is protected")

    def add_tab(self, name, position=None):
        self.ActiveSheet = Sheet(self, name)
        self.tabs.insert(len(self.tabs) if position is None else position, self.ActiveSheet)
        return self.ActiveSheet

    def save(self, path):
        """The values and the names."""
        saved = openpyxl.Workbook()
        saved.remove(saved.active)
        for tab in self.tabs:
            page = saved.create_sheet(tab.Name)
            for (row, column), value in tab.values.items():
                page.cell(row, column, value)
            for name in tab.names:
                page.defined_names.add(DefinedName(name.word, attr_text=name.RefersTo[1:]))
        saved.save(path)
        return path


class Sheet(Thing):
    ProtectContents = AutoFilterMode = False
    is_chart = False
    selected = "$A$1"

    def __init__(self, book, name):
        self.book = book
        self.name = name
        self.visible = VISIBLE
        self.values = {}
        self.formulas = {}
        self.arrays = []
        self.spilled = set()
        self.formats = {}
        self.links = {}
        self.view = {}
        self.looks = []
        self.names = []
        self.tables = []
        self.charts = []
        self.hidden_rows = set()
        self.notes = {}
        self.threads = {}
        self.pictures = []
        self.page_setup = PageSetup(self)

    Parent = property(lambda self: self.book)
    Application = property(lambda self: self.book.excel)
    Index = property(lambda self: self.book.tabs.index(self) + 1)
    Cells = property(lambda self: Range(self, 1, 1, 1_048_576, 16_384))
    Names = property(lambda self: Collection(self.names, self._add_name))
    ListObjects = property(lambda self: Collection(self.tables, self._add_table))
    Hyperlinks = property(lambda self: Collection([], self._add_link))
    Comments = property(lambda self: Collection(list(self.notes)))
    CommentsThreaded = property(lambda self: Collection(list(self.threads)))
    Shapes = property(lambda self: Collection([*self.charts, *self.pictures, *self.notes]))
    PageSetup = property(lambda self: self.page_setup)

    @property
    def Visible(self):
        return self.visible

    @Visible.setter
    def Visible(self, shown):
        self.visible = VISIBLE if shown else HIDDEN

    @property
    def Name(self):
        return self.name

    @Name.setter
    def Name(self, name):
        if len(name) > 31 or any(tab is not self and tab.name.casefold() == name.casefold() for tab in self.book.tabs):
            raise ExcelError("That name is taken, or too long")
        self._repoint(f"'{name}'!")
        self.name = name

    @property
    def UsedRange(self):
        corners = [(table.Range.bottom, table.Range.right) for table in self.tables]
        rows, columns = zip(*([*self.values, *self.formats, *corners] or [(1, 1)]), strict=True)
        return Range(self, min(rows), min(columns), max(rows), max(columns))

    def Range(self, first, last=None):
        if last:
            return Range(self, first.top, first.left, last.bottom, last.right)
        left, top, right, bottom = range_boundaries(first)
        return Range(self, top, left, bottom, right)

    def ChartObjects(self):
        return Collection(self.charts, self._add_chart)

    def PivotTables(self):
        return Collection([])

    def Activate(self):
        if self.visible != VISIBLE:
            raise ExcelError("A hidden sheet cannot be activated")
        self.book.Activate()
        self.book.ActiveSheet = self

    def Select(self):
        if self.book is not self.book.excel.ActiveWorkbook:
            raise ExcelError("Only a sheet of the active workbook can be selected")
        self.Activate()
        self.book.grouped = 1

    def Move(self, Before):
        if self.visible == VERY_HIDDEN:
            raise ExcelError("Move method of Worksheet class failed")
        self.book.tabs.remove(self)
        self.book.tabs.insert(self.book.tabs.index(Before), self)

    def Copy(self, Before=None, After=None):
        """With its own names, and with its tables under new ones."""
        book = self.book
        book.check_unprotected()
        twin = book.add_tab(f"{self.name[:27]} (2)", book.tabs.index(Before or After) + (Before is None))
        for kind in ("values", "formulas", "formats", "notes", "threads", "pictures", "visible"):
            setattr(twin, kind, copy.copy(getattr(self, kind)))
        twin.names = [Name(twin, name.word, name.RefersTo) for name in self.names]
        twin.tables = [Table(twin.Range(each.Range.Address), f"{each.name}{len(book.tabs)}") for each in self.tables]
        twin.charts = [Chart(twin, chart.Name) for chart in self.charts]

    def Delete(self):
        book = self.book
        book.check_unprotected()
        others = [tab for tab in book.tabs if tab is not self and tab.visible == VISIBLE]
        if not others:
            raise ExcelError("A workbook must contain at least one visible sheet")
        self._repoint("#REF!")
        book.tabs.remove(self)
        self.is_deleted = True
        if book.ActiveSheet is self:
            book.ActiveSheet = others[0]

    def check_unprotected(self):
        if self.ProtectContents:
            raise ExcelError("The sheet is protected")

    def type(self, address, value, formula=None):
        """As the planner would."""
        place = next(self.Range(address).places())
        self.values[place] = float(value) if type(value) is int else value
        if formula:
            self.formulas[place] = formula

    def rows(self):
        used = self.UsedRange
        return Range(self, 1, 1, used.bottom, used.right).grid(lambda place: self.values.get(place, ""))

    def state(self):
        """All that a planner could miss."""
        own = [self.values, self.formulas, self.formats, self.view, self.looks, self.hidden_rows, self.notes]
        objects = [[each.Name for each in kind] for kind in (self.names, self.tables, self.charts)]
        return self.name, self.visible, self.is_deleted, list(map(copy.copy, own)), objects

    def load(self, page):
        for place, cell in page._cells.items():
            if cell.value is not None:
                self.values[place] = float(cell.value) if type(cell.value) is int else cell.value
            if cell.comment:
                self.notes[place] = cell.comment.text
            if cell.has_style and cell.number_format != "General":
                self.formats[place] = cell.number_format
        self.names += [Name(self, word, f"={name.attr_text}") for word, name in page.defined_names.items()]
        self.tables += [Table(self.Range(table.ref), table.name) for table in page.tables.values()]
        self.Visible = page.sheet_state == "visible"

    def _repoint(self, prefix):
        for tab in self.book.tabs:
            tab.formulas = {place: text.replace(f"'{self.name}'!", prefix) for place, text in tab.formulas.items()}

    def _add_name(self, name, formula):
        scope, _, word = name.rpartition("!")
        if scope != f"'{self.name}'":
            raise ExcelError("The name is not of this sheet")
        self.names[:] = [each for each in self.names if each.word != word]
        self.names.append(Name(self, word, formula))
        return self.names[-1]

    def _add_table(self, Source, **_):
        if self.tables or Source.sheet is not self:
            raise ExcelError("A table cannot overlap another, or lie on another sheet")
        self.tables.append(Table(Source, f"Table{id(Source)}"))
        return self.tables[-1]

    def _add_chart(self, *_):
        self.charts.append(Chart(self, f"Chart {self.book.excel.calls.total()}"))
        return self.charts[-1]

    def _add_link(self, Anchor, Address):
        self.links[Anchor.top, Anchor.left] = Link(Address)
        return self.links[Anchor.top, Anchor.left]
