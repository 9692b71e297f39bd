"""Supplies and demands that stand beside a matrix or in small lists, gathered into tables."""

from dataclasses import dataclass

from lanebook.cells.grids import Area, Cells
from lanebook.cells.names import name_key
from lanebook.layout.blocks import Block
from lanebook.layout.tables import Table
from lanebook.layout.words import AMOUNTS, TOTAL, UNKNOWN, margin_meaning, mentions_total, number_in
from lanebook.problems import ERROR, NOTE, WARNING
from lanebook.schema.fields import SheetSpec


@dataclass
class Margin:
    """A number for each of some places."""

    meaning: str
    heading: str
    names: Cells
    values: Cells

    @property
    def keys(self) -> frozenset[str]:
        return frozenset(map(name_key, self.names.values))

    @property
    def runs_down(self) -> bool:
        return self.values.header.column == self.values.columns[0]

    @property
    def area(self) -> Area:
        rows = self.values.rows
        columns = self.values.columns
        return Area(self.values.header.sheet, rows[0], columns[0], rows[-1], columns[-1])

    @property
    def with_heading(self) -> Area:
        return self.area._replace(top=self.values.header.row, left=self.values.header.column)

    @property
    def is_a_sum(self) -> bool:
        return mentions_total(self.heading)

    @property
    def numbers(self) -> dict[str, float | None]:
        return dict(zip(map(name_key, self.names.values), map(number_in, self.values.values), strict=True))


def margins_of(block: Block) -> list[Margin]:
    sheet = block.sheet
    rows = list(block.side.places)
    columns = list(block.across.places)
    found = [
        *(
            Margin(*label, block.names_down, Cells.down(sheet, block.top, column, rows))
            for column, label in block.across.margins.items()
        ),
        *(
            Margin(*label, block.names_across, Cells.across(sheet, row, block.left, columns))
            for row, label in block.side.margins.items()
        ),
    ]
    # A list such as "Plant | Tonnes" under the title "Supply".
    if (
        not found
        and (meaning := margin_meaning(block.title)) in ("Capacity", "Demand")
        and 1 in (len(rows), len(columns))
    ):
        if len(columns) == 1:
            found = [Margin(meaning, block.title, block.names_down, Cells.down(sheet, block.top, columns[0], rows))]
        else:
            found = [
                Margin(meaning, block.title, block.names_across, Cells.across(sheet, rows[0], block.left, columns))
            ]
    return [
        margin for margin in found if margin.meaning != TOTAL and any(value != "" for value in margin.values.values)
    ]


def distinct(margins: list[Margin]) -> list[Margin]:
    """Without repeats, and without a "Total supply" that only adds up an old answer beside the real "Supply"."""
    kept: list[Margin] = []
    for margin in sorted(margins, key=lambda margin: margin.is_a_sum):
        twins = [other for other in kept if other.keys == margin.keys and other.meaning == margin.meaning]
        is_sum = margin.is_a_sum and any(not other.is_a_sum for other in twins)
        if not is_sum and not any(other.numbers == margin.numbers for other in twins):
            kept.append(margin)
    return kept


def table_of(spec: SheetSpec, main: Margin, margins: list[Margin]) -> Table:
    """The table of `main`, with every other margin over the same places as a further column."""
    table = Table(spec, main.area, {spec.required[0]: main.names, main.meaning: main.values})
    table.copies = [margin.with_heading for margin in margins if margin.keys == main.keys]
    on_both_edges = (
        len({margin.runs_down for margin in margins if margin.keys == main.keys and margin.meaning in AMOUNTS}) > 1
    )
    for margin in margins:
        if (
            margin.keys != main.keys
            or margin.meaning in AMOUNTS
            or (on_both_edges and margin.runs_down != main.runs_down)
        ):
            continue
        if margin.meaning == UNKNOWN:
            table.remarks.append((WARNING, margin.values.header, f'"{margin.heading}" was not read.'))
        elif margin.meaning in table.columns or margin.meaning not in [column.name for column in spec.columns]:
            message = (
                f'"{margin.heading}" cannot be read as a column of {spec.name}. '
                "Remove or rename it, or name the ranges in Settings."
            )
            table.remarks.append((ERROR, margin.values.header, message))
        else:
            position = {name_key(name): index for index, name in enumerate(margin.names.values)}
            table.columns[margin.meaning] = margin.values.take([position[name_key(name)] for name in main.names.values])
            table.remarks.append(
                (
                    NOTE,
                    margin.values.header,
                    f'"{margin.heading}" was read as the {margin.meaning} of the {spec.name.lower()}.',
                )
            )
    return table
