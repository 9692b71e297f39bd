"""Rates per km, and the arcs that they price."""

import numpy as np

from lanebook.reading.arcs.batch import ArcBatch, check_size
from lanebook.reading.declared import overlaid
from lanebook.reading.geography import Geography
from lanebook.reading.place_rows import PlaceRows
from lanebook.schema.chosen import Settings
from lanebook_solvers.model.arrays import Flags, Floats, Ints, spread
from lanebook_solvers.model.tables import Arcs

_RATE = "Rate per km"


class RatesPerKm:
    """A source that has rates only for its products counts as having a `shared` rate of 0, which each replaces."""

    def __init__(self, sources: PlaceRows, source_places: Ints, settings: Settings) -> None:
        self._sources = sources
        self._places = source_places
        given = sources.shared.given(_RATE)
        has_own = spread(sources.row[~np.isnan(sources.own.given(_RATE))], True, len(given), False)
        self._only_by_product = has_own & np.isnan(given) & (settings[_RATE] is None)
        self.shared: Floats = np.where(self._only_by_product, 0.0, given)

    def of(self, product: int, geography: Geography) -> Floats:
        """By place."""
        reader, at, _ = self._sources.of(product)
        places = self._places[at]
        return np.asarray(overlaid(geography.rate, places, reader.numbers(_RATE, geography.rate[places])))

    def lacking(self, product: int) -> Flags:
        """The sources that have a rate only for other products."""
        reader, at, _ = self._sources.of(product)
        has_own = spread(at, reader.filled(_RATE), len(self._places), False)
        return np.asarray(self._only_by_product & ~has_own)


def arcs_by_coordinates(geography: Geography, source_places: Ints, user_places: Ints) -> ArcBatch:
    """From every source to every user."""
    places = geography.places
    check_size(len(source_places) * len(user_places), "Sources")
    for place in source_places[np.isnan(geography.rate[source_places])]:
        message = (
            f'"{places.names[place]}" has no Rate per km. Give it one here or in Settings, or add a Costs or Arcs '
            "sheet."
        )
        places.problems.error(places.cell(place, _RATE), message, "rate")
    cost = geography.transport_cost(geography.rate, source_places[:, None], user_places)
    tail = np.repeat(source_places, len(user_places))
    head = np.tile(user_places, len(source_places))
    return ArcBatch(Arcs(tail, head, cost.ravel()), lambda arc, _: places.cell(tail[arc], _RATE), rated_at=tail)
