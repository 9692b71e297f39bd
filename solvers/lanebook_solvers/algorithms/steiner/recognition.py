"""Whether a network's cheapest plan is a tree."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.model.arrays import totals
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tolerances import ROUNDING
from lanebook_solvers.program.ceilings import ceilings_of, most_served
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.rules import SINGLE_SOURCING


def objection(instance: Instance) -> str | None:
    """What in the network makes quantity matter, if anything does."""
    network = instance.network
    own = network.own_layers[0]
    if _cost_depends_on_quantity(network):
        return "a cost that depends on the quantity"
    if np.isfinite(own.users.shortage_cost).any():
        return "a Shortage cost"
    has_minimum = any(network.shared.by_period(table, "minimum").any() for table in ("arcs", "sources"))
    if has_minimum or own.stores.initial_stock.any():
        return "a Minimum or an Initial stock"
    if SINGLE_SOURCING in instance.applying and network.period_count > 1:
        return "single sourcing over several periods"
    if _a_ceiling_could_bind(with_users_split(instance).program):
        return "a Capacity or Storage that could bind"
    return None


def with_users_split(instance: Instance) -> Instance:
    """In a tree, one arc leads to each place, so single sourcing holds by itself."""
    if SINGLE_SOURCING not in instance.applying:
        return instance
    return instance.of(instance.network.with_users_split())


def _cost_depends_on_quantity(network: Network) -> bool:
    """One price at all sources does no harm, since every plan pays it for every unit."""
    own = network.own_layers[0]
    shared = network.shared
    arc_costs = own.by_period("arcs", "cost")[:, ~own.arcs.barred]
    holding_costs = own.stores.holding_cost[own.stores.storage > 0]
    if arc_costs[np.isfinite(arc_costs)].any() or own.by_period("hubs", "unit_cost").any() or holding_costs.any():
        return True
    can_supply = (shared.by_period("sources", "capacity") > 0) & ~shared.sources.excluded
    prices = own.by_period("sources", "unit_cost")[can_supply]
    return bool((prices < 0).any() or len(np.unique(prices)) > 1)


def _a_ceiling_could_bind(program: Program) -> bool:
    """A ceiling of zero only closes its edges."""
    limits = program.limits
    is_ceiling = ~program.is_demand & (limits.upper > 0)
    unlimited = replace(program, limits=limits.changed(upper=np.where(is_ceiling, np.inf, limits.upper)))
    served = most_served(program)
    needed = ceilings_of(unlimited, served).edge
    load = np.minimum(totals(program.terms.limit, needed[program.terms.member], len(limits)), served)
    return bool((is_ceiling & (limits.upper < load * (1 - ROUNDING))).any())
