"""What a host offers of a workbook's formulas. Nothing is fetched until it is asked for."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol


class Formula(NamedTuple):
    """Cells that share a formula, or that one array formula fills, all have the same one."""

    text: str
    """Without its `=`. Empty if the host cannot tell what computes the cell."""
    row: int
    column: int
    """The cell that the text is written for."""
    array: tuple[int, int] | None = None
    """How many rows and columns it fills, if it calculates with arrays."""
    must_fit: bool = False
    """Whether that size was only inferred, so that the result must bear it out."""


class ExcelTable(NamedTuple):
    """`top` and `bottom` are its first and last row of data."""

    sheet: str
    top: int
    bottom: int
    left: int
    columns: Sequence[str]
    has_header: bool
    has_totals: bool


class Formulas(Protocol):
    def names(self, sheet: str | None) -> Mapping[str, str]:
        """The defined names of a sheet, or of the workbook, in lower case. Each has its formula, without the `=`."""

    def on(self, sheet: str) -> Mapping[tuple[int, int], Formula]:
        """By row and column."""

    def tables(self) -> Mapping[str, ExcelTable]:
        """By their names in lower case."""


class NoFormulas:
    """For a source that holds only values, or whose formulas are not read."""

    def names(self, sheet: str | None) -> Mapping[str, str]:
        return {}

    def on(self, sheet: str) -> Mapping[tuple[int, int], Formula]:
        return {}

    def tables(self) -> Mapping[str, ExcelTable]:
        return {}
