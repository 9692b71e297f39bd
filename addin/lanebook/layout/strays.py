"""Numbers that stand outside any table, beside the name of a place or a word such as Maximum."""

from collections.abc import Iterator

from lanebook.cells.grids import Address, Area, Sheet
from lanebook.cells.names import name_key
from lanebook.layout.headers import HEADER_DEPTH
from lanebook.layout.words import is_text, mentions_total, number_in, reports_outcome, title_topics, words_of

_ARC_WORDS = {"arc", "lane", "route", "link", "shipment"}


def labelled_numbers(sheet: Sheet) -> Iterator[tuple[Address, str]]:
    """Each text that has just one number to its right."""
    for row, cells in enumerate(sheet.rows[:HEADER_DEPTH]):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and is_text(cell) and is_parameter(sheet, row, column):
                yield Address(sheet.name, row, column), cell.strip()


def is_parameter(sheet: Sheet, row: int, column: int) -> bool:
    return number_in(sheet.at(row, column + 1)) is not None and number_in(sheet.at(row, column + 2)) is None


def sounds_like_a_rule(label: str) -> bool:
    """`Max per lane` and `Cost per mile` do. `Minimum cost`, `Min Z` and `Total supply` report a result."""
    topics = title_topics(label)
    if mentions_total(label) or reports_outcome(label) or topics & {"solved", "gain"}:
        return False
    if "cost" in topics:
        return bool(topics & {"measure", "fixed"}) or "per" in words_of(label)
    return bool(topics & {"ceiling", "floor", "limit"}) and sum(len(word) > 1 for word in words_of(label)) > 1


def is_about_arcs(label: str) -> bool:
    return not _ARC_WORDS.isdisjoint(word.removesuffix("s") for word in words_of(label))


def rows_of_places(sheet: Sheet, places: set[str]) -> Iterator[Area]:
    """Two or more rows together, each a place and a number, under no header."""
    top = None
    for column in range(sheet.width - 1):
        for row in range(min(len(sheet.rows), HEADER_DEPTH) + 1):
            name = sheet.at(row, column)
            if is_text(name) and name_key(name) in places and number_in(sheet.at(row, column + 1)) is not None:
                top = row if top is None else top
                continue
            if top is not None and row - top > 1:
                right = next(at for at in range(column + 1, sheet.width + 1) if sheet.at(top, at + 1) == "")
                yield Area(sheet.name, top, column, row - 1, right)
            top = None
