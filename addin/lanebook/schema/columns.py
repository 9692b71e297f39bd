"""Columns and spellings that several sheets share."""

import math
from dataclasses import replace

from lanebook.schema import measures
from lanebook.schema.fields import Field, Kind, PerProduct, words
from lanebook.schema.measures import Measure

SEPARATE = PerProduct.SEPARATE

ANY_PLACE = words("Name, Place, Location, Site, City, Town, Node, Warehouse, Depot, ID, Code")
CEILING = words("Max, Maximum, Max capacity, Max load, Max flow, Upper bound, Upper limit, Limit, Cap")
SUPPLY = words("Supply, Output, Production, Available, Availability, Max supply, Supply capacity, Production capacity")
PER_UNIT = words("Cost per unit, Variable cost, Price, Unit price")

SOURCING = {"split": words("multiple, multi, any, mixed"), "single": words("one, single source, sole")}


def name_column(name: str, help: str, spellings: tuple[str, ...] = (), *, required: bool = False) -> Field:
    return Field(name, Kind.NAME, help, spellings, required=required)


def amount_column(
    name: str, measure: Measure, help: str, spellings: tuple[str, ...] = (), default: float | None = 0
) -> Field:
    return Field(name, Kind.NUMBER, help, spellings, default, least=0, unlimited=default == math.inf, measure=measure)


def price_column(name: str, measure: Measure, help: str, spellings: tuple[str, ...] = ()) -> Field:
    return Field(name, Kind.NUMBER, help, spellings, default=0, measure=measure)


def share_lost(name: str, measure: Measure, help: str) -> Field:
    return Field(name, Kind.NUMBER, help, default=0, least=0, most=1, under_most=True, measure=measure)


MINIMUM = words("Min, Minimum flow, Min flow, Minimum supply, Min supply, Min load, Lower bound, Lower limit")
FIXED = words("Fixed charge, Opening cost, Setup cost, Set-up cost")
DEMAND = words("Quantity, Requirement, Required, Need, Qty, Consumption, Order quantity")
PRODUCT = Field("Product", Kind.NAME, "The product that the row is about. Blank is all products.", words("Commodity"))
PERIOD = Field("Period", Kind.PERIOD, "A whole number or a date.", words("Date, Week, Month, Day, Quarter, Year, Time"))
RATIO = amount_column("Service ratio", measures.SHARE, "The share of Capacity that can really be used.", default=1)
STATUS = Field(
    "Status",
    Kind.CHOICE,
    "consider: open it if that pays. include: keep it open and pay its Fixed cost. exclude: keep it closed.",
    default="consider",
    choices={
        "consider": words("optional, candidate, active"),
        "include": words("included, open"),
        "exclude": words("excluded, closed, inactive"),
    },
)
FROM = name_column(
    "From",
    "Where the arc starts.",
    words(
        "Origin, Source, From node, Start, Start node, Tail, Plant, Factory, Supplier, From ID, Origin ID, Source ID, i"
    ),
)
TO = name_column(
    "To",
    "Where the arc ends.",
    words(
        "Destination, Dest, User, To node, End, End node, Head, Target, Sink, Customer, Store, Market, To ID, "
        "Destination ID, j"
    ),
)
ARC = name_column(
    "Arc", "A name that tells parallel arcs apart.", words("Arc name, Lane, Route, Link, Mode, Arc ID, Lane ID")
)
_YES_OR_NO = {
    "yes": words("y, true, 1, on"),
    "no": words("n, false, 0, off"),
}
SWITCHES = (
    Field(
        "Active",
        Kind.CHOICE,
        "no: the row is switched off.",
        words("Include, Included, Enabled, In use, Use, Is active, In scope"),
        "yes",
        choices={
            "yes": (*_YES_OR_NO["yes"], "active", "include", "open"),
            "no": (*_YES_OR_NO["no"], "inactive", "exclude", "closed"),
        },
    ),
    Field(
        "Exclude",
        Kind.CHOICE,
        "yes: the row is switched off.",
        words("Excluded, Inactive, Disabled, Closed"),
        "no",
        choices={"yes": (*_YES_OR_NO["yes"], "x"), "no": _YES_OR_NO["no"]},
    ),
)
ROW_UNITS = (
    Field(
        "Unit", Kind.TEXT, "The unit of the row's quantities, if the headers name none.", words("UoM, Unit of measure")
    ),
    Field("Currency", Kind.TEXT, "The currency of the row's money, if the headers name none."),
)
PLACE = (
    Field(
        "Latitude",
        Kind.NUMBER,
        "Degrees north; south is negative.",
        words("Lat"),
        least=-90,
        most=90,
        measure=measures.NORTH,
    ),
    Field(
        "Longitude",
        Kind.NUMBER,
        "Degrees east; west is negative.",
        words("Lon, Long, Lng"),
        least=-180,
        most=360,
        measure=measures.EAST,
    ),
    replace(
        amount_column(
            "Storage",
            measures.QUANTITY,
            "The most that may be in stock at a period's end.",
            words("Storage capacity, Max stock"),
        ),
        unlimited=True,
    ).into("stores", "storage", SEPARATE),
    amount_column(
        "Holding cost",
        measures.PRICE_OF_HOLDING,
        "Per unit in stock at a period's end.",
        words("Storage cost, Inventory cost, Carrying cost"),
    ).into("stores", "holding_cost"),
    amount_column(
        "Initial stock",
        measures.QUANTITY,
        "In stock when the first period begins.",
        words("Opening stock, Initial inventory, Starting stock"),
    ).into("stores", "initial_stock"),
    name_column("Stock source", "A source whose Heat value and attributes the Initial stock has, where they differ."),
    share_lost(
        "Storage loss",
        measures.SHARE_A_PERIOD,
        "The share of a period's closing stock that is gone when the next begins.",
    ).into("stores", "loss"),
    amount_column(
        "Minimum stock", measures.QUANTITY, "The least in stock at each period's end.", words("Min stock, Safety stock")
    ).into("stores", "minimum_stock", SEPARATE),
    amount_column("Closing stock", measures.QUANTITY, "The least in stock at the last period's end.").into(
        "stores", "closing_stock", SEPARATE
    ),
)
