"""What the fast reader cannot tell: which blanks are errors or uncalculated formulas, and how large a sheet is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from lanebook.cells.grids import SHEET_COLUMNS, column_number

_TAG = rb"<(?:\w+:)?"
_END = rb"</(?:\w+:)?"
_FORMULA_TAG = re.compile(rb"[<:]f[ >/]")
_CELL = re.compile(
    _TAG + rb"(?:row(?P<row>[^>]*)>|c(?P<attributes>\s[^>]*?)?(?:/>|>(?P<body>.*?)" + _END + rb"c>))", re.DOTALL
)
_SPECIAL_CELL = re.compile(
    _TAG + rb"c\s([^>]*?)(?:(?<!/)>\s*(" + _TAG + rb"f[ >/].*?)|(?<=[\"']e[\"'])([^>/]*)>(.*?))" + _END + rb"c>",
    re.DOTALL,
)
_FORMULA = re.compile(_TAG + rb"f(\s[^>]*?)?(?:/>|>([^<]*))")
_VALUE = re.compile(_TAG + rb"v(?:\s[^>/]*)?>([^<]*)<")
_ADDRESS = re.compile(rb"\br=[\"']([A-Z]*)(\d+)")
_TYPE = re.compile(rb"\bt=[\"'](\w+)")
_FAR_COLUMN = re.compile(rb"r=[\"'][A-Z]{2}")
_ROW_END = re.compile(rb"</((?:\w+:)?)row>")
_FILLED = re.compile(rb" r=[\"']([A-Z]+)(\d+)[\"'][^>]*(?<!/)>\s*<(?!/)")


@dataclass(frozen=True)
class Special:
    """A formula or an error. `value` is None for a formula that was never calculated."""

    row: int
    column: int
    is_error: bool
    value: str | None
    content: bytes
    """The XML inside the cell."""


def special_cells(xml: bytes) -> list[Special]:
    # Dropdowns and conditional formats have formulas too, but only after the cells.
    start = max(xml.find(b"sheetData"), 0)
    end = xml.rfind(b"sheetData>") + 1 or len(xml)

    def has(text: bytes) -> bool:
        return xml.find(text, start, end) >= 0

    # A single byte is ruled out many times faster than two.
    may_have_formulas = has(b"f") and (has(b"<f") or has(b":f"))
    if not (may_have_formulas or has(b'"e"') or (has(b"'") and has(b"'e'"))):
        return []
    xml = xml[:end]
    found = []
    for cell in _SPECIAL_CELL.finditer(xml):
        attributes = cell[1] + (cell[3] or b"")
        if not (address := _ADDRESS.search(attributes)):
            return list(_by_counting(xml))
        found.append(
            _special(int(address[2]) - 1, column_number(address[1].decode()), attributes, cell[2] or cell[4] or b"")
        )
    return found if re.search(_TAG + rb"c>", xml) is None else list(_by_counting(xml))


def formula_elements(xml: bytes) -> Iterator[tuple[int, int, str, str]]:
    """The row, the column, the attributes and the still escaped text of each formula."""
    for cell in special_cells(xml):
        if formula := _FORMULA.search(cell.content):
            attributes, text = (part.decode(errors="replace") for part in formula.groups(b""))
            yield cell.row, cell.column, attributes, text


def _by_counting(xml: bytes) -> Iterator[Special]:
    """For writers that leave out the cells' addresses."""
    row = column = -1
    for tag in _CELL.finditer(xml):
        address = _ADDRESS.search(tag["row"] or tag["attributes"] or b"")
        if tag["row"] is not None:
            row = int(address[2]) - 1 if address else row + 1
            column = -1
            continue
        column = column_number(address[1].decode()) if address else column + 1
        special = _special(row, column, tag["attributes"] or b"", tag["body"] or b"")
        if special.is_error or _FORMULA_TAG.search(tag["body"] or b""):
            yield special


def _special(row: int, column: int, attributes: bytes, body: bytes) -> Special:
    kind = found[1] if (found := _TYPE.search(attributes)) else b"n"
    value = _VALUE.search(body)
    text = value[1].decode(errors="replace") if value else ""
    is_text = kind == b"inlineStr" or (kind == b"str" and re.search(_TAG + rb"v[ >/]", body))
    return Special(row, column, kind == b"e", text if text or is_text else None, body)


def first_rows(start: bytes, count: int) -> bytes | None:
    """A whole sheet's XML, made from the `start` of one. None unless that holds more rows than `count`."""
    row_ends = list(islice(_ROW_END.finditer(start), count + 1))
    if len(row_ends) <= count:
        return None
    last = row_ends[-2]
    return start[: last.end()] + b"</%bsheetData></%bworksheet>" % (last[1], last[1])


def extent_past(xml: bytes, most_cells: int) -> tuple[int, int] | None:
    """The last row and column with a value, if the rectangle up to them has more than `most_cells`."""
    last_row = _ADDRESS.search(xml, max(0, xml.rfind(b"row r=")))
    if last_row and int(last_row[2]) * (SHEET_COLUMNS if _FAR_COLUMN.search(xml) else 26) <= most_cells:
        return None
    rows = 0
    letters = set()
    for cell in _FILLED.finditer(xml):
        rows = max(rows, int(cell[2]))
        letters.add(cell[1])
    columns = 1 + max((column_number(each.decode()) for each in letters), default=0)
    return (rows - 1, columns - 1) if rows * columns > most_cells else None
