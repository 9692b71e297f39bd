"""The sheets that list places."""

import math
from dataclasses import replace

from lanebook.schema import measures
from lanebook.schema.columns import (
    ANY_PLACE,
    CEILING,
    DEMAND,
    FIXED,
    MINIMUM,
    PER_UNIT,
    PLACE,
    PRODUCT,
    RATIO,
    ROW_UNITS,
    SEPARATE,
    SOURCING,
    STATUS,
    SUPPLY,
    SWITCHES,
    amount_column,
    name_column,
    price_column,
)
from lanebook.schema.design import RATE_PER_KM, SIZE, SWITCHING_COST
from lanebook.schema.fields import Field, Kind, SheetSpec, words
from lanebook.schema.fuels import HEAT_VALUE, SELLING_PRICE

SOURCES = SheetSpec(
    "Sources",
    "Where goods come from.",
    (
        name_column(
            "Source",
            "The source's name.",
            words(
                "Plant, Factory, Supplier, Facility, Origin, Mine, Mill, Source name, Plant name, Supplier name, "
                "Source ID, Plant ID"
            )
            + ANY_PLACE,
            required=True,
        ),
        amount_column(
            "Capacity",
            measures.QUANTITY_A_PERIOD,
            "The most that it can supply, per period.",
            SUPPLY + CEILING,
            math.inf,
        ).into("sources", "capacity", SEPARATE, by_period="Capacity"),
        amount_column(
            "Minimum",
            measures.QUANTITY_A_PERIOD,
            "The least that it must supply, per period. If it may close, only while it is open.",
            MINIMUM,
        ).into("sources", "minimum", SEPARATE, by_period="Minimum"),
        price_column(
            "Unit cost",
            measures.PRICE,
            "Paid on each unit supplied.",
            words("Cost, Production cost, Purchase cost, Purchase price") + PER_UNIT,
        ).into("sources", "unit_cost", by_period="Cost"),
        amount_column("Fixed cost", measures.MONEY_ONCE, "Paid once, if the source is used at all.", FIXED).into(
            "sources", "fixed_cost", SEPARATE
        ),
        name_column("Group", "Sources in one Group may share a single-source user, as coals can share a boiler."),
        SIZE,
        RATE_PER_KM,
        STATUS,
        amount_column(
            "Total capacity",
            measures.QUANTITY_IN_TOTAL,
            "The most that it can supply over all periods together.",
            (),
            math.inf,
        ).into("sources", "total_capacity", SEPARATE),
        HEAT_VALUE.into("sources", "heat_value", plain=False),
        *PLACE,
        PRODUCT,
        *SWITCHES,
        *ROW_UNITS,
    ),
    words("Plants, Factories, Suppliers, Facilities, Origins, Supply"),
)
USERS = SheetSpec(
    "Users",
    "Where goods are needed.",
    (
        name_column(
            "User",
            "The user's name.",
            words(
                "Customer, Consumer, Store, Destination, Market, Client, Retailer, Shop, User name, Customer name, "
                "User ID, Customer ID"
            )
            + ANY_PLACE,
            required=True,
        ),
        amount_column(
            "Demand",
            measures.DEMAND_A_PERIOD,
            "What it needs, per period. Under max flow or max profit, the most that it takes; blank is no limit.",
            DEMAND,
        ).into("users", "demand", by_period="Demand", plain=False),
        Field(
            "Sourcing",
            Kind.CHOICE,
            "single: one source or Group serves it. split: several may. Blank follows Settings.",
            choices=SOURCING,
        ),
        name_column(
            "Current source",
            "Who serves it today. The summary then shows the saving.",
            words("Current supplier, Current"),
        ),
        SWITCHING_COST.into("users", "switching_cost", plain=False),
        name_column("Pinned source", "The only source or hub that may serve it.", words("Pinned, Pinned supplier")),
        replace(
            amount_column(
                "Shortage cost",
                measures.PRICE_OF_DEMAND,
                "The price per unit of demand left unmet. Blank follows Settings.",
                words("Penalty, Penalty cost"),
                None,
            ),
            unlimited=True,
        ).into("users", "shortage_cost", setting="Shortage cost"),
        SELLING_PRICE.into("users", "selling_price", by_period="Selling price", for_pairs=True),
        *PLACE,
        PRODUCT,
        *SWITCHES,
        *ROW_UNITS,
    ),
    words("Customers, Consumers, Stores, Destinations, Markets, Clients"),
)
HUBS = SheetSpec(
    "Hubs",
    "Places that goods pass through.",
    (
        name_column(
            "Hub",
            "The hub's name.",
            words("DC, Distribution centre, Distribution center, Terminal, Hub name") + ANY_PLACE,
            required=True,
        ),
        amount_column(
            "Capacity",
            measures.QUANTITY_A_PERIOD,
            "The most that may arrive and not be consumed there, per period.",
            ("Throughput", *CEILING),
            math.inf,
        ).into("hubs", "capacity", SEPARATE, by_period="Capacity", scaled=True),
        RATIO,
        price_column(
            "Unit cost", measures.PRICE, "Paid on each unit that passes.", words("Handling cost, Cost") + PER_UNIT
        ).into("hubs", "unit_cost", by_period="Cost"),
        amount_column("Fixed cost", measures.MONEY_ONCE, "Paid once, if the hub is used at all.", FIXED).into(
            "hubs", "fixed_cost", SEPARATE
        ),
        SIZE,
        RATE_PER_KM,
        STATUS,
        *PLACE,
        PRODUCT,
        *SWITCHES,
        *ROW_UNITS,
    ),
    words("Depots, Terminals, Distribution centres, Distribution centers, DCs"),
)
NODES = SheetSpec(
    "Nodes",
    "All places in one table, instead of Sources, Users and Hubs. It goes with a list of arcs.",
    (
        name_column("Node", "The place's name.", ANY_PLACE + words("Node ID, Node name"), required=True),
        price_column(
            "Supply",
            measures.QUANTITY_A_PERIOD,
            "What it can supply. A negative number is a demand.",
            words("Net supply, Net outflow, Required net outflow"),
        ),
        price_column(
            "Demand",
            measures.DEMAND_A_PERIOD,
            "What it needs. A negative number is a supply.",
            words("Net demand, Net inflow, Required net inflow"),
        ),
        price_column(
            "Balance",
            measures.QUANTITY_A_PERIOD,
            "Supply and demand with opposite signs. The arcs show which is which.",
            words("Supply/Demand, Demand/Supply, Supply or demand, Required net flow, Net, b"),
        ),
        *PLACE,
        *SWITCHES,
        *ROW_UNITS,
    ),
    words("Places, Locations"),
)
