"""From a name, a country and a region to one town, or else to the reason why not and the edit that settles it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lanebook.gazetteer.countries import countries_called, country_advice
from lanebook.gazetteer.namesakes import Directory, Fit, directory_of
from lanebook.gazetteer.regions import Region
from lanebook.gazetteer.towns import Town

_MOST_OFFERED = 8


class _Query(NamedTuple):
    """As typed. `region` may be empty."""

    name: str
    country: str
    region: str


class Match(NamedTuple):
    town: Town
    country: str
    region: str
    by_own_name: bool


class Miss(NamedTuple):
    """`column` is the one to mend. The `advice` is worked out only if shown, since that can be slow."""

    column: str
    fact: str
    advice: Callable[[], str]
    is_ambiguous: bool = False


def look_up(name: str, country: str, region: str = "") -> Match | Miss:
    query = _Query(name, country, region)
    countries = countries_called(query.country)
    if not countries:
        return Miss("Country", f'"{query.country}" is not a country.', lambda: _advice_on_country(query))
    if len(countries) > 1:
        codes = " or ".join(f"{each.code} for {each.name}" for each in countries)
        return Miss("Country", f'"{query.country}" could be several countries.', lambda: f"Type {codes}.")
    return _in_country(directory_of(countries[0]), query)


def _in_country(directory: Directory, query: _Query) -> Match | Miss:
    country = directory.country.name
    regions = directory.regions.called(query.region) if query.region else []
    if query.region and not regions:
        fact = f'"{query.region}" is not a region of {country}.'
        return Miss("Region", fact, lambda: _advice_on_region(directory, query))

    found = directory.candidates(query.name, regions)
    if len(found) == 1:
        town, fit = found[0]
        region = directory.regions.of(town)
        return Match(town, country, region.name if region else "", fit is not Fit.OTHER_NAME)
    if found:
        fact = f'"{query.name}" could be {len(found)} towns in {regions[0].name if regions else country}.'
        towns = [each.town for each in found]
        return Miss("Near", fact, lambda: f"Choose one. {_offers(directory, query, towns)}", is_ambiguous=True)
    if regions and (elsewhere := [each.town for each in directory.candidates(query.name)]):
        fact = f'No town "{query.name}" is known in {regions[0].name}.'
        return Miss("Region", fact, lambda: _advice_on_others(directory, query, elsewhere))
    fact = f'No town "{query.name}" is known in {country}.'
    return Miss("Near", fact, lambda: _advice_on_others(directory, query, directory.resembling(query.name)))


def _advice_on_country(query: _Query) -> str:
    return f"{country_advice(query.country)} Type its name, or its ISO code such as DE.".lstrip()


def _advice_on_region(directory: Directory, query: _Query) -> str:
    towns = [each.town for each in directory.candidates(query.name)]
    advice = directory.regions.advice(query.region).strip() or _offers(directory, query, towns)
    return f"{advice} If the column holds areas of your own, give it another header.".lstrip()


def _advice_on_others(directory: Directory, query: _Query, towns: Sequence[Town]) -> str:
    remedy = "a town close by under Near, or type Latitude and Longitude."
    return f"{_offers(directory, query, towns)} Or name {remedy}" if towns else f"Name {remedy}"


def _offers(directory: Directory, query: _Query, towns: Sequence[Town]) -> str:
    """A sentence for each town, with the edit that chooses it."""
    sentences = []
    for town in towns[:_MOST_OFFERED]:
        region = directory.regions.of(town)
        where = f" in {region.name}" if region else ""
        size = f" ({town.population:,} people)" if town.population else ""
        sentences.append(f"For {town.name}{where}{size}, set {_edit_for(directory, query, town)}.")
    if len(towns) > _MOST_OFFERED:
        sentences.append("For a smaller one, set its Region, or its Latitude and Longitude.")
    return " ".join(sentences)


def _edit_for(directory: Directory, query: _Query, town: Town) -> str:
    """The least edit that is tried and found to give this town. Coordinates always do."""

    def settles(name: str, region: str) -> bool:
        within = directory.regions.called(region) if region else []
        return bool(within) == bool(region) and [each.town for each in directory.candidates(name, within)] == [town]

    def region_that_settles(name: str, regions: Sequence[Region | None]) -> str | None:
        return next((region.name for region in regions if region and settles(name, region.name)), None)

    first_level = [directory.regions.of(town)]
    if region := region_that_settles(query.name, first_level):
        return f'Region to "{region}"'
    if settles(town.name, query.region):
        return f'Near to "{town.name}"'
    districts = directory.regions.districts_of(town)
    if region := region_that_settles(query.name, districts):
        return f'Region to "{region}"'
    if region := region_that_settles(town.name, [*first_level, *districts]):
        return f'Near to "{town.name}" and Region to "{region}"'
    return f"Latitude to {town.latitude:.3f} and Longitude to {town.longitude:.3f}"
