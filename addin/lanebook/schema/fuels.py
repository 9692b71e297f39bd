"""The columns that a fuel needs, and the sheet Attributes, whose names become columns of other sheets."""

import math
from dataclasses import replace

from lanebook.cells.names import name_key
from lanebook.schema import measures
from lanebook.schema.columns import SEPARATE, amount_column, name_column, price_column, share_lost
from lanebook.schema.fields import Field, Kind, SheetSpec, words

HEAT_VALUE = Field(
    "Heat value",
    Kind.NUMBER,
    "The units of demand that one unit meets, such as GJ per t. Demand is then in GJ, and all else stays in t.",
    words("Calorific value, Heating value"),
    least=0,
    above_least=True,
    measure=measures.DEMAND_PER_UNIT,
)
SELLING_PRICE = price_column(
    "Selling price",
    measures.PRICE_OF_DEMAND,
    "Earned on each unit of demand that is met, if Objective is max profit.",
    words("Sale price, Sales price"),
)
OF_ARCS = (
    share_lost("Loss", measures.SHARE, "The share that does not arrive. Cost and Capacity count what is sent."),
    Field(
        "Efficiency",
        Kind.NUMBER,
        "The share that arrives, in place of Loss.",
        default=1,
        least=0,
        above_least=True,
        most=1,
        measure=measures.SHARE,
    ).into("arcs", "efficiency"),
    replace(
        amount_column("Vehicle capacity", measures.QUANTITY_PER_VEHICLE, "What one vehicle carries.", (), math.inf),
        above_least=True,
    ).into("arcs", "vehicle_capacity", SEPARATE),
    amount_column(
        "Vehicle cost", measures.PRICE_PER_VEHICLE, "Paid for each vehicle started, full or not, on top of Cost."
    ).into("arcs", "vehicle_cost", SEPARATE),
)
ATTRIBUTES = SheetSpec(
    "Attributes",
    "What goods carry or cause. CO2 here makes CO2 a column of Sources, Hubs and Arcs, and Max and Min CO2 of Users.",
    (
        name_column("Attribute", "Its name, which heads its columns.", required=True),
        price_column("Price", measures.PRICE_OF_ATTRIBUTE, "Paid on each unit of the plan's total."),
        Field(
            "Limit",
            Kind.NUMBER,
            "The most that the total may be, over all periods.",
            words("Cap"),
            math.inf,
            unlimited=True,
            measure=measures.ATTRIBUTE_IN_TOTAL,
        ),
    ),
    sign="Attribute",
)
WITH_AMOUNTS = ("Sources", "Hubs", "Arcs")


def most_of(attribute: str) -> str:
    return f"Max {attribute}"


def least_of(attribute: str) -> str:
    return f"Min {attribute}"


def columns_for(attribute: str) -> dict[str, tuple[Field, ...]]:
    """By sheet."""
    measure = measures.ATTRIBUTE_PER_UNIT.of_attribute(name_key(attribute))
    amount = Field(attribute, Kind.NUMBER, "The amount per unit.", default=0, measure=measure)
    most = replace(
        amount,
        name=most_of(attribute),
        help="The highest average, by quantity, in what the user takes in each period.",
        spellings=(f"Maximum {attribute}", f"{attribute} max"),
        default=math.inf,
        unlimited=True,
    )
    least = replace(
        amount,
        name=least_of(attribute),
        help="The lowest such average.",
        spellings=(f"Minimum {attribute}", f"{attribute} min"),
        default=None,
    )
    return dict.fromkeys(WITH_AMOUNTS, (amount,)) | {"Users": (most, least)}
