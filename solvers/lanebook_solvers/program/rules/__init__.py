"""Each rule adds one thing to a program. Those that add edges come before those that limit them."""

from lanebook_solvers.program.rules.arc_charges import ARC_FIXED_COSTS, CURVES
from lanebook_solvers.program.rules.arcs import ARC_LIMITS, JOURNEYS
from lanebook_solvers.program.rules.budget import MOST_FLOW
from lanebook_solvers.program.rules.constraints import CONSTRAINTS
from lanebook_solvers.program.rules.demand import DEMAND, PAIRS, PRODUCTS
from lanebook_solvers.program.rules.hubs import HUBS, PASSING
from lanebook_solvers.program.rules.opening import EXCLUSION, HUB_OPENING, OPENING_MINIMUM, SOURCE_OPENING
from lanebook_solvers.program.rules.sourcing import PINS, SINGLE_SOURCING
from lanebook_solvers.program.rules.storage import STORAGE
from lanebook_solvers.program.rules.supply import SUPPLY, TOTAL_CAPACITY
from lanebook_solvers.program.rules.turns import TURNS

__all__ = [
    "ALLOCATION",
    "ARC_FIXED_COSTS",
    "ARC_LIMITS",
    "CONSTRAINTS",
    "CURVES",
    "DEMAND",
    "DIRECT",
    "EXCLUSION",
    "FIXED_CHARGES",
    "HUBS",
    "HUB_OPENING",
    "JOURNEYS",
    "LINEAR",
    "MOST_FLOW",
    "ONE_FLOW",
    "OPENING_MINIMUM",
    "PAIRS",
    "PASSING",
    "PINS",
    "PRODUCTS",
    "RULES",
    "SINGLE_SOURCING",
    "SOURCE_OPENING",
    "STORAGE",
    "SUPPLY",
    "TOTAL_CAPACITY",
    "TURNS",
]

RULES = (
    PRODUCTS,
    JOURNEYS,
    SUPPLY,
    DEMAND,
    PAIRS,
    PASSING,
    TURNS,
    STORAGE,
    HUBS,
    ARC_LIMITS,
    TOTAL_CAPACITY,
    EXCLUSION,
    PINS,
    ARC_FIXED_COSTS,
    CURVES,
    HUB_OPENING,
    SOURCE_OPENING,
    OPENING_MINIMUM,
    SINGLE_SOURCING,
    MOST_FLOW,
    CONSTRAINTS,
)

DIRECT = frozenset({JOURNEYS, SUPPLY, DEMAND, HUBS, EXCLUSION, PINS})
"""Sources that serve users. Every algorithm honours these."""

ALLOCATION = DIRECT | {SINGLE_SOURCING, SOURCE_OPENING, OPENING_MINIMUM}

ONE_FLOW = DIRECT | {PASSING, ARC_LIMITS, STORAGE, TOTAL_CAPACITY}
"""One product, with no yes-or-no decision."""

FIXED_CHARGES = ONE_FLOW | {SOURCE_OPENING, HUB_OPENING, ARC_FIXED_COSTS}

LINEAR = ONE_FLOW | {PRODUCTS, PAIRS, TURNS, CONSTRAINTS}
"""A linear program of least cost."""
