"""Any mix of features: each algorithm refuses by naming one, or brackets the optimum of `exact`."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from lanebook_solvers.algorithms.registry import ALGORITHMS, RefusalError
from lanebook_solvers.model.curves import Power
from lanebook_solvers.model.tables import Pairs, Terms, Turns
from lanebook_solvers.program.rules import RULES
from tests.support.networks import random_allocation, random_network, seeds, solved, whole, with_tiers
from tests.support.traffic import random_traffic

CONDITIONS = ("cost", "Minimum", "Initial stock", "constraint", "Capacity", "periods", "Fixed cost")


def any_mix(seed):
    random = np.random.default_rng(seed)
    chances = [0.5, 0.25, 0.4, 0.35, *[0.4] * 4]
    decisions, curves, has_periods, max_flow, packing, *dropped = random.random(8) < chances
    periods, kind = 2 * int(has_periods), random.random()
    if kind < 0.1:
        return random_allocation(seed, opening=decisions)
    if kind < 0.4:
        network = random_network(seed, decisions, periods)
        return with_tiers(network, seed) if curves else network
    network = random_traffic(
        seed, decisions=decisions, periods=periods, max_flow=bool(max_flow), curves=curves, packing=packing
    )
    none = np.empty(0, int)
    parts = [
        {"pairs": Pairs(none), "pair_demand": np.zeros((network.period_count, 0))},
        {"turns": Turns(none)},
        {"constraints": (), "terms": Terms(none)},
    ]
    for is_dropped, part in zip(dropped, parts, strict=True):
        network = replace(network, **part) if is_dropped else network
    if curves and random.random() < 0.3:
        powers = [Power("power", 2.0, random.choice([0.6, 1.5]))] * len(network.curves)
        return network.with_layers(lambda layer: replace(layer, curves=powers))
    return network


@pytest.mark.parametrize("batch", range(3))
@given(seeds)
def test_every_algorithm_refuses_by_name_or_brackets_the_optimum(batch, seed):
    network = whole(any_mix(3 * seed + batch))
    exact, sign = solved(network, "exact", gap=1e-7), network.objective.sense
    for algorithm in ALGORITHMS.keys() - {"exact"}:
        try:
            plan = solved(network, algorithm, gap=1e-7, accuracy=0.5)
        except RefusalError as refusal:
            named = str(refusal).partition("cannot honour ")[2].partition(". Set Algorithm")[0]
            assert algorithm != "auto"
            assert any(words in named for words in (*(rule.label for rule in RULES), *CONDITIONS)), named
            continue
        if exact.cost is None:
            # A local search may fail to prove that there is no plan, but must not claim one.
            assert plan.status == exact.status or (algorithm, plan.status) == ("lozovanu-pasha", "no plan"), algorithm
            continue
        assert plan.cost is not None, algorithm
        dust = 1e-6 * (1 + abs(exact.objective))
        assert exact.bound is None or sign * exact.bound - dust <= sign * plan.objective, algorithm
        assert plan.bound is None or sign * plan.bound <= sign * exact.objective + dust, algorithm
        assert algorithm != "auto" or plan.objective == pytest.approx(exact.objective, abs=dust)
