"""What finding the tables yields."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from operator import itemgetter

from lanebook.cells.grids import Address, Area, Cells, Sheet
from lanebook.cells.names import keys_of, name_key, name_text
from lanebook.layout.blocks import Block
from lanebook.layout.words import is_value, number_in
from lanebook.schema.fields import SheetSpec

_CELLS_SAMPLED = 20


def holds_numbers(cells: Cells) -> bool:
    """A slip in one cell does not make it a column of text."""
    sample = list(islice((value for value in cells.values if value != ""), _CELLS_SAMPLED))
    return 2 * sum(map(is_value, sample)) >= len(sample)


@dataclass
class Table:
    """`columns` go by their names in the schema, and are equally long."""

    spec: SheetSpec
    area: Area
    columns: dict[str, Cells]
    unread: dict[str, Cells] = field(default_factory=dict)
    """The filled columns that the schema does not know, by their headings."""
    other_keys: list[Cells] = field(default_factory=list)
    """Further columns that could hold the names, such as an ID beside a Name."""
    town_columns: list[tuple[str, Cells]] = field(default_factory=list)
    """The further columns that could say in which town a place lies, each with its heading."""
    remarks: list[tuple[str, Address, str]] = field(default_factory=list)
    """Problems to report if this table is the one that is read."""
    headings: dict[str, str] = field(default_factory=dict)
    """By column, as the planner typed them."""
    titles: list[str] = field(default_factory=list)
    """The text just above it, and its sheet's name."""
    extent: Area | None = None
    """Of a list: its `area` with the columns and total rows that were passed over."""
    parts: list[Area] = field(default_factory=list)
    """The further ranges that were joined to it."""
    copies: list[Area] = field(default_factory=list)
    """The further ranges that it accounts for."""
    is_answer: bool = False
    """Whether it is a list of arcs with a column of flows, which may be no more than an old plan."""

    @classmethod
    def empty(cls, spec: SheetSpec) -> "Table":
        area = Area(spec.name, 0, 0, 0, 0)
        return cls(spec, area, {name: Cells(area.corner, [], [], []) for name in spec.required})

    def __len__(self) -> int:
        return len(self.key)

    @property
    def key(self) -> Cells:
        return self.columns[self.spec.required[0]]

    @property
    def names(self) -> set[str]:
        """The keys of the names that it lists."""
        return set().union(*(keys_of(cells.values) for cells in (self.key, *self.other_keys))) - {""}

    @property
    def unread_of_numbers(self) -> dict[str, Cells]:
        return {heading: cells for heading, cells in self.unread.items() if holds_numbers(cells)}

    @property
    def unread_numbers(self) -> list[tuple[Address, str]]:
        """The headers of the columns of numbers that the schema does not know."""
        return [(cells.header, heading) for heading, cells in self.unread_of_numbers.items()]

    def claim(self, heading: str) -> Cells:
        """An unknown column that turns out to have a meaning."""
        cells = self.unread.pop(heading)
        self.remarks = [remark for remark in self.remarks if remark[1] != cells.header]
        return cells

    @property
    def footprint(self) -> list[Area]:
        return [self.extent or self.area, *self.copies]

    def blanks(self) -> Cells:
        """A column that it lacks. Each blank has the address of its row's name."""
        return replace(self.key, values=[""] * len(self))

    def amounts(self, column: str) -> dict[str, float | None]:
        """By the key of each name."""
        values = self.columns[column].values if column in self.columns else []
        return dict(zip(map(name_key, self.key.values), map(number_in, values), strict=False))

    def take(self, rows: list[int]) -> "Table":
        columns = {name: cells.take(rows) for name, cells in self.columns.items()}
        return replace(self, columns=columns, other_keys=[cells.take(rows) for cells in self.other_keys])

    def address(self, column: str, row: int) -> Address:
        """The row's cell in that column, or else its name."""
        return self.columns.get(column, self.key).address(row)


@dataclass
class Matrix:
    """Costs or distances, with names `down` the side and `across` the top."""

    sheet: Sheet
    down: Cells
    across: Cells
    corner: str
    sources_down: bool | None = None
    titles: list[str] = field(default_factory=list)

    @property
    def area(self) -> Area:
        top = self.down.header.row
        left = self.down.header.column
        return Area(self.sheet.name, top, left, self.down.rows[-1], self.across.columns[-1])

    def columns(self) -> Iterator[Cells]:
        rows = [self.sheet.rows[row] for row in self.down.rows]
        for column in self.across.columns:
            header = Address(self.sheet.name, self.area.top, column)
            yield Cells(header, list(map(itemgetter(column), rows)), self.down.rows, [column] * len(rows))

    def address(self, down: int, across: int) -> Address:
        return Address(self.sheet.name, self.down.rows[down], self.across.columns[across])


@dataclass
class Layout:
    tables: dict[str, Table] = field(default_factory=dict)
    matrices: list[Matrix] = field(default_factory=list)
    is_tableau: bool = False
    """Whether rows and columns are different places even under the same names, as in a textbook's 1, 2, 3."""
    seen: list[Area] = field(default_factory=list)
    """What is accounted for besides the tables, whether it was read or not."""
    cost_blocks: list[Block] = field(default_factory=list)
    """The blocks whose numbers were taken for costs."""
    blocks: list[Block] = field(default_factory=list)
    """All that the search for the main tables came upon."""
    in_sight: list[str] = field(default_factory=list)
    """The blocks that a search came upon, in words, for the message that says what is missing."""
    distances: list[Matrix] = field(default_factory=list)
    """Where no rate applies, one of them may be among the `matrices` too."""
    measures_as_costs: list[Area] = field(default_factory=list)
    """The `matrices` that seem to hold distances or times."""

    @property
    def direct_only(self) -> bool:
        """Whether no arc leaves a user, so that a user is another place than a source or hub of its name."""
        return self.is_tableau or not (self.matrices or self.distances or "Arcs" in self.tables)

    @property
    def areas(self) -> list[tuple[str, Area]]:
        """Which range was read as what."""
        found = [(name, area) for name, table in self.tables.items() for area in (table.area, *table.parts)]
        costs = [matrix.area for matrix in self.matrices]
        found += [("Costs", area) for area in costs]
        return found + [("Distances", matrix.area) for matrix in self.distances if matrix.area not in costs]

    @property
    def footprint(self) -> list[Area]:
        return [*self.seen, *(area for table in self.tables.values() for area in table.footprint)]

    def has_dealt_with(self, cells: Cells) -> bool:
        """Whether a table has these cells as a column, or says why not."""
        for table in self.tables.values():
            if any(where == cells.header for _, where, _ in table.remarks):
                return True
            for column in filter(len, table.columns.values()):
                if column.header == cells.header or column.address(0) == cells.address(0):
                    return True
        return False

    def names(self, *roles: str) -> set[str]:
        return set().union(*(self.tables[role].names for role in roles if role in self.tables))

    @property
    def places(self) -> set[str]:
        """The keys of those that any table lists."""
        return self.names("Sources", "Users", "Demands", "Hubs", "Nodes")

    @property
    def ends(self) -> set[str]:
        """The keys of the names that the arcs join."""
        edges = [cells for matrix in self.matrices for cells in (matrix.down, matrix.across)]
        if arcs := self.tables.get("Arcs"):
            edges += [arcs.columns["From"], arcs.columns["To"]]
        return set().union(*(keys_of(cells.values) for cells in edges))

    @property
    def demands(self) -> dict[str, float | None]:
        users = self.tables.get("Users") or self.tables.get("Demands")
        return users.amounts("Demand") if users else {}

    @property
    def products(self) -> dict[str, str]:
        """The names of those that any table names, by key."""
        columns = [table.columns["Product"] for table in self.tables.values() if "Product" in table.columns]
        return {name_key(name): name_text(name) for cells in columns for name in cells.values if name != ""}

    def copy(self) -> "Layout":
        """Its tables may be given other columns."""
        tables = {name: replace(table, columns=dict(table.columns)) for name, table in self.tables.items()}
        return Layout(tables, list(self.matrices), self.is_tableau, distances=list(self.distances))
