"""Heat values, losses, attributes, stock floors, vehicles and profit, in random mixes, against a separate MIP."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given

from lanebook_solvers.algorithms.registry import ALGORITHMS, RefusalError
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.rules import RULES
from tests.support.fuel_oracle import fuel_value
from tests.support.fuels import random_fuels
from tests.support.networks import seeds, solved

SHAPES = {
    "direct": {},
    "direct with decisions": {"decisions": True},
    "hubs": {"hubs": 2},
    "hubs and products with decisions": {"hubs": 1, "products": 2, "decisions": True},
    "periods": {"hubs": 1, "periods": 3},
    "everything": {"hubs": 1, "periods": 2, "products": 2, "decisions": True},
}


@pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)
@given(seed=seeds)
def test_auto_and_exact_reach_the_optimum(shape, seed):
    network = random_fuels(seed, **shape)
    expected = fuel_value(network)
    for algorithm in ("auto", "exact"):
        plan = solved(network, algorithm)
        if expected == np.inf:
            assert plan.status == "infeasible"
            assert plan.causes
        else:
            assert plan.status == "optimal"
            assert network.objective.sense * plan.objective == pytest.approx(expected, rel=1e-5, abs=1e-4)


@pytest.mark.parametrize("shape", ["direct", "direct with decisions", "periods"])
@given(seed=seeds)
def test_every_other_algorithm_refuses_by_name_or_brackets_the_optimum(shape, seed):
    network = random_fuels(seed, **SHAPES[shape])
    expected, sense = fuel_value(network), network.objective.sense
    for algorithm in ALGORITHMS.keys() - {"auto", "exact"}:
        if ALGORITHMS[algorithm].objection(Instance(network)):
            with pytest.raises(RefusalError, match="cannot honour"):
                solved(network, algorithm)
            continue
        plan = solved(network, algorithm)
        if plan.cost is None:
            assert expected == np.inf or (algorithm, plan.status) == ("lozovanu-pasha", "no plan"), algorithm
            continue
        assert sense * plan.objective >= expected - 1e-4, algorithm
        assert plan.bound is None or sense * plan.bound <= expected + 1e-4, algorithm


def test_the_random_models_use_every_rule_of_fuels_and_most_have_a_plan():
    networks = [random_fuels(seed, **SHAPES["everything"]) for seed in range(30)]
    used = Counter(rule.label for network in networks for rule in RULES if rule.applies(network))
    for word in ("Heat", "Loss", "Price", "Limit", "Max", "stock", "Vehicle", "profit"):
        assert sum(count for label, count in used.items() if word in label) >= 4, word
    assert sum(fuel_value(network) < np.inf for network in networks) >= 20
