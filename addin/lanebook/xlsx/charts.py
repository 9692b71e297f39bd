"""Native charts, as DrawingML. They are written directly, since importing openpyxl takes a tenth of a run.

Excel insists on the schema's order of elements, which is the order in which they stand here.
"""

from lanebook.cells.grids import column_letters, quoted_sheet
from lanebook.results.drawings import LABEL_SIZE, Chart, ChartKind, Pen
from lanebook.results.ownership import CHART_NAME
from lanebook.results.pages import BLACK, GREY, LINE_HEIGHT, WHITE, Page
from lanebook.xlsx.package import DECLARATION, RELATIONSHIPS, escape
from lanebook.xlsx.worksheet import escaped_text

_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
_EMU_PER_POINT = 12_700
_OUTLINE_WIDTH = 0.75
_GRID_COLOUR = "E3E3E3"
# Letters are sized in hundredths of a point.
_TITLE_SIZE = 1100
_AXIS_SIZE = 900
_X_AXIS = 10
_Y_AXIS = 20
_SIDES = {"right": "r", "left": "l", "above": "t", "below": "b"}
_PARTS_OF_A_LABEL = ("showLegendKey", "showVal", "showCatName", "showSerName", "showPercent", "showBubbleSize")
_NO_LINE = "<a:ln><a:noFill/></a:ln>"


def drawing_xml(page: Page) -> tuple[str, list[str]]:
    """The drawing, and its charts in the order of their relationships."""
    anchors = "".join(_anchor(page, chart, number) for number, chart in enumerate(page.charts, 1))
    drawing = (
        f'{DECLARATION}<wsDr xmlns="{_DRAWING}/spreadsheetDrawing" xmlns:a="{_DRAWING}/main" '
        f'xmlns:c="{_DRAWING}/chart" xmlns:r="{RELATIONSHIPS}">{anchors}</wsDr>'
    )
    return drawing, list(map(_chart_xml, page.charts))


def _anchor(page: Page, chart: Chart, number: int) -> str:
    row = chart.row
    down = float(chart.down)
    while down >= (height := page.heights.get(row, LINE_HEIGHT)):
        row += 1
        down -= height
    top = f"<row>{row}</row><rowOff>{round(down * _EMU_PER_POINT)}</rowOff>"
    link = f'<c:chart r:id="rId{number}"/>'
    return _element(
        "oneCellAnchor",
        f"<from><col>{chart.column}</col><colOff>0</colOff>{top}</from>",
        f'<ext cx="{chart.width * _EMU_PER_POINT}" cy="{chart.height * _EMU_PER_POINT}"/>',
        _element(
            "graphicFrame",
            _element("nvGraphicFramePr", f'<cNvPr id="{number}" name="{CHART_NAME} {number}"/><cNvGraphicFramePr/>'),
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
    series = "".join(_series(chart, number) for number in range(len(chart.pens)))
    axes = _values(axId=_X_AXIS) + _values(axId=_Y_AXIS)
    if chart.kind is ChartKind.BARS:
        style = _values(barDir="bar", grouping="clustered", varyColors=0)
        return _element("barChart", style, series, _values(gapWidth=40), axes)
    if chart.kind is ChartKind.LINES:
        return _element("lineChart", _values(grouping="standard", varyColors=0), series, axes)
    return _element("scatterChart", _values(scatterStyle="lineMarker", varyColors=0), series, axes)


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

    pen = chart.pens[number]
    if chart.kind is ChartKind.BARS:
        fill = _element("spPr", _fill(pen.colour))
        return _element("ser", start, fill, _values(invertIfNegative=0), _value_labels(), points)
    line = _element("spPr", _line(pen.colour, pen.line_width))
    return _element("ser", start, line, _marker(pen), _name_label(pen), points, _values(smooth=0))


def _cells(sheet: str, column: int, top: int, bottom: int) -> str:
    letters = column_letters(column)
    end = f":${letters}${bottom + 1}" if bottom > top else ""
    return _element("f", escape(f"{quoted_sheet(sheet)}!${letters}${top + 1}{end}"))


def _line(colour: str, width: float) -> str:
    return f'<a:ln w="{round(width * _EMU_PER_POINT)}">{_fill(colour)}</a:ln>' if width else _NO_LINE


def _marker(pen: Pen) -> str:
    if pen.marker == "none":
        return _element("marker", _values(symbol="none"))
    edge = _line(pen.outline, _OUTLINE_WIDTH) if pen.outline else _NO_LINE
    shape = _values(symbol=pen.marker, size=pen.marker_size)
    return _element("marker", shape, _element("spPr", _fill(pen.colour), edge))


def _value_labels() -> str:
    form = '<numFmt formatCode="General" sourceLinked="1"/>'
    return _element("dLbls", form, _lettering(), _values(dLblPos="outEnd"), _showing("showVal"))


def _name_label(pen: Pen) -> str:
    """A site's is bold and stands on white, so that it can be read among many dots."""
    if pen.label is None:
        return ""
    point, side = pen.label
    is_site = pen.outline is not None
    label = _element(
        "dLbl",
        _values(idx=point),
        _element("spPr", _fill(WHITE)) if is_site else "",
        _lettering(100 * LABEL_SIZE, BLACK if is_site else GREY, bold=is_site),
        _values(dLblPos=_SIDES[side]),
        _showing("showSerName"),
    )
    return _element("dLbls", label, _showing(None))


def _showing(shown: str | None) -> str:
    """Excel shows whatever a label does not deny."""
    return _values(**{part: int(part == shown) for part in _PARTS_OF_A_LABEL})


def _x_axis(chart: Chart) -> str:
    is_map = chart.kind is ChartKind.MAP
    is_bars = chart.kind is ChartKind.BARS
    start = _values(axId=_X_AXIS) + _scaling(chart.x_limits, is_reversed=is_bars)
    start += _values(delete=int(is_map), axPos="l" if is_bars else "b")
    labels = _axis_labels(chart.x_title)
    if _has_categories(chart):
        return _element("catAx", start, labels, _values(crossAx=_Y_AXIS, lblOffset=100))
    return _element("valAx", start, "" if is_map else _grid_lines(), labels, _values(crossAx=_Y_AXIS))


def _y_axis(chart: Chart) -> str:
    is_hidden = chart.kind in (ChartKind.MAP, ChartKind.BARS)
    start = _values(axId=_Y_AXIS) + _scaling(chart.y_limits)
    start += _values(delete=int(is_hidden), axPos="t" if chart.kind is ChartKind.BARS else "l")
    grid = "" if is_hidden else _grid_lines()
    crossing = _values(crossAx=_X_AXIS, crossBetween="between" if _has_categories(chart) else "midCat")
    return _element("valAx", start, grid, _axis_labels(chart.y_title), crossing)


def _scaling(limits: tuple[float, float] | None, *, is_reversed: bool = False) -> str:
    ends = _values(max=limits[1], min=limits[0]) if limits else ""
    return _element("scaling", _values(orientation="maxMin" if is_reversed else "minMax"), ends)


def _grid_lines() -> str:
    return _element("majorGridlines", _element("spPr", _element("a:ln", _fill(_GRID_COLOUR))))


def _axis_labels(title: str) -> str:
    ticks = _values(majorTickMark="none", minorTickMark="none", tickLblPos="low")
    return _title(title, _AXIS_SIZE, bold=False) + ticks + _lettering()


def _legend(chart: Chart) -> str:
    return _element("legend", _values(legendPos="b", overlay=0), _lettering()) if chart.has_legend else ""


def _title(text: str, size: int, *, bold: bool) -> str:
    if not text:
        return ""
    run = _element("a:r", f'<a:rPr sz="{size}" b="{int(bold)}"/>', _element("a:t", escaped_text(text)))
    rich = _element("rich", "<a:bodyPr/>", _element("a:p", "<a:pPr><a:defRPr/></a:pPr>", run))
    return _element("title", _element("tx", rich), _values(overlay=0))


def _lettering(size: int = _AXIS_SIZE, colour: str = BLACK, *, bold: bool = False) -> str:
    letters = f'<a:defRPr sz="{size}" b="{int(bold)}">{_fill(colour)}</a:defRPr>'
    return _element("txPr", "<a:bodyPr/>", _element("a:p", _element("a:pPr", letters), f'<a:endParaRPr sz="{size}"/>'))


def _fill(colour: str) -> str:
    return _element("a:solidFill", f'<a:srgbClr val="{colour}"/>')


def _element(tag: str, *inside: str) -> str:
    return f"<{tag}>{''.join(inside)}</{tag}>"


def _values(**by_tag: object) -> str:
    """Empty elements, each with its value."""
    return "".join(f'<{tag} val="{value}"/>' for tag, value in by_tag.items())
