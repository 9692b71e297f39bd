"""A result page as worksheet XML.

The cells are written directly, a column at a time: openpyxl needs five times as long for them as the rest of the run.
"""

import datetime
import re
from weakref import WeakKeyDictionary

from lanebook.cells.grids import Address, column_letters, quoted_sheet
from lanebook.results.pages import LONGEST_TEXT, Page, Strip, clipped
from lanebook.results.printing import PrintSetup, print_setup
from lanebook.xlsx.package import DECLARATION, MAIN, RELATIONSHIPS, escape, quoteattr
from lanebook.xlsx.styles import Styles

_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_drafts: WeakKeyDictionary[Page, tuple[tuple[list[int], datetime.date], str]] = WeakKeyDictionary()


def worksheet_xml(page: Page, styles: Styles, epoch: datetime.date, *, selected: bool) -> str:
    """The relationships are the table, if any, and then the drawing."""
    pane = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' if page.is_table else ""
    view = ("" if page.is_table else ' showGridLines="0"') + (' tabSelected="1"' if selected else "")
    widths = "".join(
        f'<col min="{number}" max="{number}" width="{width:.1f}" customWidth="1"/>'
        for number, width in enumerate(page.widths, 1)
    )
    links = "".join(
        f'<hyperlink ref="{Address("", *cell).cell}" '
        f"location={quoteattr(f'{quoted_sheet(target.sheet)}!{target.cell}')}/>"
        for cell, target in page.links.items()
    )
    return "".join(
        [
            f'{DECLARATION}<worksheet xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}">',
            f'<sheetPr><tabColor rgb="FF{page.tab_colour}"/><pageSetUpPr fitToPage="1"/></sheetPr>',
            f'<dimension ref="A1:{column_letters(len(page.widths) - 1)}{page.height}"/>',
            f'<sheetViews><sheetView{view} workbookViewId="0">{pane}</sheetView></sheetViews>',
            f'<sheetFormatPr defaultRowHeight="15"/><cols>{widths}</cols><sheetData>',
            _rows(page, styles, epoch),
            "</sheetData>",
            f"<hyperlinks>{links}</hyperlinks>" if links else "",
            _print_xml(print_setup(page)),
            f'<drawing r:id="rId{1 + page.is_table}"/>' if page.charts else "",
            '<tableParts count="1"><tablePart r:id="rId1"/></tableParts>' if page.is_table else "",
            "</worksheet>",
        ]
    )


def _print_xml(setup: PrintSetup) -> str:
    orientation = "landscape" if setup.is_landscape else "portrait"
    header = f"<oddHeader>&amp;C{escape(setup.excerpt.header)}</oddHeader>" if setup.excerpt else ""
    return (
        '<pageMargins left="0.4" right="0.4" top="0.6" bottom="0.6" header="0.3" footer="0.3"/>'
        f'<pageSetup paperSize="9" orientation="{orientation}" '
        f'fitToWidth="{setup.pages_wide}" fitToHeight="{int(setup.is_one_page)}"/>'
        f"<headerFooter>{header}<oddFooter>&amp;L&amp;A&amp;R&amp;P</oddFooter></headerFooter>"
    )


def table_xml(page: Page, name: str, number: int) -> str:
    titles = [strip.values[0] for strip in page.strips if strip.row == 0]
    cells = f"A1:{column_letters(len(titles) - 1)}{max(page.height, 2)}"
    columns = "".join(
        f'<tableColumn id="{position}" name={quoteattr(title)}/>' for position, title in enumerate(titles, 1)
    )
    return (
        f'{DECLARATION}<table xmlns="{MAIN}" id="{number}" name={quoteattr(name)} displayName={quoteattr(name)} '
        f'ref="{cells}" totalsRowShown="0">'
        f'<autoFilter ref="{cells}"/><tableColumns count="{len(titles)}">{columns}</tableColumns>'
        '<tableStyleInfo name="TableStyleLight1" showRowStripes="1"/></table>'
    )


def draft_rows(page: Page, styles: Styles, epoch: datetime.date) -> None:
    """Do most of the work on a finished page ahead of time. It is used if the styles get the same numbers again."""
    _drafts[page] = (_style_numbers(page, styles), epoch), _rows(page, styles, epoch)


def number_drafted_styles(pages: list[Page], styles: Styles) -> None:
    """Before any others, and so as they were numbered for the drafts."""
    for page in pages:
        if page in _drafts:
            _style_numbers(page, styles)


def _style_numbers(page: Page, styles: Styles) -> list[int]:
    return [styles.number(strip.style) for strip in page.strips]


def _rows(page: Page, styles: Styles, epoch: datetime.date) -> str:
    drafted_for, xml = _drafts.pop(page, (None, ""))
    if drafted_for == (_style_numbers(page, styles), epoch):
        return xml
    numbers = list(map(str, range(1, page.height + 1)))
    columns = [[""] * page.height for _ in page.widths]
    for strip in page.strips:
        span = slice(strip.row, strip.row + len(strip.values))
        columns[strip.column][span] = _cells(strip, numbers[span], styles.number(strip.style), epoch)
    starts = [f'<row r="{number}">' for number in numbers]
    for row, height in page.heights.items():
        starts[row] = f'<row r="{row + 1}" ht="{height}" customHeight="1">'
    return "".join(map("".join, zip(starts, *columns, ["</row>"] * page.height, strict=True)))


def _cells(strip: Strip, rows: list[str], style: int, epoch: datetime.date) -> list[str]:
    start = f'<c r="{column_letters(strip.column)}'
    values = strip.values
    kinds = set(map(type, values)) - {type(None)}
    number = f'" s="{style}"><v>'
    text = f'" s="{style}" t="inlineStr"><is><t xml:space="preserve">'
    blank = f'" s="{style}"/>' if strip.style.fill else None
    if kinds <= {float, int} and not blank:
        pairs = zip(rows, values, strict=True)
        return ["" if value is None else f"{start}{row}{number}{value!r}</v></c>" for row, value in pairs]
    if kinds == {str} and not blank:
        if _needs_care(list(filter(None, values))):
            values = [escaped_text(value or "") for value in values]
        else:
            text = f'" s="{style}" t="inlineStr"><is><t>'
        pairs = zip(rows, values, strict=True)
        return [f"{start}{row}{text}{value}</t></is></c>" if value else "" for row, value in pairs]
    cells = []
    for row, value in zip(rows, values, strict=True):
        if isinstance(value, str) and value:
            cells.append(f"{start}{row}{text}{escaped_text(value)}</t></is></c>")
        elif value is None or value == "":
            cells.append(f"{start}{row}{blank}" if blank else "")
        else:
            serial = (value - epoch).days if isinstance(value, datetime.date) else value
            cells.append(f"{start}{row}{number}{serial!r}</v></c>")
    return cells


def _needs_care(texts: list[str]) -> bool:
    """Whether any must be escaped or clipped, or has spaces that a reader might trim."""
    together = f" {' '.join(texts)} "
    is_plain = together.isprintable() and not any(mark in together for mark in ("&", "<", ">", "_x", "  "))
    return not is_plain or max(map(len, texts), default=0) > LONGEST_TEXT // 2


def escaped_text(text: str) -> str:
    text = clipped(text, LONGEST_TEXT)
    return escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
