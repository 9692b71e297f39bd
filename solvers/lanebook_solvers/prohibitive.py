"""Costs such as 99999999, typed to mean "forbidden".

They are first treated as no arc, which keeps them out of the arithmetic and out of the Gap. Only if no plan exists
without them are they allowed, at their face value.
"""

from dataclasses import replace

import numpy as np

from lanebook_solvers.arrays import Ints
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Finding, Solution
from lanebook_solvers.wording import amount

_LEAST = 999_999
_TIMES_ANY_OTHER_COST = 1e4
_MOST_WARNINGS = 20


def prohibitive_arcs(network: Network) -> Ints:
    """The arcs above a wide break in the costs, where no other price in the network comes near."""
    arcs, sources, hubs, users = network.arcs, network.sources, network.hubs, network.users
    if arcs.cost.max(initial=0) < _LEAST:
        return np.empty(0, np.intp)
    large = (arcs.cost >= _LEAST) & (arcs.minimum == 0) & ~arcs.inner
    shortage = users.shortage_cost[np.isfinite(users.shortage_cost)]
    per_unit = np.concatenate([arcs.cost[~large], sources.unit_cost, hubs.unit_cost, shortage])
    usual = np.array([users.demand[users.demand > 0].min(initial=1.0), users.demand.sum() + 1])
    per_unit = np.concatenate([per_unit, *(curve.cost(usual) / usual + curve.slope(usual) for curve in network.curves)])
    fixed = np.concatenate([arcs.fixed_cost, sources.fixed_cost, hubs.fixed_cost]).sum()
    levels = np.unique(arcs.cost[large])
    below = np.maximum(np.append(0, levels[:-1]), np.abs(per_unit).max(initial=0))
    # Even for the smallest demand, the arc must cost more than all the fixed costs that it could save.
    outweighs_fixed = levels * users.demand[users.demand > 0].min(initial=1.0) > fixed
    breaks = levels[(levels >= _TIMES_ANY_OTHER_COST * below) & outweighs_fixed & (below > 0)]
    return np.flatnonzero(large & (arcs.cost >= breaks.min(initial=np.inf)))


def bar(network: Network, arcs: Ints) -> Network:
    if not len(arcs):
        return network
    barred = network.arcs.barred.copy()
    barred[arcs] = True
    return replace(network, arcs=replace(network.arcs, barred=barred))


def warn_of_use(network: Network, prohibitive: Ints, solution: Solution) -> tuple[Finding, ...]:
    arcs, names = network.arcs, network.places
    return tuple(
        Finding(
            f'The plan has to send {amount(solution.flow[arc])} from "{names[arcs.tail[arc]]}" to '
            f'"{names[arcs.head[arc]]}"{network.when(arcs.tail[arc])} at a cost of {amount(arcs.cost[arc])}, which '
            'looks like "forbidden". '
            "No plan avoids every such arc. If it is forbidden, type x instead, and Lanebook will say what is missing.",
            "arc",
            int(arc),
            "Cost",
        )
        for arc in prohibitive[solution.flow[prohibitive] > 0][:_MOST_WARNINGS]
    )
