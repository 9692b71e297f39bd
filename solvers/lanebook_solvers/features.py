"""What a network asks of an algorithm."""

from enum import Enum

from lanebook_solvers.arrays import NONE
from lanebook_solvers.network import Network


class Feature(Enum):
    SINGLE_SOURCING = "single sourcing"
    SOURCE_OPENING = "a Fixed cost on sources"
    HUB_OPENING = "a Fixed cost on hubs"
    PASSING = "goods that pass through a hub or another place"
    ARC_LIMITS = "a Capacity or Minimum on arcs"
    ARC_FIXED_COSTS = "a Fixed cost on arcs"
    CURVES = "a Curve on arcs"
    OPENING_MINIMUM = "a Minimum that binds only if its source opens"
    ACROSS_PERIODS = "stock, or a choice or a limit that spans periods"


ALLOCATION = frozenset({Feature.SINGLE_SOURCING, Feature.SOURCE_OPENING, Feature.OPENING_MINIMUM})
"""All that a network may have and still be an allocation of users to sources."""

LINEAR = frozenset({Feature.PASSING, Feature.ARC_LIMITS, Feature.ACROSS_PERIODS})
"""All that a network may have and still need no yes-or-no decision."""

FIXED_CHARGES = LINEAR | {Feature.SOURCE_OPENING, Feature.HUB_OPENING, Feature.ARC_FIXED_COSTS}


def features_of(network: Network) -> frozenset[Feature]:
    arcs = network.arcs
    present = {
        Feature.SINGLE_SOURCING: network.single.any(),
        Feature.SOURCE_OPENING: network.sources.optional.any(),
        Feature.HUB_OPENING: network.hubs.optional.any(),
        Feature.PASSING: network.can_pass.any() or (arcs.twin != NONE).any(),
        Feature.ARC_LIMITS: (arcs.capacity < float("inf")).any() or arcs.minimum.any(),
        Feature.ARC_FIXED_COSTS: arcs.fixed_cost.any(),
        Feature.CURVES: bool(network.curves) and (arcs.curve != NONE).any(),
        Feature.OPENING_MINIMUM: (network.sources.optional & (network.sources.minimum > 0)).any(),
    }
    if network.copies:
        chooses = present[Feature.SINGLE_SOURCING] or present[Feature.SOURCE_OPENING]
        shares = (network.sources.total_capacity < float("inf")).any()
        present[Feature.ACROSS_PERIODS] = chooses or shares or arcs.inner.any()
    return frozenset(feature for feature, found in present.items() if found)
