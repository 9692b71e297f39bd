"""The columns and settings of network design: sizes, distances, moves, and limits on the open sites."""

from dataclasses import replace

from lanebook.schema import measures
from lanebook.schema.columns import amount_column, name_column
from lanebook.schema.fields import Field, Kind, SheetSpec, words

SIZE = name_column(
    "Size", "Rows of one name with different Sizes are alternatives, of which at most one opens.", words("Size name")
)
RATE_PER_KM = amount_column(
    "Rate per km",
    measures.PRICE_PER_KM,
    "Transport cost per unit and km, on the arcs that leave it and have no Cost.",
    words("Cost per km, Transport cost per km, Freight per km, Freight rate per km"),
    None,
)
DISTANCE = replace(
    amount_column(
        "Distance",
        measures.DISTANCE,
        "By road, so without the Road factor. Blank takes it from Distances or from coordinates.",
        words("Road distance"),
        None,
    ),
    bannable=True,
)
SWITCHING_COST = amount_column(
    "Switching cost",
    measures.MONEY_ONCE,
    "Paid once if the user takes anything from another supplier than its Current source. Blank follows Settings.",
    default=None,
)
DISTANCES = SheetSpec(
    "Distances",
    "A matrix of road km, laid out like Costs. Without Costs or Arcs, each filled cell is an arc at its Rate per km.",
    spellings=words("Distance matrix, Road distances"),
    sign="Distance",
)


def _count(name: str, help: str) -> Field:
    word, rest = name.split(" ", 1)
    in_full = {"Max": "Maximum", "Min": "Minimum"}[word]
    return Field(name, Kind.WHOLE, help, (f"{in_full} {rest}",), least=0, unlimited=word == "Max")


DESIGN_SETTINGS = (
    _count("Max open sources", "The most sources that may be open. Those with no Fixed cost count too."),
    _count("Min open sources", "The fewest sources that may be open. Each pays its Fixed cost and keeps its Minimum."),
    _count("Max open hubs", "The most hubs that may be open. Those with no Fixed cost count too."),
    _count("Min open hubs", "The fewest hubs that may be open. Each pays its Fixed cost."),
    _count("Max users moved", "The most users that may take anything from another supplier than their Current source."),
    replace(SWITCHING_COST, help="Paid once for each user that is moved and has no Switching cost of its own."),
    amount_column(
        "Service distance", measures.DISTANCE, "The longest last arc that counts for the Service level.", default=None
    ),
    Field(
        "Service level",
        Kind.NUMBER,
        "The least share of all demand whose last arc is no longer than the Service distance.",
        least=0,
        most=1,
        measure=measures.SHARE,
    ),
    Field(
        "Direct delivery",
        Kind.CHOICE,
        "Where the arcs come from coordinates: whether sources also reach users without a hub.",
        default="yes",
        choices={"yes": words("y, true, 1"), "no": words("n, false, 0")},
    ),
)
