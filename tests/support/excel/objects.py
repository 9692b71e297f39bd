"""What Excel's objects share, and the small ones. Members in CapitalLetters are Excel's; the rest are for tests."""


class ExcelError(Exception):
    """Excel refuses. Each bridge turns it into its own error."""


class NotImitated(BaseException):
    """No Exception, so that neither Lanebook's fallbacks nor xlwings' endless retries can hide it."""


class Error:
    """The value of a cell that shows an error."""

    def __init__(self, number, english, german):
        self.number = number
        self.text = {"en": english, "de": german}


ERRORS = [
    Error(2042, "#N/A", "#NV"),
    Error(2015, "#VALUE!", "#WERT!"),
    Error(2007, "#DIV/0!", "#DIV/0!"),
    Error(2045, "#SPILL!", "#ÜBERLAUF!"),
]


class Thing:
    """Only the members that a class declares can be set."""

    is_deleted = False

    def __setattr__(self, name, value):
        if name[0].isupper() and not hasattr(type(self), name):
            raise NotImitated(f"{type(self).__name__}.{name}")
        super().__setattr__(name, value)


class Collection(Thing):
    """Counted from 1, or by a name in any case."""

    def __init__(self, items, add=None, parent=None):
        self.items = items
        self.add = add
        self.Parent = parent

    Parent = None
    Count = property(lambda self: len(self.items))

    def __iter__(self):
        return iter(list(self.items))

    def Item(self, key):
        for number, item in enumerate(self.items, 1):
            if key == number or (isinstance(key, str) and item.Name.casefold() == key.casefold()):
                return item
        raise ExcelError(f"Subscript out of range: {key}")

    __call__ = Item

    def Add(self, *arguments, **named):
        return self.add(*arguments, **named)


class Name(Thing):
    RefersTo = None

    def __init__(self, sheet, word, formula):
        self.sheet = sheet
        self.word = word
        self.RefersTo = formula

    @property
    def Name(self):
        return f"'{self.sheet.Name}'!{self.word}" if self.sheet else self.word


class Table(Thing):
    Range = None
    ShowTotals = False
    ShowHeaders = True
    is_filtered = False

    def __init__(self, cells, name):
        self.Range = cells
        self.name = name

    def _rename(self, name):
        if any(table.name == name for sheet in self.Range.sheet.book.tabs for table in sheet.tables):
            raise ExcelError("A table of that name exists")
        self.name = name

    def _show_filter(self, shown):
        if not shown:
            self.is_filtered = False

    Name = property(lambda self: self.name, _rename)
    ShowAutoFilter = property(fset=_show_filter)

    def Resize(self, cells):
        if cells.top != self.Range.top or cells.bottom == cells.top:
            raise ExcelError("The header must stay in its row, with a row under it")
        self.Range = cells


class Link(Thing):
    TextToDisplay = ScreenTip = None

    def __init__(self, address):
        self.address = address


class Title(Thing):
    Text = None


class Colour(Thing):
    RGB = None


class Paint(Thing):
    """A line or a fill."""

    Visible = False
    Weight = None
    ForeColor = property(lambda self: Colour())

    def Solid(self):
        pass


class Format(Thing):
    Line = Fill = property(lambda self: Paint())


class DataLabel(Thing):
    """It is its own Font too."""

    Position = Size = None
    Font = property(lambda self: self)


class Point(Thing):
    label = None

    def __init__(self, series, number):
        self.series = series
        self.number = number

    def ApplyDataLabels(self, ShowSeriesName, ShowValue):
        assert (ShowSeriesName, ShowValue) == (True, False)
        if self.series.cells(self.number + 1, 1).Value == [[None]]:
            raise ExcelError("A blank has no point to label")
        self.label = DataLabel()

    @property
    def DataLabel(self):
        if not self.label:
            raise ExcelError("The point has no label")
        return self.label


class Series(Thing):
    """`cells` are its name, and its values below that."""

    MarkerStyle = MarkerSize = MarkerForegroundColor = MarkerBackgroundColor = ChartType = None
    HasDataLabels = False
    Format = property(lambda self: Format())

    def __init__(self, cells):
        self.cells = cells
        self.points = {}

    def Points(self, number=None):
        if number is None:
            return Points(self)
        return self.points.setdefault(number, Point(self, number))


class Points(Thing):
    def __init__(self, series):
        self.Item = series.Points

    Item = None


class PageSetup(Thing):
    """A print area is a name of the sheet too."""

    Orientation = FitToPagesWide = FitToPagesTall = None
    Zoom = 100
    PrintTitleRows = PrintTitleColumns = CenterHeader = ""

    def __init__(self, sheet):
        self.sheet = sheet

    @property
    def PrintArea(self):
        return next((name.RefersTo.partition("!")[2] for name in self.sheet.names if name.word == "Print_Area"), "")

    @PrintArea.setter
    def PrintArea(self, address):
        sheet = self.sheet
        sheet.names[:] = [name for name in sheet.names if name.word != "Print_Area"]
        if address:
            sheet.names.append(Name(sheet, "Print_Area", f"='{sheet.Name}'!{address}"))


class Titled(Thing):
    HasTitle = False
    title = None

    def heading(self):
        if not self.HasTitle:
            raise ExcelError("It has no title")
        self.title = self.title or Title()
        return self.title


class Axis(Titled):
    MinimumScale = MaximumScale = NumberFormat = NumberFormatLinked = None
    ReversePlotOrder = False
    HasMajorGridlines = True
    TickLabels = property(lambda self: self)
    AxisTitle = property(Titled.heading)


class Chart(Titled):
    """It is its own frame, the ChartObject, too."""

    Name = ChartType = ChartStyle = None
    HasLegend = True
    ChartTitle = property(Titled.heading)
    Chart = property(lambda self: self)

    def __init__(self, sheet, name):
        self.sheet = sheet
        self.Name = name
        self.source = None
        self.axes = [Axis(), Axis()]

    def SetSourceData(self, source, _plot_by):
        self.source = source
        self.series = [Series(source(1, column)) for column in range(2, source.right - source.left + 2)]

    def SeriesCollection(self):
        return Collection(self.series)

    def Axes(self, kind, _group):
        return self.axes[kind - 1]

    def Delete(self):
        self.sheet.charts.remove(self)
