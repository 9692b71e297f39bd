"""The partial plan serves as much as any plan can."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given

from lanebook_solvers.diagnosis.relaxations import with_shortage, without_costs
from tests.support.networks import random_allocation, random_network, seeds, solved
from tests.support.oracles import brute_force_cost


@pytest.mark.parametrize("draw", [random_allocation, random_network, lambda seed: random_network(seed, periods=3)])
@given(seeds)
def test_the_partial_plan_leaves_the_least_unserved_and_a_cause_is_named(draw, seed):
    network = draw(seed)
    plan = solved(network)
    assume(plan.status == "infeasible")
    free = without_costs(replace(network, timeline=None))
    if network.timeline:
        demands = {key: values for key, values in network.timeline.changes.items() if key[0] == "users"}
        free = replace(
            free,
            timeline=replace(
                network.timeline, changes=demands, stores=replace(network.timeline.stores, holding_cost=0)
            ),
        )
    least = brute_force_cost(with_shortage(free, 1), 60)
    assume(least is not None and np.isfinite(least))
    unserved = np.atleast_2d(plan.solution.shortage)[:, np.isinf(network.users.shortage_cost)].sum()
    assert unserved == pytest.approx(least, abs=1e-4)
    assert not any("only in combination" in cause.message for cause in plan.causes)
