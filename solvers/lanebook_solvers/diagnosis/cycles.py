"""A cycle that earns money and has no limit, so that no plan is the cheapest."""

from dataclasses import replace

import numpy as np

from lanebook_solvers.arrays import NONE, spread
from lanebook_solvers.linear.graph import NetworkGraph
from lanebook_solvers.linear.paths import feasible_potentials
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Finding
from lanebook_solvers.wording import amount


def endless_cycle(network: Network) -> Finding | None:
    if not network.can_pass.any() and network.sink == NONE:
        return None
    view, arcs = NetworkGraph(network), network.arcs
    final_rate = np.array([*(curve.final_rate for curve in network.curves), 0.0])[arcs.curve]
    graph = replace(
        view.graph, cost=view.graph.cost + spread(np.arange(len(arcs)), final_rate, len(view.graph.cost), 0.0)
    )
    unlimited = np.isinf(graph.upper) & np.isfinite(graph.cost)
    unlimited[view.arcs] &= arcs.tail != arcs.head
    edges = np.flatnonzero(unlimited)
    cycle = edges[feasible_potentials(graph.tail[edges], graph.head[edges], graph.cost[edges], len(graph.demand))[1]]
    if not len(cycle):
        return None
    gain, ends_in_stock = amount(-graph.cost[cycle].sum()), (graph.head[cycle] == view.root).any()
    cycle = np.roll(cycle, -int((graph.tail[cycle] == view.root).argmax() if ends_in_stock else cycle.argmin()))
    own = cycle[cycle < view.arcs.stop]
    stops = [network.places[place] for place in (arcs.tail[own[0]], *arcs.head[own])]
    route = " → ".join(f'"{name}"' for step, name in enumerate(stops) if not step or name != stops[step - 1])
    way = f"along {route}" if ends_in_stock else f"round {route}{network.when(arcs.tail[own[0]])}"
    message = (
        f"Every unit sent {way} earns {gain}, and nothing limits the quantity, so the cost has no lower end. "
        "Correct a cost on this route, or give it a Capacity."
    )
    return Finding(message, "arc", int(own[arcs.cost[own].argmin()]), "Cost")
