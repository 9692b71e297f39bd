"""Puts one result page on a live sheet, in a number of calls that does not grow with its rows."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import groupby
from typing import Any

from lanebook.cells.grids import Area, quoted_sheet
from lanebook.live import native
from lanebook.live.charts import draw, finish
from lanebook.live.live_book import chunks
from lanebook.live.values import area_of, range_of, values_in
from lanebook.results.drawings import Chart
from lanebook.results.ownership import CHART_NAME, free_table_name
from lanebook.results.pages import LONGEST_TEXT, Page, Strip, Style, clipped
from lanebook.results.printing import print_setup

_MOST_LINKS = 200
_PLAIN = Style()
_TEXT = "@"
"""The one number format that is the same in every language."""
_REGIONAL = {".": "decimal_separator", ",": "thousands_separator", "y": "year_code", "m": "month_code", "d": "day_code"}


class Painter:
    """Values must arrive. Looks need not: what this Excel refuses of them is listed in `skipped`."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self.skipped: dict[str, None] = {}

    @contextmanager
    def optional(self, what: str) -> Iterator[None]:
        try:
            yield
        except Exception:  # COM and AppleScript each have errors of their own.
            self.skipped[what] = None

    @cached_property
    def _table_names(self) -> list[str]:
        return [table.name for name in native.sheet_names(self.book) for table in self.book.sheets[name].tables]

    @cached_property
    def _local_signs(self) -> dict[int, str]:
        """Whether Excel takes a plain number format as English or as local depends on who calls (xlwings issue 1925).

        So formats are translated, and given as local ones: #,##0.00 is #.##0,00 in German.
        """
        settings = native.regional_settings(self.book.app)
        return {ord(sign): settings[name] for sign, name in _REGIONAL.items()}

    def _in_local_signs(self, form: str) -> str:
        """A unit, which stands in quotes at the end, stays as it is."""
        digits, quote, unit = form.partition('"')
        return digits.translate(self._local_signs) + quote + unit

    def paint(self, sheet: Any, page: Page, *, is_new: bool) -> None:
        """On a sheet that is new or wiped, and so has the format General."""
        for area, form in _runs(page, _number_format):
            if form == _TEXT:
                # Excel retypes 007, 1-2 and =x as they arrive, unless the cell is already text.
                range_of(sheet, area).number_format = form
            elif form != _PLAIN.number_format:
                with self.optional("number formats"):
                    native.set_local_number_format(range_of(sheet, area), self._in_local_signs(form))
        grid = _grid(page)
        for part in chunks(Area("", 0, 0, page.height - 1, len(grid[0]) - 1)):
            range_of(sheet, part).raw_value = grid[part.top : part.bottom + 1]
        if page.hidden:
            return
        with self.optional("fonts and column widths"):
            _dress(sheet, page)
        if page.is_table and not len(sheet.tables):
            with self.optional("filters"):
                name = free_table_name(page.name, self._table_names)
                sheet.tables.add(range_of(sheet, _table_area(page)), name, table_style_name="TableStyleLight1")
        if is_new:
            with self.optional("frozen headers and grid lines"):
                if page.is_table:
                    native.freeze_header(sheet)
                else:
                    sheet.show_gridlines = False
        with self.optional("the page setup"):
            _set_up_printing(sheet, page, is_new=is_new)
        with self.optional("links to cells"):
            for (row, column), target in list(page.links.items())[:_MOST_LINKS]:
                place = f"#{quoted_sheet(target.sheet)}!{target.cell}"
                sheet.range((row + 1, column + 1)).add_hyperlink(place, grid[row][column], "Go to this cell")

    def draw(self, sheet: Any, charts: list[Chart]) -> None:
        for number, chart in enumerate(charts, 1):
            with self.optional("charts"):
                data = range_of(self.book.sheets[chart.data.sheet], chart.data)
                drawn = draw(sheet, data, chart, f"{CHART_NAME} {number}")
                with self.optional("the charts' labels"):
                    finish(drawn, chart)

    def wipe(self, sheet: Any, page: Page) -> None:
        """Clear the sheet for this page, but keep its table, which the planner's formulas may name."""
        tables = list(sheet.tables)
        with self.optional("charts"):
            for _ in range(len(sheet.charts)):
                sheet.charts[0].delete()
        with self.optional("the removal of comments that were kept in a copy"):
            native.remove_comments(sheet)
        # Values written over filtered rows land in the wrong ones.
        for table in tables:
            table.show_autofilter = False
            table.show_totals = False
        with suppress(Exception):  # There is rarely such a filter, and Excel may object to removing none.
            native.remove_sheet_filter(sheet)
        used = area_of(sheet.used_range, "")._replace(top=0, left=0)
        range_of(sheet, used).rows.hidden = False
        if not (tables and page.is_table):
            sheet.clear()
            return
        table = tables[0]
        area = _table_area(page)
        if used.bottom:
            range_of(sheet, used._replace(top=1)).clear()
        table.resize(range_of(sheet, area))
        if used.right > area.right:
            range_of(sheet, used._replace(left=area.right + 1)).clear()
        header = area._replace(bottom=0)
        titles = [strip.values[0] for strip in page.strips if not strip.row]
        if values_in(sheet, header) != [titles]:
            # Excel numbers a title that equals another, even for the moment in which the old one still stands.
            range_of(sheet, header).raw_value = [[f"Column {number}" for number in range(len(titles))]]
        table.show_autofilter = True


def _table_area(page: Page) -> Area:
    return Area("", 0, 0, max(page.height - 1, 1), len(page.widths) - 1)


def _number_format(strip: Strip) -> str:
    is_text = isinstance(next((value for value in strip.values if value is not None), None), str)
    return _TEXT if is_text else strip.style.number_format


def _grid(page: Page) -> list[list[Any]]:
    """In the forms that both of xlwings' engines pass on as they are."""
    columns = [[""] * page.height for _ in range(1 + max((strip.column for strip in page.strips), default=0))]
    for strip in page.strips:
        values = strip.values
        kinds = set(map(type, strip.values))
        if kinds <= {str, type(None)} and not any(map(_needs_care, filter(None, values))):
            values = [value or "" for value in values]
        elif kinds <= {float, type(None)}:
            values = ["" if value is None else value for value in values]
        else:
            values = list(map(_cell, values))
        columns[strip.column][strip.row : strip.row + len(values)] = values
    return list(map(list, zip(*columns, strict=True)))


def _needs_care(text: str) -> bool:
    return text.startswith("'") or len(text) > LONGEST_TEXT // 2


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # Excel takes a leading apostrophe for a mark, and drops it.
        return clipped("'" + value if value.startswith("'") else value, LONGEST_TEXT)
    if isinstance(value, datetime.date):
        # COM wants a time zone, and xlwings' own converter gives it UTC too.
        return datetime.datetime(value.year, value.month, value.day, tzinfo=None if native.on_mac() else datetime.UTC)
    return "" if value is None else float(value)


def _runs(page: Page, look: Callable[[Strip], Any]) -> Iterator[tuple[Area, Any]]:
    """The strips as few rectangles: neighbours that `look` alike are joined, downwards and then sideways."""
    down: list[tuple[Area, Any]] = []
    for strip in sorted(page.strips, key=lambda strip: (strip.column, strip.row)):
        area = Area("", strip.row, strip.column, strip.row + len(strip.values) - 1, strip.column)
        if down and down[-1][1] == look(strip) and (down[-1][0].left, down[-1][0].bottom + 1) == (area.left, area.top):
            area = area._replace(top=down.pop()[0].top)
        down.append((area, look(strip)))
    across: dict[tuple[int, int, Any], list[Area]] = defaultdict(list)
    for area, key in down:
        row = across[area.top, area.bottom, key]
        row.append(area._replace(left=row.pop().left) if row and row[-1].right + 1 == area.left else area)
    return ((area, key[2]) for key, areas in across.items() for area in areas)


def _dress(sheet: Any, page: Page) -> None:
    def columns(left: int, right: int) -> Any:
        return range_of(sheet, Area("", 0, left, page.height - 1, right))

    for width, same in groupby(range(len(page.widths)), page.widths.__getitem__):
        span = list(same)
        columns(span[0], span[-1]).column_width = width
    for area, (bold, size, colour, fill) in _runs(page, lambda strip: _ink(strip.style)):
        if (bold, size, colour, fill) != _ink(_PLAIN):
            cells = range_of(sheet, area)
            cells.font.color = f"#{colour}"
            if bold:
                cells.font.bold = True
            if size != _PLAIN.size:
                cells.font.size = size
            if fill:
                cells.color = f"#{fill}"
    for area, (align, indent) in _runs(page, lambda strip: (strip.style.align, strip.style.indent)):
        cells = range_of(sheet, area)
        cells.horizontal_alignment = align
        if indent:
            native.set_indent(cells, indent)
    for column in {strip.column for strip in page.strips if strip.style.wrap}:
        cells = columns(0, column)
        columns(column, column).wrap_text = True
        cells.vertical_alignment = "top"
        cells.rows.autofit()


def _set_up_printing(sheet: Any, page: Page, *, is_new: bool) -> None:
    """Excel asks the printer about each setting, which is slow. So a table's paper is chosen only once."""
    setup = print_setup(page)
    if is_new or setup.is_one_page:
        native.fit_to_paper(sheet, setup)
    if setup.excerpt:
        native.set_page_header(sheet, setup.excerpt.header)
        sheet.page_setup.print_area = setup.excerpt.cells
    elif not is_new and sheet.page_setup.print_area:
        sheet.page_setup.print_area = None
        native.set_page_header(sheet, "")


def _ink(style: Style) -> tuple[bool, int, str, str | None]:
    return style.bold, style.size, style.colour, style.fill
