"""Which table each list on a sheet is, by its headers alone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from lanebook.cells.grids import Sheet
from lanebook.layout.headers import HEADER_DEPTH, Header, find_headers, is_body_row
from lanebook.layout.lists import read_list
from lanebook.layout.tables import Table
from lanebook.schema.fields import SheetSpec, Vocabulary
from lanebook.schema.sheets import SHEETS

_LISTS = [spec for spec in SHEETS.values() if spec.columns and spec.name != "Settings"]
_ANY_HEADER = Vocabulary((column.name, column.spellings) for spec in _LISTS for column in spec.columns)
_ROWS_BELOW_A_GAP = 3

Readings = list[Table]
"""One list, as each of the tables that its headers fit best. `Name, Capacity` fits both Sources and Hubs."""


def survey(sheet: Sheet) -> list[Readings]:
    found: dict[tuple[int, int], Readings] = defaultdict(list)
    for spec, header in best_fits(sheet, _likely_header_rows(sheet)):
        table = read_list(sheet, spec, header)
        if len(table):
            found[header.row, min(header.titles)].append(table)
    return [readings for _, readings in sorted(found.items())]


def best_fits(sheet: Sheet, rows: Iterable[int]) -> list[tuple[SheetSpec, Header]]:
    """The headers in these rows, each with the tables that explain the most of it."""
    rows = list(rows)
    fits = [
        (spec, header)
        for spec in _LISTS
        for header in find_headers(sheet, spec, rows, named=False)
        if header.strength > 1 and _is_telling(spec, header)
    ]
    most: dict[tuple[int, int], float] = defaultdict(float)
    for _, header in fits:
        place = header.row, min(header.titles)
        most[place] = max(most[place], header.strength)
    return [(spec, header) for spec, header in fits if header.strength == most[header.row, min(header.titles)]]


def _is_telling(spec: SheetSpec, header: Header) -> bool:
    """Any price list has a Name and a Cost, and any diary a Date."""
    columns = header.matches.keys()
    if spec.name == "Curves":
        return bool(columns & {"From quantity", "Exponent"})
    if spec.name == "Timetable":
        gives_values = bool(header.periods) or any(spec[name].is_number for name in columns)
        return gives_values and bool(columns & {"Source", "Hub", "From", "To", "Arc"})
    return True


def _likely_header_rows(sheet: Sheet) -> Iterator[int]:
    """Those with a known word, near the top or just below a gap. The body of a long list is not searched."""
    last_gap = 0
    for row, cells in enumerate(sheet.rows):
        if len(cells) - cells.count("") < 2:
            last_gap = row
            continue
        may_be_header = row < HEADER_DEPTH or row - last_gap <= _ROWS_BELOW_A_GAP
        if may_be_header and not is_body_row(sheet, row) and any(map(_ANY_HEADER.find, cells)):
            yield row


def without_plain_lists(sheet: Sheet, lists: list[Readings]) -> Sheet:
    """A list whose headers all have a meaning is no matrix, and has no margins, unless it is a list of places."""
    plain = [
        first
        for first, *_ in lists
        if first.spec.name not in ("Sources", "Users", "Hubs", "Nodes")
        if not first.unread_numbers and first.columns.keys() == first.headings.keys()
        if all(first.columns[name].values[0] != "" for name in first.spec.required)
    ]
    return sheet.without(area for table in plain for area in table.footprint)
