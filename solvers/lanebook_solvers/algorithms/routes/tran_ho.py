"""The algorithm `tran-ho`: Garg and Könemann's scheme for the most flow within capacities and a budget.

Every limit has a length, the Budget and each Demand included, and a route's length is per unit of Factor × quantity.
"""

import math
from collections import defaultdict
from typing import Any

import numpy as np
from scipy.sparse import diags_array, vstack

from lanebook_solvers.algorithms.routes.shortest import ShortestRoutes
from lanebook_solvers.model.arrays import Floats
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import counted
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import found_of
from lanebook_solvers.program.program import Program, Reached
from lanebook_solvers.program.walks import Walks

_PHASES_REMEMBERED = 8
"""The routes of so many searches are tried again before the next."""
_SHORTEST_LENGTH = 1e-200


def objection(instance: Instance) -> str | None:
    """The scheme can only cut a flow back, so less flow must never break a limit."""
    network = instance.network
    if not network.objective.demand_is_ceiling:
        return f'the Objective "{network.objective.label}"'
    if any(layer.by_period(table, "minimum").any() for layer in network.layers for table in ("arcs", "sources")):
        return "a Minimum"
    if any(own.stores.initial_stock.any() for own in network.own_layers):
        return "an Initial stock"
    if (network.terms.weight < 0).any() or any(each.lower > 0 or each.upper < 0 for each in network.constraints):
        return "a constraint other than a ceiling on positive Weights"
    if math.isfinite(network.budget) and (instance.program.edges.cost < 0).any():
        return "a negative cost"
    return None


def solve(instance: Instance, run: Run) -> Found:
    return found_of(instance.program, _most_flow(instance.program, run))


def _most_flow(program: Program, run: Run) -> Reached:
    """Every route must meet some limit."""
    if (program.limits.upper < 0).any():
        return Reached(None, math.inf)
    accuracy, open_edges = run.options.accuracy, np.flatnonzero(program.ceiling > 0)
    scheme, bound, best, most = _Scheme(program.keeping(program.ceiling > 0), accuracy), math.inf, {}, 0.0
    while True:
        bound, proven = min(bound, scheme.search()), bound
        if (delivered := scheme.delivered()) > most:
            best, most = scheme.feasible_flows(), delivered
        done = bool(bound <= (1 + accuracy) * most)
        if done or bound < proven or run.over:
            action = f"Search {scheme.searches:,}: {counted(len(scheme.flows), 'route')} in use"
            run.record("Lengths", action + f", proven within {accuracy:g} of the most" * done, -most, -bound)
        if done or run.over:
            routes = [open_edges[np.frombuffer(route, np.intp)] for route in best]
            return Reached(Walks.of(routes, list(best.values())).loading(program), -bound)
        scheme.send(run)


class _Scheme:
    def __init__(self, program: Program, accuracy: float) -> None:
        self.program, self.shortest, self.searches = program, ShortestRoutes(program), 0
        self.epsilon = 1 - (1 + accuracy) ** -0.5
        limits = np.flatnonzero(np.isfinite(program.limits.upper) & (program.limits.upper > 0))
        self.capacity, self.by_edge = program.limits.upper[limits], program.weights[limits].T.tocsr()
        self.load, self.value, self.flows = np.zeros(len(limits)), 0.0, defaultdict[bytes, float](float)
        # Only ratios of lengths matter, so δ is 1 here, and the lengths are scaled back after each search.
        self.length = np.ones(len(limits))
        if len(budget := np.flatnonzero(program.where_kind(lambda kind: kind.counts_charges)[limits])):
            cheapest = self._per_unit(self.shortest.search(program.edges.cost, -np.inf)[0])
            paid = cheapest[(cheapest > 0) & np.isfinite(cheapest)]
            self.length[budget] = 1 / (paid.min() if len(paid) else self.capacity[budget])
        self._recent: list[tuple[Walks, Any]] = []

    def _per_unit(self, by_edge: Floats) -> Floats:
        exits = self.shortest.exits[self.program.objective[self.shortest.exits] < 0]
        return by_edge[exits] / -self.program.objective[exits]

    def search(self) -> float:
        """Find each exit's shortest route. Returns the bound that the lengths prove."""
        objective, self.searches = self.program.objective, self.searches + 1
        lengths, routes = self.shortest.search(self.by_edge @ self.length, np.where(objective < 0, np.inf, -np.inf))
        if math.isinf(shortest := float(self._per_unit(lengths).min(initial=np.inf))):
            return 0.0
        self.length = np.maximum(self.length / shortest, _SHORTEST_LENGTH)
        worth = -routes.total(objective)
        loads = diags_array(1 / worth) @ routes.matrix(len(objective)) @ self.by_edge
        self._recent = [*self._recent[1 - _PHASES_REMEMBERED :], (Walks(routes.first, routes.edge, 1 / worth), loads)]
        return float(self.capacity @ self.length)

    def send(self, run: Run) -> None:
        """Along the shortest known route, again and again, while that is within 1 + ε of the shortest at the search."""
        loads = vstack([each for _, each in self._recent], format="csr")
        names = [(walks, number) for walks, _ in self._recent for number in range(len(walks.quantity))]
        while not run.over:
            lengths = loads @ self.length
            if not len(near := np.flatnonzero(lengths < 1 + self.epsilon)):
                return
            for route in near[lengths[near].argsort(kind="stable")].tolist():
                span = slice(loads.indptr[route], loads.indptr[route + 1])
                limits, weights = loads.indices[span], loads.data[span]
                if weights @ self.length[limits] >= 1 + self.epsilon:
                    continue
                # A weight counts each visit, so a route round a block loads its junction twice.
                share = weights / self.capacity[limits]
                quantity = 1 / share.max()
                self.length[limits] *= 1 + self.epsilon * quantity * share
                self.load[limits] += quantity * share
                self.value += quantity
                walks, number = names[route]
                edges = walks.edge[walks.first[number] : walks.first[number + 1]]
                self.flows[edges.tobytes()] += quantity * walks.quantity[number]

    def delivered(self) -> float:
        return self.value / float(self.load.max()) if self.value else 0.0

    def feasible_flows(self) -> dict[bytes, float]:
        overload = float(self.load.max())
        return {route: quantity / overload for route, quantity in self.flows.items()}
