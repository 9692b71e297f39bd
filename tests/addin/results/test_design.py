"""What the result sheets say of sites, sizes, moves and service, against figures worked out by hand."""

import pytest

import lanebook
from tests.support.books import read_back, saved, settings, solved, summary_of, with_column, workbook
from tests.support.design_books import COSTS, DISTANCES, ON_THE_EQUATOR, SIZES, SOURCES, TODAY, towns


def records(table, *titles):
    return table[list(titles)].astype(object).where(table.notna(), None).values.tolist()


def summary(book, folder):
    path = saved(book, folder / "book.xlsx")
    lanebook.solve_workbook(path)
    return summary_of(read_back(path))


def test_sites_open_stay_and_close_against_today(tmp_path):
    users = [*TODAY[:3], ["Oak", 10, "North"]]
    book = towns({"Users": users, "Sources": with_column(SOURCES, "Fixed cost", 0, 40, 0)}, Max_open_sources=2)
    assert records(solved(book).sources, "Source", "Open", "Against today") == [
        ["North", "yes", "stays"],
        ["Mid", "no", "closes"],
        ["South", "yes", "opens"],
    ]
    figures = summary(book, tmp_path)
    assert [figures[f"Sources {what}"] for what in ("open", "to open", "to close", "to keep")] == [
        "2 of 3",
        "South",
        "Mid",
        "North",
    ]


def test_a_plant_behind_todays_depots_is_not_said_to_open():
    users = with_column(ON_THE_EQUATOR["Users"], "Current source", "Near", "Near")
    plan = solved(ON_THE_EQUATOR | {"Users": users, "Settings": settings(Max_open_sources=1, Max_open_hubs=1)})
    assert "Against today" not in plan.sources
    assert records(plan.hubs, "Against today") == [["stays"], [None]]


def test_a_site_that_is_open_only_for_min_open_is_shown_open_and_paid_for():
    plan = solved(
        towns(
            {
                "Sources": with_column(SOURCES, "Fixed cost", 0, 100, 0),
                "Costs": [*COSTS[:2], ["Mid", 9, 9, 9], COSTS[3]],
            },
            Min_open_sources=3,
        )
    )
    assert records(plan.sources, "Open", "Supplied")[1] == ["yes", 0]
    assert records(plan.limits, "Kind", "Used", "Limit", "Bottleneck")[0] == ["Min open sources", 3, 3, "yes"]
    assert plan.costs.groupby("Kind")["Cost"].sum().to_dict() == {"Fixed": 100, "Transport": 90}


def test_a_site_is_shown_in_the_size_that_was_chosen():
    plan = solved(towns({"Sources": with_column(SIZES, "Minimum", None, 20, None, None)}))
    assert records(plan.sources, "Size", "Capacity", "Share used")[0] == ["small", 5, 1]
    assert plan.costs.groupby("Kind")["Cost"].sum().to_dict() == {"Purchase": 5, "Transport": 85, "Fixed": 2}
    assert plan.users["Cost to serve"].sum() == 90
    assert records(plan.limits, "Name", "Limit", "Value of one more unit")[0] == ["North", 5, 4]


def test_moves_are_counted_and_their_price_comes_off_the_saving(tmp_path):
    book = towns({"Users": TODAY}, Max_users_moved=1, Switching_cost=7)
    plan = solved(book)
    assert records(plan.users, "Changed", "Switching cost", "Saving") == [["no", 0, 0], ["no", 0, 0], ["yes", 7, 53]]
    assert records(plan.limits, "Kind", "Used", "Limit", "Bottleneck")[0] == ["Max users moved", 1, 1, "yes"]
    figures = summary(book, tmp_path)
    assert (figures["Users moved"], figures["Switching"], figures["Saving"]) == ("1 of at most 1", 7, 53)


def test_the_summary_tells_a_change_within_a_group_from_a_move(tmp_path):
    book = towns({"Users": TODAY, "Sources": with_column(SOURCES, "Group", "coal", "coal", None)}, Max_users_moved=1)
    assert summary(book, tmp_path)["Users moved"] == "1 of at most 1, and 1 more within a Group, which is no move"


def test_the_service_level_is_shown_with_its_price_and_also_where_it_is_no_limit(tmp_path):
    sheets = {"Distances": DISTANCES, "Sources": with_column(SOURCES, "Unit cost", 0, 0, 10)}
    plan = solved(towns(sheets, Service_distance=40, Service_level=0.8))
    assert ["Service level", 24, 24, "yes"] in records(plan.limits, "Kind", "Used", "Limit", "Bottleneck")
    assert ["Worth of service", 7] in records(plan.sensitivity, "Kind", "Value")
    assert summary(towns(sheets, Service_distance=40), tmp_path)["Demand within 40 km"] == pytest.approx(2 / 3)


def test_scenarios_show_their_sites_their_moves_and_their_saving_against_today():
    scenarios = [["Scenario", "Sheet", "Row", "Column", "Set to"], ["Two", "Settings", "Max open sources", "Value", 2]]
    scenarios += [
        ["Stay", "Settings", "Max users moved", "Value", 0],
        ["One", "Settings", "Max open sources", "Value", 1],
    ]
    costs = [*COSTS[:3], ["South", 9, 4, 3]]
    table = lanebook.solve_scenarios(
        workbook(towns({"Users": TODAY, "Costs": costs, "Scenarios": scenarios})), jobs=1
    ).scenarios
    assert records(table, "Saving against today", "Moved from today", "Sources open", "Sources chosen") == [
        [110, 2, None, None],
        [90, 3, 2, "North and South"],
        [0, 0, None, None],
        [None, None, None, None],
    ]
