"""What finding the tables yields."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from operator import itemgetter

from lanebook.cells.grids import Address, Area, Cells, Sheet
from lanebook.schema.fields import SheetSpec


@dataclass
class Table:
    """`columns` go by their names in the schema, and are equally long."""

    spec: SheetSpec
    area: Area
    columns: dict[str, Cells]
    unread_numbers: list[tuple[Address, str]] = field(default_factory=list)
    """The headers of columns of numbers that the schema does not know."""
    units: dict[str, str] = field(default_factory=dict)
    """By column: the `t` of `Capacity (t)`."""
    other_keys: list[Cells] = field(default_factory=list)
    """Further columns that could hold the names, such as an ID beside a Name."""
    remarks: list[tuple[str, Address, str]] = field(default_factory=list)
    """Problems to report if this table is the one that is read."""

    @classmethod
    def empty(cls, spec: SheetSpec) -> "Table":
        area = Area(spec.name, 0, 0, 0, 0)
        return cls(spec, area, {name: Cells(area.corner, [], [], []) for name in spec.required})

    def __len__(self) -> int:
        return len(self.key)

    @property
    def key(self) -> Cells:
        return self.columns[self.spec.required[0]]

    def address(self, column: str, row: int) -> Address:
        """The row's cell in that column, or else its name."""
        return self.columns.get(column, self.key).address(row)


@dataclass
class Matrix:
    """Costs, with names `down` the side and `across` the top."""

    sheet: Sheet
    down: Cells
    across: Cells
    corner: str
    sources_down: bool | None = None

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

    @property
    def direct_only(self) -> bool:
        return self.is_tableau or not (self.matrices or "Arcs" in self.tables)

    @property
    def areas(self) -> list[tuple[str, Area]]:
        """Which range was read as what."""
        found = [(name, table.area) for name, table in self.tables.items()]
        return found + [("Costs", matrix.area) for matrix in self.matrices]

    def copy(self) -> "Layout":
        """Its tables may be given other columns."""
        tables = {name: replace(table, columns=dict(table.columns)) for name, table in self.tables.items()}
        return Layout(tables, list(self.matrices), self.is_tableau)
