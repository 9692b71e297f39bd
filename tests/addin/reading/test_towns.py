"""Places that are given by the names of their towns."""

import pytest

import lanebook
from tests.support.books import (
    TINY,
    TINY_COST,
    assert_costs,
    assert_fault,
    read_back,
    said,
    saved,
    settings,
    solved,
    tiny,
    with_column,
    workbook,
)

RATE = settings(Rate_per_km=1, Road_factor=1)
SOURCES = [["Source", "Capacity", "Country"], ["Hamburg", 100, "Germany"]]
# As the crow flies from Hamburg, by an atlas.
KM_TO_BERLIN, KM_TO_MUNICH = 255, 612


def from_hamburg(*users, **sheets):
    return {"Sources": SOURCES, "Users": list(users), "Settings": RATE} | sheets


def assert_km(plan, km):
    assert (plan.status, said(plan, "warning")) == ("optimal", ""), plan.problems
    assert plan.cost == pytest.approx(km, rel=0.01)


def test_places_are_found_by_near_or_else_by_name_and_listed(tmp_path):
    sheets = from_hamburg(
        ["User", "Demand", "Country", "Near"], ["Berlin", 1, "DE", None], ["Brewery", 2, "Deutschland", "Muenchen"]
    )
    plan = lanebook.solve_workbook(saved(sheets, tmp_path / "towns.xlsx"))
    assert_km(plan, KM_TO_BERLIN + 2 * KM_TO_MUNICH)
    header, *rows = read_back(plan.output)["Plan Towns"]
    assert header == list(plan.towns.columns)
    assert [row[:6] for row in rows] == [
        ["Hamburg", "Hamburg", "Hamburg", "Its name", "Hamburg", "Germany"],
        ["Berlin", "Berlin", "Berlin", "Its name", "Berlin", "Germany"],
        ["Brewery", "Muenchen", "Munich", "Another name", "Bayern", "Germany"],
    ]
    assert "GeoNames" in rows[0][-1]

    sheets["Users 2026"] = [header, *rows]
    assert_km(solved(sheets), plan.cost)


@pytest.mark.parametrize(
    "users",
    [
        [["Customer", "City", "State", "Country", "Demand"], ["Berlin", "Munich", "BY", "DE", 1]],
        [["ID", "Town", "Country code", "Demand"], [17, "Munich", "DE", 1]],
        [["Kunde", "Stadt", "Country", "Bedarf"], ["Huber", "München", "DE", 1]],
        [["User", "Demand", "Country", "Latitude", "Longitude"], ["Berlin", 1, "Atlantis", 48.14, 11.58]],
        [["User", "Demand", "Country", "Product"], ["Munich", 0.5, "DE", "Oil"], ["Munich", 0.5, "DE", "Gas"]],
        [["User", "Demand", "Country", "Active"], ["Munich", 1, "DE", "yes"], ["Nowhere", 1, "DE", "no"]],
        [
            ["User", "Demand", "Country"],
            ["Hamburg", 1, "DE"],
            [],
            [],
            ["User", "Country", "Demand"],
            ["Munich", "DE", 1],
        ],
    ],
)
def test_the_town_is_read_from_tables_as_planners_keep_them(users):
    assert_km(solved(from_hamburg(*users)), KM_TO_MUNICH)


def test_nodes_and_hubs_have_towns_too():
    nodes = [["Node", "Supply", "Country"], ["Hamburg", 1, "DE"], ["Berlin", 0, "DE"], ["Munich", -1, "DE"]]
    arcs = [["From", "To"], ["Hamburg", "Berlin"], ["Berlin", "Munich"]]
    assert_km(solved({"Nodes": nodes, "Arcs": arcs, "Settings": RATE}), KM_TO_BERLIN + 504)


def test_a_scenario_moves_a_place_to_another_town():
    move = [["Scenario", "Sheet", "Row", "Column", "Set to"], ["Move", "Users", "Berlin", "Near", "Munich"]]
    book = workbook(from_hamburg(["User", "Demand", "Country"], ["Berlin", 1, "DE"], Scenarios=move))
    assert_km(lanebook.solve(book, scenario="Move"), KM_TO_MUNICH)


@pytest.mark.parametrize(
    ("row", "fragment"),
    [
        (["Frankfurt", "DE", None, None], 'Users!A2: "Frankfurt" could be 2 towns in Germany'),
        (["Mill", "DE", None, "Frankfurt"], 'Users!D2: "Frankfurt" could be 2 towns in Germany'),
        (["Mill", "DE", None, None], 'Users!A2: No town "Mill"'),
        (["Kassel", "DE", "Bayern", None], 'Users!C2: No town "Kassel" is known in Bayern'),
        (["Kassel", "Hessen", None, None], 'Users!B2: "Hessen" is not a country'),
        (["Kassel", "DE", None, "#N/A"], "Users!D2: The cell shows the error #N/A"),
        (["Kassel", None, "Hessen", None], "give its Country"),
    ],
)
def test_a_town_that_is_needed_and_not_found_is_one_fault_at_its_cell(row, fragment):
    header = ["User", "Country", "Region", "Near", "Demand"]
    plan = solved(from_hamburg(header, [*row, 1], ["Berlin", "DE", None, None, 1]))
    assert_fault(plan, fragment)
    assert len(plan.problems) == 1


def test_two_rows_of_one_place_must_agree():
    users = [
        ["User", "Product", "Demand", "Country", "Near"],
        ["A", "Oil", 1, "DE", "Bonn"],
        ["A", "Gas", 1, "DE", "Ulm"],
    ]
    assert_fault(solved(from_hamburg(*users)), 'Users!E3: Users!E2 gives the same place the Near "Bonn"')


def test_every_ambiguous_name_is_listed_with_its_choices():
    users = [[f"Shop {number}", 1, "DE", "Frankfurt"] for number in range(60)]
    plan = solved(from_hamburg(["User", "Demand", "Country", "Near"], *users))
    assert said(plan).count('set Region to "Hessen"') == 60


@pytest.mark.parametrize("as_list", [False, True])
@pytest.mark.parametrize(
    "columns",
    [
        {"Country": ["Home", "Export", "#N/A"]},
        {"Country": ["EE", "LV", "LV"]},
        {"Country": ["EE", "EE", "EE"], "Region": ["North", "South", "South"]},
        {"Country": [1, 2, 2], "Country code": ["EE", "EE", "EE"]},
        {"Region": ["North", "South", "South"], "Near": ["yes", "no", "no"]},
    ],
)
def test_where_costs_are_given_such_columns_may_be_the_planners_own(columns, as_list):
    users = TINY["Users"]
    for title, values in columns.items():
        users = with_column(users, title, *values)
    plan = solved(tiny(as_list=as_list, Users=users))
    assert_costs(plan, TINY_COST)
    assert plan.towns.empty
    assert "Users!C1" in said(plan, "warning") or "Country was not used" in said(plan, "warning")


@pytest.mark.parametrize("title", ["Region", "Country"])
def test_such_a_column_may_still_hold_the_names(title):
    plan = solved(tiny(Users=[[title, "Demand"], *TINY["Users"][1:]]))
    assert_costs(plan, TINY_COST)
    assert not said(plan, "warning")


def test_where_costs_are_given_towns_serve_the_map_and_a_miss_is_a_warning():
    sources = with_column(TINY["Sources"], "Country", "EE", "EE")
    users = with_column(with_column(TINY["Users"], "Country", "EE", "EE", "EE"), "Near", None, None, "The coast")
    plan = solved(tiny(Sources=sources, Users=users))
    assert_costs(plan, TINY_COST)
    assert list(plan.towns["Town"]) == ["Narva", "Kunda", "Tartu", "Pärnu"]
    assert 'Users!D4: No town "The coast"' in said(plan, "warning")


def test_the_few_names_that_are_towns_by_chance_give_no_distances():
    sources = with_column(TINY["Sources"], "Country", "EE", "LV")
    plan = solved(tiny(Sources=sources, Users=with_column(TINY["Users"], "Country", "EE", "PT", "PT")))
    assert_costs(plan, TINY_COST)
    assert "Distance" not in plan.flows


@pytest.mark.parametrize("limit", [{"Max_distance": 500}, {"Service_distance": 500, "Service_level": 0.5}])
def test_a_limit_on_distance_needs_the_towns_though_costs_are_given(limit):
    users = with_column(TINY["Users"], "Country", "PT", "PT", "PT")
    assert_fault(
        solved(tiny(Users=users, Settings=settings(**limit))), 'Users!A2: No town "Tartu" is known in Portugal'
    )


def test_the_sizes_of_a_site_share_its_town():
    header = ["Source", "Size", "Capacity", "Country", "Near"]
    sheets = from_hamburg(["User", "Demand", "Country"], ["Berlin", 1, "DE"])
    small = ["Mill", "small", 5, "DE", None]
    large = ["Mill", "large", 9, "DE", "Hamburg"]
    assert_km(solved(sheets | {"Sources": [header, small, large]}), KM_TO_BERLIN)
    assert_fault(solved(sheets | {"Sources": [header, [*small[:4], "Bonn"], large]}), "Sources!E3")


def test_a_far_town_is_no_slip_in_its_coordinates():
    users = [[name, 1, "DE"] for name in ("Berlin", "Bonn", "Ulm", "Kassel")]
    plan = solved(from_hamburg(["User", "Demand", "Country"], *users, ["Reykjavik", 1, "IS"]))
    assert (plan.status, plan.problems) == ("optimal", [])
