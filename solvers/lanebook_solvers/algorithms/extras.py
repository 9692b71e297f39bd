"""An instance's extra limits, as seen from a method that does not hold them."""

import math
from functools import cached_property

import numpy as np

from lanebook_solvers.model.arrays import Floats, marked, spread, totals
from lanebook_solvers.model.solution import Solution
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import loading_of
from lanebook_solvers.program.tables import Step

_COST_COLUMNS = {Step.JOURNEY: ("arcs", "cost"), Step.SUPPLY: ("sources", "unit_cost")}
"""The edges on which a price can be added to one of the network's own costs."""


class Extras:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.program = instance.program_for_plans()
        self.numbers = np.flatnonzero(self.program.limits.is_extra)
        self.limits = self.program.limits.take(self.numbers)

    def flow(self, solution: Solution) -> Floats:
        return loading_of(self.program, solution).flow(len(self.program.edges))

    def load(self, flow: Floats) -> Floats:
        return self.program.load(flow)[self.numbers]

    def hold(self, solution: Solution) -> bool:
        return not self.limits.broken_by(self.load(self.flow(solution))).any()

    def value(self, solution: Solution | None) -> float:
        return math.inf if solution is None else self.program.value(self.flow(solution))

    def with_no_price(self, prices: Floats | None) -> Floats | None:
        """Prices of the other limits, which come first, as prices of all."""
        return None if prices is None else np.append(prices, np.zeros(len(self.numbers)))

    @cached_property
    def can_be_priced(self) -> bool:
        program = self.program
        weighed = program.terms.member[program.limits.is_extra[program.terms.limit]]
        has_a_column = marked(np.array(list(_COST_COLUMNS)), len(Step))[program.edges.step[weighed]]
        return program.counts_cost and bool(has_a_column.all()) and not program.is_coupled[self.numbers].any()

    def priced(self, prices: Floats) -> Instance:
        """Without the extra limits, but with their prices in the costs."""
        network = self.program.network
        layers = network.own_layers
        for product in range(len(layers)):
            for (table, name), charge in zip(_COST_COLUMNS.values(), self.charges(prices, product), strict=True):
                cost = layers[product].by_period(table, name) - charge
                layers[product] = layers[product].with_columns(table, **{name: cost})
        return self.instance.without_extras().of(network.with_own_layers(layers))

    def charges(self, prices: Floats, product: int) -> list[Floats]:
        """The sums of price × weight for a unit of this product: by period and arc, and by period and source."""
        program = self.program
        edges = program.edges
        by_edge = program.terms.charges(spread(self.numbers, prices, len(program.limits), 0.0), len(edges))
        charges = []
        for step, column in _COST_COLUMNS.items():
            own = (edges.step == step) & (edges.product == product)
            periods, rows = program.network.own_layers[product].by_period(*column).shape
            charge = totals((edges.period * rows + edges.row)[own], by_edge[own], periods * rows)
            charges.append(charge.reshape(periods, rows))
        return charges
