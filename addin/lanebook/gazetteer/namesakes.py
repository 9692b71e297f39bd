"""The towns of one country that a name could stand for.

A name is settled only if one town is left. Size never decides between towns that have the name equally: a city and
a hamlet that are both called Essen both stay. It only sets aside a smaller town that fits the name less well.
"""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from lanebook.cells import likeness
from lanebook.gazetteer.countries import Country
from lanebook.gazetteer.regions import Region, Regions
from lanebook.gazetteer.spellings import plain_spelling, spellings, spellings_of_all
from lanebook.gazetteer.towns import Town, towns_of

_MUCH_SMALLER = 0.1
_PEOPLE_IF_UNKNOWN = 500
_SAME_TOWN_KM = 2
"""GeoNames lists some towns twice."""
_SAME_CITY_KM = 10
"""It also lists the quarters of cities, under names such as Hamburg-Nord."""
_KM_A_DEGREE = 111.2
_ADDITION = re.compile(r"\s*[(/,].*")
_MOST_SUGGESTED = 3
_PEOPLE_OF_A_CITY = 100_000
"""A city is so often what was meant that it is offered for a poorer likeness than a village."""

_Index = dict[str, tuple[int, ...]]
"""By spelling: positions in the list of towns."""


class Fit(IntEnum):
    """How a town fits a name, from best to worst."""

    OWN_NAME = 0
    """Frankfurt (Oder), for Frankfurt."""
    SHORT_NAME = 1
    """Frankfurt am Main, which is also known by the start of its name."""
    OTHER_NAME = 2
    """Munich, for München. A former name counts too."""
    START_ONLY = 3
    """Its name starts so, but it is not known by that. Such a town can be a rival, but never the answer."""


class Namesake(NamedTuple):
    town: Town
    fit: Fit


class Directory:
    def __init__(self, country: Country) -> None:
        self.country = country
        self.regions = Regions(country)
        self.towns = towns_of(country.code)
        full_names = list(spellings_of_all([town.name for town in self.towns]))
        self._own = _index([*full_names, *_names_without_additions(self.towns)])
        self._other = _index(_other_names(self.towns))
        self._start = _index(_first_words(full_names))

    def candidates(self, typed: str, within: Sequence[Region] = ()) -> list[Namesake]:
        """The largest first. With regions, only towns in one of them count."""
        found = self.namesakes(typed)
        if within:
            found = [each for each in found if any(self.regions.holds(region, each.town) for region in within)]
        best = min(found, key=lambda each: each.fit, default=None)
        if best is None or best.fit is Fit.START_ONLY:
            return []
        return [each for each in found if each is best or _is_rival(each, best)]

    def namesakes(self, typed: str) -> list[Namesake]:
        """All towns that fit at all, the largest first."""
        keys = spellings(typed)
        indexes = self._own, self._other, self._start
        own, other, start = ({at for key in keys for at in index.get(key, ())} for index in indexes)
        found = []
        for at in sorted(own | other | start):
            town = self.towns[at]
            if at in own:
                fit = Fit.OWN_NAME if _has_accents_of(town, typed) else Fit.OTHER_NAME
            elif at in other:
                fit = Fit.SHORT_NAME if at in start else Fit.OTHER_NAME
            else:
                fit = Fit.START_ONLY
            found.append(Namesake(town, fit))
        return sorted(found, key=lambda each: -each.town.population)

    def resembling(self, typed: str) -> list[Town]:
        """For a name that no town has: towns that start so, that it mentions, or that are spelt much like it."""
        key = plain_spelling(typed)
        known = self._own.keys() | self._other.keys()
        alike = [name for name in known if abs(len(name) - len(key)) <= 2 and _share_an_end(name, key)]
        mentioned = [word for word in key.split() if len(word) > 3]
        close = get_close_matches(key, alike, _MOST_SUGGESTED, likeness.OF_A_HEADER)
        close += get_close_matches(key, list(filter(self._names_a_city, alike)), 1, likeness.OF_A_NAME)
        positions = list(self._start.get(key, ()))
        for name in [*close, *mentioned]:
            positions += [*self._own.get(name, ()), *self._other.get(name, ())]
        towns = [self.towns[at] for at in dict.fromkeys(positions)]
        return sorted(towns, key=lambda town: -town.population)[:_MOST_SUGGESTED]

    def _names_a_city(self, key: str) -> bool:
        return any(self.towns[at].population >= _PEOPLE_OF_A_CITY for at in self._own.get(key, ()))


@cache
def directory_of(country: Country) -> Directory:
    return Directory(country)


def _index(entries: Iterable[tuple[int, str]]) -> _Index:
    """Tuples of numbers, unlike lists, cost the garbage collector nothing, and a country has up to 200,000 names."""
    index: _Index = {}
    for at, key in entries:
        index[key] = (*index[key], at) if key in index else (at,)
    return index


def _names_without_additions(towns: list[Town]) -> Iterator[tuple[int, str]]:
    longer = [at for at, town in enumerate(towns) if _ADDITION.search(town.name)]
    for position, key in spellings_of_all([_ADDITION.sub("", towns[at].name) for at in longer]):
        yield longer[position], key


def _other_names(towns: list[Town]) -> Iterator[tuple[int, str]]:
    names = [name for town in towns for name in town.other_names]
    owners = [at for at, town in enumerate(towns) for _ in town.other_names]
    return ((owners[position], key) for position, key in spellings_of_all(names))


def _first_words(names: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    for at, key in names:
        while key := key.rpartition(" ")[0]:
            yield at, key


def _is_rival(other: Namesake, best: Namesake) -> bool:
    """`best` is the largest of those that fit best."""
    if other.fit == best.fit:
        return _km_between(other.town, best.town) > _SAME_TOWN_KM
    # Kehl was once called Kiel, but Landau an der Isar is Landau to all who live there.
    share = 1 if other.fit is Fit.OTHER_NAME else _MUCH_SMALLER
    is_large_enough = (other.town.population or _PEOPLE_IF_UNKNOWN) >= share * best.town.population
    return is_large_enough and _km_between(other.town, best.town) > _SAME_CITY_KM


def _has_accents_of(town: Town, typed: str) -> bool:
    """Whoever types Münster does not mean Munster, but whoever types Munster may mean either."""
    if typed.isascii():
        return True
    accented = {letter for letter in unicodedata.normalize("NFC", typed).lower() if letter.isalpha()}
    return all(letter.isascii() or letter in town.name.lower() for letter in accented)


def _share_an_end(name: str, key: str) -> bool:
    return name[:2] == key[:2] or name[-3:] == key[-3:]


def _km_between(one: Town, other: Town) -> float:
    """Good for short distances."""
    east = (one.longitude - other.longitude) * math.cos(math.radians(one.latitude))
    return _KM_A_DEGREE * math.hypot(one.latitude - other.latitude, east)
