"""Sheets as grids of values, and the addresses of their cells. Rows and columns count from zero."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol, runtime_checkable

from lanebook.cells.formula_cells import Formulas, NoFormulas

BLANK = ""
ERROR_CODES = frozenset(
    f"#{code}"
    for code in "N/A DIV/0! REF! VALUE! NAME? NUM! NULL! SPILL! CALC! FIELD! BLOCKED! CONNECT! BUSY! UNKNOWN!".split()  # noqa: SIM905
)
SHEET_ROWS = 1_048_576
SHEET_COLUMNS = 16_384
CSV_ENDINGS = (".csv", ".tsv")


@dataclass(frozen=True)
class Unreadable:
    """A cell whose value cannot be trusted. It is a fault only where it is used."""

    message: str

    def __str__(self) -> str:
        return "?"


def error_value(code: str) -> Unreadable:
    return Unreadable(f"The cell shows the error {code}. Mend its formula, or type a value.")


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def column_number(letters: str) -> int:
    return (column_number(letters[:-1]) + 1) * 26 + ord(letters[-1].upper()) - ord("A") if letters else -1


def quoted_sheet(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"


def _sheet_prefix(name: str) -> str:
    return (name if re.fullmatch(r"[^\W\d]\w*", name) else quoted_sheet(name)) + "!"


class Address(NamedTuple):
    sheet: str
    row: int
    column: int

    @property
    def cell(self) -> str:
        return f"{column_letters(self.column)}{self.row + 1}"

    @property
    def area(self) -> "Area":
        return Area(self.sheet, self.row, self.column, self.row, self.column)

    def __str__(self) -> str:
        return _sheet_prefix(self.sheet) + self.cell


class Area(NamedTuple):
    """Both corners are inside it."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, sheet: str, reference: str) -> "Area | None":
        """From `B2:F9`, or whole columns such as `B:F`."""
        found = re.fullmatch(r"([A-Z]{1,3})(\d*):([A-Z]{1,3})(\d*)", reference.replace("$", "").strip().upper())
        if not found:
            return None
        left, top, right, bottom = found.groups()
        rows = sorted([max(int(top or 1), 1) - 1, max(int(bottom or SHEET_ROWS), 1) - 1])
        columns = sorted([column_number(left), column_number(right)])
        return cls(sheet, rows[0], columns[0], rows[1], columns[1])

    @classmethod
    def whole_sheet(cls, sheet: str) -> "Area":
        return cls(sheet, 0, 0, SHEET_ROWS - 1, SHEET_COLUMNS - 1)

    @property
    def is_whole_sheet(self) -> bool:
        return self == self.whole_sheet(self.sheet)

    @property
    def corner(self) -> Address:
        return Address(self.sheet, self.top, self.left)

    @property
    def cells(self) -> str:
        return f"{self.corner.cell}:{Address(self.sheet, self.bottom, self.right).cell}"

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def starts_in(self, others: Iterable["Area"]) -> bool:
        return any(other.sheet == self.sheet and other.holds(self.top, self.left) for other in others)

    def __str__(self) -> str:
        return _sheet_prefix(self.sheet) + self.cells


@dataclass
class Sheet:
    """`rows` are equally long, start at A1, and hold BLANK for an empty cell."""

    name: str
    rows: list[list[Any]]
    tables: dict[str, Area] = field(default_factory=dict)
    """Excel tables, by name."""
    merged: list[Area] = field(default_factory=list)
    decimal_mark: str | None = None
    """What the file's own form suggests, for numbers stored as text."""
    formats: dict[int, dict[int, str]] = field(default_factory=dict)
    """By column and row: the number formats that show a unit."""

    @classmethod
    def tidied(cls, name: str, rows: Sequence[Sequence[Any]], **known: Any) -> "Sheet":
        """From ragged rows in which None is empty."""
        width = max(map(len, rows), default=0)
        filled = [[BLANK if value is None else value for value in row] + [BLANK] * (width - len(row)) for row in rows]
        return cls(name, filled, **known)

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def at(self, row: int, column: int) -> Any:
        """Blank outside the sheet, and for a cell that holds only spaces."""
        if not (0 <= row < len(self.rows) and 0 <= column < self.width):
            return BLANK
        value = self.rows[row][column]
        return BLANK if isinstance(value, str) and value.isspace() else value

    def within(self, area: Area) -> "Sheet":
        """The same sheet with everything outside the area blank."""
        if area.is_whole_sheet:
            return self
        blank = [BLANK] * min(self.width, area.right + 1)
        inside = [blank[: area.left] + row[area.left : area.right + 1] for row in self.rows[area.top : area.bottom + 1]]
        return replace(self, rows=[blank] * area.top + inside, tables={})

    def without(self, areas: Iterable[Area]) -> "Sheet":
        """The same sheet with those of the areas that lie on it blank."""
        own = [area for area in areas if area.sheet == self.name and area.left < self.width]
        if not own:
            return self
        rows = list(self.rows)
        for area in own:
            blank = [BLANK] * (min(area.right + 1, self.width) - area.left)
            part = slice(area.top, area.bottom + 1)
            if len(blank) == self.width:
                rows[part] = [blank] * len(rows[part])
            else:
                rows[part] = [row[: area.left] + blank + row[area.right + 1 :] for row in rows[part]]
        return replace(self, rows=rows)


class Book(Protocol):
    """What a host offers to the reader."""

    @property
    def sheet_names(self) -> Sequence[str]:
        """The planner's sheets, without Lanebook's results."""

    @property
    def formulas(self) -> Formulas: ...

    def sheet(self, name: str) -> Sheet:
        """May raise `InputError`."""


@runtime_checkable
class SkimmableBook(Protocol):
    """A book that can give the top of a large sheet sooner than the whole."""

    def top_of(self, name: str, rows: int) -> Sheet | None:
        """At least so many rows of a sheet that has more. None where that would save no time."""


class Links(Protocol):
    """What a host offers for the files that Settings names."""

    def sheet(self, text: str, where: Address | str) -> Sheet:
        """May raise `InputError`, with `where` as its place."""


def names_a_file(text: str) -> bool:
    return text.lower().endswith(CSV_ENDINGS)


@dataclass
class LoadedBook:
    sheets: dict[str, Sheet]
    formulas: Formulas = field(default_factory=NoFormulas)

    @property
    def sheet_names(self) -> Sequence[str]:
        return list(self.sheets)

    def sheet(self, name: str) -> Sheet:
        return self.sheets[name]


@dataclass(frozen=True)
class Cells:
    """The values of one column of a table, wherever they lie on the sheet."""

    header: Address
    values: list[Any]
    rows: Sequence[int]
    columns: Sequence[int]
    sheets: Sequence[str] | None = None
    """By cell, for a table that is joined from several sheets."""

    @classmethod
    def chained(cls, *parts: "Cells") -> "Cells":
        """Under the header of the first."""
        return cls(
            parts[0].header,
            [value for part in parts for value in part.values],
            [row for part in parts for row in part.rows],
            [column for part in parts for column in part.columns],
            [sheet for part in parts for sheet in part.sheets or [part.header.sheet] * len(part)],
        )

    @classmethod
    def down(cls, sheet: Sheet, header_row: int, column: int, rows: Sequence[int]) -> "Cells":
        grid = sheet.rows
        return cls(
            Address(sheet.name, header_row, column), [grid[row][column] for row in rows], rows, [column] * len(rows)
        )

    @classmethod
    def across(cls, sheet: Sheet, row: int, header_column: int, columns: Sequence[int]) -> "Cells":
        values = [sheet.at(row, column) for column in columns]
        return cls(Address(sheet.name, row, header_column), values, [row] * len(columns), columns)

    def __len__(self) -> int:
        return len(self.values)

    def address(self, index: int) -> Address:
        sheet = self.sheets[index] if self.sheets else self.header.sheet
        return Address(sheet, int(self.rows[index]), int(self.columns[index]))

    def take(self, indices: Sequence[int]) -> "Cells":
        values = self.values
        rows = self.rows
        columns = self.columns
        return replace(
            self,
            values=[values[k] for k in indices],
            rows=[rows[k] for k in indices],
            columns=[columns[k] for k in indices],
            sheets=[self.sheets[k] for k in indices] if self.sheets else None,
        )
