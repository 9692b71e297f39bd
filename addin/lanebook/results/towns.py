"""The town that was taken for each place that had no coordinates."""

import numpy as np

from lanebook.results.facts import Facts
from lanebook.results.formats import Shown
from lanebook.results.tables import Column, ResultTable


def towns_table(facts: Facts) -> ResultTable | None:
    search = facts.model.geography.towns
    if not search.matches:
        return None
    from lanebook.gazetteer.towns import CREDIT

    names = facts.model.parts.places.names
    matches = search.matches.values()
    towns = [match.town for match in matches]
    columns = [
        Column("Place", Shown.NAME, [names[place] for place in search.matches]),
        Column("Looked up as", Shown.NAME, list(map(search.name_of, search.matches))),
        Column("Town", Shown.NAME, [town.name for town in towns]),
        Column("Found by", Shown.NAME, ["Its name" if each.by_own_name else "Another name" for each in matches]),
        Column("Region", Shown.NAME, [match.region for match in matches]),
        Column("Country", Shown.NAME, [match.country for match in matches]),
        Column("Latitude", Shown.DEGREES, np.array([town.latitude for town in towns])),
        Column("Longitude", Shown.DEGREES, np.array([town.longitude for town in towns])),
        Column("Population", Shown.COUNT, np.array([town.population or np.nan for town in towns], float)),
        Column("Data", Shown.NAME, [CREDIT] * len(towns)),
    ]
    return ResultTable("Plan Towns", columns)
