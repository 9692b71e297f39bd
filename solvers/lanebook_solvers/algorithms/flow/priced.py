"""Solves a linear program of one commodity by the network simplex, with prices on the few loose limits that bind."""

import math
from dataclasses import replace

import numpy as np

from lanebook_solvers.algorithms.flow.min_cost_flow import Flow, min_cost_flow
from lanebook_solvers.algorithms.flow.view import FlowView
from lanebook_solvers.algorithms.mixture import FEW_LIMITS, Mix, Mixture
from lanebook_solvers.engines.lemon import WarmSimplex
from lanebook_solvers.model.arrays import Floats, dot, joined, spread
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import DUST, NO_PRICE
from lanebook_solvers.model.wording import counted
from lanebook_solvers.program.program import Program, Reached
from lanebook_solvers.program.tables import Loading

_EDGES_WORTH_PRICES = 5_000
_MOST_ROUNDS = 200
_BREACHES_BEFORE_DOUBT = 3
_MOST_BREACHES = 14


def solve(program: Program, run: Run) -> Reached | None:
    """None if another method must try: the numbers do not fit the engine, or too many limits bind."""
    search = _PricedFlows(FlowView(program), run)
    first = search.try_prices(np.zeros(len(search.view.loose)))
    if first.flow is None:
        return Reached(None, first.bound) if first.bound == math.inf or run.over else None
    if not search.mixture.watched.any():
        run.record("Simplex", "Reached the optimum, and confirmed it at the true costs", search.bound, search.bound)
        return Reached(search.plans[0], search.bound, search.prices)
    return search.settle() if len(program.edges) > _EDGES_WORTH_PRICES else None


class _PricedFlows:
    def __init__(self, view: FlowView, run: Run) -> None:
        self.view = view
        self.program = view.program
        self.run = run
        self.mixture = Mixture(self.program.limits.take(view.loose), 0.0)
        self.plans: list[Loading] = []
        self.bound = -math.inf
        self.prices = np.zeros(len(self.program.limits))
        """For all limits: those that gave the bound."""
        self._simplex = WarmSimplex()

    def try_prices(self, loose_prices: Floats) -> Flow:
        view = self.view
        objective = self.program.objective - self._charges(loose_prices)
        graph = replace(view.graph, cost=view.costs(objective))
        found = min_cost_flow(graph, self.run, self._simplex)
        if found.flow is None or found.potential is None:
            return found
        flow = view.edge_flow(found.flow)
        if not self.plans:
            self.mixture.turnover = dot(np.abs(view.graph.cost), found.flow) or 1.0
        self.plans.append(Loading.of_flow(flow))
        load = self.program.terms.sums(flow, len(self.program.limits))[view.loose]
        self.mixture.add(view.offset + dot(view.graph.cost, found.flow), load)
        bound = self.program.offset + view.set_cost(objective) + found.bound + self.mixture.worth(loose_prices)
        if bound > self.bound:
            self.bound = bound
            self.prices = view.prices(graph, found.potential)
            self.prices[view.loose] += loose_prices
        return found

    def settle(self) -> Reached | None:
        mixture = self.mixture
        valid = None
        for _ in range(_MOST_ROUNDS):
            if mixture.watched.sum() > FEW_LIMITS or mixture.breaches > _MOST_BREACHES:
                return None
            if (mix := mixture.best(self.run)) is None:
                break
            if mix.keeps_limits:
                valid = mix
                if self.bound >= mix.value - DUST * mixture.turnover:
                    action = f"Priced {counted(int(mixture.watched.sum()), 'limit')} in {len(self.plans):,} solves"
                    self.run.record("Simplex", action, mix.value, mix.value)
                    return Reached(self._mixed(mix), mix.value, self.prices)
            elif mixture.breaches > _BREACHES_BEFORE_DOUBT and (proof := self._proof_of_no_plan(mix)) is not None:
                return Reached(None, math.inf, proof)
            if self.try_prices(mix.prices).flow is None:
                break
        if not self.run.over:
            return None
        return Reached(None if valid is None else self._mixed(valid), self.bound)

    def _proof_of_no_plan(self, mix: Mix) -> Floats | None:
        """Prices at which every flow, whatever it costs, uses more of the firm limits than they are worth."""
        limits = self.mixture.limits
        firm = np.where(np.isinf(np.where(mix.prices < 0, limits.over_price, limits.under_price)), mix.prices, 0.0)
        objective = -self._charges(firm)
        graph = replace(self.view.graph, cost=self.view.costs(objective, with_penalties=False))
        found = min_cost_flow(graph, self.run, self._simplex)
        worth = self.mixture.worth(firm)
        if found.flow is None or self.view.set_cost(objective) + found.bound + worth <= NO_PRICE * abs(worth):
            return None
        return spread(self.view.loose, firm, len(self.program.limits), 0.0)

    def _charges(self, loose_prices: Floats) -> Floats:
        prices = spread(self.view.loose, loose_prices, len(self.program.limits), 0.0)
        return self.program.terms.charges(prices, len(self.program.edges))

    def _mixed(self, mix: Mix) -> Loading:
        parts = zip(self.plans, mix.shares, strict=False)
        return joined(*(plan.changed(quantity=share * plan.quantity) for plan, share in parts if share))
