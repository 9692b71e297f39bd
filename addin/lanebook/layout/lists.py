"""Tables with a header row and a row for each thing."""

from dataclasses import replace

from lanebook.cells import likeness
from lanebook.cells.grids import Address, Area, Cells, Sheet, Unreadable, column_letters
from lanebook.cells.names import name_text
from lanebook.cells.period_text import typed_period
from lanebook.layout.arc_names import split_ends
from lanebook.layout.headers import HEADER_DEPTH, Header, find_headers
from lanebook.layout.outcomes import flow_columns, outcome_columns
from lanebook.layout.rows import Rows, rows_under
from lanebook.layout.tables import Table, holds_numbers
from lanebook.layout.wide import unfold
from lanebook.layout.words import hinted_column, is_decided, is_plain_total, is_relation
from lanebook.problems import ERROR, NOTE, WARNING
from lanebook.schema.fields import Kind, SheetSpec, spelling
from lanebook.schema.sheets import DEMANDS
from lanebook.schema.towns import TOWN_NAMES

_REMARKS = frozenset(map(spelling, ["Notes", "Comments", "Remarks", "Description", "Help", "Meaning"]))
_NEVER_GUESSED = {"weight": "Cost, Capacity or Demand", "fixed": "Fixed cost, Minimum or Pinned source"}


def find_lists(sheet: Sheet, spec: SheetSpec) -> list[Table]:
    """On a sheet that is named for this table: those with the fullest headers."""
    headers = list(find_headers(sheet, spec, range(min(len(sheet.rows), HEADER_DEPTH)), named=True))
    # A title such as "Sources" looks like a header of one column.
    strong = [header for header in headers if header.strength > 1 or header.guessed_key]
    tables: list[Table] = []
    for header in strong or _lone_headers(sheet, headers):
        corner = header.row, min(header.titles)
        if not any(table.area.holds(*corner) for table in tables):
            tables.append(read_list(sheet, spec, header))
    return tables


def _lone_headers(sheet: Sheet, headers: list[Header]) -> list[Header]:
    """Of headers with only the names known, the widest; and of a title above a header, the header."""
    if not headers:
        return []
    best = max(headers, key=lambda header: len(header.titles))
    for header in headers:
        text = str(sheet.at(best.row, min(best.titles)))
        is_title = spelling(text) == spelling(sheet.name) and text.strip().endswith("s")
        if is_title and len(header.titles) == len(best.titles) and 0 < header.row - best.row <= 3:
            best = header
    return [best]


def read_list(sheet: Sheet, spec: SheetSpec, header: Header) -> Table:
    rows = rows_under(sheet, header, spec)
    outcomes = outcome_columns(sheet, header, rows.data)
    header = _without(header, outcomes, spec)
    read = [candidates[0] for candidates in header.matches.values()] + header.periods
    area = Area(sheet.name, header.top, min(read), rows.data[-1] if rows.data else header.row, max(read))
    columns = {
        name: Cells.down(sheet, header.row, candidates[0], rows.data) for name, candidates in header.matches.items()
    }
    for name, cells in columns.items():
        _fill_merged(sheet, cells, spec[name].kind)
    if "From" in columns and header.matches["From"] == header.matches.get("To"):
        columns |= split_ends(columns["From"])
    table = Table(spec, area, columns)
    table.headings = {name: name_text(header.titles[found[0]]) for name, found in header.matches.items()}
    table.is_answer = spec.name == "Arcs" and bool(outcomes or flow_columns(header))
    table.extent = _extent(sheet, header, rows)
    table.titles = [_title_above(sheet, table.extent), sheet.name]
    unknown = [
        column
        for column in range(min(header.titles), max(header.titles) + 2)
        if column not in read and column not in outcomes and column < sheet.width
    ]
    if header.periods:
        unknown = unfold(table, sheet, header, rows.data, unknown)
    _remark_on_rivals(table, sheet, header, rows)
    rivals = header.matched
    for column in (column for column in unknown if column not in rivals):
        _remark_on_unknown(table, Cells.down(sheet, header.row, column, rows.data), header.titles.get(column))
    _remark_on_rows(table, sheet, header, rows)
    table.town_columns = [
        (title, Cells.down(sheet, header.row, column, rows.data))
        for column, title in header.titles.items()
        if column in unknown and TOWN_NAMES.find(title)
    ]
    return table


def _without(header: Header, outcomes: set[int], spec: SheetSpec) -> Header:
    matches = {}
    for name, columns in header.matches.items():
        if kept := [column for column in columns if column not in outcomes or name in spec.required]:
            matches[name] = kept
    return replace(header, matches=matches, hinted=[name for name in header.hinted if name in matches])


def _extent(sheet: Sheet, header: Header, rows: Rows) -> Area:
    bottom = max([header.row, *rows.data[-1:], *rows.totals[-1:]])
    return Area(sheet.name, header.top, min(header.titles), bottom, max(header.titles))


def _title_above(sheet: Sheet, extent: Area) -> str:
    """A lone text in one of the two rows above."""
    for row in (extent.top - 1, extent.top - 2):
        cells = [cell for column in range(extent.left, extent.right + 1) if (cell := sheet.at(row, column)) != ""]
        if cells:
            return name_text(cells[0]) if len(cells) == 1 else ""
    return ""


def _fill_merged(sheet: Sheet, cells: Cells, kind: Kind) -> None:
    """A name merged over several rows belongs to each. A number could be each row's or their sum."""
    merged = [
        area for area in sheet.merged if area.left == cells.header.column and area.bottom > area.top > cells.header.row
    ]
    index_of = {row: index for index, row in enumerate(cells.rows)} if merged else {}
    for area in merged:
        value = sheet.at(area.top, area.left)
        if value != "" and kind in (Kind.NUMBER, Kind.WHOLE):
            value = Unreadable(
                f"The cell is merged with {area.corner.cell}. Unmerge them, and give each row its own number."
            )
        for row in index_of.keys() & range(area.top + 1, area.bottom + 1):
            cells.values[index_of[row]] = value


def _remark_on_rivals(table: Table, sheet: Sheet, header: Header, rows: Rows) -> None:
    for name, (best, *others) in header.matches.items():
        chosen = name_text(header.titles[best])
        for column in others:
            cells = Cells.down(sheet, header.row, column, rows.data)
            title = name_text(header.titles[column])
            clear = spelling(chosen) == spelling(name) != spelling(title)
            if name == table.spec.required[0] and len(table.spec.required) == 1 and spelling(title) != spelling(chosen):
                table.other_keys.append(cells)
            elif clear or (table.spec[name].kind is Kind.NAME and spelling(title) != spelling(chosen)):
                table.remarks.append(
                    (WARNING, cells.header, f'The column "{title}" was not read, because "{chosen}" is the {name}.')
                )
            else:
                message = (
                    f'"{title}" and "{chosen}" in column {column_letters(best)} could both be the {name}. '
                    f"Head the right one {name}, and rename the other."
                )
                table.remarks.append((ERROR, cells.header, message))
    for name in header.hinted:
        title = name_text(header.titles[header.matches[name][0]])
        table.remarks.append(
            (WARNING, table.columns[name].header, f'"{title}" was read as the {name}. Head it {name} to confirm that.')
        )
    if header.guessed_key:
        message = f"This column was read as the names, since none is headed {table.spec.required[0]}."
        table.remarks.append((NOTE, table.key.header, message))


def _remark_on_unknown(table: Table, cells: Cells, title: object) -> None:
    filled = [value for value in cells.values if value != ""]
    if not filled or all(map(is_relation, filled[:20])):
        return
    if title is None:
        if holds_numbers(cells) and 2 * len(filled) > len(cells) and not is_decided(filled):
            table.remarks.append((WARNING, cells.header, "This column has no header, so it was not read."))
        return
    text = name_text(title)
    if spelling(text) in _REMARKS or table.spec.name == "Settings" or is_plain_total(text):
        return
    period = typed_period(title)
    main = {"Sources": "Capacity", "Users": "Demand"}.get(table.spec.name)
    by_period = main and ((period and period.number is None) or DEMANDS.vocabulary.find(text) == "Period")
    if meanings := _NEVER_GUESSED.get(spelling(text)):
        advice = f" Programs disagree on what it means: head it {meanings}, whichever is meant."
    elif by_period:
        advice = f" Values by period belong on a sheet named {'Demands' if main == 'Demand' else 'Timetable'}."
    elif hinted_column(text) == "Cost" and table.spec.name in ("Arcs", "Sources", "Hubs"):
        advice = " If it is paid per unit, add it to the other cost per unit."
        if "Fixed cost" not in table.columns:
            advice += " If it is paid whatever the quantity, head it Fixed cost."
    else:
        nearest = table.spec.vocabulary.nearest(text, likeness.OF_A_HEADER)
        advice = f' Did you mean "{nearest}"?' if nearest else ""
    severity = ERROR if by_period and main not in table.columns else WARNING
    table.remarks.append((severity, cells.header, f'The column "{text}" was not read.{advice}'))
    table.unread[text] = cells


def _remark_on_rows(table: Table, sheet: Sheet, header: Header, rows: Rows) -> None:
    left = table.area.left
    for row in rows.totals[:3]:
        table.remarks.append((NOTE, Address(sheet.name, row, left), "This row is a total, so it was not read."))
    for row in rows.notes[:3]:
        message = f"This row was taken for a note, not for a row of {table.spec.name}."
        table.remarks.append((NOTE, Address(sheet.name, row, left), message))
    if rows.next_block is not None:
        message = f"Another table starts here, so the rows from here on were not read as {table.spec.name}."
        table.remarks.append((NOTE, Address(sheet.name, rows.next_block, left), message))
