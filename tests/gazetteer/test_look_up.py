"""Which town a name stands for. The coordinates here are those of an atlas, to a tenth of a degree."""

import random
import re

import pytest

from lanebook.gazetteer.countries import countries_called
from lanebook.gazetteer.look_up import Match, Miss, look_up
from lanebook.gazetteer.namesakes import directory_of

MUNICH = 48.1, 11.6


def said(miss):
    assert isinstance(miss, Miss), miss
    return f"{miss.column}: {miss.fact} {miss.advice()}"


@pytest.mark.parametrize(
    ("query", "position"),
    [
        *(((name, "DE"), MUNICH) for name in ("München", "Muenchen", "Munchen", "Munich", " MÜNCHEN ", "Мюнхен")),
        (("Mu\u0308nchen", "DE"), MUNICH),
        (("Giessen", "DE"), (50.6, 8.7)),
        (("Baden Baden", "DE"), (48.8, 8.2)),
        (("St. Augustin", "DE"), (50.8, 7.2)),
        (("Lodz", "PL"), (51.8, 19.5)),
        (("Parnu", "EE"), (58.4, 24.5)),
        (("Ålborg", "DK"), (57.0, 9.9)),
        (("Kobenhavn", "DK"), (55.7, 12.6)),
        # Kehl, which is smaller, has Kiel among its other names.
        (("Kiel", "DE"), (54.3, 10.1)),
        # The City of London is listed too, as a town of its own.
        (("London", "UK"), (51.5, -0.1)),
        (("Frankfurt (Oder)", "DE"), (52.3, 14.6)),
        *((("Frankfurt", "DE", region), (50.1, 8.7)) for region in ("Hessen", "Hesse", "HE", "de-he", "05", "5")),
        (("Essen", "DE", "Nordrhein Westfalen"), (51.5, 7.0)),
        (("Essen", "DE", "Lower Saxony"), (52.7, 7.9)),
        (("Munster", "DE", "NI"), (53.0, 10.1)),
        (("Ashford", "GB", "Kent"), (51.1, 0.9)),
        (("Montreuil", "FR", "93"), (48.9, 2.4)),
    ],
)
def test_a_town_is_found_however_it_is_spelt(query, position):
    match = look_up(*query)
    assert isinstance(match, Match), said(match)
    assert (match.town.latitude, match.town.longitude) == pytest.approx(position, abs=0.1)


@pytest.mark.parametrize(
    ("code", "names"),
    {
        "DE": "de, DEU, 276, Germany, Deutschland, Allemagne",
        "AT": "Österreich, Oesterreich, 40, 040",
        "CH": "Schweiz, Suisse, Svizzera",
        "EE": "Eesti, Estonia",
        "GB": "UK, United Kingdom, Great Britain, England",
        "US": "USA, U.S.A., United States of America",
        "NL": "The Netherlands, Nederland",
        "CZ": "Czechia, Czech Republic, Česko",
        "NA": "NA",
        "JP": "日本",
    }.items(),
)
def test_a_country_goes_by_its_codes_and_its_names(code, names):
    for name in names.split(", "):
        assert [country.code for country in countries_called(name)] == [code], name


@pytest.mark.parametrize(
    ("name", "offered"),
    [
        ("Essen", ["Essen in Nordrhein-Westfalen", "Essen in Niedersachsen"]),
        ("Frankfurt", ["Frankfurt am Main in Hessen", "Frankfurt (Oder) in Brandenburg"]),
        ("Munster", ["Münster in Nordrhein-Westfalen", "Munster in Niedersachsen"]),
        ("Landau", ["Landau in der Pfalz", "Landau an der Isar"]),
    ],
)
def test_neither_size_nor_an_exact_spelling_chooses_between_towns_that_go_by_one_name(name, offered):
    message = said(look_up(name, "Germany"))
    assert all(f"For {town}" in message for town in offered), message


def test_an_accent_that_is_typed_counts():
    assert "For Munster" not in said(look_up("Münster", "DE"))


@pytest.mark.parametrize(
    ("query", "fragments"),
    [
        (("Kassel", "Germny"), ["Country:", 'Did you mean "Germany"?']),
        (("Kassel", "0"), ["Country:", "is not a country"]),
        (("Kassel", "DE", "Hesen"), ["Region:", 'Did you mean "Hessen"?']),
        (("Kassel", "DE", "North"), ["Region:", 'set Region to "Hessen"', "areas of your own"]),
        (("Kassel", "DE", "Bayern"), ["Region:", "known in Bayern", "For Kassel in Hessen"]),
        (("Dortmunt", "DE"), ["Near:", 'set Near to "Dortmund"']),
        (("Edinborough", "GB"), ["Near:", 'set Near to "Edinburgh"']),
        (("Depot Kassel", "DE"), ["Near:", 'set Near to "Kassel"']),
        (("Bad", "DE"), ["Near:", 'No town "Bad"', "For Bad "]),
        (("Kassel", "Austria"), ["Near:", "known in Austria"]),
        (("-", "DE"), ["Near:", "Latitude and Longitude"]),
        (("Base", "Antarctica"), ["Near:", "Latitude and Longitude"]),
        # To GeoNames 11 is the region of Paris, and to ISO the Aude.
        (("Paris", "FR", "11"), ["Region:", "known in Aude"]),
    ],
)
def test_what_is_not_known_is_never_replaced_by_what_is_like_it(query, fragments):
    message = said(look_up(*query))
    assert all(fragment in message for fragment in fragments), message


@pytest.mark.parametrize("country", ["DE", "GB", "PL"])
def test_each_edit_that_is_offered_gives_the_town_that_it_is_offered_for(country):
    towns = directory_of(countries_called(country)[0]).towns
    tried = 0
    for town in random.Random(1).sample(towns, 1000):
        outcome = look_up(town.name, country)
        if isinstance(outcome, Match):
            assert outcome.town[2:4] == pytest.approx(town[2:4], abs=0.15)
            continue
        offers = re.findall(r"For (?!a smaller)(.+?), set (.+?)\.(?= For|$)", outcome.advice())
        assert len(offers) > 1
        chosen = set()
        for described, edit in offers:
            cells = dict(re.findall(r'(Near|Region) to "(.+?)"', edit))
            if not cells:
                assert re.fullmatch(r"Latitude to [-\d.]+ and Longitude to [-\d.]+", edit)
                continue
            match = look_up(cells.get("Near", town.name), country, cells.get("Region", ""))
            assert described.startswith(f"{match.town.name} in {match.region}")
            assert match.town.number not in chosen
            chosen.add(match.town.number)
            tried += 1
    assert tried > 100
