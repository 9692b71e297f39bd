"""How a sheet prints. A list of thousands of rows is for filtering, and would bury the summary in paper."""

import math
from dataclasses import dataclass

from lanebook.cells.grids import column_letters
from lanebook.results.pages import Page

_MOST_ROWS_IN_FULL = 400
_ROWS_OF_A_LONGER_LIST = 80
# In characters.
_WIDEST_UPRIGHT = 100
_WIDEST_READABLE = 290


@dataclass(frozen=True)
class Excerpt:
    """The print area of a long list, and the words at the top of each page that own up to it."""

    cells: str
    header: str


@dataclass(frozen=True)
class PrintSetup:
    """A table repeats its header on every page, and its first column too if it is more than one page wide."""

    is_landscape: bool
    pages_wide: int
    is_one_page: bool
    is_table: bool
    excerpt: Excerpt | None

    @property
    def repeated_rows(self) -> str:
        return "$1:$1" if self.is_table else ""

    @property
    def repeated_columns(self) -> str:
        return "$A:$A" if self.is_table and self.pages_wide > 1 else ""


def print_setup(page: Page) -> PrintSetup:
    is_wide = sum(page.widths) > _WIDEST_UPRIGHT and not page.is_one_page
    # A chart lies under its table, and so beyond the end of an excerpt.
    is_list = page.is_table and not page.charts
    excerpt = excerpt_of(page.height - 1, len(page.widths)) if is_list else None
    pages_wide = 1 if page.is_one_page else math.ceil(sum(page.widths) / _WIDEST_READABLE)
    return PrintSetup(is_wide, pages_wide, page.is_one_page, page.is_table, excerpt)


def excerpt_of(rows: int, columns: int) -> Excerpt | None:
    """`rows` are those under the header."""
    if rows <= _MOST_ROWS_IN_FULL:
        return None
    header = f"Only the first {_ROWS_OF_A_LONGER_LIST} rows are printed, unless you clear the print area."
    return Excerpt(f"$A$1:${column_letters(columns - 1)}${_ROWS_OF_A_LONGER_LIST + 1}", header)
