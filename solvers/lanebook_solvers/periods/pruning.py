"""Remark 1: drop the copies that no supply reaches, or that reach no demand.

The paper's rule is widened so that it changes no answer. A demand stays even if nothing reaches it, since that is what
makes the model infeasible. An arc with a Minimum, an all-units discount or a negative cost may make goods move by
itself, so it counts as both a supply and a demand.
"""

from dataclasses import replace

import numpy as np

from lanebook_solvers.arrays import NONE, Flags, spread
from lanebook_solvers.linear.paths import reachable
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Solution


class Pruning:
    """`pruned` keeps every place, source and user, and only the arcs that can matter."""

    def __init__(self, network: Network) -> None:
        arcs, self._count = network.arcs, len(network.arcs)
        self.kept = np.flatnonzero(_useful_arcs(network))
        rest = arcs.take(self.kept)
        renumbered = spread(self.kept, np.arange(len(self.kept)), len(arcs) + 1, NONE)
        self.pruned = replace(network, arcs=replace(rest, twin=renumbered[rest.twin]))

    def restore(self, solution: Solution) -> Solution:
        return replace(solution, flow=spread(self.kept, solution.flow, self._count, 0.0))


def _useful_arcs(network: Network) -> Flags:
    sources, users, hubs, arcs, count = network.sources, network.users, network.hubs, network.arcs, len(network.places)
    passable = ~arcs.barred & (arcs.capacity > 0)
    tail, head = arcs.tail[passable], arcs.head[passable]
    driving = (arcs.minimum > 0) | (arcs.cost < 0) | network.rewards_volume
    drivers = np.concatenate([arcs.tail[driving], arcs.head[driving], hubs.place[hubs.unit_cost < 0]])
    ends = users.place[users.demand > 0]
    if network.sink != NONE and (len(drivers) or sources.minimum.any() or (sources.unit_cost < 0).any()):
        ends = np.append(ends, network.sink)
    supplied = reachable(tail, head, np.append(sources.place[sources.usable_capacity > 0], drivers), count)
    wanted = reachable(head, tail, np.append(ends, drivers), count)
    return np.asarray(passable & supplied[arcs.tail] & wanted[arcs.head] | (arcs.minimum > 0))
