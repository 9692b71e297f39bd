"""What a workbook says about the units of its numbers."""

import dataclasses
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from lanebook.cells.format_text import unit_of_format
from lanebook.cells.grids import Address, Area, Cells, Sheet
from lanebook.cells.names import name_key, name_text
from lanebook.cells.number_text import typed_number
from lanebook.cells.unit_text import Measured, Unit, compass_point, unit_after_number, unit_in_heading
from lanebook.cells.unit_words import Dimension
from lanebook.layout.tables import Table
from lanebook.schema.fields import Field
from lanebook.schema.measures import Measure, Of

UNIT_COLUMNS = ("Unit", "Currency")

_MORE_THAN_DIGITS = re.compile(r"[^\d.,\s+-]")
_NAMES_A_UNIT = re.compile(r"[(\[/$€£]|\b(?:[Pp]er|PER|[Ii]n|IN)\b")
_MINUTES = re.compile(r"\bmins?\b", re.IGNORECASE)
_ROWS_OF_TITLES = 3


@dataclass(frozen=True, eq=False)
class Figures:
    """Numbers under one heading: a column of a table or a matrix, or one setting."""

    field: Field
    cells: Cells
    heading: Unit
    where: Address | str
    """Of the heading."""
    sheets: Mapping[str, Sheet] = dataclasses.field(default_factory=dict)
    """By name. They have the number formats."""
    beside: tuple[Cells, ...] = ()
    """Columns that give each row's unit."""
    attributes: Cells | None = None
    """Which attribute each row is about, if the column does not say."""
    varies: bool = False
    """Whether its rows may be about products that are counted in different units."""


@dataclass(frozen=True, eq=False)
class Stated:
    """The cells of a column that are in one unit. `own` is what they say themselves, beyond the heading."""

    column: Figures
    own: Unit
    indices: list[int]
    measure: Measure

    @cached_property
    def unit(self) -> Unit:
        """A format that shows € under a header in kEUR only repeats the currency."""
        own = self.own.top
        heading = self.column.heading.top
        if own and heading and own.dimension is Dimension.MONEY and own.multiple == 1 and own.fits(heading):
            return self.column.heading.over(self.own)
        return self.own.over(self.column.heading)

    @property
    def is_only_a_format(self) -> bool:
        """Formats are copied along with cells, and so are weaker evidence than what is typed."""
        return bool(self.own) and not self.column.beside and not typed_unit(self.column.cells.values[self.indices[0]])

    @property
    def name(self) -> str:
        return self.column.field.name

    @property
    def where(self) -> Address | str:
        if self.own and self.column.cells.header.sheet:
            return self.column.cells.address(self.indices[0])
        return self.column.where


def columns_of(table: Table, sheets: Mapping[str, Sheet]) -> Iterator[Figures]:
    beside = tuple(table.columns[name] for name in UNIT_COLUMNS if name in table.columns)
    period = table.columns.get("Period")
    numeric = {name: cells for name, cells in table.columns.items() if table.spec[name].is_number}
    for name, cells in numeric.items():
        field = table.spec[name]
        sheet = sheets.get(cells.header.sheet)
        is_wide = period is not None and period.header == cells.header
        heading = Unit()
        if sheet and not is_wide:
            heading = heading_unit(_heading(sheet, cells.header, table.area), field)
        labels = _row_labels(sheet, table, cells) if sheet and is_wide else ()
        if sheet and len(numeric) == 1:
            area = table.area._replace(top=cells.header.row) if is_wide else table.area
            heading = heading.over(unit_in_titles(sheet, area, field))
        names_attribute = Of.ATTRIBUTE in (field.measure.top, *field.measure.per) and not field.measure.attribute
        attributes = table.key if names_attribute else None
        yield Figures(
            field, cells, heading, cells.header, sheets, beside + labels, attributes, "Product" in table.columns
        )


def heading_unit(text: str, field: Field) -> Unit:
    if text == field.name and Of.DISTANCE not in field.measure.per:
        return Unit()
    if field.measure.top in (Of.NORTH, Of.EAST):
        top = compass_point(text) or unit_in_heading(text).top
        return Unit(top) if top and top.dimension is Dimension.ANGLE else Unit()
    if field.measure.top in (Of.SECONDS, Of.PERIODS):
        text = _MINUTES.sub("minutes", text)
    if field.measure.top is Of.DISTANCE:
        text = re.sub(r"(?<=[(\[])m(?=[)\]])", "metres", text)
    unit = unit_in_heading(text, _words_of(field.name, field.spellings))
    is_remark = unit.top is not None and unit.top.is_guess and field.measure.top not in (Of.GOODS, Of.DEMAND)
    return Unit() if is_remark else unit


def unit_in_titles(sheet: Sheet, area: Area, field: Field) -> Unit:
    """Of the titles above a block and the sheet's name. They are prose, so only what suits the numbers counts."""
    unit = Unit()
    texts = []
    for row in range(area.top - 1, max(area.top - 1 - _ROWS_OF_TITLES, -1), -1):
        filled = [cell for cell in sheet.rows[row][area.left : area.right + 1] if cell != ""]
        if len(filled) > 2 or not all(isinstance(cell, str) for cell in filled):
            break
        texts += filled
    for text in filter(_NAMES_A_UNIT.search, [*texts, sheet.name]):
        unit = unit.over(suiting(heading_unit(text, field), field.measure))
    return unit


def suiting(unit: Unit, measure: Measure) -> Unit:
    """What a unit that was written for several columns says of one. `t` is the `per t` of a price."""
    top = unit.top
    if top and (top.is_guess or top.dimension not in (Dimension.MONEY, Dimension.GOODS, None)):
        top = None
    per = tuple(term for term in unit.per if term.dimension is not Dimension.TIME or measure.span.value)
    goods = tuple(term for term in per if term.dimension is not Dimension.TIME)
    if measure.top is Of.MONEY:
        if top and top.dimension is Dimension.GOODS:
            return Unit()
        return Unit(top, per) if measure.per or not goods else Unit(top)
    if measure.top in (Of.GOODS, Of.DEMAND) and not measure.per and not (top and top.dimension is Dimension.MONEY):
        return Unit() if goods else Unit(top, per)
    return Unit()


def statements(column: Figures) -> list[Stated]:
    """Blanks, zeros and words such as `x` are the same in every unit, and are left out."""
    if not (column.beside or column.attributes or has_own_units(column)):
        values = column.cells.values
        indices = list(range(len(values)))
        return [Stated(column, Unit(), indices, column.field.measure)] if any(map(has_size, values)) else []
    groups: dict[tuple[Unit, str], list[int]] = defaultdict(list)
    for index, value in enumerate(column.cells.values):
        if has_size(value):
            attribute = name_key(column.attributes.values[index]) if column.attributes else ""
            groups[own_unit(column, index), attribute].append(index)
    measure = column.field.measure
    return [
        Stated(column, own, indices, measure.of_attribute(attribute) if attribute else measure)
        for (own, attribute), indices in groups.items()
    ]


def own_unit(column: Figures, index: int) -> Unit:
    """Typed in the cell, shown by its number format, or given beside it."""
    cells = column.cells
    value = cells.values[index]
    unit = Unit()
    if text := typed_unit(value):
        point = compass_point(text) if column.field.measure.top in (Of.NORTH, Of.EAST) else None
        unit = Unit(point) if point else unit_after_number(text)
    elif not isinstance(value, str):
        sheet = column.sheets.get(cells.sheets[index] if cells.sheets else cells.header.sheet)
        code = sheet.formats.get(cells.columns[index], {}).get(cells.rows[index]) if sheet else None
        unit = unit_of_format(code) if code else unit
    for other in column.beside:
        unit = unit.over(_unit_beside(name_text(other.values[index]), column.field.measure))
    return unit


def typed_unit(value: Any) -> str:
    if isinstance(value, Measured):
        return value.unit
    return typed.unit if isinstance(value, str) and (typed := typed_number(value)) else ""


def in_unit_of(value: Any, number: float) -> Measured | float:
    """A number that takes the place of a cell's value, and keeps any unit that was typed in it."""
    return Measured(number, unit) if (unit := typed_unit(value)) else number


@lru_cache(maxsize=1024)
def _unit_beside(text: str, measure: Measure) -> Unit:
    unit = unit_in_heading(text)
    return suiting(unit, measure)


def has_size(value: Any) -> bool:
    if isinstance(value, str):
        return bool((typed := typed_number(value)) and any(typed.readings.values()))
    return isinstance(value, Measured) or (isinstance(value, int | float) and 0 < abs(value) < float("inf"))


def has_own_units(column: Figures) -> bool:
    """Quick, since most columns hold only bare numbers."""
    cells = column.cells
    for name in set(cells.sheets or [cells.header.sheet]) & column.sheets.keys():
        formats = column.sheets[name].formats
        if formats and not formats.keys().isdisjoint(cells.columns):
            return True
    return not are_bare(cells.values)


def are_bare(values: list[Any]) -> bool:
    """Whether no unit is typed in any of them."""
    with suppress(TypeError):
        sum(values)  # The quickest way to see that all are numbers.
        return True
    kinds = set(map(type, values))
    if Measured in kinds:
        return False
    texts = {value for value in values if type(value) is str}
    return not (_MORE_THAN_DIGITS.search("".join(texts)) and any(map(typed_unit, texts)))


def _heading(sheet: Sheet, header: Address, area: Area) -> str:
    """With the cell above it, where the header has two rows."""
    top = area.top if header.row == area.top + 1 and area.left <= header.column <= area.right else header.row
    texts = [cell for row in range(top, header.row + 1) if isinstance(cell := sheet.at(row, header.column), str)]
    return " ".join(texts)


def _row_labels(sheet: Sheet, table: Table, cells: Cells) -> tuple[Cells, ...]:
    """With periods across the top, a column may say what each row gives, as in `Capacity (kt)`."""
    find = table.spec.vocabulary.find
    for column in range(table.area.left, cells.header.column):
        labels = Cells.down(sheet, cells.header.row, column, cells.rows)
        if labels.values and (name := find(labels.values[0])) and table.spec[name].is_number:
            return (labels,)
    return ()


@lru_cache(maxsize=256)
def _words_of(name: str, spellings: tuple[str, ...]) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", " ".join((name, *spellings)).casefold()))
