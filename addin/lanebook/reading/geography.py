"""Distances and transport rates from coordinates."""

import numpy as np

from lanebook.reading.places import Places
from lanebook.reading.towns import TownSearch
from lanebook.schema.chosen import Settings
from lanebook_solvers.model.arrays import Floats, Ints

EARTH_RADIUS_KM = 6371.0088


class Geography:
    """`rate` is by the place that goods leave: a source's own Rate per km, or else the one in Settings, or NaN."""

    def __init__(self, places: Places, settings: Settings, source_places: Ints, source_rates: Floats) -> None:
        self.places = places
        self.road_factor = settings["Road factor"]
        self.latitude = places.attribute("Latitude")
        self.longitude = places.attribute("Longitude")
        self.towns = TownSearch(places, self.latitude, self.longitude)
        self.rate = np.full(len(places), np.nan if settings["Rate per km"] is None else settings["Rate per km"])
        self.rate[source_places] = np.where(np.isnan(source_rates), self.rate[source_places], source_rates)
        self.priced_any = False

    def road_km(self, tail: Ints, head: Ints, purpose: str) -> Floats:
        """The two may be any shapes that broadcast. A place without coordinates is a fault."""
        self._require_coordinates(np.union1d(tail, head), purpose)
        north = np.radians(np.nan_to_num(self.latitude))
        east = np.radians(np.nan_to_num(self.longitude))
        haversine = np.sin((north[head] - north[tail]) / 2) ** 2
        haversine += np.cos(north[tail]) * np.cos(north[head]) * np.sin((east[head] - east[tail]) / 2) ** 2
        return np.asarray(self.road_factor * 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))

    def transport_cost(self, rate: Floats, tail: Ints, head: Ints) -> Floats:
        """`rate` is by place: this geography's own, or a product's."""
        self.priced_any |= bool(tail.size)
        return np.asarray(np.nan_to_num(rate[tail]) * self.road_km(tail, head, "its transport costs"))

    def _require_coordinates(self, needed: Ints, purpose: str) -> None:
        places = self.places
        needed = self.towns.require(needed)
        missing = needed[np.isnan(self.latitude[needed] + self.longitude[needed])]
        for place in missing[:25]:
            column = "Latitude" if np.isnan(self.latitude[place]) else "Longitude"
            others = f" {len(missing):,} places lack coordinates." if len(missing) > 25 and place == missing[0] else ""
            fact = f'"{places.names[place]}" has no {column}, which is needed for {purpose}.'
            message = f"{fact} Fill it in, or give its Country to have its town looked up.{others}"
            places.problems.error(places.cell(place, column), message)
