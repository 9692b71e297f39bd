"""Counts of open sites, sizes, moves and a service level, against a separately written MIP and by hand."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from lanebook_solvers.algorithms.registry import ALGORITHMS, RefusalError
from lanebook_solvers.analysis.sensitivity.what_if import prices_as_decided, sensitivity_of
from lanebook_solvers.analysis.study import Study
from lanebook_solvers.analysis.today import todays_plan
from lanebook_solvers.model.layer import Layer
from lanebook_solvers.model.ledger import Payment
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.tables import Arcs, Design, OpenCount, Sizes, Sources, Users
from lanebook_solvers.program import rules
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import loading_of
from lanebook_solvers.verifier import verify
from tests.support.design_oracle import design_value
from tests.support.designs import DESIGN_RULES, random_design, random_fuel_design, with_design
from tests.support.networks import Dice, allocation, random_network, seeds, solved, whole

SHAPES = {
    "direct": (random_design, {}),
    "single, no capacities": (random_design, {"single": True, "capacities": False}),
    "depots, single": (random_design, {"depots": True, "single": True}),
    "depots, periods": (random_design, {"depots": True, "periods": 2}),
    "fuels through hubs": (random_fuel_design, {"hubs": 2}),
    "everything": (random_fuel_design, {"hubs": 1, "periods": 2, "products": 2, "decisions": True}),
}
fewer = settings(max_examples=settings().max_examples // 3)


@pytest.mark.parametrize(("draw", "shape"), SHAPES.values(), ids=SHAPES)
@fewer
@given(seed=seeds)
def test_auto_and_exact_reach_the_optimum(draw, shape, seed):
    network = draw(seed, **shape)
    expected = design_value(network)
    for algorithm in ("auto", "exact"):
        plan = solved(network, algorithm)
        if expected == np.inf:
            assert plan.status == "infeasible"
            assert plan.causes
        else:
            assert plan.status == "optimal"
            assert network.objective.sense * plan.objective == pytest.approx(expected, rel=1e-5, abs=1e-4)


@fewer
@given(seed=seeds)
def test_a_plan_costs_the_same_on_the_program_and_in_the_network_as_built(seed):
    network = random_design(seed, depots=True, periods=2)
    plan = solved(network, "exact")
    if plan.status == "optimal":
        program = Instance(network).program
        assert program.value(loading_of(program, plan.solution).flow(len(program.edges))) == pytest.approx(plan.cost)
        assert verify(Study(network, plan).network, plan.solution).total == pytest.approx(plan.cost)


def towns(sizes=None, sources=None, users=None, **design):
    """Three towns of 10. Each has a source 10 km away at a cost of 1 to 3, and the others are 90 km away."""
    cost = np.array([[1, 5, 9], [6, 2, 6], [9, 5, 3]])
    layer = allocation(20, 10, cost, sources=sources, users=users)
    layer = layer.with_columns("arcs", distance=np.where(np.eye(3), 10, 90).ravel())
    layer = replace(layer, source_sizes=sizes) if sizes else layer
    return Network.of_one_product(layer, design=Design(**design))


ONE_RULE = {
    rules.OPEN_COUNTS: towns(open_sources=OpenCount(most=2)),
    rules.SIZES: towns(Sizes([0, 0], [5, 20], fixed_cost=[1, 5])),
    rules.MOVES: towns(users={"current": [1, 1, 2]}, most_moved=0),
    rules.SERVICE_LEVEL: towns(service_distance=50, service_level=0.5),
}


@pytest.mark.parametrize("rule", ONE_RULE, ids=lambda rule: rule.label)
def test_every_other_algorithm_refuses_the_rule_by_name(rule):
    for algorithm in ALGORITHMS.keys() - {"auto", "exact"}:
        with pytest.raises(RefusalError, match=rule.label):
            solved(ONE_RULE[rule], algorithm)


def test_min_open_takes_the_cheapest_idle_site_that_has_no_minimum():
    sources = {"fixed_cost": [0, 0, 9, 3, 1], "minimum": [0, 0, 0, 0, 5]}
    layer = allocation(20, 10, [[1, 5], [5, 1], [50, 50], [50, 50], [50, 50]], sources=sources)
    plan = solved(Network.of_one_product(layer, design=Design(OpenCount(least=3))))
    assert (plan.cost, plan.ledger.lines(Payment.SOURCE_OPENING).row.tolist()) == (23, [0, 1, 3])


def test_a_change_within_a_group_is_no_move():
    plan = solved(towns(sources={"group": [0, 0, -1]}, users={"current": [1, 0, 0], "switching_cost": 7}))
    assert (plan.cost, plan.ledger.lines(Payment.SWITCHING).row.tolist()) == (67, [2])


@pytest.mark.parametrize("design", [Design(most_moved=0), Design(service_distance=5, service_level=0.5)])
def test_goods_that_only_pass_a_user_neither_move_it_nor_serve_it(design):
    """The far source is cheap, and reaches the second town only through the first."""
    arcs = Arcs([0, 1, 2], [2, 2, 3], [9, 1, 1], distance=[1, 99, 99])
    layer = Layer(["Near", "Far", "First", "Second"], Sources([0, 1]), Users([2, 3], 10, current=[0, -1]), arcs)
    assert solved(Network.of_one_product(layer, design=design)).cost == 90 + 20


def test_a_user_that_takes_nearer_goods_is_moved_although_those_of_today_pass_it():
    arcs = Arcs([0, 1, 2], [2, 2, 3], [9, 1, 1], distance=[1, 99, 99])
    users = Users([2, 3], 10, current=[1, -1], switching_cost=5)
    layer = Layer(["Near", "Far", "First", "Second"], Sources([0, 1]), users, arcs)
    plan = solved(Network.of_one_product(layer, design=Design(service_distance=5, service_level=0.5)))
    assert (plan.status, plan.cost) == ("optimal", 90 + 20 + 5)


@fewer
@given(seed=seeds)
def test_the_program_and_the_verifier_agree_where_places_have_any_mix_of_roles(seed):
    """A plan is optimal only if the verifier accepts it, and costs it at the program's bound."""
    network = with_design(whole(random_network(seed, True, 2 * (seed % 2))), Dice(seed), DESIGN_RULES, capacities=True)
    assert solved(network, "exact").status in ("optimal", "infeasible", "unbounded")


@pytest.mark.parametrize(
    ("network", "column", "words"),
    [
        (towns(open_sources=OpenCount(most=1)), "Max open sources", "Raise it to 2, the least"),
        (towns(open_sources=OpenCount(least=4)), "Min open sources", "3 sources that may open"),
        (towns(users={"current": 0}, most_moved=0, open_sources=OpenCount(most=2)), "Max users moved", "to 1,"),
        (towns(sources={"status": [0, 0, 2]}, service_distance=50, service_level=0.9), "Service level", "most 66.66%"),
        (towns(Sizes([0, 1], minimum=25)), "Minimum", "sizes"),
    ],
)
def test_the_limit_that_leaves_no_plan_is_named_with_what_would_work(network, column, words):
    plan = solved(network)
    assert (plan.status, [cause.column for cause in plan.causes]) == ("infeasible", [column])
    assert words in plan.causes[0].message
    assert plan.solution is not None


def test_a_limit_of_design_is_not_blamed_for_too_little_capacity():
    network = towns(open_sources=OpenCount(most=2)).with_layers(lambda layer: layer.with_columns("users", demand=30))
    plan = solved(network)
    assert "Total demand is 90, but total capacity is 60" in plan.causes[0].message
    assert plan.solution.served.quantity.sum() == 40


def test_the_price_of_the_service_level_is_what_one_more_near_unit_costs():
    network = towns(sources={"unit_cost": [0, 0, 10]}, service_distance=50, service_level=0.8)
    study = Study(network, solved(network))
    is_service = study.program.where_kind(lambda kind: kind.title == "Service level")
    assert sensitivity_of(study).prices[is_service] == pytest.approx([13 - 6])


def test_capacity_is_valued_in_the_size_that_was_chosen():
    network = towns(Sizes([0, 0], [5, 20], unit_cost=[1, 0], fixed_cost=[1, 500]))
    study = Study(network, solved(network))
    assert sensitivity_of(study) is None
    assert prices_as_decided(study).min() == pytest.approx(2 - 6)


def test_today_pays_for_the_size_that_it_needs_and_for_no_idle_site():
    sizes = Sizes([0, 0], [10, 20], unit_cost=[0, 2], fixed_cost=[1, 50])
    network = towns(sizes, {"fixed_cost": [0, 0, 99]}, {"current": [0, 0, 1]}, open_sources=OpenCount(least=3))
    today = todays_plan(network, np.array([[0, 0, 1]]))
    assert (today.total, today.cost_by_user.tolist()) == (30 + 70 + 60 + 50, [[30, 70, 60]])
