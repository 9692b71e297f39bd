"""Road distances, from Distances or else from coordinates, and the transport rates of places."""

import numpy as np

from lanebook.reading.places import Places
from lanebook.reading.towns import TownSearch
from lanebook.schema.chosen import Settings
from lanebook_solvers.model.arrays import NO_ROWS, Floats, Ints, looked_up, marked, picked

EARTH_RADIUS_KM = 6371.0088
_MOST_PLACES_LISTED = 25


def on_unit_sphere(north: Floats | float, east: Floats | float) -> Floats:
    """From degrees, with x, y and z along the last axis."""
    up = np.radians(north)
    around = np.radians(east)
    return np.stack([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)], axis=-1)


class Geography:
    """`rate` is by the place that goods leave: its own Rate per km, or else the one in Settings, or NaN."""

    def __init__(self, places: Places, settings: Settings, own_rates: Floats) -> None:
        self.places = places
        self.road_factor = settings["Road factor"]
        self.latitude = places.attribute("Latitude")
        self.longitude = places.attribute("Longitude")
        self.towns = TownSearch(places, self.latitude, self.longitude)
        usual = np.nan if settings["Rate per km"] is None else settings["Rate per km"]
        self.rate = np.where(np.isnan(own_rates), usual, own_rates)
        self.priced_any = False
        self.measured_any = False
        """Whether any distance came from coordinates."""
        self.needs_coordinates = False
        """Whether any cost or limit depends on them."""
        self._stated_ways = NO_ROWS
        self._stated_km = np.empty(0)

    @property
    def has_coordinates(self) -> bool:
        return self.towns.is_asked_for or not np.isnan(self.latitude).all()

    def state(self, tail: Ints, head: Ints, km: Floats) -> None:
        """These distances go before those from coordinates."""
        self._stated_ways = np.append(self._stated_ways, tail * len(self.places) + head)
        self._stated_km = np.append(self._stated_km, km)

    def road_km(self, tail: Ints, head: Ints, stated: Floats, purpose: str | None = None) -> Floats:
        """By arc: what is `stated`, or where that is NaN what is known of its ends, or else NaN.

        For a `purpose`, an unknown distance is a fault.
        """
        km = np.array(stated)
        if len(self._stated_ways):
            # A distance that is given only one way holds for both.
            for start, end in ((tail, head), (head, tail)):
                unknown = np.flatnonzero(np.isnan(km))
                way = looked_up(self._stated_ways, start[unknown] * len(self.places) + end[unknown])
                km[unknown] = picked(self._stated_km, way, np.nan)
        is_unknown = np.isnan(km)
        if not is_unknown.all():
            tail = tail[is_unknown]
            head = head[is_unknown]
        if purpose and len(tail):
            self.needs_coordinates = True
            count = len(self.places)
            self._require_coordinates(np.flatnonzero(marked(tail, count) | marked(head, count)), purpose)
        if self.has_coordinates:
            km[is_unknown] = self.road_factor * self.great_circle_km(tail, head)
            self.measured_any |= not np.isnan(km[is_unknown]).all()
        return km

    def great_circle_km(self, tail: Ints, head: Ints) -> Floats:
        """NaN where a place has no coordinates."""
        north = np.radians(self.latitude)
        east = np.radians(self.longitude)
        width = np.cos(north)
        haversine = np.sin((north[head] - north[tail]) / 2) ** 2
        haversine += width[tail] * width[head] * np.sin((east[head] - east[tail]) / 2) ** 2
        return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))

    def transport_cost(self, rate: Floats, km: Floats) -> Floats:
        """Both are by arc. What is NaN has been reported, and an infinite distance is no arc."""
        self.priced_any |= bool(km.size)
        return np.where(np.isinf(km), np.inf, np.nan_to_num(rate) * np.nan_to_num(km, posinf=0))

    def _require_coordinates(self, needed: Ints, purpose: str) -> None:
        places = self.places
        needed = self.towns.require(needed)
        missing = needed[np.isnan(self.latitude[needed] + self.longitude[needed])]
        for place in missing[:_MOST_PLACES_LISTED]:
            column = "Latitude" if np.isnan(self.latitude[place]) else "Longitude"
            tells_the_count = len(missing) > _MOST_PLACES_LISTED and place == missing[0]
            others = f" {len(missing):,} places lack coordinates." if tells_the_count else ""
            fact = f'"{places.names[place]}" has no {column}, which is needed for {purpose}.'
            message = f"{fact} Fill it in, or give its Country to have its town looked up.{others}"
            places.problems.error(places.cell(place, column), message)
