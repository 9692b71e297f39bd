"""The partial plan serves as much as any plan can."""

from functools import partial

import numpy as np
import pytest
from hypothesis import assume, given

from tests.support.networks import INF, random_allocation, random_network, seeds, solved
from tests.support.oracles import brute_force_cost


def starved(network):
    """With a third of the capacity, most random networks have no plan."""
    capacity = np.where(np.isinf(network.sources.capacity), 6, network.sources.capacity) / 3
    return network.with_columns("sources", capacity=np.maximum(capacity, network.sources.minimum))


def only_shortage_costs(network):
    """1 for each unit of a firm demand that goes unserved. An optional source keeps its freedom to close."""
    sources = network.sources
    return (
        network.with_columns("sources", unit_cost=0, fixed_cost=np.where(sources.optional, 1e-7, 0))
        .with_columns("users", shortage_cost=np.where(network.users.shortage_cost == INF, 1, 0))
        .with_columns("hubs", unit_cost=0, fixed_cost=0)
        .with_columns("arcs", cost=0, fixed_cost=0)
        .with_columns("stores", holding_cost=0)
    )


@pytest.mark.parametrize(
    "draw", [random_allocation.as_drawn, random_network.as_drawn, partial(random_network.as_drawn, periods=3)]
)
@given(seeds)
def test_the_partial_plan_leaves_the_least_unserved_and_a_cause_is_named(draw, seed):
    network = starved(draw(seed))
    plan = solved(network)
    assume(plan.status == "infeasible")
    assert not any("only in combination" in cause.message for cause in plan.causes)
    least = brute_force_cost(only_shortage_costs(network), 60)
    assume(least is not None and np.isfinite(least))
    missing = network.by_period("users", "demand") - plan.solution.served.by_period(
        network.period_count, len(network.users)
    )
    assert missing[:, np.isinf(network.users.shortage_cost)].sum() == pytest.approx(least, abs=1e-4)
