"""Native charts, as DrawingML. They are written directly, since importing openpyxl takes a tenth of a run.

Excel insists on the schema's order of elements, which is the order in which they stand here.
"""

from lanebook.cells.grids import column_letters, quoted_sheet
from lanebook.results.pages import Chart, ChartKind
from lanebook.xlsx.package import DECLARATION, RELATIONSHIPS, escape
from lanebook.xlsx.worksheet import escaped_text

_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
_EMU_PER_POINT = 12_700
_LINE_WIDTH = 22_000
_GRID_COLOUR = "E3E3E3"
# Letters are sized in hundredths of a point.
_TITLE_SIZE = 1200
_LABEL_SIZE = 900
_X_AXIS = 10
_Y_AXIS = 20
_NO_LINE = "<a:ln><a:noFill/></a:ln>"


def drawing_xml(charts: list[Chart]) -> tuple[str, list[str]]:
    """The drawing, and its charts in the order of their relationships."""
    anchors = "".join(_anchor(chart, number) for number, chart in enumerate(charts, 1))
    drawing = (
        f'{DECLARATION}<wsDr xmlns="{_DRAWING}/spreadsheetDrawing" xmlns:a="{_DRAWING}/main" '
        f'xmlns:c="{_DRAWING}/chart" xmlns:r="{RELATIONSHIPS}">{anchors}</wsDr>'
    )
    return drawing, list(map(_chart_xml, charts))


def _anchor(chart: Chart, number: int) -> str:
    link = f'<c:chart r:id="rId{number}"/>'
    return _element(
        "oneCellAnchor",
        f"<from><col>{chart.column}</col><colOff>0</colOff><row>{chart.row}</row><rowOff>0</rowOff></from>",
        f'<ext cx="{chart.width * _EMU_PER_POINT}" cy="{chart.height * _EMU_PER_POINT}"/>',
        _element(
            "graphicFrame",
            f'<nvGraphicFramePr><cNvPr id="{number}" name="Chart {number}"/><cNvGraphicFramePr/></nvGraphicFramePr>',
            "<xfrm/>",
            _element("a:graphic", f'<a:graphicData uri="{_DRAWING}/chart">{link}</a:graphicData>'),
        ),
        "<clientData/>",
    )


def _chart_xml(chart: Chart) -> str:
    inside = _element(
        "chart",
        _title(chart.title, _TITLE_SIZE, bold=True),
        _element("plotArea", _plot(chart), _x_axis(chart), _y_axis(chart)),
        _legend(chart),
        _values(plotVisOnly=1, dispBlanksAs="gap"),
    )
    return (
        f'{DECLARATION}<chartSpace xmlns="{_DRAWING}/chart" xmlns:a="{_DRAWING}/main">'
        f"{_values(roundedCorners=0)}{inside}</chartSpace>"
    )


def _plot(chart: Chart) -> str:
    series = "".join(_series(chart, number) for number in range(_series_count(chart)))
    axes = _values(axId=_X_AXIS) + _values(axId=_Y_AXIS)
    if chart.kind is ChartKind.BARS:
        style = _values(barDir="col", grouping="clustered", varyColors=0)
        return _element("barChart", style, series, _values(gapWidth=50), axes)
    if chart.kind is ChartKind.LINES:
        return _element("lineChart", _values(grouping="standard", varyColors=0), series, axes)
    return _element("scatterChart", _values(scatterStyle="lineMarker", varyColors=0), series, axes)


def _series_count(chart: Chart) -> int:
    return chart.data.right - chart.data.left


def _has_categories(chart: Chart) -> bool:
    """Whether its x values are names, and not numbers."""
    return chart.kind in (ChartKind.BARS, ChartKind.LINES)


def _series(chart: Chart, number: int) -> str:
    data = chart.data
    column = data.left + 1 + number
    label = _element("strRef", _cells(data.sheet, column, data.top, data.top))
    start = _values(idx=number, order=number) + _element("tx", label)

    x = _cells(data.sheet, data.left, data.top + 1, data.bottom)
    y = _element("numRef", _cells(data.sheet, column, data.top + 1, data.bottom))
    if _has_categories(chart):
        points = _element("cat", _element("strRef", x)) + _element("val", y)
    else:
        points = _element("xVal", _element("numRef", x)) + _element("yVal", y)

    fill = _fill(chart.colour(number))
    if chart.kind is ChartKind.BARS:
        return _element("ser", start, _element("spPr", fill), _values(invertIfNegative=0), points)
    line = _NO_LINE if chart.kind is ChartKind.POINTS else f'<a:ln w="{_LINE_WIDTH}">{fill}</a:ln>'
    return _element("ser", start, _element("spPr", line), _marker(chart, number), points, _values(smooth=0))


def _cells(sheet: str, column: int, top: int, bottom: int) -> str:
    letters = column_letters(column)
    end = f":${letters}${bottom + 1}" if bottom > top else ""
    return _element("f", escape(f"{quoted_sheet(sheet)}!${letters}${top + 1}{end}"))


def _marker(chart: Chart, number: int) -> str:
    if not (chart.kind.is_map or chart.has_few_points):
        return _element("marker", _values(symbol="none"))
    shape, size = chart.marker(number)
    return _element("marker", _values(symbol=shape, size=size), _element("spPr", _fill(chart.colour(number)), _NO_LINE))


def _x_axis(chart: Chart) -> str:
    start = _values(axId=_X_AXIS) + _scaling(chart.x_limits) + _values(delete=0, axPos="b")
    labels = _axis_labels(chart.x_title)
    if _has_categories(chart):
        return _element("catAx", start, labels, _values(crossAx=_Y_AXIS, lblOffset=100))
    return _element("valAx", start, _grid_lines(), labels, _values(crossAx=_Y_AXIS))


def _y_axis(chart: Chart) -> str:
    start = _values(axId=_Y_AXIS) + _scaling(chart.y_limits) + _values(delete=0, axPos="l")
    return _element("valAx", start, _grid_lines(), _axis_labels(chart.y_title), _values(crossAx=_X_AXIS))


def _scaling(limits: tuple[float, float] | None) -> str:
    ends = _values(max=limits[1], min=limits[0]) if limits else ""
    return _element("scaling", _values(orientation="minMax"), ends)


def _grid_lines() -> str:
    return _element("majorGridlines", _element("spPr", _element("a:ln", _fill(_GRID_COLOUR))))


def _axis_labels(title: str) -> str:
    ticks = _values(majorTickMark="none", minorTickMark="none", tickLblPos="low")
    return _title(title, _LABEL_SIZE, bold=False) + ticks + _lettering()


def _legend(chart: Chart) -> str:
    if _series_count(chart) == 1:
        return ""
    side = "r" if chart.kind is ChartKind.POINTS else "b"
    return _element("legend", _values(legendPos=side, overlay=0), _lettering())


def _title(text: str, size: int, *, bold: bool) -> str:
    if not text:
        return ""
    run = _element("a:r", f'<a:rPr sz="{size}" b="{int(bold)}"/>', _element("a:t", escaped_text(text)))
    rich = _element("rich", "<a:bodyPr/>", _element("a:p", "<a:pPr><a:defRPr/></a:pPr>", run))
    return _element("title", _element("tx", rich), _values(overlay=0))


def _lettering() -> str:
    paragraph = f'<a:pPr><a:defRPr sz="{_LABEL_SIZE}"/></a:pPr><a:endParaRPr sz="{_LABEL_SIZE}"/>'
    return _element("txPr", "<a:bodyPr/>", _element("a:p", paragraph))


def _fill(colour: str) -> str:
    return _element("a:solidFill", f'<a:srgbClr val="{colour}"/>')


def _element(tag: str, *inside: str) -> str:
    return f"<{tag}>{''.join(inside)}</{tag}>"


def _values(**by_tag: object) -> str:
    """Empty elements, each with its value."""
    return "".join(f'<{tag} val="{value}"/>' for tag, value in by_tag.items())
