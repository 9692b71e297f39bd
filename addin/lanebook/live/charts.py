"""Draws a chart on a live sheet, in a number of calls that does not grow with its points."""

from typing import Any

from lanebook.live import native
from lanebook.results.drawings import LABEL_SIZE, Chart, ChartKind, Pen

_CHART_TYPES = {
    ChartKind.BARS: "bar_clustered",
    ChartKind.LINES: "line",
    ChartKind.TRACE: "xy_scatter_lines_no_markers",
    ChartKind.MAP: "xy_scatter",
}
_NO_NUMBERS = ";;;"
"""The format that shows nothing. Switching an axis off might cost its limits."""


def draw(sheet: Any, data: Any, chart: Chart, name: str) -> Any:
    """All that xlwings wraps."""
    anchor = sheet.range((chart.row + 1, chart.column + 1))
    kind = _CHART_TYPES[chart.kind]
    drawn = sheet.charts.add(anchor.left, anchor.top + chart.down, chart.width, chart.height, kind, data, "columns")
    drawn.name = name
    drawn.title = chart.title
    drawn.legend.visible = chart.has_legend
    for axis, title, limits in (
        (drawn.category_axis, chart.x_title, chart.x_limits),
        (drawn.value_axis, chart.y_title, chart.y_limits),
    ):
        settings: dict[str, Any] = {"title": title} if title else {}
        if limits:
            settings |= {"minimum_scale": float(limits[0]), "maximum_scale": float(limits[1])}
        if chart.kind is ChartKind.MAP:
            settings["number_format"] = _NO_NUMBERS
        if settings:
            axis.set(**settings)
    if chart.kind is ChartKind.BARS:
        drawn.category_axis.reverse_order = True
        drawn.value_axis.number_format = _NO_NUMBERS
    for series, pen in zip(drawn.series, chart.pens, strict=True):
        series.set(**_looks(chart.kind, pen))
    return drawn


def finish(drawn: Any, chart: Chart) -> None:
    """Labels, the widths of lines, and no grid behind a map or bars."""
    for series, pen in zip(drawn.series, chart.pens, strict=True):
        if chart.kind is ChartKind.BARS:
            native.show_values(series)
        if pen.line_width:
            native.set_line_width(series, pen.line_width)
        if pen.label:
            native.show_name(series, *pen.label, LABEL_SIZE)
    if chart.kind in (ChartKind.MAP, ChartKind.BARS):
        native.remove_grid(drawn.category_axis)
        native.remove_grid(drawn.value_axis)


def _looks(kind: ChartKind, pen: Pen) -> dict[str, Any]:
    colour = f"#{pen.colour}"
    if kind is ChartKind.BARS:
        return {"fill_color": colour}
    looks: dict[str, Any] = {"marker_style": pen.marker}
    if pen.line_width:
        looks["line_color"] = colour
    if pen.line_width and kind is ChartKind.MAP:
        looks["chart_type"] = "xy_scatter_lines_no_markers"
    if pen.marker != "none":
        looks["marker_size"] = pen.marker_size
        looks["marker_background_color"] = colour
        looks["marker_foreground_color"] = f"#{pen.outline or pen.colour}"
    return looks
