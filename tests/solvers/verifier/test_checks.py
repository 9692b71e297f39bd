"""Each check of the verifier has a plan that only that check rejects."""

from dataclasses import replace

import numpy as np
import pytest

from lanebook_solvers.model.curves import Power, Tiers
from lanebook_solvers.model.layer import Layer, Timeline, without_shared_terms
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.network import Network, Product
from lanebook_solvers.model.solution import Quantities, Solution, Turning
from lanebook_solvers.model.tables import (
    Amounts,
    Arcs,
    Attribute,
    Constraint,
    Design,
    Hubs,
    OpenCount,
    Opening,
    Pairs,
    Sizes,
    Sources,
    Stores,
    Terms,
    Turns,
    Users,
)
from lanebook_solvers.verifier import CHECKS, VerificationError, verify

INF = np.inf
MILL, MINE, HUB, TOWN = range(4)
MILL_HUB, MINE_HUB, HUB_TOWN, MILL_TOWN, HUB_HUB, TOWN_HUB = range(6)


def layer(**changes):
    """The town needs 4 in the first of two periods. A change is such as `arcs={"capacity": 3}`."""
    stores = Stores([HUB, TOWN], [9, 0], 1)
    arcs = Arcs([MILL, MINE, HUB, MILL, HUB, TOWN], [HUB, HUB, TOWN, TOWN, HUB, HUB], 1)
    timeline = Timeline(["May", "June"], stores, {("users", "demand"): np.array([[4.0], [0.0]])})
    sources = Sources([MILL, MINE], unit_cost=2)
    built = Layer(["Mill", "Mine", "Hub", "Town"], sources, Users([TOWN]), arcs, Hubs([HUB], unit_cost=3), timeline)
    for table, columns in changes.items():
        built = built.with_columns(table, **columns)
    return built


def network(changes=None, **rest):
    return Network.of_one_product(layer(**changes or {}), **rest)


def rows(quantities, **columns):
    """`quantities` is by row, or by row and period."""
    keys = [key if isinstance(key, tuple) else (key, 0) for key in quantities]
    return Quantities([key[0] for key in keys], list(quantities.values()), [key[1] for key in keys], **columns)


def plan(flow=None, supply=None, served=None, stock=None, turning=None, origin=-1):
    """By default, 4 from the mill by way of the hub."""
    solution = Solution(
        rows({MILL_HUB: 4, HUB_TOWN: 4} if flow is None else flow, origin=origin),
        rows({0: 4} if supply is None else supply),
        rows({0: 4} if served is None else served, origin=origin),
        rows(stock or {}, origin=origin),
    )
    if not turning:
        return solution
    before, after = zip(*turning, strict=True)
    return replace(solution, turning=Turning(before, list(turning.values()), onward=after))


def with_sulphur(limit=INF, least=-INF, most=INF):
    """2 in the mill's goods, and a quarter more in each of the hub and the first arc."""
    on_arcs = np.array([0.25, 0, 0, 0, 0, 0])
    amounts = Amounts(np.array([2.0, 2.0]), np.array([0.25]), on_arcs, np.array([least]), np.array([most]))
    return Network.of_one_product(replace(layer(), amounts=[amounts]), attributes=[Attribute("sulphur", limit=limit)])


def of_grade(solution, grade):
    parts = {name: getattr(solution, name).changed(grade=grade) for name in ("flow", "supply", "served")}
    return replace(solution, **parts)


NO_DEMAND = {"users": {"demand": 0}}
PAIR = {"pairs": Pairs([0], MILL, 0), "pair_demand": np.array([[4.0], [0.0]])}
JUNCTION = {"turns": Turns([MINE], HUB, TOWN, 5)}
FROM_BOTH = plan({MILL_HUB: 2, HUB_TOWN: 2, MILL_TOWN: 2})

BROKEN = {
    "quantities_are_positive": [
        (network(), plan({MILL_HUB: 4, HUB_TOWN: 4, MINE_HUB: 0})),
        (network(), plan({MILL_HUB: 4, HUB_TOWN: 4, MINE_HUB: np.nan})),
    ],
    "all_is_within_the_horizon": [
        (
            network({"arcs": {"transit": [0, 2, 0, 0, 0, 0]}}),
            plan({MILL_HUB: 4, HUB_TOWN: 4, MINE_HUB: 1}, {0: 4, 1: 1}),
        )
    ],
    "sources_supply_no_pair": [
        (network(NO_DEMAND, **PAIR), replace(plan(origin=MILL), supply=rows({0: 4}, origin=MILL)))
    ],
    "sources_supply_their_own_grade": [
        (
            network({"sources": {"heat_value": [1, 2]}}),
            of_grade(plan({MILL_TOWN: 2}, {0: 2}, {0: 2}), 1),
        )
    ],
    "nothing_comes_from_nowhere": [
        (network({"arcs": {"efficiency": [0.99, 1, 1, 1, 1, 1]}}), plan()),
        (
            network({"stores": {"loss": [0.5, 0]}}),
            plan({MILL_HUB: 6, HUB_TOWN: 4}, {0: 6}, stock={(0, 0): 2, (0, 1): 2}),
        ),
        (network(), plan(supply={0: 3})),
        (network(NO_DEMAND, **PAIR), plan({MINE_HUB: 4, HUB_TOWN: 4}, {}, origin=MILL)),
    ],
    "nothing_is_left_over": [
        (network(), plan(supply={0: 5})),
        (network({"stores": {"initial_stock": [1, 0]}}), plan()),
    ],
    "pairs_use_up_their_goods": [
        (network(NO_DEMAND, **PAIR), plan({MILL_HUB: 5, HUB_TOWN: 4}, {}, stock={(0, 0): 1, (0, 1): 1}, origin=MILL))
    ],
    "users_consume_what_has_arrived": [(network({"users": {"place": [MILL]}}), plan({}))],
    "only_a_places_own_goods_take_its_own_arc": [(network(), plan({MILL_HUB: 4, HUB_TOWN: 4, HUB_HUB: 1}))],
    "turns_join_flows": [(network(), plan(turning={(MILL_HUB, MILL_HUB): 1}))],
    "turns_carry_no_more_than_their_arcs": [
        (
            network(**JUNCTION),
            plan({MILL_HUB: 1, MINE_HUB: 3, HUB_TOWN: 4}, {0: 1, 1: 3}, turning={(MILL_HUB, HUB_TOWN): 4}),
        )
    ],
    "goods_pass_a_junction_only_by_turns": [(network(**JUNCTION), plan(turning={(MILL_HUB, HUB_TOWN): 3}))],
    "users_get_goods_of_the_right_origin": [(network(NO_DEMAND), plan(supply={}, origin=MILL))],
    "no_demand_is_exceeded": [(network(), plan({MILL_TOWN: 5}, {0: 5}, {0: 5}))],
    "firm_demands_are_met": [
        (network(), plan({MILL_TOWN: 3}, {0: 3}, {0: 3})),
        (network(**PAIR), plan()),
    ],
    "barred_arcs_are_unused": [(network({"arcs": {"barred": [1, 0, 0, 0, 0, 0]}}), plan())],
    "arcs_keep_their_capacity": [
        (network({"arcs": {"capacity": 3.999}}), plan()),
        (
            network({"arcs": {"capacity": 5, "twin": [-1, -1, 5, -1, -1, 2]}}),
            plan({MILL_HUB: 4, HUB_TOWN: 5, TOWN_HUB: 1}),
        ),
    ],
    "arcs_reach_their_minimum": [(network({"arcs": {"minimum": [[5, 0, 0, 0, 0, 0], [0] * 6]}}), plan())],
    "sources_keep_their_capacity": [(network({"sources": {"capacity": 3}}), plan())],
    "sources_keep_their_total_capacity": [(network({"sources": {"total_capacity": 3}}), plan())],
    "open_sources_reach_their_minimum": [
        (network({"sources": {"minimum": [0, 1]}}), plan()),
        (network({"sources": {"minimum": [[5, 0], [0, 0]], "fixed_cost": 1}}), plan()),
    ],
    "hubs_keep_their_capacity": [(network({"hubs": {"capacity": 3}}), plan())],
    "stock_fits_its_storage": [
        (network(), plan({MILL_HUB: 14, HUB_TOWN: 4}, {0: 14}, stock={(0, 0): 10, (0, 1): 10})),
        (network(), plan({MILL_TOWN: 5}, {0: 5}, stock={(1, 0): 1, (1, 1): 1})),
    ],
    "stock_reaches_its_floors": [
        (network({"stores": {"minimum_stock": [1, 0]}}), plan()),
        (network({"stores": {"closing_stock": [1, 0]}}), plan()),
    ],
    "attributes_keep_their_limits": [(with_sulphur(limit=9.99), plan())],
    "blends_keep_their_limits": [(with_sulphur(most=1.99), plan()), (with_sulphur(least=2.01), plan())],
    "constraints_hold": [
        (network(constraints=[Constraint("cap", upper=7)], terms=Terms([0], MILL_HUB, 2)), plan()),
        (network(constraints=[Constraint("floor", lower=1)], terms=Terms([0], MILL_HUB, period=1)), plan()),
    ],
    "excluded_sites_are_unused": [
        (network({"sources": {"status": Opening.EXCLUDE}}), plan()),
        (network({"hubs": {"status": Opening.EXCLUDE}}), plan()),
    ],
    "banned_turns_are_not_made": [
        (network(turns=Turns([MILL], HUB, TOWN, INF)), plan(turning={(MILL_HUB, HUB_TOWN): 4}))
    ],
    "pinned_users_draw_on_their_pin": [(network({"users": {"pinned": MILL}}), FROM_BOTH)],
    "single_source_users_have_one_supplier": [(network({"users": {"single": True}}), FROM_BOTH)],
    "the_number_of_open_sites_is_kept": [
        (network(design=Design(open_hubs=OpenCount(most=0))), plan()),
        (network({"sources": {"status": Opening.INCLUDE}}, design=Design(OpenCount(most=1))), plan()),
        (network({"sources": {"minimum": [[0, 1], [0, 0]]}}, design=Design(OpenCount(least=2))), plan()),
    ],
    "each_open_site_fits_a_size": [
        (Network.of_one_product(replace(layer(), hub_sizes=Sizes([0, 0], [2, 3]))), plan()),
        (Network.of_one_product(replace(layer(), source_sizes=Sizes([0, 0], [3, 9], [0, 1]))), plan()),
    ],
    "few_enough_users_are_moved": [(network({"users": {"current": MILL}}, design=Design(most_moved=0)), FROM_BOTH)],
    "the_service_level_is_reached": [
        (
            network({"arcs": {"distance": [1, 1, 9, 5, 0, 9]}}, design=Design(service_distance=5, service_level=0.51)),
            FROM_BOTH,
        )
    ],
    "the_budget_is_kept": [(network(budget=27.99), plan())],
}
CASES = [pytest.param(name, *case, id=f"{name}-{k}") for name, cases in BROKEN.items() for k, case in enumerate(cases)]


def test_every_check_has_a_broken_plan():
    assert list(BROKEN) == [check.__name__ for check in CHECKS]


@pytest.mark.parametrize(("name", "model", "solution"), CASES)
def test_a_broken_plan_is_rejected_by_its_check_and_by_no_other(name, model, solution):
    with pytest.raises(VerificationError):
        verify(model, solution)
    others = [check for check in CHECKS if check.__name__ != name]
    if name == "all_is_within_the_horizon":
        # The sums that the other checks look at have no cell for such a period.
        with pytest.raises(ValueError, match="invalid entry"):
            verify(model, solution, others)
    else:
        assert len(verify(model, solution, others))


def test_a_sound_plan_passes_and_each_payment_has_its_line():
    changes = {
        "sources": {"fixed_cost": 100},
        "hubs": {"fixed_cost": 50},
        "arcs": {"fixed_cost": [7, 0, 0, 0, 0, 0]},
        "users": {"shortage_cost": 20},
    }
    model = network(changes, turns=Turns([MILL], HUB, TOWN, 0.5))
    solution = plan({MILL_HUB: 5, HUB_TOWN: 3}, {0: 5}, {0: 3}, {(0, 0): 2, (0, 1): 2}, {(MILL_HUB, HUB_TOWN): 3})
    ledger = verify(model, solution)
    assert {kind.name: ledger.lines(kind).total for kind in Payment if len(ledger.lines(kind))} == {
        "PURCHASE": 10,
        "TRANSPORT": 8,
        "TURNS": 1.5,
        "SOURCE_OPENING": 100,
        "HUB_OPENING": 50,
        "ARC_OPENING": 7,
        "HANDLING": 15,
        "HOLDING": 4,
        "SHORTAGE": 20,
    }


@pytest.mark.parametrize(
    ("curve", "cost"),
    [
        (Tiers("", np.array([0.0, 3]), np.array([5.0, 2])), 17),
        (Tiers("", np.array([0.0, 3]), np.array([5.0, 2]), all_units=True), 8),
        (Power("", 3, 0.5), 6),
    ],
)
def test_a_curve_adds_to_the_arcs_cost(curve, cost):
    curved = replace(layer(arcs={"curve": [0, -1, -1, -1, -1, -1]}), curves=[curve])
    assert verify(Network.of_one_product(curved), plan()).total == 28 + cost


@pytest.mark.parametrize(("shared", "own", "holds"), [(8, 4, True), (7.9, 4, False), (8, 3.9, False)])
def test_a_shared_limit_counts_factor_times_quantity_and_a_products_own_its_quantity(shared, own, holds):
    whole = layer(hubs={"capacity": shared})
    model = Network(whole, [Product("peat", 2.0, without_shared_terms(whole).with_columns("hubs", capacity=own))])
    if holds:
        assert verify(model, plan()).total == 28
    else:
        with pytest.raises(VerificationError, match="a hub is over its capacity"):
            verify(model, plan())


def test_goods_that_pass_a_user_do_not_count_as_its_supply():
    passing = plan({MILL_TOWN: 4, MINE_HUB: 1, HUB_TOWN: 1, TOWN_HUB: 1}, {0: 4, 1: 1}, stock={(0, 0): 1, (0, 1): 1})
    for rule in ({"pinned": MILL}, {"single": True}):
        assert verify(network({"users": rule}), passing).total > 0
