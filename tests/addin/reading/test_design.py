"""The columns and settings of network design, from the cell to the plan, with their faults."""

import numpy as np
import pytest

import lanebook
from tests.support.books import assert_costs, assert_fault, said, settings, solved, transposed, with_column, workbook
from tests.support.design_books import (
    COSTS,
    DISTANCES,
    KM_A_DEGREE,
    ON_THE_EQUATOR,
    SIZES,
    SOURCES,
    TODAY,
    USERS,
    as_list,
    towns,
)

BY_KM = as_list(DISTANCES, "Distance")
IN_MILES = [["Miles", *DISTANCES[0][1:]], *DISTANCES[1:]]
TWO_PRODUCTS = [["User", "Product", "Demand"], ["Ash", "coal", 10], ["Ash", "oil", 1]]


def network_of(sheets):
    plan = lanebook.check(workbook(sheets))
    assert plan._attempt.model, plan.problems
    return plan._attempt.model.network


def assert_quietly_costs(sheets, cost):
    plan = solved(sheets)
    assert (plan.status, said(plan, "warning")) == ("optimal", ""), plan.problems
    assert plan.cost == pytest.approx(cost)


def with_a_scenario(book, *row):
    scenarios = [["Scenario", "Sheet", "Row", "Column", "Set to"], ["What if", *row]]
    return lanebook.solve_scenarios(workbook(book | {"Scenarios": scenarios}), jobs=1).scenarios["Cost"].tolist()


DISTANCE_BOOKS = {
    "a list": {"Arcs": BY_KM},
    "a list with an empty Cost": {"Arcs": with_column(BY_KM, "Cost", *[None] * 9)},
    "a list on a sheet Distances": {"Distances": BY_KM},
    "a matrix": {"Distances": DISTANCES},
    "a matrix the other way round": {"Distances": transposed(DISTANCES)},
    "a matrix for listed arcs": {"Distances": DISTANCES, "Arcs": [row[:2] for row in BY_KM]},
}


@pytest.mark.parametrize("sheets", DISTANCE_BOOKS.values(), ids=DISTANCE_BOOKS)
def test_a_rate_prices_distances_wherever_they_stand(sheets):
    assert_quietly_costs(towns({"Costs": None} | sheets, Rate_per_km=0.5), 300)


def test_a_tableau_of_distances_takes_a_rate_and_a_range_may_name_the_matrix():
    tableau = [*with_column(DISTANCES, "Supply", 20, 20, 20), ["Demand", 10, 10, 10]]
    assert_quietly_costs({"Distances": tableau, "Settings": settings(Rate_per_km=0.5)}, 300)
    assert_quietly_costs(towns({"Costs": None, "Roads": DISTANCES}, Rate_per_km=0.5, Distances_range="Roads"), 300)


@pytest.mark.parametrize(
    "sheets", [{"Arcs": as_list(DISTANCES, "Distance (miles)")}, {"Distances": IN_MILES}], ids=["list", "matrix"]
)
def test_miles_become_km_but_stay_as_typed_where_they_stand_in_for_the_costs(sheets):
    assert_quietly_costs(towns({"Costs": None} | sheets, Rate_per_km=1), 600 * 1.609344)

    def within(km):
        rows = [*settings(Service_level=1), ["Service distance (km)", km]]
        return solved(towns({"Costs": None, "Settings": rows} | sheets))

    plan = within(50)
    assert_costs(plan, 600)
    assert "cost" in said(plan, "warning").lower()
    assert within(45).status == "infeasible"


def test_the_rate_is_the_arcs_then_the_senders_then_that_in_settings_and_a_cost_goes_before_all():
    arcs = [["From", "To", "Distance", "Rate per km", "Cost"], ["North", "Ash", 10, 3], ["North", "Elm", 10]]
    arcs += [["Mid", "Oak", 10], ["South", "Oak", 10, 3, 7], ["South", "Elm", "x"]]
    sources = with_column(SOURCES, "Rate per km", 2, None, None)
    network = network_of(towns({"Costs": None, "Arcs": arcs, "Sources": sources}, Rate_per_km=1, Road_factor=2))
    assert network.shared.arcs.cost.tolist() == [30, 20, 10, 7]


def test_products_share_a_distance_and_have_rates_of_their_own():
    arcs = [
        ["From", "To", "Product", "Distance", "Rate per km"],
        ["North", "Ash", None, 10],
        ["North", "Ash", "oil", None, 5],
    ]
    book = {"Sources": SOURCES[:2], "Users": TWO_PRODUCTS, "Arcs": arcs, "Settings": settings(Rate_per_km=1)}
    assert_costs(solved(book), 100 + 50)
    own_only = [arcs[0], ["North", "Ash", "coal", 10], arcs[2]]
    assert_costs(solved(book | {"Arcs": own_only}), 100 + 50)
    assert_fault(solved(book | {"Arcs": [*arcs[:2], ["North", "Ash", "oil", 11, 5]]}), "Arcs!D3", "equally long")


def test_an_arc_is_measured_by_its_row_then_by_distances_then_by_coordinates():
    arcs = [["From", "To", "Cost", "Distance"], ["Works", "Near", 1, 150], ["Near", "First", 1], ["Near", "Last", 1]]
    distances = [[None, "Near", "Far"], ["First", 70, 300], ["Works", 120, 350]]
    network = network_of(ON_THE_EQUATOR | {"Arcs": arcs, "Distances": distances, "Settings": settings(Road_factor=1.5)})
    assert network.shared.arcs.distance == pytest.approx([150, 70, 4.5 * KM_A_DEGREE])
    assert np.isinf(network_of(towns()).shared.arcs.distance).all()


def test_max_distance_goes_by_stated_distances():
    dear_nearby = [COSTS[0], ["North", 99, 5, 9], *COSTS[2:]]
    assert_quietly_costs(towns({"Costs": dear_nearby, "Distances": DISTANCES}, Max_distance=55), 1040)


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (ON_THE_EQUATOR | {"Arcs": [BY_KM[0], ["Works", "First", 60], ["Works", "Last", 270]]}, "445 km apart"),
        (ON_THE_EQUATOR | {"Arcs": [BY_KM[0], ["Works", "First", 60_000], ["Works", "Last", 500]]}, "56 km apart"),
        (towns({"Distances": [*DISTANCES[:3], ["Suoth", 1, 2, 3]]}), 'Did you mean "South"?'),
        (towns({"Costs": None, "Arcs": with_column(BY_KM, "Fixed cost", *[1] * 9)}), "cost nothing"),
        (towns({"Sources": with_column(SOURCES, "Size", 5, 6, 7)}), "no size to choose"),
        (towns({"Users": [*TODAY[:3], USERS[3]]}, Max_users_moved=1), "Users!C4: This user has no Current source"),
    ],
)
def test_what_looks_like_a_slip_is_pointed_out(sheets, words):
    assert words in said(solved(sheets), "warning")


@pytest.mark.parametrize(("direct", "degrees"), [("yes", 0.05 + 0.25), ("no", 0.125 + 0.25)])
def test_coordinates_lead_through_hubs_at_each_senders_rate(direct, degrees):
    assert_quietly_costs(ON_THE_EQUATOR | {"Settings": settings(Direct_delivery=direct)}, degrees * KM_A_DEGREE)


def test_a_hub_may_have_a_rate_for_one_product():
    hubs = [[*ON_THE_EQUATOR["Hubs"][0], "Product"], ["Near", 0, 11, 0.05], ["Near", None, None, 0.01, "oil"]]
    users = [[*ON_THE_EQUATOR["Users"][0], "Product"], ["Last", 1, 0, 14, "oil"], ["Last", 1, 0, 14, "coal"]]
    assert_quietly_costs(ON_THE_EQUATOR | {"Hubs": hubs, "Users": users}, (0.13 + 0.25) * KM_A_DEGREE)


@pytest.mark.parametrize("direct", ["yes", "no"])
def test_a_hub_may_bear_the_name_of_a_source_or_a_user(direct):
    hubs = [ON_THE_EQUATOR["Hubs"][0], ["Works", 0, 10], ["Last", 0, 14, 0.01]]
    assert_quietly_costs(
        ON_THE_EQUATOR | {"Hubs": hubs, "Settings": settings(Direct_delivery=direct)}, 0.45 * KM_A_DEGREE
    )


def test_without_direct_delivery_todays_direct_deliveries_are_still_costed():
    users = with_column(ON_THE_EQUATOR["Users"], "Current source", "Works", "Works")
    plan = solved(ON_THE_EQUATOR | {"Users": users, "Settings": settings(Direct_delivery="no")})
    assert plan.users["Saving"].sum() == pytest.approx((0.45 - 0.375) * KM_A_DEGREE)


@pytest.mark.parametrize(
    ("book", "cost"),
    [
        (towns(Max_open_sources=2), 90),
        (towns(Max_open_sources="inf"), 60),
        (towns({"Sources": with_column(SOURCES, "Fixed cost", 0, 100, 0)}, Min_open_sources=3), 160),
        (towns({"Users": TODAY}, Max_users_moved=1), 110),
        (towns({"Users": TODAY}, Switching_cost=55), 165),
        (towns({"Users": with_column(TODAY, "Switching cost", 1, None, None)}, Switching_cost=70), 121),
        (towns({"Sources": SIZES}), 85),
        (towns({"Sources": with_column(SIZES, "Status", None, "exclude", None, None)}), 92),
        (towns({"Sources": with_column(SIZES, "Status", "include", None, None, None)}), 92),
        (towns({"Sources": with_column(SIZES, "Status", "exclude", "exclude", None, None)}), 110),
        (towns({"Sources": with_column(SIZES, "Active", "yes", "no", "yes", "yes")}), 92),
        (towns({"Sources": with_column(SIZES, "Minimum", None, 20, None, None)}), 92),
    ],
)
def test_each_rule_changes_the_plan_as_worked_out_by_hand(book, cost):
    assert_quietly_costs(book, cost)


def test_the_sizes_of_a_hub_need_its_coordinates_only_once():
    hubs = [[*ON_THE_EQUATOR["Hubs"][0], "Size", "Capacity", "Fixed cost"]]
    hubs += [["Near", None, None, None, "shed", 0.5, 1], ["Near", 0, 11, 0.05, "hall", 2, 3]]
    assert_quietly_costs(ON_THE_EQUATOR | {"Hubs": hubs}, 0.3 * KM_A_DEGREE + 3)


def test_the_settings_take_units():
    book = towns({"Users": TODAY, "Distances": IN_MILES}, Currency="EUR", Service_level="90%")
    book["Settings"] += [["Service distance (miles)", 100], ["Switching cost (kEUR)", 2]]
    network = network_of(book)
    assert (network.design.service_distance, network.design.service_level) == pytest.approx((160.9344, 0.9))
    assert network.shared.users.switching_cost.tolist() == [2000] * 3


def test_a_user_pays_one_switching_cost_for_all_its_products():
    users = with_column(with_column(TWO_PRODUCTS, "Current source", "Mid", "Mid"), "Switching cost", 7, 7)
    book = {"Sources": SOURCES, "Users": users, "Costs": transposed(transposed(COSTS)[:2])}
    assert_costs(solved(book), 11 + 7)
    users[2][-1] = 8
    assert_fault(solved(book), "Users!E3", "moved only once")


@pytest.mark.parametrize(
    ("book", "row", "costs"),
    [
        (towns(), ["Settings", "Max open sources", "Value", 2], [60, 90]),
        (towns({"Sources": SIZES}), ["Sources", "North -> large", "Fixed cost", 20], [85, 80]),
        (towns({"Sources": SIZES}), ["Sources", "North", "Status", "exclude"], [85, 110]),
        (towns({"Costs": None, "Distances": DISTANCES}, Rate_per_km=1), ["Distances", "Mid", "Elm", 30], [600, 700]),
        (towns({"Costs": None, "Distances": DISTANCES}), ["Distances", "Mid", "Elm", 30], [600, 700]),
    ],
)
def test_scenarios_change_counts_sizes_and_distances(book, row, costs):
    assert with_a_scenario(book, *row) == pytest.approx(costs)


@pytest.mark.parametrize(
    ("book", "fragments"),
    [
        (towns(Max_open_sources=1.5), ["Settings!B2", "whole number"]),
        (towns(Min_open_sources=3, Max_open_sources=2), ["Settings!B2", "is above Max open sources"]),
        (towns(Min_open_sources=4), ["Settings!B2", "only 3 sources"]),
        (towns(Max_open_hubs=2), ["Settings!B2", "use Max open sources"]),
        (towns({"Sources": with_column(SOURCES, "Status", *["include"] * 3)}, Max_open_sources=2), ["keeps 3 sources"]),
        (towns(Max_users_moved=1), ["Settings!B2", "Current source"]),
        (towns({"Users": with_column(USERS, "Switching cost", None, 5, 5)}), ["Users!C3", "Current source"]),
        (towns(Service_level=0.9), ["Settings!B2", "needs a Service distance"]),
        (towns(Service_level=90, Service_distance=5), ["Settings!B2", "typed as 5%"]),
        (towns(Service_level=0.9, Service_distance=5), ["Costs!B2", 'from "North" to "Ash"', "9 arcs"]),
        (towns(Direct_delivery="no"), ["Settings!B2", "come from coordinates"]),
        (towns(ON_THE_EQUATOR | {"Hubs": None, "Costs": None}, Direct_delivery="no"), ["need a hub"]),
        (ON_THE_EQUATOR | {"Hubs": [row[:3] for row in ON_THE_EQUATOR["Hubs"]]}, ["Hubs!A2", "no Rate per km"]),
        (towns({"Distances": [*DISTANCES[:3], ["South", 1, -2, 3]]}), ["Distances!C4", "negative"]),
        (towns({"Sources": [*SIZES, ["North", "Small", 9, 1, 1]]}), ["Sources!B6", "Sources!B2"]),
        (towns({"Sources": [*SIZES, ["North", None, 9, 1, 1]]}), ["Sources!B6", "a Size too"]),
        (towns({"Sources": with_column(SIZES, "Group", "a", "b", None, None)}), ["Sources!F3", "share one Group"]),
        (towns({"Sources": with_column(SIZES, "Minimum", 6, None, None, None)}), ["Sources!F2", "above the Capacity"]),
        (towns({"Sources": with_column(SIZES, "Product", "oil", None, None, None)}), ["Sources!B2", "all products"]),
    ],
)
def test_a_fault_names_its_cell_and_the_remedy(book, fragments):
    assert_fault(solved(book), *fragments)


def test_a_limit_that_leaves_no_plan_links_to_its_setting():
    plan = solved(towns(Max_open_sources=1))
    assert plan.status == "infeasible"
    assert "Settings!B2: No plan keeps Max open sources (1). Raise it to 2" in said(plan)
