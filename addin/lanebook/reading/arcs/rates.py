"""Rates per km, and the arcs that they price."""

from dataclasses import replace

import numpy as np

from lanebook.cells.grids import Address
from lanebook.reading.arcs.batch import ArcBatch, check_size
from lanebook.reading.geography import Geography
from lanebook.reading.place_rows import PlaceRows, cell_of_place
from lanebook.reading.places import Places
from lanebook.schema.chosen import Settings
from lanebook_solvers.model.arrays import Flags, Floats, Ints, first_of_each, marked, rows_where
from lanebook_solvers.model.tables import Arcs

_RATE = "Rate per km"


class RatesPerKm:
    """By place. One that has rates only for its products counts as having a `shared` rate of 0, which each replaces."""

    def __init__(self, sheets: list[tuple[PlaceRows, Ints]], places: Places, settings: Settings) -> None:
        """`sheets` are Sources and Hubs, each with the places of its shared rows."""
        self._sheets = sheets
        self._count = len(places)
        given = places.attribute(_RATE)
        has_own = np.zeros(len(places), bool)
        for sheet, place_of in sheets:
            has_own[place_of[sheet.row[sheet.own.filled(_RATE)]]] = True
        self._only_by_product = has_own & np.isnan(given) & (settings[_RATE] is None)
        self.shared: Floats = np.where(self._only_by_product, 0.0, given)

    def of(self, product: int, geography: Geography) -> Floats:
        own = self._own(product)
        return np.where(np.isnan(own), geography.rate, own)

    def lacking(self, product: int) -> Flags:
        """The places that have a rate only for other products."""
        return np.asarray(self._only_by_product & np.isnan(self._own(product)))

    def cell(self, place: int, product: int) -> Address | str:
        cells = (
            sheet.cell(row, product, _RATE) for sheet, place_of in self._sheets for row in rows_where(place_of == place)
        )
        return cell_of_place(self._sheets, place, product, _RATE) or next(cells, "")

    def _own(self, product: int) -> Floats:
        rate = np.full(self._count, np.nan)
        for sheet, place_of in self._sheets:
            reader, at, _ = sheet.of(product)
            rate[place_of[at]] = reader.numbers(_RATE, rate[place_of[at]])
        return rate


def arcs_by_coordinates(
    geography: Geography, sources: Ints, hubs: Ints, users: Ints, *, direct: bool, keeps_barred: bool
) -> ArcBatch:
    """From every source to every hub, from every hub to every user, and if `direct` from every source to every user.

    With `keeps_barred`, those last are there in any case, so that today's deliveries can be costed.
    """
    places = geography.places
    only_sources = sources[~np.isin(sources, hubs)]
    straight = only_sources if direct or keeps_barred else sources[:0]
    stages = [(straight, users), (hubs, users), (sources, hubs)]
    check_size(sum(len(senders) * len(receivers) for senders, receivers in stages), "Sources")
    tail = np.concatenate([np.repeat(senders, len(receivers)) for senders, receivers in stages])
    head = np.concatenate([np.tile(receivers, len(senders)) for senders, receivers in stages])
    if len(np.intersect1d(hubs, np.append(sources, users))):
        # A place with two roles would get some arcs twice, and one to itself that serves no user.
        kept = np.sort(first_of_each(tail * len(places) + head))
        kept = kept[(tail[kept] != head[kept]) | np.isin(head[kept], np.intersect1d(sources, users))]
        tail = tail[kept]
        head = head[kept]
    km = geography.road_km(tail, head, np.broadcast_to(np.nan, len(tail)), "its transport costs")
    barred = False if direct else np.isin(tail, only_sources) & ~np.isin(head, hubs)
    arcs = Arcs.of(tail, head, barred=barred, distance=km)
    return at_the_senders_rates(ArcBatch(arcs, lambda arc, _: places.cell(tail[arc], _RATE)), geography)


def at_the_senders_rates(batch: ArcBatch, geography: Geography) -> ArcBatch:
    """Prices arcs that have only a distance."""
    places = geography.places
    arcs = batch.arcs
    for place in rows_where(marked(arcs.tail, len(places)) & np.isnan(geography.rate)):
        message = (
            f'"{places.names[place]}" has no Rate per km. Give it one here or in Settings, or add a Costs or Arcs '
            "sheet."
        )
        places.problems.error(places.cell(place, _RATE) or "Settings", message, "rate")
    cost = geography.transport_cost(geography.rate[arcs.tail], arcs.distance)
    return replace(batch, arcs=arcs.changed(cost=cost), rated_at=arcs.tail)
