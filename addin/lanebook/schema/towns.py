"""The columns that place a source, hub or user by the name of its town.

They are in no sheet's own list of columns, since planners also head other things so. A column headed Region may
hold the users' names, for one, and must not change how a table is found.
"""

from dataclasses import replace

from lanebook.schema.columns import name_column
from lanebook.schema.fields import SheetSpec, Vocabulary, words

TOWNS_HELP = "Sources, Users, Hubs and Nodes may have these columns in place of Latitude and Longitude."
TOWN_COLUMNS = (
    name_column(
        "Country",
        "Its name or ISO code. A place that has a Country and no coordinates is looked up among its towns.",
        words("Country code, Country name"),
    ),
    name_column(
        "Region",
        "The name or ISO code of the state, province or county, which tells towns of one name apart.",
        words("State, Province, County"),
    ),
    name_column("Near", "The town to look up. Blank is the place's own name.", words("Nearest town, Town, City")),
)
TOWN_NAMES = Vocabulary((column.name, column.spellings) for column in TOWN_COLUMNS)


def with_town_columns(spec: SheetSpec) -> SheetSpec:
    return replace(spec, columns=(*spec.columns, *TOWN_COLUMNS))
