"""The Budget of a plan that delivers the most."""

import numpy as np

from lanebook_solvers.model import objective
from lanebook_solvers.model.arrays import NONE
from lanebook_solvers.model.curves import Curve, Tiers
from lanebook_solvers.model.tolerances import NO_GAP
from lanebook_solvers.program.builder import Builder, Rule
from lanebook_solvers.program.tables import OF_THE_METHOD, LimitKind, Limits, Step, Weights

BUDGET = LimitKind("Budget", "setting", "Budget", counts_charges=True)

_QUANTITIES_TRIED = np.exp2(np.arange(-20, 60, dtype=np.float64))


def define_budget(builder: Builder) -> None:
    network = builder.network
    if np.isinf(network.budget):
        return
    costs = builder.costs
    limit = builder.add_limits(BUDGET, Limits.of([NONE], upper=network.budget - network.committed_cost))
    paid = np.flatnonzero(costs)
    builder.weigh(Weights.of(limit, paid, costs[paid]))
    if (costs >= 0).all():
        _keep_charges_within_reach(builder)


def _keep_charges_within_reach(builder: Builder) -> None:
    """A ceiling on each arc, where its curve or its vehicles alone would cost more than the Budget."""
    network = builder.network
    by_curve = np.array([*(_out_of_reach(curve, network.budget) for curve in network.curves), np.inf])
    for product, layer in network.numbered_layers():
        cost = layer.by_period("arcs", "vehicle_cost")
        vehicles = np.divide(network.budget, cost, out=np.full(cost.shape, np.inf), where=cost > 0)
        ceiling = (vehicles + 1) * layer.by_period("arcs", "vehicle_capacity")
        if product != NONE:
            ceiling = np.minimum(ceiling, by_curve[layer.arcs.curve])
        journeys = builder.edges_of(product, Step.JOURNEY)
        builder.limit(OF_THE_METHOD, product, journeys, journeys.edges.row, upper=ceiling)


def _out_of_reach(curve: Curve, budget: float) -> float:
    """A quantity from which on the curve costs more. Its cost can fall only where a tier starts."""
    sizes = np.union1d(_QUANTITIES_TRIED, curve.starts if isinstance(curve, Tiers) else [0.0])
    last_affordable = np.flatnonzero(curve.cost(sizes) <= budget * (1 + NO_GAP))[-1]
    return float(np.append(sizes, np.inf)[last_affordable + 1])


MOST_FLOW = Rule('the Objective "max flow"', lambda network: network.objective == objective.MOST_FLOW, define_budget)
