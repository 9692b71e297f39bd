"""Native charts, drawn by openpyxl."""

from typing import Any

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumRef, StrRef
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, OneCellAnchor, SpreadsheetDrawing
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties
from openpyxl.drawing.xdr import XDRPositiveSize2D
from openpyxl.xml.functions import tostring

from lanebook.cells.grids import column_letters, quoted_sheet
from lanebook.results.pages import Chart, ChartKind
from lanebook.xlsx.package import DECLARATION

_EMU_PER_POINT = 12_700


def drawing_xml(charts: list[Chart]) -> tuple[str, list[str]]:
    """The drawing, and its charts in the order of their relationships."""
    drawing: Any = SpreadsheetDrawing()
    drawing.charts = list(map(_drawn, charts))
    return _xml(drawing._write()), [_xml(chart._write()) for chart in drawing.charts]


def _xml(tree: Any) -> str:
    return DECLARATION + str(tostring(tree).decode())


def _drawn(chart: Chart) -> Any:
    scatter = chart.kind.is_map or chart.kind is ChartKind.TRACE
    drawn: Any
    if scatter:
        drawn = ScatterChart(scatterStyle="lineMarker")
    elif chart.kind is ChartKind.LINES:
        drawn = LineChart()
    else:
        drawn = BarChart(gapWidth=50)
    drawn.varyColors = False
    drawn.roundedCorners = False
    for number in range(chart.data.right - chart.data.left):
        drawn.series.append(_series(chart, number, scatter))
    drawn.title = chart.title
    _letter(drawn.title, 1200, bold=True)
    for axis, title, limits in (
        (drawn.x_axis, chart.x_title, chart.x_limits),
        (drawn.y_axis, chart.y_title, chart.y_limits),
    ):
        axis.delete = False
        axis.tickLblPos = "low"
        axis.txPr = _text(900)
        if title:
            axis.title = title
            _letter(axis.title, 900, bold=False)
        if limits:
            axis.scaling.min, axis.scaling.max = limits
        if axis.majorGridlines:
            axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E3E3E3"))
    drawn.x_axis.axPos = "b"
    if len(drawn.series) == 1:
        drawn.legend = None
    else:
        drawn.legend.position = "r" if chart.kind is ChartKind.POINTS else "b"
        drawn.legend.overlay = False
        drawn.legend.txPr = _text(900)
    size = XDRPositiveSize2D(chart.width * _EMU_PER_POINT, chart.height * _EMU_PER_POINT)
    drawn.anchor = OneCellAnchor(AnchorMarker(col=chart.column, row=chart.row), size)
    return drawn


def _series(chart: Chart, number: int, scatter: bool) -> Any:
    data = chart.data
    colour = chart.colour(number)

    def cells(column: int, top: int, bottom: int) -> str:
        letters = column_letters(column)
        return f"{quoted_sheet(data.sheet)}!${letters}${top + 1}" + (
            f":${letters}${bottom + 1}" if bottom > top else ""
        )

    x = cells(data.left, data.top + 1, data.bottom)
    y = cells(data.left + 1 + number, data.top + 1, data.bottom)
    label = SeriesLabel(strRef=StrRef(cells(data.left + 1 + number, data.top, data.top)))
    values = NumDataSource(NumRef(y))
    series: Any = (
        XYSeries(idx=number, order=number, tx=label, xVal=AxDataSource(NumRef(x)), yVal=values)
        if scatter
        else Series(idx=number, order=number, tx=label, cat=AxDataSource(strRef=StrRef(x)), val=values)
    )
    if chart.kind is ChartKind.BARS:
        series.spPr = GraphicalProperties(solidFill=colour)
        series.invertIfNegative = False
        return series
    points = chart.kind is ChartKind.POINTS
    series.smooth = False
    series.spPr = GraphicalProperties(
        ln=LineProperties(noFill=True) if points else LineProperties(solidFill=colour, w=22_000)
    )
    shape: Any = chart.marker(number)
    dot = GraphicalProperties(solidFill=colour, ln=LineProperties(noFill=True))
    series.marker = Marker(shape[0], shape[1], dot) if chart.kind.is_map or chart.has_few_points else Marker("none")
    return series


def _text(size: int) -> RichText:
    return RichText(
        p=[
            Paragraph(
                pPr=ParagraphProperties(defRPr=CharacterProperties(sz=size)), endParaRPr=CharacterProperties(sz=size)
            )
        ]
    )


def _letter(title: Any, size: int, *, bold: bool) -> None:
    title.overlay = False
    for run in title.tx.rich.p[0].r:
        run.rPr = CharacterProperties(sz=size, b=bold)
