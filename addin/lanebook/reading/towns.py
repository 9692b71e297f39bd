"""Coordinates for the places that have a Country and none of their own."""

from typing import TYPE_CHECKING

import numpy as np

from lanebook.problems import ERROR, WARNING
from lanebook.reading.places import Places
from lanebook.reading.town_cells import town_cells
from lanebook_solvers.model.arrays import Floats, Ints

if TYPE_CHECKING:
    from lanebook.gazetteer.look_up import Match, Miss

_MOST_CHOICES_LISTED = 500
"""Each ambiguous name needs an answer of its own, so more of them are listed than of other faults."""


class TownSearch:
    """Fills `latitude` and `longitude` in place. A town that is not found is a fault only where a distance needs it.

    If most are not found, the names may be those of firms, and the few that are towns too are so by chance.
    These are held back until a distance needs one of the places.
    """

    def __init__(self, places: Places, latitude: Floats, longitude: Floats) -> None:
        self._places = places
        self._latitude = latitude
        self._longitude = longitude
        self._cells = town_cells(places, np.isnan(latitude) & np.isnan(longitude))
        self._found: dict[int, Match] = {}
        self._misses: dict[int, Miss] = {}
        self._reported: set[int] = set()
        if self._cells:
            self._look_up()
        self._unplaced = [place for place in self._cells if place not in self._found]
        self._is_held_back = True
        if len(self._found) >= len(self._unplaced):
            self._fill_in()

    @property
    def is_asked_for(self) -> bool:
        return bool(self._cells)

    @property
    def matches(self) -> dict[int, "Match"]:
        """By place."""
        return {} if self._is_held_back else self._found

    def name_of(self, place: int) -> str:
        """The one that is looked up."""
        return self._cells[place].texts.get("Near") or self._places.names[place]

    def require(self, needed: Ints) -> Ints:
        """Reports those of these places whose towns were not found, and returns the others."""
        if self._is_held_back and np.isin(needed, list(self._cells)).any():
            self._fill_in()
        is_unplaced = np.isin(needed, self._unplaced)
        for place in needed[is_unplaced].tolist():
            self._report(place, ERROR)
        return needed[~is_unplaced]

    def review(self) -> None:
        """Once all distances have been asked for. Any other place needs its town only for the map."""
        if not self._is_held_back:
            for place in self._unplaced:
                self._report(place, WARNING, " Until then, the map leaves this place out.")
            return
        message = (
            "The column Country was not used, since most of its places were not found as towns. "
            "The plan does not need them. For a map, name each place's town in a column Near."
        )
        self._places.problems.warn(self._cells[self._unplaced[0]].addresses["Country"], message)

    def _look_up(self) -> None:
        from lanebook.gazetteer.look_up import Miss, look_up

        for place, cells in self._cells.items():
            if cells.fault:
                continue
            outcome = look_up(self.name_of(place), cells.texts["Country"], cells.texts.get("Region", ""))
            if isinstance(outcome, Miss):
                self._misses[place] = outcome
            else:
                self._found[place] = outcome

    def _fill_in(self) -> None:
        self._is_held_back = False
        for place, match in self._found.items():
            self._latitude[place] = match.town.latitude
            self._longitude[place] = match.town.longitude

    def _report(self, place: int, severity: str, consequence: str = "") -> None:
        if place in self._reported:
            return
        self._reported.add(place)
        problems = self._places.problems
        cells = self._cells[place]
        if cells.fault:
            where, message = cells.fault
            problems.add(severity, where, message + consequence, (severity, "town cell"))
            return
        miss = self._misses[place]
        is_listed = miss.is_ambiguous and severity == ERROR and len(self._reported) <= _MOST_CHOICES_LISTED
        kind = None if is_listed else (severity, "town", miss.column)
        advice = f" {miss.advice()}{consequence}" if is_listed or problems.has_room(kind) else ""
        problems.add(
            severity, cells.addresses.get(miss.column) or self._places.name_cell(place), miss.fact + advice, kind
        )
