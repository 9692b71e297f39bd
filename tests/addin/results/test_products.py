"""The results of models with products, and what is said when they have no plan."""

import pytest

import lanebook
from lanebook.hosts.templates import template_path
from tests.addin.reading.test_products import SEASON, STREETS, TURN_TITLES, TWO, arcs, rail, rules, sources
from tests.support.books import TINY, TINY_COST, said, settings, solved, tiny, with_column


def rows(table, *titles):
    return [tuple(None if value != value else value for value in row) for row in table[list(titles)].itertuples(False)]


def test_flows_limits_and_prices_by_product():
    plan = solved(TWO, algorithm="pilipchuk")
    assert rows(plan.flows, "Arc", "Product", "Quantity", "Cost") == [
        ("rail", "coal", 6, 6),
        ("rail", "oil", 2, 2),
        ("road", "oil", 3, 12),
    ]
    assert rows(plan.limits, "Kind", "Arc", "Used", "Share used", "Bottleneck", "Value of one more unit") == [
        ("Arc capacity", "rail", 10, 1, "yes", 1.5)
    ]
    assert rows(plan.users, "Product", "Source", "Cost to serve") == [("coal", "Mine", 6), ("oil", "Mine", 14)]
    assert ("Reduced cost", "road", "coal", 1.5) in rows(plan.sensitivity, "Kind", "Arc", "Product", "Value")
    assert ("Marginal cost", None, "coal", 2.5) in rows(plan.sensitivity, "Kind", "Arc", "Product", "Value")
    assert plan.delivered == 16


def test_a_constraint_has_a_price_and_an_own_capacity_a_negative_reduced_cost():
    plan = solved(TWO | arcs(rail("coal", None, 2)) | rules(["Oil", None, None, "rail", "oil", 2, "<=", 2]))
    assert ("Price of constraint", "Oil", 1.5) in rows(plan.sensitivity, "Kind", "Constraint", "Value")
    assert ("Reduced cost", "rail", "coal", -3) in rows(plan.sensitivity, "Kind", "Arc", "Product", "Value")


def test_paths_spell_out_routes_and_waits():
    plan = solved(STREETS | {"Turns": [TURN_TITLES, ["A", "B", "C", 1.5]]})
    assert rows(plan.paths, "From", "To", "Quantity", "Unit cost", "Route") == [("A", "C", 4, 3.5, "A → B → C")]
    assert ("Turns", "B", 6) in rows(plan.costs, "Kind", "Source", "Cost")
    assert (1, 2, "Mine → [rail] Town (in store until period 2)") in rows(
        solved(SEASON).paths, "Period", "Arrives", "Route"
    )


@pytest.mark.parametrize("template", ["products", "road-budget"])
def test_paths_and_users_account_for_the_whole_cost(template):
    plan = lanebook.solve(template_path(template))
    assert plan.paths["Cost"].sum() == pytest.approx(plan.cost)
    assert plan.users["Cost to serve"].sum() == pytest.approx(plan.cost)


def test_a_shared_fixed_cost_has_no_product_and_the_saving_covers_all_products():
    plan = solved(TWO | sources(["Fixed cost"], [None, 100], ["oil", 10]))
    assert {("Fixed", None, 100), ("Fixed", "oil", 10)} < set(rows(plan.costs, "Kind", "Product", "Cost"))
    users = with_column(TINY["Users"], "Current source", "Kunda", "Kunda", "Narva")
    plan = solved(tiny(Users=users, Products=[["Product"], ["coal"]]))
    assert plan.users["Saving"].sum() == 80 + 240 + 125 - TINY_COST


def change(arc, product, quantity):
    return {"From": "Mine", "To": "Town", "Arc": arc, "Product": product, "Change": quantity}


def test_the_increment_of_a_change_of_plan():
    plan = solved(TWO, algorithm="pilipchuk")
    terms = plan.increment([change("rail", "coal", -2), change("road", "coal", 2)])
    assert rows(terms, "Kind", "Arc", "Change", "Rate", "Cost") == [
        ("Arc capacity", "rail", -2, -1.5, 3),
        ("Arc", "road", 2, 1.5, 3),
    ]
    for wrong, fragment in [
        ([change("road", "coal", 1)], "no plan"),
        ([change("barge", "coal", 1)], "No flows"),
        ([change("road", None, 1)], "2 flows"),
        ([{"From": "Mine"}], "A change has"),
    ]:
        with pytest.raises(ValueError, match=fragment):
            plan.increment(wrong)
    with pytest.raises(ValueError, match="pilipchuk"):
        solved(TWO).increment([])


@pytest.mark.parametrize("algorithm", ["auto", "pilipchuk", "column-generation"])
@pytest.mark.parametrize(
    ("sheets", "fragments", "delivered"),
    [
        (
            TWO
            | rules(["Green", None, None, "road", None, 1, "<=", 1], ["Idle", None, None, "rail", None, 1, "<=", 99]),
            [
                "shortfall of 2",
                'Constraints!H2: Part of the conflict: the constraint "Green" (<= 1)',
                "Arcs!F2",
                "least change",
            ],
            12,
        ),
        (
            TWO
            | rules(["Busy", None, None, "rail", "oil", 2, ">=", 12])
            | {"Demands": [["User", "Product", "Demand"], ["Town", "oil", 9]]},
            [
                'cannot all hold: the constraint "Busy" (>= 12) and the Capacity of the arc',
                'lower the Limit of the constraint "Busy" by 2',
            ],
            18,
        ),
        (
            STREETS | {"Turns": [TURN_TITLES, ["A", "B", "C", "x"], ["A", "D", "C", "x"]]},
            ['Demands!C2: "C" from "A" needs 4', "Allow a turn"],
            0,
        ),
        (
            STREETS | {"Demands": [["From", "User", "Demand"], ["A", "C", 15], ["C", "A", 8]]},
            ["shortfall of 3", "arc between"],
            20,
        ),
    ],
)
def test_infeasibility_names_the_limits_in_conflict(algorithm, sheets, fragments, delivered):
    plan = solved(sheets, algorithm=algorithm)
    assert (plan.status, plan.partial, plan.delivered) == ("infeasible", True, pytest.approx(delivered))
    assert [fragment for fragment in fragments if fragment not in said(plan)] == []
    assert "Idle" not in said(plan)


def test_whole_users_that_do_not_fit_are_blamed():
    sheets = tiny(Products=[["Product"], ["coal"]], Sources=[["Source", "Capacity"], ["Narva", 38], ["Kunda", 38]])
    assert "with one source each they do not fit" in said(solved(sheets | {"Settings": settings(Sourcing="single")}))


@pytest.mark.parametrize("algorithm", ["auto", "tran-ho"])
def test_a_flow_that_nothing_limits_is_named(algorithm):
    plan = solved(
        TWO | {"Settings": settings(Objective="max flow"), "Demands": [["User", "Product"], ["Town", "oil"]]},
        algorithm=algorithm,
    )
    assert plan.status == "unbounded"
    assert 'Arcs!F3: Nothing limits the quantity of "oil" that can go along "Mine" → "Town"' in said(plan)


def test_a_limit_from_the_timetable_is_named_at_its_own_cell():
    timetable = [["Period", "Source", "Capacity"], [1, "Mine", 1], [2, "Mine", 2]]
    assert "Timetable!C3: Part of the conflict" in said(solved(SEASON | {"Timetable": timetable}))


def test_a_limit_that_conflicts_in_many_periods_has_one_line():
    demands = [["User", "Product", "Period", "Demand"], ["Town", "coal", 5, 14]]
    told = said(solved(SEASON | {"Sources": [["Source", "Capacity"], ["Mine", 1]], "Demands": demands}))
    assert told.count("Part of the conflict") == 1
    assert '"Mine" in period 1 (1), and in 4 other periods.' in told
