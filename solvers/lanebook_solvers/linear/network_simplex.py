"""The algorithm `network-simplex`."""

import math
from dataclasses import replace

import numpy as np

from lanebook_solvers.arrays import NONE, Floats, spread, totals
from lanebook_solvers.linear.graph import NetworkGraph
from lanebook_solvers.linear.min_cost_flow import min_cost_flow
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome, Solution
from lanebook_solvers.run import Run
from lanebook_solvers.wording import counted


def solve(network: Network, run: Run) -> Outcome:
    view = NetworkGraph(network)
    size = f"{counted(len(network.places), 'place')} and {counted(len(network.arcs), 'arc')}"
    run.record("Simplex", f"Solving for {size}")
    found = min_cost_flow(view.graph, run)
    if found.bound == math.inf or (found.flow is None and run.over):
        return Outcome(None, found.bound)
    if found.flow is not None:
        solution, cost = view.solution(found.flow), found.bound + network.committed_cost
        solution = replace(solution, flow=_without_round_trips(network, solution.flow))
        if keeps_side_rules(network, solution):
            run.record("Simplex", "Reached the optimum, and confirmed it at the true costs", cost, cost)
            return Outcome(solution, cost)
    from lanebook_solvers.exact import whole_model

    run.record("Simplex", "These numbers or shared limits do not fit the network simplex, so HiGHS takes over")
    return whole_model.solve(network, run)


def _without_round_trips(network: Network, flow: Floats) -> Floats:
    """Cancel what goes both ways on a two-way arc for nothing."""
    arcs = network.arcs
    both = np.flatnonzero((arcs.twin != NONE) & (flow > arcs.minimum))
    twin = arcs.twin[both]
    plain = (network.hub_at == NONE) & (network.user_at == NONE)
    idle = (arcs.head[both] == arcs.tail[twin]) & (arcs.tail[both] == arcs.head[twin])
    idle &= (arcs.cost[both] + arcs.cost[twin] == 0) & plain[arcs.tail[both]] & plain[arcs.head[both]]
    spare = np.minimum(flow[both] - arcs.minimum[both], flow[twin] - arcs.minimum[twin])
    return np.asarray(flow - spread(both[idle], spare[idle], len(arcs), 0.0))


def keeps_side_rules(network: Network, solution: Solution) -> bool:
    """The graph knows nothing of shared capacity, of pins where goods pass, or of who may use a place's own arc."""
    sources, users, arcs, count = network.sources, network.users, network.arcs, len(network.places)
    used = np.flatnonzero(solution.flow > 0)
    flow, tail, head, twin = solution.flow[used], arcs.tail[used], arcs.head[used], arcs.twin[used]
    loose = 1 + 1e-12
    if ((twin != NONE) & (flow + solution.flow[twin] > arcs.capacity[used] * loose)).any():
        return False
    if (totals(tail, flow * (tail == head), count) > totals(sources.place, solution.supply, count) * loose).any():
        return False
    pin = spread(users.place, users.pinned, count, NONE)
    from_pin = totals(head, flow * (pin[head] == network.origin[tail]), count)[users.place]
    watched = (users.pinned != NONE) & ~network.keeps_all[users.place]
    return not (watched & (users.demand > (from_pin + solution.shortage) * loose)).any()
