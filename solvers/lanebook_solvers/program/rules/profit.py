"""What users pay, where the aim is the most profit."""

import numpy as np

from lanebook_solvers.model import objective
from lanebook_solvers.model.arrays import NONE, looked_up
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.tables import Step


def define_revenue(builder: Builder) -> None:
    network = builder.network
    user_count = len(network.shared.users)
    for sides in builder.sides:
        served = builder.edges_of(sides.product, Step.SERVE)
        exits = served.edges
        kinds = sides.commodities.take(exits.commodity - sides.first_commodity)
        price = sides.own.by_period("users", "selling_price")[exits.period, exits.row]
        if network.pair_price is not None:
            pairs = network.pairs.take(sides.pairs)
            is_pair = kinds.origin != NONE
            pair = looked_up(pairs.origin * user_count + pairs.user, (kinds.origin * user_count + exits.row)[is_pair])
            price[is_pair] = network.pair_price[exits.period[is_pair], sides.pairs[pair]]
        heat = network.products[sides.product].heat_of(kinds.origin, kinds.grade)
        builder.amend(served, revenue=np.asarray(price * heat))


MOST_PROFIT = Rule(
    'the Objective "max profit"', lambda network: network.objective == objective.MOST_PROFIT, define_revenue
)
