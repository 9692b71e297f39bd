"""The input sheets."""

import math
from dataclasses import replace

from lanebook.schema import measures
from lanebook.schema.columns import (
    ARC,
    CEILING,
    DEMAND,
    FIXED,
    FROM,
    MINIMUM,
    PER_UNIT,
    PERIOD,
    PRODUCT,
    RATIO,
    ROW_UNITS,
    SEPARATE,
    SUPPLY,
    SWITCHES,
    TO,
    amount_column,
    name_column,
)
from lanebook.schema.design import DISTANCE, DISTANCES, RATE_PER_KM
from lanebook.schema.fields import Field, Kind, SheetSpec, Vocabulary, words
from lanebook.schema.fuels import ATTRIBUTES, OF_ARCS, SELLING_PRICE
from lanebook.schema.places import HUBS, NODES, SOURCES, USERS
from lanebook.schema.rules import CONSTRAINTS, PRODUCTS, SCENARIOS, TURNS

SETTINGS = SheetSpec(
    "Settings",
    "Choices for the whole run, one to a row.",
    (
        name_column("Setting", "The name of the setting.", words("Parameter, Option, Name, Key"), required=True),
        Field("Value", Kind.TEXT, "Its value. Blank keeps the default.", required=True),
    ),
)
ARCS = SheetSpec(
    "Arcs",
    "The ways that goods can go, one to a row.",
    (
        replace(FROM, required=True),
        replace(TO, required=True),
        Field(
            "Cost",
            Kind.NUMBER,
            "Per unit carried; x means no arc. Blank is Distance × Rate per km, where a rate applies.",
            words(
                "Unit cost, Transport cost, Transportation cost, Shipping cost, Unit shipping cost, Freight, Freight "
                "cost, Rate, Tariff, Value"
            )
            + PER_UNIT,
            bannable=True,
            measure=measures.PRICE,
        ).into("arcs", "cost", by_period="Cost", plain=False),
        amount_column(
            "Capacity",
            measures.QUANTITY_A_PERIOD,
            "The most that it can carry, per period.",
            ("Arc capacity", *CEILING),
            math.inf,
        ).into("arcs", "capacity", SEPARATE, by_period="Capacity", scaled=True),
        amount_column(
            "Minimum", measures.QUANTITY_A_PERIOD, "The least that it must carry from From to To, per period.", MINIMUM
        ).into("arcs", "minimum", SEPARATE, by_period="Minimum", forward_only=True),
        amount_column(
            "Fixed cost", measures.MONEY_A_PERIOD, "Paid in each period in which the arc carries anything.", FIXED
        ).into("arcs", "fixed_cost", SEPARATE, by_period="Fixed cost"),
        Field(
            "Transit time",
            Kind.WHOLE,
            "The periods that the journey takes.",
            words("Lead time, Transit"),
            0,
            least=0,
            measure=measures.PERIODS,
        ).into("arcs", "transit"),
        Field(
            "Two-way",
            Kind.CHOICE,
            "yes: goods may also go back. Both directions share the Capacity and the Fixed cost.",
            words("Both ways, Bidirectional, Undirected"),
            "no",
            choices={"yes": words("y, true, 1"), "no": words("n, false, 0")},
        ),
        Field(
            "Return cost",
            Kind.NUMBER,
            "Per unit going back on a two-way arc. Blank is the same as Cost.",
            words("Reverse cost"),
            bannable=True,
            measure=measures.PRICE,
        ),
        DISTANCE.into("arcs", "distance", plain=False),
        replace(RATE_PER_KM, help="Prices a blank Cost. Blank is the rate of its From, or else that in Settings."),
        RATIO,
        ARC,
        name_column(
            "Curve", "A curve from Curves. It prices the quantity of each departure, on top of Cost.", ("Cost curve",)
        ),
        *OF_ARCS,
        PRODUCT,
        *SWITCHES,
        *ROW_UNITS,
    ),
    words("Lanes, Routes, Links, Edges, Arc costs"),
)
COSTS = SheetSpec(
    "Costs",
    "A matrix of unit costs, with sources on one edge and users on the other. A blank cell or x means no arc.",
    spellings=words("Cost matrix, Unit costs, Transport costs, Transportation costs, Shipping costs, Freight costs"),
)
DEMANDS = SheetSpec(
    "Demands",
    "Demand by period, by product or by origin. Periods may also run across the top.",
    (
        replace(USERS["User"], spellings=(*USERS["User"].spellings, "To")),
        amount_column(
            "Demand",
            measures.DEMAND_A_PERIOD,
            "What it needs in that period. Blank keeps the Demand in Users.",
            DEMAND,
            None,
        ),
        PERIOD,
        PRODUCT,
        name_column("From", "The place that this demand must come from. It needs no row in Sources.", words("Origin")),
        replace(SELLING_PRICE, help="The price for this row. Blank keeps the Selling price in Users.", default=None),
        *SWITCHES,
        *ROW_UNITS,
    ),
)
TIMETABLE = SheetSpec(
    "Timetable",
    "Values that differ by period. A row names a Source, a Hub, or an arc. Periods may also run across the top.",
    (
        replace(PERIOD, required=True),
        name_column("Source", "The source that the row is about.", words("Plant, Factory, Supplier, Facility")),
        name_column("Hub", "The hub that the row is about.", words("Depot, DC, Terminal")),
        replace(FROM, spellings=words("Origin")),
        replace(TO, spellings=words("Destination")),
        ARC,
        replace(
            amount_column(
                "Capacity", measures.QUANTITY_A_PERIOD, "Its Capacity in that period.", SUPPLY + CEILING, None
            ),
            unlimited=True,
        ),
        amount_column("Minimum", measures.QUANTITY_A_PERIOD, "Its Minimum in that period.", MINIMUM, None),
        Field(
            "Cost",
            Kind.NUMBER,
            "Its cost per unit in that period; x closes it.",
            ("Unit cost", *PER_UNIT),
            bannable=True,
            measure=measures.PRICE,
        ),
        amount_column("Fixed cost", measures.MONEY_A_PERIOD, "An arc's Fixed cost in that period.", FIXED, None),
        PRODUCT,
        *SWITCHES,
        *ROW_UNITS,
    ),
    words("Time table, Time tables"),
)
CURVES = SheetSpec(
    "Curves",
    "Costs that depend on the quantity. A curve is a row for each tier, or one row with a Scale and an Exponent.",
    (
        name_column("Curve", "The name by which Arcs refers to it.", words("Name, Tariff"), required=True),
        amount_column(
            "From quantity",
            measures.QUANTITY,
            "Where the tier starts. The first tier starts at 0.",
            words("From, From qty, Threshold, Breakpoint"),
            None,
        ),
        amount_column("Unit cost", measures.PRICE, "The tier's cost per unit.", ("Cost", "Rate", *PER_UNIT), None),
        Field(
            "Kind",
            Kind.CHOICE,
            "incremental: a rate applies to the units in its tier. all units: the tier reached prices them all.",
            words("Type"),
            "incremental",
            choices={"incremental": ("marginal",), "all units": words("all, all-unit discount")},
        ),
        amount_column("Scale", measures.PRICE, "The cost is Scale × quantity ^ Exponent.", default=None),
        replace(
            amount_column("Exponent", measures.NUMBER, "Under 1 gives economies of scale.", ("Power",), None),
            least=0.01,
            most=10,
        ),
    ),
    words("Cost curves"),
)

SHEETS = {
    spec.name: spec
    for spec in (
        SETTINGS,
        SOURCES,
        USERS,
        HUBS,
        ARCS,
        COSTS,
        DISTANCES,
        DEMANDS,
        TIMETABLE,
        CURVES,
        PRODUCTS,
        ATTRIBUTES,
        TURNS,
        CONSTRAINTS,
        SCENARIOS,
        NODES,
    )
}
SHEET_NAMES = Vocabulary((spec.name, spec.spellings) for spec in SHEETS.values())

TIMETABLED = tuple(column.name for column in TIMETABLE.columns if column.is_number)
"""What a row of Timetable can give."""

OPEN_ROLE = "Warehouses"
"""A sheet of this name is whichever of Sources, Users and Hubs the workbook leaves open."""
