"""Rows that are switched off, and input that is plain but unlikely."""

import datetime

import networkx as nx
import openpyxl
import pytest

import lanebook
from lanebook.results.pages import AMBER, GREEN
from tests.support.books import (
    TINY,
    TINY_ARCS,
    TINY_COST,
    assert_costs,
    assert_fault,
    flows_of,
    said,
    saved,
    settings,
    solved,
    tiny,
    with_column,
    workbook,
)

MONTHS = [datetime.datetime(2028, month, 1) for month in (1, 2, 3)]
PLACES = {"Kiel": (54.3, 10.1), "Ulm": (48.4, 10), "Bonn": (50.7, 7.1), "Jena": (50.9, 11.6), "Hof": (50.3, 11.9)}


def boiler(**sheets):
    return {
        "Sources": [["Source", "Capacity", "Unit cost"], ["Port", 100, 5]],
        "Users": [["User"], ["Boiler"]],
        "Arcs": [["From", "To", "Cost"], ["Port", "Boiler", 2]],
        "Demands": [["User", *MONTHS], ["Boiler", 10, 10, 10]],
    } | sheets


def on_a_map(rules=None, **moved):
    rows = [[name, 10, *point] for name, point in (PLACES | moved).items()]
    return {
        "Sources": [["Source", "Capacity", "Latitude", "Longitude"], *([name, 20, *at] for name, _, *at in rows[:2])],
        "Users": [["User", "Demand", "Latitude", "Longitude"], *rows[2:]],
        "Settings": settings(Rate_per_km=1, **rules or {}),
    }


@pytest.mark.parametrize(("header", "on", "off"), [("Active", "yes", "no"), ("Include?", 1, 0), ("Exclude", None, "x")])
def test_a_row_that_is_switched_off_counts_for_nothing(header, on, off):
    users = with_column(TINY["Users"], header, on, off, on)
    assert_costs(solved(tiny(Users=users)), 20 * 2 + 25 * 4)
    assert_costs(solved(tiny(Users=users, Demands=[["User", "Demand"], ["Pärnu", 9]])), 20 * 2 + 25 * 4)

    sources = with_column([*TINY["Sources"][:2], ["Kunda", 99]], header, off, on)
    assert_costs(solved(tiny(Sources=sources)), 20 * 4 + 30 * 8 + 25 * 4)

    arcs = with_column(TINY_ARCS, header, on, off, on, on, on, on)
    prices = [["From", "To", "Period", "Cost"], ["Narva", "Pärnu", 1, 0], ["Narva", "Tartu", 1, 2]]
    rules = [["Constraint", "From", "To", "Relation", "Limit"], ["Cap", "Narva", "Pärnu", "<=", 99]]
    for more in ({}, {"Timetable": prices}, {"Constraints": rules}):
        plan = solved(tiny(as_list=True, Arcs=arcs, **more))
        assert_costs(plan, 20 * 2 + 30 * 8 + 25 * 4)
        assert "switches off 1 row" in said(plan, "note")
        assert not said(plan, "warning")


def test_a_row_that_is_off_may_be_an_old_or_unfinished_one():
    sheets = on_a_map()
    cost = solved(sheets).cost
    users = [*sheets["Users"], ["Bonn", 99, 1, 1], ["Planned", "?", None, None]]
    plan = solved(sheets | {"Users": with_column(users, "Active", None, None, None, False, False)})
    assert_costs(plan, cost)
    assert not said(plan, "warning")


def test_a_blank_among_yeses_is_a_fault():
    assert_fault(solved(tiny(Users=with_column(TINY["Users"], "Active", "yes", None, "yes"))), "Users!C3")


@pytest.mark.parametrize(
    ("point", "fragment"),
    [
        ((11.9, 50.3), "swapped"),
        ((50.3, -11.9), "sign"),
        ((-50.3, 11.9), "sign"),
        ((0, 0), "0, 0"),
        ((5.03, 11.9), "km"),
    ],
)
def test_a_stray_place_is_named(point, fragment):
    warnings = said(solved(on_a_map(Hof=point)), "warning")
    assert warnings.startswith("Users!")
    assert '"Hof"' in warnings
    assert fragment in warnings
    assert len(warnings.splitlines()) == 1


def test_a_swapped_sheet_gets_one_warning():
    (warning,) = solved(on_a_map(**{name: PLACES[name][::-1] for name in ("Bonn", "Jena", "Hof")})).problems
    assert "swapped on one of the sheets" in warning.message


def test_places_that_are_merely_far_apart_are_plausible():
    assert not solved(on_a_map(Kiel=(40.7, -74), Ulm=(35.7, 139.7), Bonn=(-33.9, 151.2))).problems


@pytest.mark.parametrize("factor", ["30%", 30])
def test_an_odd_road_factor(factor):
    assert "type 1.3" in said(solved(on_a_map({"Road_factor": factor})), "warning")


@pytest.mark.parametrize("subject", [{"Source": "Port"}, {"From": "Port", "To": "Boiler"}])
def test_a_period_without_a_price_is_not_free(subject):
    prices = [[*subject, "Period", "Cost"], *([*subject.values(), month, 7] for month in MONTHS[:2])]
    blank = {"Sources": [["Source"], ["Port"]], "Arcs": [["From", "To", "Cost"], ["Port", "Boiler", None]]}
    assert_fault(solved(boiler(Timetable=prices, **blank)), "2028-03-01", "Port")
    assert not solved(boiler(Timetable=prices)).problems


def test_a_period_without_a_capacity():
    limits = [["Source", "Period", "Capacity"], *(["Port", month, 50] for month in MONTHS[1:])]
    assert "no limit" in said(solved(boiler(Timetable=limits, Sources=[["Source"], ["Port"]])), "warning")


def test_a_hole_in_a_series_of_demands_is_named_but_rare_orders_are_not():
    demands = [["User", *MONTHS], ["Boiler", 10, 10, 10], ["Kiln", 10, None, 10], ["Mill", None, 10, None]]
    arcs = [["From", "To", "Cost"], *(["Port", row[0], 1] for row in demands[1:])]
    (warning,) = solved(boiler(Demands=demands, Users=[row[:1] for row in demands], Arcs=arcs)).problems
    assert warning.where == "Demands!C3"


@pytest.mark.parametrize("year", [2027, 2029])
def test_prices_of_another_year(year):
    prices = [["Source", "Period", "Cost"], *(["Port", month.replace(year=year), 7] for month in MONTHS)]
    assert str(year) in said(solved(boiler(Timetable=prices)), "warning")


@pytest.mark.parametrize(
    "periods", [("Week 52", "Week 1", "Week 2"), (11, 12, 1), ("Q3", "Q4", "Q1"), ("Jan 11", "Jan 18", "Jan 25")]
)
def test_periods_that_lack_their_year(periods):
    assert_fault(solved(boiler(Demands=[["User", *periods], ["Boiler", 1, 2, 3]])), "Demands!", "year")


@pytest.mark.parametrize("periods", [("2027-W52", "2028-W01", "2028-W02"), ("Nov 27", "Dec 27", "Jan 28"), (3, 2, 1)])
def test_periods_that_leave_no_doubt(periods):
    plan = solved(boiler(Demands=[["User", *periods], ["Boiler", 1, 2, 3]]))
    assert_costs(plan, 42)
    assert not plan.problems


def test_closing_the_way_back_leaves_the_way_out_open():
    arcs = [["From", "To", "Cost", "Two-way", "Return cost"], ["Port", "Boiler", 2, "yes", 3]]
    closed = [["From", "To", "Period", "Cost"], ["Boiler", "Port", MONTHS[0], "x"]]
    assert_costs(solved(boiler(Arcs=arcs, Timetable=closed)), 210)
    closed[1][:2] = ["Port", "Boiler"]
    assert solved(boiler(Arcs=arcs, Timetable=closed)).status == "infeasible"


def test_hubs_that_only_reach_each_other():
    arcs = [*TINY_ARCS, ["Tapa", "Türi", 1], ["Türi", "Tapa", 1], ["Türi", "Viru", 1]]
    plan = solved(tiny(as_list=True, Arcs=arcs, Hubs=[["Hub"], ["Tapa"], ["Türi"]]))
    assert 'Hubs!A2: No route leads from a source to "Tapa"' in said(plan, "warning")


@pytest.mark.parametrize("value", [None, 7])
def test_a_number_beside_a_setting_is_not_passed_over(value):
    assert "Settings!C2" in said(solved(tiny(Settings=[["Setting", "Value"], ["Shortage cost", value, 9]])), "warning")


@pytest.mark.parametrize(("one", "other"), [("a", "A"), (1, "1"), ("x y", "x  y"), ("a", "a ")])
def test_nodes_that_look_alike_are_different_places(one, other):
    graph = nx.DiGraph()
    graph.add_node(one, demand=-10)
    graph.add_node(other, demand=10)
    graph.add_node("A (2)")
    graph.add_edge(one, other, weight=7)
    plan = lanebook.solve(graph)
    assert_costs(plan, nx.min_cost_flow_cost(graph))
    assert list(plan.to_networkx().edges(data="flow")) == [(one, other, 10)]


@pytest.mark.parametrize(("extra", "colour"), [({}, GREEN), ({"Settings": settings(Fine=5)}, AMBER)])
def test_the_status_line_asks_for_a_look_at_warnings(extra, colour, tmp_path):
    plan = lanebook.solve_workbook(saved(tiny(**extra), tmp_path / "book.xlsx"))
    assert_costs(plan, TINY_COST)
    summary = openpyxl.load_workbook(plan.output)["Plan Summary"]
    status = next(row[1] for row in summary.iter_rows() if row[0].value == "Status")
    for line in (plan.message, status.value, lanebook.check(workbook(tiny(**extra))).message):
        assert ("Check 1 warning" in line) == bool(extra)
    assert status.font.color.rgb.endswith(colour)


@pytest.mark.parametrize(("fixed_cost", "saving"), [(5e5, "399,990"), (50, None)])
def test_an_arc_left_out_for_its_price_is_checked_afterwards(fixed_cost, saving):
    plan = solved(
        {
            "Sources": [["Source", "Capacity", "Fixed cost"], ["Own", 10, 0], ["New", 10, fixed_cost], ["Dear", 9, 0]],
            "Users": [["User", "Demand"], ["Town", 10.1]],
            "Arcs": [["From", "To", "Cost"], ["Own", "Town", 1], ["New", "Town", 1], ["Dear", "Town", 1_000_101]],
        }
    )
    assert ("Dear", "Town") not in flows_of(plan)
    assert bool(plan.problems) == bool(saving)
    assert not saving or f'from "Dear" to "Town" would save {saving}' in said(plan, "warning")


@pytest.mark.parametrize("sourcing", ["split", "single"])
def test_a_shortfall_names_max_distance_and_pins_only_if_they_cause_it(sourcing):
    far = on_a_map({"Max_distance": 370, "Sourcing": sourcing})
    assert "Settings!B3: Without Max distance, none would go short" in said(solved(far))

    pinned = on_a_map({"Sourcing": sourcing})
    pinned["Users"] = with_column(pinned["Users"], "Pinned source", "Ulm", "Ulm", "Ulm")
    assert "Without the pins, none would go short" in said(solved(pinned))

    far["Sources"][1][1] = 0
    plan = solved(far)
    assert plan.status == "infeasible"
    assert "Max distance" not in said(plan)
