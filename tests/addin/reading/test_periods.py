"""Periods, demands and timetables."""

from datetime import date

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import lanebook
from tests.support.books import assert_costs, assert_fault, read_back, said, settings, solved, with_column, workbook


def season(periods=(1, 2, 3), **changes):
    """Ten a period can be bought at 5, and the demand is 0, 8 and 8."""
    return {
        "Sources": [["Source", "Capacity", "Unit cost"], ["Mill", 10, 5]],
        "Users": [["User", "Storage", "Holding cost"], ["Town", 6, 1]],
        "Arcs": [["From", "To", "Cost"], ["Mill", "Town", 0]],
        "Demands": [
            ["User", "Period", "Demand"],
            *(["Town", period, need] for period, need in zip(periods, (0, 8, 8), strict=False)),
        ],
    } | changes


DEAR_LAST = 10 * 5 + 4 * 5 + 2 * 20 + (4 + 6)
"""With a price of 20 in the last period, the store is filled before it."""


@pytest.mark.parametrize(
    ("periods", "last"),
    [
        ((1, 2, 3), 3),
        (("Week 1", "Week 2", "Week 3"), 3),
        ((date(2027, 1, 31), date(2027, 2, 28), date(2027, 3, 31)), date(2027, 3, 31)),
        (("2027-01-04", "2027-01-11", "2027-01-18"), date(2027, 1, 18)),
        (("30.01.2027", "31.01.2027", "01.02.2027"), date(2027, 2, 1)),
        (("01/30/2027", "01/31/2027", "02/01/2027"), date(2027, 2, 1)),
        (("Dec 2026", "Jan 2027", "February 2027"), date(2027, 2, 1)),
        (("Q4 2026", "Q1 2027", "2027-Q2"), date(2027, 4, 1)),
        (("2027-W01", "2027-W02", "2027-W03"), date(2027, 1, 18)),
        (("Dec", "Jan", "Feb"), "February"),
    ],
)
def test_periods_as_people_type_them(periods, last):
    plan = solved(season(periods, Timetable=[["Period", "Source", "Cost"], [periods[2], "Mill", 20]]))
    assert_costs(plan, DEAR_LAST)
    assert plan.flows.Period.tolist()[-1] == last


def test_dates_in_the_1904_system_are_read_and_written(tmp_path):
    book = workbook(season((date(2027, 1, 4), date(2027, 1, 5), date(2027, 1, 6))))
    book.epoch = CALENDAR_MAC_1904
    book.save(path := tmp_path / "mac.xlsx")
    lanebook.solve_workbook(path)
    assert [row[2] for row in read_back(path)["Plan Flows"][1:]] == [date(2027, 1, 5), date(2027, 1, 6)]


def test_day_and_month_that_could_be_swapped():
    assert_fault(solved(season(("01/02/2027", "01/03/2027", "01/04/2027"))), "Demands!B2", "swapped")
    assert "swapped" in said(solved(season(("01.02.2027", "01.03.2027", "01.04.2027"))), "warning")


def test_period_length_is_inferred_only_without_doubt():
    fortnights = (date(2027, 1, 4), date(2027, 1, 18), date(2027, 2, 1))
    assert_fault(solved(season(fortnights)), "Period length")
    plan = solved(season(fortnights, Settings=settings(Period_length="week")))
    assert_costs(plan, 80)
    assert plan.sources.Capacity.tolist() == [50]


def test_numbers_and_dates_cannot_mix():
    assert_fault(solved(season((1, 2, date(2027, 1, 1)))), "another kind of period")


def test_base_values_recur_and_a_blank_inherits():
    users = [["User", "Demand"], ["Town", 3]]
    demands = [["User", "Period", "Demand"], ["Town", 2, 7], ["Town", 3, None]]
    assert_costs(solved(season(Users=users, Demands=demands, Settings=settings(First_period=0))), 5 * (3 + 3 + 7 + 3))


def test_rows_beyond_the_horizon_are_left_out_with_a_warning():
    plan = solved(season(Settings=settings(Last_period=2)))
    assert_costs(plan, 40)
    assert "Demands!B4" in said(plan, "warning")


@pytest.mark.parametrize(
    "timetable",
    [
        [["Source", "What", 1, 2, 3], ["Mill", "Cost", None, None, 20], ["Mill", "Capacity", 10, 10, 10]],
        [["Prices"], ["Source", 1, 2, 3], ["Mill", 5, 5, 20]],
        [["From", "To", "What", 1, 2, 3], ["Mill", "Town", "Cost", 0, 0, 15]],
    ],
)
def test_periods_across_the_top(timetable):
    demands = [["User", 1, 2, 3, "Total"], ["Town", 0, 8, 8, 16]]
    assert_costs(solved(season(Demands=demands, Timetable=timetable)), DEAR_LAST)


def test_a_wide_timetable_must_say_what_it_gives():
    assert_fault(solved(season(Timetable=[["Source", 1, 2, 3], ["Mill", 5, 5, 20]])), "must say what it gives")


@pytest.mark.parametrize(
    ("changes", "cost"),
    [
        ({"Users": [["User", "Storage", "Holding cost", "Initial stock"], ["Town", 6, 1, 4]]}, 12 * 5 + 4),
        ({"Sources": [["Source", "Unit cost", "Minimum"], ["Mill", 5, 6]]}, 18 * 5 + 6 + 4 + 2),
        ({"Sources": [["Source", "Unit cost", "Fixed cost"], ["Mill", 5, 100]]}, 180),
        ({"Arcs": [["From", "To", "Cost", "Fixed cost"], ["Mill", "Town", 0, 100]]}, 280),
        ({"Timetable": [["Period", "From", "To", "Capacity"], [3, "Mill", "Town", 7]]}, 81),
        ({"Timetable": [["Period", "Source", "Minimum"], [1, "Mill", 2]]}, 82),
    ],
)
def test_what_each_column_does_over_time(changes, cost):
    assert_costs(solved(season(**changes), gap=0), cost)


def test_total_capacity_spans_the_periods():
    sources = [["Source", "Unit cost", "Total capacity"], ["Mill", 5, 11], ["Port", 9, None]]
    arcs = [["From", "To", "Cost"], ["Mill", "Town", 0], ["Port", "Town", 0]]
    assert_costs(solved(season(Sources=sources, Arcs=arcs)), 11 * 5 + 5 * 9)
    assert_costs(solved(season(Sources=sources, Arcs=arcs, Settings=settings(Sourcing="single"))), 16 * 9)


def test_flows_show_departure_and_arrival():
    plan = solved(season(Arcs=with_column(season()["Arcs"], "Transit time", 1)))
    assert plan.flows[["Period", "Arrives"]].to_numpy().tolist() == [[1, 2], [2, 3]]


def test_a_demand_due_before_anything_can_arrive():
    plan = solved(season(Arcs=with_column(season()["Arcs"], "Transit time", 2)))
    assert plan.status == "infeasible"
    assert said(plan).startswith('Demands!C3: "Town" needs 8 in period 2, but the earliest arrival is period 3.')
    assert plan.delivered == 8


def test_infeasibility_names_the_period():
    plan = solved(season(Timetable=[["Period", "Source", "Capacity"], [3, "Mill", 1]]))
    assert '"Town" in period 3 needs 8, but at most 7' in said(plan)
    assert 'the Storage of "Town" in period 2 (6)' in said(plan)


@pytest.mark.parametrize(
    ("timetable", "fragment"),
    [
        ([["Period", "Source", "Cost"], [1, "Mil", 2]], 'Did you mean "Mill"?'),
        ([["Period", "From", "To", "Cost"], [1, "Town", "Mill", 2]], "No arc matches"),
        ([["Period", "Source", "Cost"], [1, "Mill", 2], [1, "Mill", 3]], "Timetable!C2"),
        ([["Period", "Source", "Fixed cost"], [1, "Mill", 2]], "no Fixed cost by period"),
        ([["Period", "Source", "Cost"], [None, "Mill", 2]], "no Period"),
        ([["Period", "Source", "Minimum"], [1, "Mill", 11]], "above the Capacity"),
    ],
)
def test_faults_in_the_timetable(timetable, fragment):
    assert_fault(solved(season(Timetable=timetable)), fragment)


def test_a_horizon_past_the_limit_is_refused_before_it_is_built():
    assert_fault(solved(season((1, 2, 10**9))), "periods")


def test_year_and_month_in_one_number():
    assert solved(season((202611, 202612, 202701))).sources.Capacity.tolist() == [30]


def test_a_transit_time_in_another_unit_than_the_periods_is_a_fault():
    arcs = with_column(season()["Arcs"], "Lead time (days)", 2)
    assert_fault(solved(season(("Jan 2027", "Feb 2027", "Mar 2027"), Arcs=arcs)), "Arcs!D1", "in months")
