"""Numbers and names as people type them."""

import datetime

import pytest

from tests.support.books import (
    TINY,
    TINY_ARCS,
    TINY_COST,
    assert_costs,
    assert_fault,
    flows_of,
    said,
    settings,
    solved,
    tiny,
    with_column,
)


def one_arc(cost, demand=1, **sheets):
    return {
        "Sources": [["Source"], ["S"]],
        "Users": [["User", "Demand"], ["U", demand]],
        "Arcs": [["From", "To", "Cost"], ["S", "U", cost]],
    } | sheets


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[("1,234.5", 1234.5), ("1 234,5", 1234.5), ("1\u00a0234,5", 1234.5), ("1.234,5", 1234.5), ("1'234.5", 1234.5)],
        *[("1,234,567", 1234567), ("1,23,456.5", 123456.5), ("€12", 12), ("12 €", 12), ("USD 12.50", 12.5)],
        *[("12 t", 12), ("12 m3", 12), ("(5)", -5), ("($5.25)", -5.25), ("−5", -5), ("5-", -5)],
        *[
            (" 7 ", 7),
            ("0.125", 0.125),
            ("0,125", 0.125),
            ("1e3", 1000),
            (".5", 0.5),
            ("１２", 12),
            ("1234.567", 1234.567),
        ],
    ],
)
def test_a_number_stored_as_text_is_the_number(text, number):
    assert_costs(solved(one_arc(text)), number)


@pytest.mark.parametrize(
    "value",
    [
        "5k",
        "1.2 million",
        "3M",
        "2 dozen eggs",
        "5 b EUR",
        "1-2",
        "12,34,5",
        "about 5",
        "5 or 6",
        "nan",
        "n/a",
        "1 2",
        True,
        datetime.date(2027, 1, 2),
    ],
)
def test_what_is_not_a_number_is_never_read_as_one(value):
    assert_fault(solved(one_arc(value)), "Arcs!C2")


@pytest.mark.parametrize("text", ["1,234", "1.234"])
def test_an_ambiguous_number_is_a_fault_until_something_settles_it(text):
    assert_fault(solved(one_arc(text)), "Arcs!C2", "1.234", "1234", "Decimal mark")
    comma = 1.234 if "," in text else 1234
    assert_costs(solved(one_arc(text, Settings=settings(Decimal_mark="comma"))), comma)
    assert_costs(solved(one_arc(text, demand="2,5")), 2.5 * comma)


@pytest.mark.parametrize("word", ["-", "x", "X", "no", "inf", None])
def test_the_words_for_no_arc(word):
    costs = [*TINY["Costs"][:2], ["Pärnu", word, 8], TINY["Costs"][3]]
    assert_costs(solved(tiny(Costs=costs)), 20 * 2 + 30 * 8 + 25 * 4)


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!"])
@pytest.mark.parametrize(
    ("sheet", "row", "column"), [("Sources", 1, 1), ("Users", 2, 1), ("Users", 2, 0), ("Costs", 3, 2), ("Costs", 1, 1)]
)
def test_an_error_cell_is_a_fault_and_never_blank(error, sheet, row, column):
    sheets = tiny()
    sheets[sheet][row][column] = error
    assert_fault(solved(sheets), f"{sheet}!{'ABC'[column]}{row + 1}: The cell shows the error {error}")


def test_an_error_in_a_column_that_is_not_used_does_no_harm():
    assert_costs(solved(tiny(Users=with_column(TINY["Users"], "Last year", 1, "#N/A", 3))), TINY_COST)


def test_costs_not_filled_down_name_the_first_blank_and_the_count():
    arcs = TINY_ARCS[:3] + [row[:2] for row in TINY_ARCS[3:]]
    assert_fault(solved(tiny(as_list=True, Arcs=arcs)), "Arcs!C4", "4 rows")


def test_a_cost_column_that_is_all_empty_means_free_arcs():
    assert_costs(solved(tiny(as_list=True, Arcs=[TINY_ARCS[0], *(row[:2] for row in TINY_ARCS[1:])])), 0)


def test_arcs_whose_only_numbers_were_not_read_are_not_solved_for_free():
    assert_fault(solved(tiny(as_list=True, Arcs=[["From", "To", "Weight"], *TINY_ARCS[1:]])), "Arcs!C1", "Weight")


def test_all_faults_are_reported_at_once():
    sheets = tiny(Settings=settings(Gap=5, Sourcing="sngle"))
    sheets["Sources"][1][1], sheets["Users"][2][1], sheets["Costs"][3][1] = -4, "lots", "#REF!"
    cells = {problem.where for problem in solved(sheets).problems}
    assert cells == {"Settings!B2", "Settings!B3", "Sources!B2", "Users!B3", "Costs!B4"}


def test_a_flood_of_one_fault_is_counted_not_listed():
    users = [["User", "Demand"], *([f"U{k}", "some"] for k in range(500))]
    plan = solved(one_arc(1, Users=[*users, ["U", 1]]))
    assert len(plan.problems) == 26
    assert "475" in said(plan)


def renamed(sheets, old, new_by_sheet):
    return {
        name: [[new_by_sheet.get(name, old) if cell == old else cell for cell in row] for row in rows]
        for name, rows in sheets.items()
    }


@pytest.mark.parametrize(
    ("listed", "used"),
    [
        (7, 7.0),
        ("7", 7),
        (7, "7.0"),
        ("Albany ", "albany"),
        ("New\u00a0York", "New  York"),
        ("Pärnu 2", "Pa\u0308rnu 2"),
        ("TRUE", True),
        ("ÕISU", "õisu"),
    ],
)
@pytest.mark.parametrize("as_list", [False, True])
def test_two_spellings_of_one_name(listed, used, as_list):
    sheets = renamed(tiny(as_list=as_list), "Tartu", {"Users": listed, "Costs": used, "Arcs": used})
    assert_costs(solved(sheets), TINY_COST)


def test_007_is_not_7_and_true_is_not_1():
    users = [["User", "Demand"], ["007", 1], [7, 2], [True, 3], [1, 4]]
    arcs = [["From", "To", "Cost"], *(["S", user, 1] for user, _ in users[1:])]
    plan = solved(one_arc(1, Users=users, Arcs=arcs))
    assert flows_of(plan) == {("S", "007"): 1, ("S", "7"): 2, ("S", "TRUE"): 3, ("S", "1"): 4}


@pytest.mark.parametrize("typo", ["Tartuu", "T\u0430rtu"])
@pytest.mark.parametrize(("as_list", "cell"), [(True, "Arcs!B2"), (False, "Costs!A2")])
def test_a_misspelt_name_gets_the_nearest_known_one(typo, as_list, cell):
    sheets = renamed(tiny(as_list=as_list), "Tartu", {"Arcs": typo, "Costs": typo})
    assert_fault(solved(sheets), f'{cell}: "{typo}" is not a source, user or hub. Did you mean "Tartu"?')


def test_a_name_only_in_arcs_is_a_hub_if_goods_can_pass():
    plan = solved(tiny(as_list=True, Arcs=[*TINY_ARCS, ["Kunda", "Tapa", 1], ["Tapa", "Pärnu", 1]]))
    assert_costs(plan, 20 * 2 + 30 * 2 + 25 * 4)
    assert '"Tapa"' in said(plan, "warning")


def test_a_dead_end_on_a_two_way_arc_is_a_typo_not_a_hub():
    arcs = with_column([*TINY_ARCS, ["Kunda", "Tapa", 1]], "Two-way", *[None] * 6, "yes")
    assert_fault(solved(tiny(as_list=True, Arcs=arcs)), "Arcs!B8")


@pytest.mark.parametrize(
    ("changes", "cells"),
    [
        ({"Users": [*TINY["Users"], ["tartu ", 5]]}, ["Users!A5", "Users!A2"]),
        ({"Costs": [*TINY["Costs"], ["Tartu", 1, 1]]}, ["Costs!A5", "Costs!A2"]),
        ({"Costs": None, "Arcs": [*TINY_ARCS, ["Narva", "Tartu", 9]]}, ["Arcs!A8", "Arcs!A2"]),
        ({"Arcs": [TINY_ARCS[0], ["Kunda", "Viru", 9]]}, ["Costs!C4", "Arcs!A2"]),
        ({"Settings": [*settings(Gap=0), ["gap", 0.1]]}, ["Settings!B3", "Settings!B2"]),
    ],
)
def test_the_same_thing_twice_names_both_cells(changes, cells):
    assert_fault(solved(tiny(**changes)), *cells)


def test_repeated_demands_add_up_with_a_note():
    plan = solved(tiny(Demands=[["User", "Demand"], ["Viru", 10], ["Viru", 5]]))
    assert_costs(plan, TINY_COST - 10 * 4)
    assert "added up" in said(plan, "note")
