"""How a sheet prints. A list of thousands of rows is for filtering, and would bury the summary in paper."""

from dataclasses import dataclass

from lanebook.cells.grids import column_letters
from lanebook.results.pages import Page

_MOST_ROWS_IN_FULL = 400
_ROWS_OF_A_LONGER_LIST = 80
_WIDEST_UPRIGHT = 100
"""In characters."""


@dataclass(frozen=True)
class Excerpt:
    """The print area of a long list, and the words at the top of each page that own up to it."""

    cells: str
    header: str


@dataclass(frozen=True)
class PrintSetup:
    """Every sheet is one page wide."""

    is_landscape: bool
    is_one_page: bool
    repeats_header: bool
    excerpt: Excerpt | None


def print_setup(page: Page) -> PrintSetup:
    is_wide = sum(page.widths) > _WIDEST_UPRIGHT and not page.is_one_page
    # A chart lies under its table, and so beyond the end of an excerpt.
    is_list = page.is_table and not page.charts
    excerpt = excerpt_of(page.height - 1, len(page.widths)) if is_list else None
    return PrintSetup(is_wide, page.is_one_page, page.is_table, excerpt)


def excerpt_of(rows: int, columns: int) -> Excerpt | None:
    """`rows` are those under the header."""
    if rows <= _MOST_ROWS_IN_FULL:
        return None
    header = f"Only the first {_ROWS_OF_A_LONGER_LIST} rows are printed, unless you clear the print area."
    return Excerpt(f"$A$1:${column_letters(columns - 1)}${_ROWS_OF_A_LONGER_LIST + 1}", header)
