"""Each rule adds one thing to a program. Those that add edges come before those that limit them."""

from lanebook_solvers.program.rules.arc_charges import ARC_FIXED_COSTS, CURVES
from lanebook_solvers.program.rules.arcs import ARC_LIMITS, JOURNEYS
from lanebook_solvers.program.rules.attributes import ATTRIBUTE_CAPS, ATTRIBUTE_PRICES, BLENDS
from lanebook_solvers.program.rules.budget import MOST_FLOW
from lanebook_solvers.program.rules.constraints import CONSTRAINTS
from lanebook_solvers.program.rules.counts import OPEN_COUNTS
from lanebook_solvers.program.rules.demand import DEMAND, HEAT_VALUES, PAIRS, PRODUCTS
from lanebook_solvers.program.rules.hubs import HUBS, PASSING
from lanebook_solvers.program.rules.losses import LOSSES
from lanebook_solvers.program.rules.moves import MOVES
from lanebook_solvers.program.rules.opening import EXCLUSION, HUB_OPENING, OPENING_MINIMUM, SOURCE_OPENING
from lanebook_solvers.program.rules.profit import MOST_PROFIT
from lanebook_solvers.program.rules.service import SERVICE_LEVEL
from lanebook_solvers.program.rules.sizes import SIZES
from lanebook_solvers.program.rules.sourcing import PINS, SINGLE_SOURCING
from lanebook_solvers.program.rules.storage import STOCK_FLOORS, STORAGE
from lanebook_solvers.program.rules.supply import SUPPLY, TOTAL_CAPACITY
from lanebook_solvers.program.rules.turns import TURNS
from lanebook_solvers.program.rules.vehicles import VEHICLES

__all__ = [
    "ALLOCATION",
    "ARC_FIXED_COSTS",
    "ARC_LIMITS",
    "ATTRIBUTE_CAPS",
    "ATTRIBUTE_PRICES",
    "BLENDS",
    "CONSTRAINTS",
    "CURVES",
    "DEMAND",
    "DESIGN",
    "DIRECT",
    "EXCLUSION",
    "FIXED_CHARGES",
    "HEAT_VALUES",
    "HUBS",
    "HUB_OPENING",
    "JOURNEYS",
    "LINEAR",
    "LOSSES",
    "MOST_FLOW",
    "MOST_PROFIT",
    "MOVES",
    "NO_DECISIONS",
    "ONE_FLOW",
    "OPENING_MINIMUM",
    "OPEN_COUNTS",
    "PAIRS",
    "PASSING",
    "PINS",
    "PRODUCTS",
    "RULES",
    "SERVICE_LEVEL",
    "SINGLE_SOURCING",
    "SIZES",
    "SOURCE_OPENING",
    "STOCK_FLOORS",
    "STORAGE",
    "SUPPLY",
    "TOTAL_CAPACITY",
    "TURNS",
    "VEHICLES",
]

RULES = (
    PRODUCTS,
    HEAT_VALUES,
    JOURNEYS,
    SUPPLY,
    DEMAND,
    PAIRS,
    PASSING,
    TURNS,
    STORAGE,
    LOSSES,
    HUBS,
    ATTRIBUTE_PRICES,
    STOCK_FLOORS,
    BLENDS,
    ARC_LIMITS,
    TOTAL_CAPACITY,
    EXCLUSION,
    PINS,
    ARC_FIXED_COSTS,
    CURVES,
    VEHICLES,
    HUB_OPENING,
    SOURCE_OPENING,
    OPENING_MINIMUM,
    OPEN_COUNTS,
    SIZES,
    SINGLE_SOURCING,
    MOVES,
    SERVICE_LEVEL,
    MOST_PROFIT,
    MOST_FLOW,
    CONSTRAINTS,
    ATTRIBUTE_CAPS,
)

DIRECT = frozenset({JOURNEYS, SUPPLY, DEMAND, HUBS, EXCLUSION, PINS})
"""Sources that serve users. Every algorithm honours these."""

ALLOCATION = DIRECT | {SINGLE_SOURCING, HEAT_VALUES, ATTRIBUTE_PRICES, MOST_PROFIT}

DESIGN = frozenset({SOURCE_OPENING, HUB_OPENING, OPENING_MINIMUM, OPEN_COUNTS, SIZES, MOVES, SERVICE_LEVEL})
"""Which sites open, and how far the plan may stray."""

ONE_FLOW = DIRECT | {PASSING, ARC_LIMITS, STORAGE, TOTAL_CAPACITY, STOCK_FLOORS, ATTRIBUTE_PRICES}
"""One product, with no yes-or-no decision."""

FIXED_CHARGES = ONE_FLOW | {SOURCE_OPENING, HUB_OPENING, ARC_FIXED_COSTS}

LINEAR = ONE_FLOW | {PRODUCTS, PAIRS, TURNS, CONSTRAINTS, ATTRIBUTE_CAPS}
"""A linear program of least cost, in which goods neither change nor shrink on their way."""

NO_DECISIONS = LINEAR | {MOST_FLOW, MOST_PROFIT, HEAT_VALUES, LOSSES, BLENDS}
