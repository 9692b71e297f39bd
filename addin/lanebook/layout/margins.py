"""Supplies and demands that stand beside a matrix or in small lists, gathered into tables."""

from dataclasses import dataclass

from lanebook.cells.grids import Area, Cells
from lanebook.cells.names import name_key, name_text
from lanebook.layout.blocks import Block
from lanebook.layout.tables import Table
from lanebook.layout.words import AMOUNTS, TOTAL, UNKNOWN, is_decided, margin_meaning, mentions_total, number_in
from lanebook.problems import ERROR, NOTE, WARNING
from lanebook.schema.fields import SheetSpec


@dataclass
class Margin:
    """A number for each of some places."""

    meaning: str
    heading: str
    names: Cells
    values: Cells
    block: Block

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
    def footprint(self) -> Area:
        """With its heading, and with its names unless they are a matrix's too."""
        if not self.block.is_matrix or self.heading == self.block.title:
            return self.block.area
        return self.area._replace(top=self.values.header.row, left=self.values.header.column)

    @property
    def is_a_sum(self) -> bool:
        return mentions_total(self.heading)

    def says_the_same_as(self, table: Table) -> bool:
        amounts = table.amounts(self.meaning)
        return all(amounts.get(key) == number for key, number in self.numbers.items())

    @property
    def numbers(self) -> dict[str, float | None]:
        return dict(zip(map(name_key, self.names.values), map(number_in, self.values.values), strict=True))


def margins_of(block: Block) -> list[Margin]:
    sheet = block.sheet
    rows = list(block.side.places)
    columns = list(block.across.places)
    found = [
        *(
            Margin(*label, block.names_down, Cells.down(sheet, block.top, column, rows), block)
            for column, label in block.across.margins.items()
        ),
        *(
            Margin(*label, block.names_across, Cells.across(sheet, row, block.left, columns), block)
            for row, label in block.side.margins.items()
        ),
    ]
    # A list such as "Plant | Tonnes" under the title "Supply".
    meaning = None if found else margin_meaning(block.title)
    if meaning and meaning in AMOUNTS and 1 in (len(rows), len(columns)):
        if len(columns) == 1:
            values = Cells.down(sheet, block.top, columns[0], rows)
            found = [Margin(meaning, block.title, block.names_down, values, block)]
        else:
            values = Cells.across(sheet, rows[0], block.left, columns)
            found = [Margin(meaning, block.title, block.names_across, values, block)]
    filled = [margin for margin in found if any(value != "" for value in margin.values.values)]
    return [margin for margin in filled if margin.meaning != TOTAL and not is_decided(margin.values.values)]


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
    table.copies = [margin.footprint for margin in margins if margin.keys == main.keys]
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
            message = f'"{margin.heading}" was read as the {margin.meaning} of the {spec.name.lower()}.'
            table.remarks.append((NOTE, margin.values.header, message))
    return _without_places_between(table, main) if main.meaning in AMOUNTS and spec.name != "Hubs" else table


def _without_places_between(table: Table, main: Margin) -> Table:
    """A place on both edges with a blank for its supply only passes goods on. It is no source without a limit."""
    down, across = main.block.edge_keys
    rows = zip(main.names.values, main.values.values, strict=True)
    kept = [row for row, (name, value) in enumerate(rows) if value != "" or name_key(name) not in down & across]
    return table if len(kept) == len(table) else table.take(kept)


def wide_table(spec: SheetSpec, block: Block, products: frozenset[str]) -> Table:
    """The places on one edge of a block, with an unread column for each product on the other."""
    sheet = block.sheet
    rows = list(block.side.places)
    columns = list(block.across.places)
    if block.edge_keys[1] == products:
        names = block.names_down
        lines = {name: Cells.down(sheet, block.top, at, rows) for at, name in block.across.places.items()}
    else:
        names = block.names_across
        lines = {name: Cells.across(sheet, at, block.left, columns) for at, name in block.side.places.items()}
    return Table(spec, block.area, {spec.required[0]: names}, {name_text(name): cells for name, cells in lines.items()})
