"""Single sourcing on a large network with hubs: HiGHS gets only the users that the split optimum leaves in doubt."""

import math
from dataclasses import replace

import numpy as np

from lanebook_solvers.arrays import spread, totals
from lanebook_solvers.concave.pricing import Pricing
from lanebook_solvers.exact import whole_model
from lanebook_solvers.linear.min_cost_flow import min_cost_flow
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome
from lanebook_solvers.prohibitive import bar
from lanebook_solvers.run import Run

_FIRST_ALTERNATIVES = 300
_NODES_PER_TRIAL = 100


def solve(network: Network, run: Run) -> Outcome:
    pricing, users, arcs = Pricing(network), network.users, network.arcs
    graph = replace(pricing.graph, cost=pricing.least_average())
    split = min_cost_flow(graph, run)
    if split.flow is None or split.potential is None:
        return Outcome(None, math.inf) if split.bound == math.inf else whole_model.solve(network, run)
    bound, best, cost = split.bound + network.committed_cost, None, math.inf
    run.record("Bound", "No plan can cost less than the one that may split users", bound=bound)

    # An offer is one supplier's arcs to one single-source user, in all periods. Its regret is its least reduced cost.
    into = np.flatnonzero(spread(users.place, network.single, len(network.places), False)[arcs.head] & ~arcs.inner)
    buyer = network.origin[arcs.head[into]]
    offers, offer = np.unique(
        network.supplier[arcs.tail[into]] * (buyer.max(initial=0) + 1) + buyer, return_inverse=True
    )
    reduced = graph.cost[into] + split.potential[graph.tail[into]] - split.potential[graph.head[into]]
    regret = totals(
        offer, reduced.clip(0) * totals(users.place, users.demand, len(network.places))[arcs.head[into]], len(offers)
    )
    in_use = totals(offer, split.flow[into], len(offers)) > 0
    rank = np.argsort(np.argsort(np.where(in_use, -1, regret), kind="stable"))
    size = _FIRST_ALTERNATIVES
    while 2 * size < np.count_nonzero(~in_use) and not run.over and bound < run.good_enough(cost):
        narrowed = bar(network, into[(rank[offer] >= in_use.sum() + size) & (arcs.minimum[into] == 0)])
        effort = whole_model.Effort(node_limit=_NODES_PER_TRIAL, bound_cap=bound)
        if found := whole_model.solve(narrowed, run, best, effort).solution:
            best, cost = found, pricing.of_solution(found)
        size *= 4
    if run.over or bound >= run.good_enough(cost):
        return Outcome(best, min(bound, cost))
    outcome = whole_model.solve(network, run, best)
    return Outcome(outcome.solution, max(outcome.bound, min(bound, cost)))
