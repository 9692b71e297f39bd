"""The places of a model: their names, and what any of the three roles may say about them."""

import numpy as np

from lanebook.cells import likeness
from lanebook.cells.grids import Address
from lanebook.cells.names import did_you_mean, name_text, repeats
from lanebook.problems import ERROR, WARNING, Problems
from lanebook.reading.table_reader import TableReader
from lanebook_solvers.model.arrays import NONE, Flags, Floats, Ints, rows_where


class Places:
    """With `users_apart`, a user never shares a place with a source, even if it shares its name."""

    def __init__(self, problems: Problems, *, users_apart: bool) -> None:
        self.problems = problems
        self.users_apart = users_apart
        self.names: list[str] = []
        self.senders: dict[str, int] = {}
        self.receivers: dict[str, int] = {} if users_apart else self.senders
        self._listed: list[tuple[TableReader, Ints]] = []
        self._locating: list[tuple[TableReader, Ints]] = []

    def __len__(self) -> int:
        return len(self.names)

    def add(self, key: str, name: str, *, user: bool = False) -> int:
        place = (self.receivers if user else self.senders).setdefault(key, len(self.names))
        if place == len(self.names):
            self.names.append(name)
        return place

    def enlist(self, reader: TableReader, column: str) -> Ints:
        """The place of each row. A faulty row gets a place of its own, so that reading can go on."""
        cells = reader.table.columns[column]
        keys = reader.keys(column)
        names = list(map(name_text, cells.values))
        for row, first in repeats(keys):
            fact = f'"{names[row]}" is also listed in {cells.address(first)}.'
            self.problems.error(cells.address(row), f"{fact} Keep one row, or give them different names.", cells.header)
            keys[row] = None
        user = column == "User"
        places = [
            self.add(f"\0{len(self)}" if key is None else key, name, user=user)
            for key, name in zip(keys, names, strict=True)
        ]
        self._listed.append((reader, np.array(places, np.intp)))
        return self._listed[-1][1]

    def locate_also(self, reader: TableReader, places: Ints) -> None:
        """These further rows may give coordinates."""
        self._locating.append((reader, places))

    @property
    def locating_rows(self) -> list[tuple[TableReader, Ints]]:
        return self._listed + self._locating

    def name_cell(self, place: int) -> Address | str:
        return self.cell(place, "")

    def find(self, keys: list[str | None], *, user: bool = False) -> Ints:
        known = self.receivers if user else self.senders
        return np.array([known.get(key or "", NONE) for key in keys], np.intp)

    def advice(self, key: str, among: Ints | None = None, cutoff: float = likeness.OF_A_NAME) -> str:
        allowed = None if among is None else set(among.tolist())
        known = {
            other: self.names[place]
            for other, place in (self.receivers | self.senders).items()
            if allowed is None or place in allowed
        }
        return did_you_mean(key, known, cutoff)

    def refer(
        self, reader: TableReader, column: str, among: Ints, role: str, *, fatal: bool = True, user: bool = False
    ) -> Ints:
        """The place that each row names, which must be `among` those of a role. NONE for a blank or a fault."""
        if column not in reader:
            return np.broadcast_to(NONE, len(reader))
        keys = reader.keys(column)
        places = self.find(keys, user=user)
        places[~np.isin(places, among)] = NONE
        cells = reader.table.columns[column]
        for row in rows_where(places == NONE):
            if key := keys[row]:
                advice = self.advice(key, among) if self.problems.has_room(cells.header) else ""
                remedy = advice or " Correct the name, or list it as one."
                message = f'"{name_text(cells.values[row])}" is not a {role}.{remedy}'
                self.problems.add(ERROR if fatal else WARNING, cells.address(row), message, cells.header)
        return places

    def ends(self, reader: TableReader) -> tuple[Ints, Ints, Flags]:
        """The places in From and To, and the rows where either is a fault."""
        everywhere = np.arange(len(self))
        tail = self.refer(reader, "From", everywhere, "source, user or hub")
        head = self.refer(reader, "To", everywhere, "source, user or hub", user=True)
        return tail, head, (reader.filled("From") & (tail == NONE)) | (reader.filled("To") & (head == NONE))

    def attribute(self, column: str) -> Floats:
        """By place, with NaN where no sheet gives it."""
        values = np.full(len(self), np.nan)
        is_coordinate = column in ("Latitude", "Longitude")
        sheets = self.locating_rows if is_coordinate else self._listed
        for reader, places in sheets:
            if column not in reader:
                continue
            given = reader.given(column)
            for row in rows_where((values[places] != given) & ~np.isnan(values[places]) & ~np.isnan(given)):
                message = (
                    f'"{self.names[places[row]]}" is one place, but another sheet gives it the {column} '
                    f"{values[places[row]]:.10g}. Keep one value, or give the two places different names."
                )
                report = self.problems.warn if is_coordinate else self.problems.error
                report(reader.address(column, row), message, column)
            fresh = np.isnan(values[places]) & ~np.isnan(given)
            values[places[fresh]] = given[fresh]
        return values

    def cell(self, place: int, column: str) -> Address | str:
        for reader, places in sorted(self._listed, key=lambda each: column not in each[0]):
            if len(rows := np.flatnonzero(places == place)):
                return reader.address(column, rows[0])
        return ""
