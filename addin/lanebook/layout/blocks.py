"""Rectangles of numbers with names down the side and across the top: matrices, tableaux, and lists either way round."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from lanebook.cells.grids import Address, Area, Cells, Sheet
from lanebook.cells.names import keys_of, name_text
from lanebook.layout.words import RELATIONS, TOTAL, is_decided, is_relation, margin_meaning, says_nothing

_ROWS_SAMPLED = 200
_LONGEST_TITLE = 40


@dataclass
class Edge:
    """The labels on one edge of a block, by row or by column: places, and margins with their meanings."""

    places: dict[int, Any] = field(default_factory=dict)
    margins: dict[int, tuple[str, str]] = field(default_factory=dict)
    """The meaning and the heading."""

    @property
    def last(self) -> int:
        return max([*self.places, *self.margins], default=-1)

    def add(self, index: int, label: Any, relation: Any, is_known: Callable[[Any], bool]) -> None:
        """`relation` is the sign, if any, that stands just before this row or column."""
        meaning = None if is_known(label) else margin_meaning(label)
        if is_relation(relation) and meaning in (None, TOTAL):
            meaning = RELATIONS[relation.strip().lstrip("'")] or TOTAL
        if meaning:
            self.margins[index] = meaning, name_text(label)
        else:
            self.places[index] = label

    def drop_unnamed_end(self) -> None:
        """Numbers without a name after the last place are sums. Among the places they are a fault."""
        while self.places and self.places[last := max(self.places)] == "":
            del self.places[last]
            self.margins[last] = TOTAL, ""


@dataclass(eq=False)
class Block:
    sheet: Sheet
    top: int
    left: int
    side: Edge
    across: Edge
    title: str = ""

    @property
    def area(self) -> Area:
        return Area(self.sheet.name, self.top, self.left, self.side.last, self.across.last)

    @property
    def numbers(self) -> Area:
        """Of a matrix: without its names and margins."""
        rows = self.side.places
        columns = self.across.places
        return Area(self.sheet.name, min(rows), min(columns), max(rows), max(columns))

    @property
    def is_matrix(self) -> bool:
        return bool(self.side.places and self.across.places)

    @property
    def size(self) -> int:
        return len(self.side.places) * len(self.across.places)

    @property
    def is_decided(self) -> bool:
        """Whether Solver decides its numbers, or they are computed from those that it does."""
        rows = list(self.side.places)[:_ROWS_SAMPLED]
        return is_decided([self.sheet.at(row, column) for row in rows for column in self.across.places])

    @property
    def described(self) -> str:
        title = textwrap.shorten(self.title, _LONGEST_TITLE, placeholder="…")
        return f'{self.area} ("{title}")' if title else str(self.area)

    @property
    def has_own_title(self) -> bool:
        """Whether its corner says what the numbers are, and not just what the names are."""
        return not says_nothing(name_text(self.sheet.at(self.top, self.left)))

    @property
    def edge_keys(self) -> tuple[frozenset[str], frozenset[str]]:
        """Of the places down the side, and of those across the top."""
        return keys_of(self.side.places.values()), keys_of(self.across.places.values())

    @property
    def names_down(self) -> Cells:
        rows = list(self.side.places)
        return Cells(self.area.corner, list(self.side.places.values()), rows, [self.left] * len(rows))

    @property
    def names_across(self) -> Cells:
        columns = list(self.across.places)
        header = Address(self.sheet.name, self.top, columns[0] if columns else self.left)
        return Cells(header, list(self.across.places.values()), [self.top] * len(columns), columns)
