"""A scenario gives the plan that typing its changes into the sheets would."""

import pytest

import lanebook
from tests.addin.reading.test_products import TWO
from tests.support.books import (
    TINY,
    TINY_ARCS,
    TINY_COST,
    assert_costs,
    assert_fault,
    said,
    settings,
    solved,
    tiny,
    with_column,
    workbook,
)

TITLES = ["Scenario", "Sheet", "Row", "Column", "Set to", "Multiply by", "Add"]


def what_if(sheets, *rows):
    return solved(sheets | {"Scenarios": [TITLES, *(["If", *row] for row in rows)]}, scenario="if")


def costs(*rows):
    return {
        "Costs": [TINY["Costs"][0], *([name, *row] for name, row in zip(["Tartu", "Pärnu", "Viru"], rows, strict=True))]
    }


def sources(title, *values):
    return {"Sources": with_column(TINY["Sources"], title, *values)}


def arcs(changes):
    return {"Arcs": [[*row[:2], changes.get(tuple(row[:2]), row[2])] for row in TINY_ARCS]}


@pytest.mark.parametrize(
    ("base", "rows", "typed"),
    [
        (
            tiny(),
            [["Sources", "narva", "Capacity", 20]],
            {"Sources": [["Source", "Capacity"], ["Narva", 20], ["Kunda", 60]]},
        ),
        (
            tiny(),
            [["Plants", "Narva", "Supply", "inf"]],
            {"Sources": [["Source", "Capacity"], ["Narva"], ["Kunda", 60]]},
        ),
        (
            tiny(),
            [["Users", None, "Demand", None, 1.2]],
            {"Users": [["User", "Demand"], ["Tartu", 24], ["Pärnu", 36], ["Viru", 30]]},
        ),
        (tiny(), [["Sources", "Narva", "Unit cost", None, None, 3]], sources("Unit cost", 3, 0)),
        (
            tiny(),
            [["Sources", "Narva", "Unit cost", 2], ["Sources", None, "Unit cost", None, 3]],
            sources("Unit cost", 6, 0),
        ),
        (
            tiny(**sources("Group", "coal", None)),
            [["Sources", "Coal", "Unit cost", None, None, 9]],
            sources("Unit cost", 9, 0),
        ),
        (
            tiny(Settings=settings(Shortage_cost=20)),
            [["Sources", "Narva", "Status", "closed"]],
            sources("Status", "exclude", None),
        ),
        (tiny(), [["Costs", "Narva", "Cost", None, 2]], costs([4, 4], [6, 8], [10, 4])),
        (tiny(), [["Costs", None, "Kunda", None, None, -1]], costs([2, 3], [3, 7], [5, 3])),
        (
            tiny(),
            [["Costs", "Narva", "Pärnu", "x"], ["Costs", None, "Cost", None, 2]],
            costs([4, 8], ["x", 16], [10, 8]),
        ),
        (tiny(), [["Costs", "Pärnu", "Narva", 7]], costs([2, 4], [7, 8], [5, 4])),
        (tiny(as_list=True), [["Arcs", "Narva -> Pärnu", "Cost", 7]], arcs({("Narva", "Pärnu"): 7})),
        (
            tiny(as_list=True),
            [["Arcs", "Viru", "Cost", None, None, 1]],
            arcs({("Narva", "Viru"): 6, ("Kunda", "Viru"): 5}),
        ),
        (tiny(), [["Settings", "Sourcing", "Value", "single"]], {"Settings": settings(Sourcing="single")}),
        (
            tiny(Settings=settings(Shortage_cost=8)),
            [["Settings", None, "Shortage cost", None, 0.25]],
            {"Settings": settings(Shortage_cost=2)},
        ),
        (TWO, [["Demands", "oil", "Demand", None, 2]], {"Demands": [*TWO["Demands"][:2], ["Town", "oil", 10]]}),
        (TWO, [["Arcs", "rail", "Capacity", None, 0]], {"Arcs": [TWO["Arcs"][0], TWO["Arcs"][2]]}),
    ],
)
def test_a_change_equals_typing_it(base, rows, typed):
    expected = solved(base | typed).cost
    assert expected != solved(base).cost
    assert_costs(what_if(base, *rows), expected)


def test_a_column_goes_by_the_header_that_it_has_on_the_sheet():
    base = tiny(Users=[["User", "Forecast 2027"], *TINY["Users"][1:]])
    assert_costs(what_if(base, ["Users", "Viru", "Forecast 2027", 20]), TINY_COST - 5 * 4)


@pytest.mark.parametrize(
    ("row", "fragments"),
    [
        (["Hubs", None, "Capacity", 1], ["Scenarios!B2", '"Sources"']),
        (["Sources", "Narwa", "Capacity", 1], ["Scenarios!C2", 'Did you mean "Narva"']),
        (["Sources", "Narva", "Capcity", 1], ["Scenarios!D2", 'Did you mean "Capacity"']),
        (["Sources", "Narva", "Source", "Oslo"], ["Scenarios!D2", "cannot change"]),
        (["Sources", "Narva", "Capacity"], ["Scenarios!E2", "exactly one"]),
        (["Sources", "Narva", "Capacity", 1, 2], ["Scenarios!F2", "exactly one"]),
        (["Sources", "Narva", "Capacity", "lots"], ["Scenarios!E2", "not a number"]),
        (["Sources", "Narva", "Capacity", None, "#N/A"], ["Scenarios!F2", "#N/A"]),
        (["Sources", "Narva", "Capacity", None, None, -99], ["Sources!B2", "cannot be negative"]),
        (["Sources", "Narva", "Status", "shut"], ["Scenarios!E2", "not a choice"]),
        (["Sources", "Narva", "Status", None, 2], ["Scenarios!F2", "Use Set to"]),
        (["Costs", "Narva", "Kunda", 1], ["Scenarios!D2", "one edge"]),
        (["Costs", "Oslo", "Cost", 1], ["Scenarios!C2", "no row"]),
        (["Settings", "Sourcin", "Value", "single"], ["Scenarios!C2", '"Sourcin" is not a setting', '"Sourcing"']),
        (["Costs", "Narva", "Supply", 1], ["Scenarios!D2", "Sources in Sheet", "Capacity in Column"]),
        (["Costs", "Demand", "Tartu", 1], ["Scenarios!C2", "Users in Sheet", "Demand in Column"]),
        *(
            (["Settings", setting, "Value", "x.csv"], ["Scenarios!C2", "how the workbook is read"])
            for setting in ("Users range", "Format", "Decimal mark", "Ignore", "Model sheet")
        ),
        (["Settings", "Budget", "Value", None, 2], ["Scenarios!F2", "no number"]),
    ],
)
def test_a_faulty_row_fails_its_scenario_but_not_the_base(row, fragments):
    sheets = tiny(Scenarios=[TITLES, ["If", *row]])
    assert_fault(solved(sheets, scenario="If"), *fragments)
    assert_costs(solved(sheets), TINY_COST)
    checked = lanebook.check(workbook(sheets))
    assert checked.status == "valid"
    assert fragments[0] in said(checked, "warning") or fragments[0].startswith("Sources")


def test_a_change_that_cannot_take_effect_is_pointed_out():
    assert "blank in 2 of these 2 rows" in said(
        what_if(tiny(), ["Sources", None, "Total capacity", None, 0.5]), "warning"
    )
    sheets = tiny(Demands=[["User", "Demand"], ["Viru", 5]])
    assert "Demands overrides this Demand" in said(what_if(sheets, ["Users", None, "Demand", None, 0.5]), "warning")
    assert not said(what_if(sheets, ["Users", "Tartu", "Demand", None, 0.5]), "warning")


def test_a_planners_own_sheet_named_scenarios_is_left_alone():
    plan = solved(tiny(Scenarios=[["Ideas for next year"], ["Close Narva", "=1/0"]]))
    assert (plan.cost, plan.problems) == (TINY_COST, [])


ROW = ["If", "Sources", "Narva", "Capacity", 50]


@pytest.mark.parametrize(
    ("rows", "fragment", "statuses"),
    [
        ([[*TITLES[:2], "Which", *TITLES[3:]], ROW], "every row", ["invalid"]),
        ([TITLES, ROW, [], TITLES, ["Else", *ROW[1:]]], "second table", ["invalid"]),
        ([TITLES, ROW, [None, *ROW[1:]], ["Else", *ROW[1:]]], "Scenarios!A3", ["invalid", "optimal"]),
        ([[*TITLES, "Period"], [*ROW, None, None, 3]], '"Period" was not read', ["optimal"]),
        ([TITLES, ["If", "Users", None, "Demand", None, "+5%"]], "type 1.05", ["optimal"]),
        ([["Scenario", "Shet", "Row", "Column", "Set to"], ROW], "It needs a header row", []),
    ],
)
def test_no_part_of_the_sheet_is_dropped_in_silence(rows, fragment, statuses):
    plan = lanebook.solve_scenarios(book := workbook(tiny(Scenarios=rows)), jobs=1)
    assert list(plan.scenarios.get("Status", []))[1:] == statuses
    assert fragment in said(plan) + said(plan, "warning")
    assert fragment in said(lanebook.check(book), "warning")
