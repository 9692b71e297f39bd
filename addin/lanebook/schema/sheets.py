"""The input sheets and their columns."""

import math
from dataclasses import replace

from lanebook.schema.fields import Field, Kind, SheetSpec, Vocabulary, words

_ANY_PLACE = words("Name, Place, Location, Site, City, Town, Node, Warehouse, Depot, ID, Code")
_CEILING = words("Max, Maximum, Max capacity, Max load, Max flow, Upper bound, Upper limit, Limit, Cap")
_SUPPLY = words("Supply, Output, Production, Available, Availability, Max supply, Supply capacity, Production capacity")
_PER_UNIT = words("Cost per unit, Variable cost, Price, Unit price")

SOURCING = {"split": words("multiple, multi, any, mixed"), "single": words("one, single source, sole")}


def _name(name: str, help: str, spellings: tuple[str, ...] = (), *, required: bool = False) -> Field:
    return Field(name, Kind.NAME, help, spellings, required=required)


def _amount(name: str, help: str, spellings: tuple[str, ...] = (), default: float | None = 0) -> Field:
    return Field(name, Kind.NUMBER, help, spellings, default, least=0, unlimited=default == math.inf)


def _price(name: str, help: str, spellings: tuple[str, ...] = ()) -> Field:
    return Field(name, Kind.NUMBER, help, spellings, default=0)


_MINIMUM = words("Min, Minimum flow, Min flow, Minimum supply, Min supply, Min load, Lower bound, Lower limit")
_FIXED = words("Fixed charge, Opening cost, Setup cost, Set-up cost")
_DEMAND = words("Quantity, Requirement, Required, Need, Qty, Consumption, Order quantity")
_PRODUCT = Field("Product", Kind.NAME, "The product that the row is about.", words("Commodity"), ready=False)
_PERIOD = Field(
    "Period", Kind.PERIOD, "A whole number or a date.", words("Date, Week, Month, Day, Quarter, Year, Time")
)
_RATIO = _amount("Service ratio", "The share of Capacity that can really be used.", default=1)
_STATUS = Field(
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
_FROM = _name(
    "From",
    "Where the arc starts.",
    words(
        "Origin, Source, From node, Start, Start node, Tail, Plant, Factory, Supplier, From ID, Origin ID, Source ID, i"
    ),
)
_TO = _name(
    "To",
    "Where the arc ends.",
    words(
        "Destination, Dest, User, To node, End, End node, Head, Target, Sink, Customer, Store, Market, To ID, "
        "Destination ID, j"
    ),
)
_ARC = _name(
    "Arc", "A name that tells parallel arcs apart.", words("Arc name, Lane, Route, Link, Mode, Arc ID, Lane ID")
)
_PLACE = (
    Field("Latitude", Kind.NUMBER, "Degrees north; south is negative.", words("Lat"), least=-90, most=90),
    Field("Longitude", Kind.NUMBER, "Degrees east; west is negative.", words("Lon, Long, Lng"), least=-180, most=360),
    replace(
        _amount("Storage", "The most that may be in stock at a period's end.", words("Storage capacity, Max stock")),
        unlimited=True,
    ),
    _amount(
        "Holding cost", "Per unit in stock at a period's end.", words("Storage cost, Inventory cost, Carrying cost")
    ),
    _amount(
        "Initial stock",
        "In stock when the first period begins.",
        words("Opening stock, Initial inventory, Starting stock"),
    ),
)

SETTINGS = SheetSpec(
    "Settings",
    "Choices for the whole run, one to a row.",
    (
        _name("Setting", "The name of the setting.", words("Parameter, Option, Name, Key"), required=True),
        Field("Value", Kind.TEXT, "Its value. Blank keeps the default.", required=True),
    ),
)
SOURCES = SheetSpec(
    "Sources",
    "Where goods come from.",
    (
        _name(
            "Source",
            "The source's name.",
            words(
                "Plant, Factory, Supplier, Facility, Origin, Mine, Mill, Source name, Plant name, Supplier name, "
                "Source ID, Plant ID"
            )
            + _ANY_PLACE,
            required=True,
        ),
        _amount("Capacity", "The most that it can supply, per period.", _SUPPLY + _CEILING, math.inf),
        _amount(
            "Minimum", "The least that it must supply, per period. With a Fixed cost, only if it is open.", _MINIMUM
        ),
        _price(
            "Unit cost",
            "Paid on each unit supplied.",
            words("Cost, Production cost, Purchase cost, Purchase price") + _PER_UNIT,
        ),
        _amount("Fixed cost", "Paid once, if the source is used at all.", _FIXED),
        _name("Group", "Sources in one Group may share a single-source user, as coals can share a boiler."),
        _amount(
            "Rate per km",
            "Transport cost per unit and km, for costs from coordinates.",
            words("Cost per km, Rate/km, Cost/km"),
            None,
        ),
        _STATUS,
        _amount("Total capacity", "The most that it can supply over all periods together.", (), math.inf),
        *_PLACE,
        _PRODUCT,
    ),
    words("Plants, Factories, Suppliers, Facilities, Origins, Supply"),
)
USERS = SheetSpec(
    "Users",
    "Where goods are needed.",
    (
        _name(
            "User",
            "The user's name.",
            words(
                "Customer, Consumer, Store, Destination, Market, Client, Retailer, Shop, User name, Customer name, "
                "User ID, Customer ID"
            )
            + _ANY_PLACE,
            required=True,
        ),
        _amount("Demand", "What it needs, per period.", _DEMAND),
        Field(
            "Sourcing",
            Kind.CHOICE,
            "single: one source or Group serves it. split: several may. Blank follows Settings.",
            choices=SOURCING,
        ),
        _name(
            "Current source",
            "Who serves it today. The summary then shows the saving.",
            words("Current supplier, Current"),
        ),
        _name("Pinned source", "The only source or hub that may serve it.", words("Pinned, Pinned supplier")),
        replace(
            _amount(
                "Shortage cost",
                "The price per unit of demand left unmet. Blank follows Settings.",
                words("Penalty, Penalty cost"),
                None,
            ),
            unlimited=True,
        ),
        *_PLACE,
    ),
    words("Customers, Consumers, Stores, Destinations, Markets, Clients"),
)
HUBS = SheetSpec(
    "Hubs",
    "Places that goods pass through.",
    (
        _name(
            "Hub",
            "The hub's name.",
            words("DC, Distribution centre, Distribution center, Terminal, Hub name") + _ANY_PLACE,
            required=True,
        ),
        _amount(
            "Capacity",
            "The most that may arrive and not be consumed there, per period.",
            ("Throughput", *_CEILING),
            math.inf,
        ),
        _RATIO,
        _price("Unit cost", "Paid on each unit that passes.", words("Handling cost, Cost") + _PER_UNIT),
        _amount("Fixed cost", "Paid once, if the hub is used at all.", _FIXED),
        _STATUS,
        *_PLACE,
    ),
    words("Depots, Terminals, Distribution centres, Distribution centers, DCs"),
)
ARCS = SheetSpec(
    "Arcs",
    "The ways that goods can go, one to a row.",
    (
        replace(_FROM, required=True),
        replace(_TO, required=True),
        Field(
            "Cost",
            Kind.NUMBER,
            "Per unit carried; x means no arc. Blank takes it from coordinates where a Rate per km applies.",
            words(
                "Unit cost, Transport cost, Transportation cost, Shipping cost, Unit shipping cost, Freight, Freight "
                "cost, Rate, Tariff, Value"
            )
            + _PER_UNIT,
            bannable=True,
        ),
        _amount("Capacity", "The most that it can carry, per period.", ("Arc capacity", *_CEILING), math.inf),
        _amount("Minimum", "The least that it must carry from From to To, per period.", _MINIMUM),
        _amount("Fixed cost", "Paid in each period in which the arc carries anything.", _FIXED),
        Field(
            "Transit time",
            Kind.WHOLE,
            "The periods that the journey takes.",
            words("Lead time, Transit"),
            0,
            least=0,
        ),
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
        ),
        _RATIO,
        _ARC,
        _name(
            "Curve", "A curve from Curves. It prices the quantity of each departure, on top of Cost.", ("Cost curve",)
        ),
        _PRODUCT,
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
    "Demand by period. Periods may also run across the top.",
    (
        USERS["User"],
        _amount("Demand", "What it needs in that period. Blank keeps the Demand in Users.", _DEMAND, None),
        _PERIOD,
        _PRODUCT,
        Field("From", Kind.NAME, "Where this demand must come from.", words("Origin"), ready=False),
    ),
)
TIMETABLE = SheetSpec(
    "Timetable",
    "Values that differ by period. A row names a Source, a Hub, or an arc. Periods may also run across the top.",
    (
        replace(_PERIOD, required=True),
        _name("Source", "The source that the row is about.", words("Plant, Factory, Supplier, Facility")),
        _name("Hub", "The hub that the row is about.", words("Depot, DC, Terminal")),
        replace(_FROM, spellings=words("Origin")),
        replace(_TO, spellings=words("Destination")),
        _ARC,
        replace(_amount("Capacity", "Its Capacity in that period.", _SUPPLY + _CEILING, None), unlimited=True),
        _amount("Minimum", "Its Minimum in that period.", _MINIMUM, None),
        Field(
            "Cost",
            Kind.NUMBER,
            "Its cost per unit in that period; x closes it.",
            ("Unit cost", *_PER_UNIT),
            bannable=True,
        ),
        _amount("Fixed cost", "An arc's Fixed cost in that period.", _FIXED, None),
        _PRODUCT,
    ),
    words("Time table, Time tables"),
)
CURVES = SheetSpec(
    "Curves",
    "Costs that depend on the quantity. A curve is a row for each tier, or one row with a Scale and an Exponent.",
    (
        _name("Curve", "The name by which Arcs refers to it.", words("Name, Tariff"), required=True),
        _amount(
            "From quantity",
            "Where the tier starts. The first tier starts at 0.",
            words("From, From qty, Threshold, Breakpoint"),
            None,
        ),
        _amount("Unit cost", "The tier's cost per unit.", ("Cost", "Rate", *_PER_UNIT), None),
        Field(
            "Kind",
            Kind.CHOICE,
            "incremental: a rate applies to the units in its tier. all units: the tier reached prices them all.",
            words("Type"),
            "incremental",
            choices={"incremental": ("marginal",), "all units": words("all, all-unit discount")},
        ),
        _amount("Scale", "The cost is Scale × quantity ^ Exponent.", default=None),
        replace(_amount("Exponent", "Under 1 gives economies of scale.", ("Power",), None), least=0.01, most=10),
    ),
    words("Cost curves"),
)
NODES = SheetSpec(
    "Nodes",
    "All places in one table, instead of Sources, Users and Hubs. It goes with a list of arcs.",
    (
        _name("Node", "The place's name.", _ANY_PLACE, required=True),
        _price(
            "Supply",
            "What it can supply. A negative number is a demand.",
            words("Net supply, Net outflow, Required net outflow"),
        ),
        _price(
            "Demand",
            "What it needs. A negative number is a supply.",
            words("Net demand, Net inflow, Required net inflow"),
        ),
        _price(
            "Balance",
            "Supply and demand with opposite signs. The arcs show which is which.",
            words("Supply/Demand, Demand/Supply, Supply or demand, Required net flow, Net, b"),
        ),
        *_PLACE,
    ),
    words("Places, Locations"),
)

_LATER = {"Products": "Product", "Turns": "Via", "Constraints": "Constraint"}
SHEETS = {
    spec.name: spec
    for spec in (
        *(SETTINGS, SOURCES, USERS, HUBS, ARCS, COSTS, DEMANDS, TIMETABLE, CURVES, NODES),
        *(SheetSpec(name, "", (_name(key, "", required=True),), ready=False) for name, key in _LATER.items()),
    )
}
SHEET_NAMES = Vocabulary((spec.name, spec.spellings) for spec in SHEETS.values())

OPEN_ROLE = "Warehouses"
"""A sheet of this name is whichever of Sources, Users and Hubs the workbook leaves open."""
