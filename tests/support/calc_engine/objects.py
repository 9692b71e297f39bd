"""Names, tables and charts."""

import re
import sys

from tests.support.calc_engine.recording import Recorded, packed_colour, setter, struct


class Names(Recorded):
    def __init__(self, names, scope):
        self._names, self._scope = names, scope

    def snapshot(self):
        return [
            (self._scope + name, Name(self._names.getByName(name), self._scope)) for name in self._names.ElementNames
        ]

    def add(self, name, refers_to):
        assert name.startswith(self._scope), "Excel would make this a name of the whole workbook"
        self._names.addNewByName(name.removeprefix(self._scope), refers_to[1:], struct("table.CellAddress"), 0)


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

    show_autofilter = setter(_show_filter)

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
            struct("awt.Rectangle", X=x, Y=y, Width=width, Height=height),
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

    title = setter(_set_title)

    def delete(self):
        self._charts.removeByName(self._name)


class ChartLegend(Recorded):
    def __init__(self, drawn):
        self._drawn = drawn

    visible = setter(lambda self, shown: setattr(self._drawn, "HasLegend", shown))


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
        self._series.Color = next(packed_colour(colour) for colour in colours.values() if isinstance(colour, tuple))
        if isinstance(marker_style, str):
            size, style = marker_size * 35, sys.modules["uno"].Enum("com.sun.star.chart2.SymbolStyle", "STANDARD")
            shape = {"diamond": 1, "circle": 8}[marker_style]
            self._series.Symbol = struct(
                "chart2.Symbol", Style=style, StandardSymbol=shape, Size=struct("awt.Size", Width=size, Height=size)
            )
