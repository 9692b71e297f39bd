"""What the rows about each place say of its town."""

from collections import defaultdict
from dataclasses import dataclass, field

from lanebook.cells.grids import Address
from lanebook.cells.names import name_key, name_text, unreadable
from lanebook.reading.places import Places
from lanebook.schema.towns import TOWN_COLUMNS
from lanebook_solvers.model.arrays import Flags, rows_where


@dataclass
class TownCells:
    """By column. A place may have several rows: one for each product, or one as a source and one as a user."""

    texts: dict[str, str] = field(default_factory=dict)
    addresses: dict[str, Address] = field(default_factory=dict)
    fault: tuple[Address, str] | None = None

    def add(self, column: str, where: Address, value: object) -> None:
        text = name_text(value)
        earlier = self.texts.setdefault(column, text)
        first = self.addresses.setdefault(column, where)
        if spoilt := unreadable(value):
            self.fault = where, spoilt.message
        elif first != where and name_key(earlier) != name_key(text):
            self.fault = where, f'{first} gives the same place the {column} "{earlier}". Keep one of the two.'


def town_cells(places: Places, wanted: Flags) -> dict[int, TownCells]:
    """For the `wanted` places that have a Country."""
    found: dict[int, TownCells] = defaultdict(TownCells)
    for reader, place_of in places.locating_rows:
        for column in (each.name for each in TOWN_COLUMNS if each.name in reader):
            cells = reader.table.columns[column]
            for row in rows_where(reader.filled(column) & wanted[place_of]):
                found[int(place_of[row])].add(column, cells.address(row), cells.values[row])
    return {place: found[place] for place in sorted(found) if "Country" in found[place].texts}
