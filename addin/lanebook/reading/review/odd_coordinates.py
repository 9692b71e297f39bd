"""Coordinates that are swapped, have lost a sign, or lie far from all others; and odd road factors."""

import numpy as np

from lanebook.problems import Problems
from lanebook.reading.geography import EARTH_RADIUS_KM, on_unit_sphere
from lanebook.reading.model import Model
from lanebook_solvers.model.arrays import Floats, Ints, rows_where

_FAR_KM = 1000
_TIMES_THE_USUAL = 4
"""How many times further from the middle than most places a stray one lies."""
_MUCH_NEARER = 0.25
_MOST_LOOKED_AT = 25
_FEWEST_TO_COMPARE = 3
_MOST_ROAD_FACTOR = 3


def towns(model: Model, _problems: Problems) -> None:
    model.geography.towns.review()


def coordinates(model: Model, problems: Problems) -> None:
    geography = model.geography
    if not geography.needs_coordinates:
        return
    north = geography.latitude
    east = geography.longitude
    is_at_zero = (north == 0) & (east == 0)
    is_known = ~np.isnan(north + east) & ~is_at_zero
    # A model that is laid out on a grid may well have its origin there.
    if (
        is_known.any()
        and _km(on_unit_sphere(north[is_known], east[is_known]), on_unit_sphere(0.0, 0.0)).min() > _FAR_KM / 2
    ):
        for place in rows_where(is_at_zero):
            fact = "lies at 0, 0, in the sea off Africa. That is what a failed look-up gives"
            _warn(model, problems, place, "Latitude", f"{fact}. Type its real coordinates.")
    if not _sheets_differ(model, problems, np.flatnonzero(is_known)):
        _strays(model, problems, np.flatnonzero(is_known))


def road_factor(model: Model, problems: Problems) -> None:
    factor = model.settings["Road factor"]
    if not 1 <= factor <= _MOST_ROAD_FACTOR:
        message = (
            f"A Road factor of {factor:g} makes each road {factor:g} times as long as the straight line. "
            "For roads that are 30% longer, type 1.3."
        )
        problems.warn(model.settings.where("Road factor"), message)


def _sheets_differ(model: Model, problems: Problems, known: Ints) -> bool:
    """Whether all users would lie much nearer to the sources, if one of the two sheets were mended."""
    geography = model.geography
    sources = np.intersect1d(model.parts.source_places, known)
    users = np.intersect1d(model.parts.user_places, known)
    if not (len(sources) and len(users)):
        return False
    supply = on_unit_sphere(geography.latitude[sources], geography.longitude[sources])
    north = float(np.median(geography.latitude[users]))
    east = float(np.median(geography.longitude[users]))
    apart = float(_km(supply, on_unit_sphere(north, east)).min())
    if apart < _FAR_KM or len(users) < 2 or len(sources) < 2:
        return False
    for column, slip, mended in _slips(north, east):
        if _km(supply, mended).min() < apart * _MUCH_NEARER:
            message = (
                f"The users lie {apart:,.0f} km from the nearest source. Check whether {slip} on one of the sheets."
            )
            problems.warn(model.parts.places.cell(users[0], column), message)
            return True
    return False


def _strays(model: Model, problems: Problems, known: Ints) -> None:
    if len(known) < _FEWEST_TO_COMPARE:
        return
    north = model.geography.latitude[known]
    east = model.geography.longitude[known]
    points = on_unit_sphere(north, east)
    middle = np.median(points, axis=0)
    middle /= np.linalg.norm(middle) or 1
    away = _km(points, middle)
    usual = _TIMES_THE_USUAL * float(np.median(away))
    for index in rows_where(away > max(usual, _FAR_KM / 4))[:_MOST_LOOKED_AT]:
        fact = f"lies {away[index]:,.0f} km from most other places"
        slips = [
            each for each in _slips(north[index], east[index]) if _km(each[2], middle) < away[index] * _MUCH_NEARER
        ]
        is_alone = np.partition(_km(points, points[index]), 1)[1] > max(usual, _FAR_KM)
        if slips:
            _warn(model, problems, known[index], slips[0][0], f"{fact}. Check whether {slips[0][1]}.")
        elif is_alone:
            _warn(model, problems, known[index], "Latitude", f"{fact}. Check its coordinates.")


def _slips(north: float, east: float) -> list[tuple[str, str, Floats]]:
    """The column, the words and the mended point of each common slip."""
    return [
        ("Latitude", "Latitude and Longitude are swapped", on_unit_sphere(east, north)),
        ("Longitude", "the Longitude has the wrong sign", on_unit_sphere(north, -east)),
        ("Latitude", "the Latitude has the wrong sign", on_unit_sphere(-north, east)),
    ]


def _warn(model: Model, problems: Problems, place: int, column: str, text: str) -> None:
    places = model.parts.places
    if place in model.geography.towns.matches:
        return
    problems.warn(places.cell(place, column), f'"{places.names[place]}" {text}', "stray place")


def _km(points: Floats, point: Floats) -> Floats:
    return np.asarray(EARTH_RADIUS_KM * np.arccos(np.clip((points * point).sum(axis=-1), -1, 1)))
