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
"""An idle limit shrinks at each rescaling, and at zero it could never grow again."""


def objection(instance: Instance) -> str | None:
    """The scheme can only cut a flow back, so less flow must never break a limit."""
    network = instance.network
    if network.objective.cost:
        return f'the Objective "{network.objective.label}"'
    if any(layer.by_period(table, "minimum").any() for layer in network.layers for table in ("arcs", "sources")):
        return "a Minimum"
    if any(own.stores.initial_stock.any() for own in network.own_layers):
        return "an Initial stock"
    if (network.terms.weight < 0).any() or any(each.lower > 0 or each.upper < 0 for each in network.constraints):
        return "a constraint other than a ceiling on positive Weights"
    if instance.program.has_negative[instance.program.limits.is_extra].any():
        return "a negative amount of an attribute that has a Limit"
    if math.isfinite(network.budget) and (instance.program.edges.cost < 0).any():
        return "a negative cost"
    return None


def solve(instance: Instance, run: Run) -> Found:
    return found_of(instance.program, _most_flow(instance.program, run))


def _most_flow(program: Program, run: Run) -> Reached:
    """Every route must meet some limit."""
    if (program.limits.upper < 0).any():
        return Reached(None, math.inf)
    accuracy = run.options.accuracy
    is_open = program.ceiling > 0
    scheme = _Scheme(program.keeping(is_open), accuracy)
    bound = math.inf
    best: dict[bytes, float] = {}
    most = 0.0
    while True:
        new_bound = scheme.search()
        has_tightened = new_bound < bound
        bound = min(bound, new_bound)
        delivered = scheme.delivered()
        if delivered > most:
            best = scheme.feasible_flows()
            most = delivered
        is_proven = bound <= (1 + accuracy) * most
        is_last = is_proven or run.over
        if is_last or has_tightened:
            action = f"Search {scheme.searches:,}: {counted(len(scheme.flows), 'route')} in use"
            if is_proven:
                action += f", proven within {accuracy:g} of the most"
            run.record("Lengths", action, -most, -bound)
        if is_last:
            break
        scheme.send(run)
    open_edges = np.flatnonzero(is_open)
    routes = [open_edges[np.frombuffer(route, np.intp)] for route in best]
    return Reached(Walks.of(routes, list(best.values())).loading(program), -bound)


class _Scheme:
    """Its flows overload the limits. Divided by the worst overload, they make a plan."""

    def __init__(self, program: Program, accuracy: float) -> None:
        self.program = program
        self.shortest = ShortestRoutes(program)
        self.searches = 0
        self.epsilon = 1 - (1 + accuracy) ** -0.5
        limits = np.flatnonzero(np.isfinite(program.limits.upper) & (program.limits.upper > 0))
        self.capacity = program.limits.upper[limits]
        self.by_edge = program.weights[limits].T.tocsr()
        self.load = np.zeros(len(limits))
        """As a share of each capacity."""
        self.value = 0.0
        self.flows: dict[bytes, float] = defaultdict(float)
        """By route, which is the bytes of its edges' numbers."""
        self._recent: list[tuple[Walks, Any]] = []
        """The routes of each remembered search, and their weights in the limits, both for one unit of value."""

        # Only ratios of lengths matter, so δ is 1 here, and the lengths are scaled back after each search.
        self.length = np.ones(len(limits))
        budget = np.flatnonzero(program.where_kind(lambda kind: kind.counts_charges)[limits])
        if len(budget):
            costs, _ = self.shortest.search(program.edges.cost, under=-np.inf)
            cheapest = self._per_unit(costs)
            paid = cheapest[(cheapest > 0) & np.isfinite(cheapest)]
            self.length[budget] = 1 / (paid.min() if len(paid) else self.capacity[budget])

    def _per_unit(self, by_edge: Floats) -> Floats:
        """For each exit that delivers something: its figure for one unit of value."""
        exits = self.shortest.exits[self.program.objective[self.shortest.exits] < 0]
        return by_edge[exits] / -self.program.objective[exits]

    def search(self) -> float:
        """Find each exit's shortest route. Returns the bound that the lengths prove."""
        self.searches += 1
        objective = self.program.objective
        every_delivery = np.where(objective < 0, np.inf, -np.inf)
        lengths, routes = self.shortest.search(self.by_edge @ self.length, under=every_delivery)
        shortest = float(self._per_unit(lengths).min(initial=np.inf))
        if math.isinf(shortest):
            return 0.0
        # With the shortest route at 1, the lengths are a solution of the dual, whose value is the bound.
        self.length = np.maximum(self.length / shortest, _SHORTEST_LENGTH)
        worth = -routes.total(objective)
        loads = diags_array(1 / worth) @ routes.matrix(len(objective)) @ self.by_edge
        self._recent.append((Walks(routes.first, routes.edge, 1 / worth), loads))
        del self._recent[:-_PHASES_REMEMBERED]
        return float(self.capacity @ self.length)

    def send(self, run: Run) -> None:
        """Along the shortest known route, again and again, while that is within 1 + ε of the shortest at the search."""
        loads = vstack([each for _, each in self._recent], format="csr")
        names = [(walks, number) for walks, _ in self._recent for number in range(len(walks.quantity))]
        while not run.over:
            lengths = loads @ self.length
            near = np.flatnonzero(lengths < 1 + self.epsilon)
            if not len(near):
                return
            for route in near[lengths[near].argsort(kind="stable")].tolist():
                span = slice(loads.indptr[route], loads.indptr[route + 1])
                limits = loads.indices[span]
                weights = loads.data[span]
                # The routes before it may have made it longer.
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
