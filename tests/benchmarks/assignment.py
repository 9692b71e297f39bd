"""The solve step on 15 × 10,000 with heat values, CO2 and losses, verification included."""

import math

from lanebook_solvers.analysis.sensitivity.what_if import prices_as_decided
from lanebook_solvers.analysis.study import Study
from tests.benchmarks import peers
from tests.benchmarks.measuring import Row, timed
from tests.support.assignments import lossy_fuel
from tests.support.fuels import burned_fuel, under_a_binding_cap
from tests.support.networks import fuel, solved, whole

SIZE = 15, 10_000
GAP = 1e-4
JUST_OVER = 1.1


def measure():
    for seed in range(3):
        plain = fuel(*SIZE, seed)
        lossy = lossy_fuel(*SIZE, seed)
        seconds, _ = proven(burned_fuel(plain, seed, price=80), 9)
        yield Row(f"Heat values and a CO2 price, seed {seed}; without", seconds, proven(plain, 9)[0], 0.5)
        yield against_highs(f"Binding cap, seed {seed}", under_a_binding_cap(burned_fuel(plain, seed, heat=False)), 50)
        capped = under_a_binding_cap(burned_fuel(plain, seed))
        yield against_highs(f"Heat values and a binding cap, seed {seed}", capped, 20)
        yield price_of_the_cap(f"The price of that cap, seed {seed}; the solve", capped)
        yield against_highs(f"Efficiencies, seed {seed}", whole(lossy), 20)
        yield against_highs(f"All three, seed {seed}", under_a_binding_cap(burned_fuel(lossy, seed)), 20)
        yield against_highs(f"Efficiencies, split, seed {seed}", whole(lossy).with_users_split(), 5)


def proven(network, repeats):
    seconds, plan = timed(lambda: solved(network, gap=GAP), repeats)
    assert plan.status == "optimal"
    return seconds, plan


def against_highs(what, network, times):
    """HiGHS is stopped once it has taken just over `times` as long."""
    seconds, plan = proven(network, 3)
    allowed = JUST_OVER * times * seconds
    peer, cost = peers.highs_assignment(network, allowed)
    was_stopped = peer >= allowed
    assert was_stopped or math.isclose(plan.cost, cost, rel_tol=GAP)
    return Row(f"{what}; HiGHS", seconds, min(peer, allowed), times, peer_was_stopped=was_stopped)


def price_of_the_cap(what, network):
    solving, plan = proven(network, 3)
    seconds, prices = timed(lambda: prices_as_decided(Study(network, plan)), 3)
    assert prices[-1] < 0
    return Row(what, seconds, solving, 0.5)
