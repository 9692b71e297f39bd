"""A result table as the page shows it."""

from dataclasses import dataclass

from lanebook.html_report.number_texts import signed, texts_in
from lanebook.results.formats import TEXT, PlanUnits
from lanebook.results.tables import Column, ResultTable

CHANGES = ("Change", "Change as a share", "Change in delivered", "Change in profit")
"""The columns in which a rise has a plus sign."""
_WIDEST = 24


@dataclass(frozen=True)
class Heading:
    title: str
    unit: str | None
    is_number: bool


@dataclass(frozen=True)
class TableListing:
    """`row_count` is that of the whole table, which is on the `sheet`."""

    sheet: str
    headings: list[Heading]
    rows: list[tuple[str, ...]]
    row_count: int

    @property
    def widths(self) -> list[int]:
        """In letters, by column. A heading wraps between its words, and so does a long text."""
        columns = zip(self.headings, zip(*self.rows, strict=True), strict=True)
        return [min(max(map(len, [*heading.title.split(), *cells])), _WIDEST) for heading, cells in columns]


def listing_of(table: ResultTable | None, units: PlanUnits, most_rows: int | None = None) -> TableListing | None:
    """Columns that are blank throughout are left out."""
    if table is None or not len(table):
        return None
    headings = []
    columns = []
    for column in table.columns:
        if any(texts := _texts(column)[:most_rows]):
            headings.append(Heading(column.title, column.unit or units.of(column.shown), column.shown not in TEXT))
            columns.append(texts)
    return TableListing(table.name, headings, list(zip(*columns, strict=True)), len(table))


def _texts(column: Column) -> list[str]:
    texts = texts_in(column)
    return list(map(signed, texts)) if column.title in CHANGES else texts
