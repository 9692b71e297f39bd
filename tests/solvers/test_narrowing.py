import pytest
from hypothesis import assume, given

from lanebook_solvers.algorithms.mip import narrowing
from tests.support.networks import random_network, seeds, solved
from tests.support.oracles import assert_solves_to, brute_force_cost


@pytest.mark.parametrize("periods", [0, 2])
@given(seeds)
def test_trials_on_few_suppliers_do_not_change_the_optimum(periods, seed):
    network = random_network(seed, decisions=True, periods=periods)
    expected = brute_force_cost(network, 40)
    assume(expected is not None)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(narrowing, "_FIRST_ALTERNATIVES", 0.2)
        assert_solves_to(solved(network), expected)
