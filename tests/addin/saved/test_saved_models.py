"""A saved Solver model as the check on guessed tables, and as the fallback for them."""

import numpy as np
import pytest
import xlsxwriter

import lanebook
from lanebook.running import saved_side
from tests.support.books import TINY, TINY_COST, TINY_SINGLE_COST, assert_costs, assert_fault, said, settings
from tests.support.solver_books import MARGINS, TRANSPORT, model, solver_book, transport, with_cells

UNLABELLED = [[cell if not isinstance(cell, str) or cell[0] == "=" else None for cell in row] for row in TRANSPORT]
# With at most 10 from Narva to Pärnu, the other 20 cost 5 more each, and Narva saves 2 on 10 more of Tartu's.
STRIKE = ("C7", "<=", 10)
STRIKE_COST = 330


def solved(names, rows=TRANSPORT, sheets=None, **options):
    return lanebook.solve(solver_book({"Model": rows} | (sheets or {}), names), **options)


def test_tables_that_give_the_same_optimum_get_the_full_network_plan():
    plan = solved(transport())
    assert_costs(plan, TINY_COST)
    assert plan.objective == TINY_COST
    assert len(plan.flows) == 4
    assert plan.cells.empty
    assert "it gives 250 too" in said(plan, "note")


def test_tables_that_disagree_give_way_and_both_figures_are_told():
    plan = solved(transport(STRIKE))
    assert_costs(plan, STRIKE_COST)
    assert plan.flows.empty
    assert "gives 330" in said(plan, "warning")
    assert "gives 250" in said(plan, "warning")
    assert plan.cells.iloc[1].tolist() == ["Model!C7", "Narva, Pärnu", 0, 10]


def test_without_readable_tables_their_faults_are_not_told():
    plan = solved(transport(), UNLABELLED)
    assert_costs(plan, TINY_COST)
    assert [problem.severity for problem in plan.problems] == ["note"]


def test_a_model_that_maximises_has_an_objective_and_no_cost():
    plan = solved(model("max", "B11", "B7:D8", *MARGINS))
    assert (plan.status, plan.cost, plan.objective, plan.bound, plan.gap) == ("optimal", None, 445, 445, 0)


def test_a_value_to_reach_is_reached():
    plan = solved(model("value", "B11", "B7:D8", *MARGINS, val=300))
    assert (plan.status, plan.cost, plan.objective) == ("optimal", None, 300)
    assert plan.cells["New value"] @ np.array([2, 3, 5, 4, 8, 4]) == pytest.approx(300)


@pytest.mark.parametrize("sense", ["min", "max"])
def test_the_value_of_one_more_unit_is_what_one_more_unit_gives(sense):
    names = model(sense, "B11", "B7:D8", *MARGINS)
    plan = solved(names, UNLABELLED)
    for row, cell, limit in [(0, "E2", 40), (1, "E3", 60), (3, "C4", 30)]:
        gain = solved(names, with_cells(UNLABELLED, **{cell: limit + 1})).objective - plan.objective
        assert plan.limits["Value of one more unit"][row] == (gain if sense == "max" else -gain)


def test_tables_named_as_lanebooks_govern_even_when_faulty():
    names = transport(STRIKE)
    plan = solved(names, sheets=TINY)
    assert_costs(plan, TINY_COST)
    assert "was not used" in said(plan, "warning")
    assert "was not used" not in said(solved(names, sheets=TINY, settings={"Model sheet": "none"}), "warning")
    assert_fault(solved(names, sheets=TINY | {"Users": [["User", "Demand"], ["Tartu", "lots"]]}), "Users!B2")


def test_a_setting_that_changes_the_network_does_not_make_the_tables_disagree():
    assert_costs(solved(transport(), settings={"Sourcing": "single"}), TINY_SINGLE_COST)
    plan = solved(transport(STRIKE), settings={"Sourcing": "single"})
    assert "Sourcing has no effect" in said(plan, "warning")


def test_the_setting_chooses_among_several_models():
    names = transport() | transport(STRIKE, sheet="Strike week")
    sheets = {"Strike week": TRANSPORT}
    assert_fault(solved(names, sheets=sheets), "Model sheet", '"Strike week"')
    assert_costs(solved(names, sheets=sheets | {"Settings": [["Model sheet", "strike week"]]}), STRIKE_COST)
    assert_fault(solved(names, sheets=sheets | {"Settings": settings(Model_sheet="Other")}), "Settings!B2", '"Model"')
    assert_costs(solved(transport(STRIKE), settings={"Model sheet": "None"}), TINY_COST)
    assert_costs(solved(names, sheets=sheets, settings={"Ignore": "Model"}), STRIKE_COST)
    assert_fault(solved({}, settings={"Model sheet": "Model"}), "no saved Solver model")


def test_an_abandoned_model_and_leftover_names_do_not_count():
    names = transport(lhs3="Model!$C$7", rel3=1, rhs3=0) | transport(sheet="Old", adj="Old!#REF!")
    plan = solved(
        names | {"Notes": {"solver_opt": "Notes!$A$1", "solver_num": 0}}, UNLABELLED, {"Old": [], "Notes": []}
    )
    assert_costs(plan, TINY_COST)
    assert "Old!A1" in said(plan, "warning")


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        (transport(adj="Model!#REF!"), {}),
        (transport(adj="Model!$B$7:$D$8,Model!#REF!"), {}),
        (transport(adj="[1]Model!$B$7:$D$8"), {}),
        (transport(opt=None), {}),
        (transport(opt="Model!$H$20"), {}),
        (transport(lhs1="#REF!"), {}),
        (transport(rhs1="Model!#REF!"), {}),
        (transport(rhs1="Model!$B$4:$D$4"), {}),
        (transport(rhs1="Model!$E$1"), {}),
        (transport(rel1=9), {}),
        (transport(num=3), {}),
        (transport(num=None), {}),
        (transport(num="many"), {}),
        (transport(("E7", "int", "integer")), {}),
        (transport(), {"B11": "=SUMPRODUCT(#REF!,B7:D8)"}),
        (transport(), {"B11": 250}),
    ],
)
def test_a_broken_model_is_a_warning_beside_sound_tables_and_a_fault_without(names, cells):
    plan = solved(names, with_cells(TRANSPORT, **cells))
    assert_costs(plan, TINY_COST)
    assert "without its check" in said(plan, "warning")
    assert_fault(solved(names, with_cells(UNLABELLED, **cells | {"E1": "Supply"})), "Solver")


def test_a_broken_model_that_maximises_does_not_get_the_cheapest_plan():
    assert_fault(solved(transport(typ=1, lhs1="#REF!")), "lost its cells for constraint 1", "Set Model sheet to none")
    assert_costs(solved(transport(typ=1, opt=None)), TINY_COST)


def test_what_is_not_linear_is_a_fault_even_beside_sound_tables():
    rows = with_cells(TRANSPORT, G1="=B7*C7", B11="=SUMPRODUCT(B2:D3,B7:D8)+G1")
    assert_fault(solved(transport(), rows), "Model!G1: The formula is not linear", "Set Model sheet to none")
    assert_fault(solved(transport(("B7:D7", "dif", "AllDifferent"))), "Model!B7", "not linear")


def test_formulas_that_the_model_does_not_use_may_be_anything():
    assert_costs(solved(transport(), with_cells(UNLABELLED, G1="=B7/B11", G2="=MYMACRO(B7)")), TINY_COST)


@pytest.mark.parametrize("total", ['=SUMPRODUCT(B2:D3,INDIRECT("B7:D8"))', "=SUMPRODUCT(B2:D3,OFFSET(B2,5,0,2,3))"])
def test_decision_cells_are_found_behind_a_calculated_reference(total):
    assert_costs(solved(transport(), with_cells(UNLABELLED, G1=total, B11="=G1")), TINY_COST)


@pytest.mark.parametrize("word", ["integer", '"binario"', "целое", "#NAME?", None])
def test_whole_cells_are_whole_whatever_the_word_for_it(word):
    rows = [[None, "=2*A1", "=A1"]]
    assert solved(model("max", "C1", "A1", ("B1", "<=", 7), ("A1", "int", word), rlx=1), rows).objective == 3


def test_a_right_side_may_be_a_formula_a_name_or_other_decision_cells():
    rules = ("A1", "<=", "Most/2"), ("B1", "<=", "A1"), ("A1", ">=", -2)
    names = model("max", "C1", "A1,B1", *rules) | {None: {"Most": "Model!$D$1"}}
    assert solved(names, [[None, None, "=A1+B1", 9]]).objective == 9
    assert solved(model("min", "C1", "A1,B1", rules[2]), [[None, None, "=A1+B1"]]).objective == -2


def test_the_old_answer_is_judged():
    worse = with_cells(UNLABELLED, B8=20, C7=30, D8=25)
    assert "worse than the new one: 270 against 250" in said(solved(transport(), worse), "note")
    assert "Model!C7: The answer now in the workbook breaks the constraint C7 <= 10: 30 against 10" in said(
        solved(transport(STRIKE), worse), "warning"
    )
    best = with_cells(worse, B7=10, B8=10)
    assert "now in the workbook" not in str(solved(transport(), best).problems)
    halves = with_cells(worse, B7=9.5, B8=10.5)
    assert "has 9.5 here" in said(solved(transport(("B7:D8", "int", "integer")), halves), "warning")


def test_a_conflict_names_its_constraints_and_no_others():
    plan = solved(transport(STRIKE, ("C8", "<=", 15)))
    assert plan.status == "infeasible"
    assert "B9:D9 = B4:D4, C7 <= 10 and C8 <= 15 cannot be met together" in said(plan)
    assert {problem.where for problem in plan.problems if "Part of" in problem.message} == {
        "Model!C9",
        "Model!C7",
        "Model!C8",
    }
    assert " by 5." in said(plan)
    assert "tables gives 250" in said(plan, "warning")


def test_a_conflict_that_only_whole_numbers_make_says_so():
    names = model("max", "A1", "A1", ("B1", "=", 3), ("A1", "<=", 9), ("A1", "int", "integer"))
    assert "B1 = 3 cannot be met with whole numbers" in said(solved(names, [[0, "=2*A1"]]))


def test_an_unbounded_model_names_the_cells_that_nothing_stops():
    plan = solved(model("max", "C1", "A1:B1", ("A1", "<=", 4)), [[0, 0, "=A1+B1"]])
    assert plan.status == "unbounded"
    assert "no constraint stops B1." in said(plan)


def test_no_time_gives_no_plan():
    assert solved(transport(), time_limit=0).status == "no plan"


def test_a_number_stored_as_text_counts_as_in_excel_and_is_pointed_out():
    assert 'Model!C3: "8" is stored as text' in said(solved(transport(), with_cells(UNLABELLED, C3="8")), "warning")


def test_a_formula_whose_value_is_not_the_one_that_excel_shows_is_a_fault(tmp_path):
    def plan_if_it_shows(value, formula="=A1*C1"):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            sheet = book.add_worksheet("Model")
            sheet.write("A1", 4)
            sheet.write_formula("B1", formula, None, value)
            sheet.write_formula("C1", "=MYMACRO()", None, 2)
            for name, text in model("max", "B1", "A1", ("A1", "<=", 5))["Model"].items():
                book.define_name(f"Model!{name}", f"={text}")
        return lanebook.solve(tmp_path / "a.xlsx")

    assert plan_if_it_shows(8).objective == 10
    assert_fault(plan_if_it_shows(9), "Model!B1: The cell shows 9, but Lanebook makes its formula 8")
    assert_fault(plan_if_it_shows(8, "=A1/0"), "Model!B1: The cell shows 8, but Lanebook makes its formula #DIV/0!")


@pytest.mark.parametrize(
    ("change", "words"),
    [([1, 0, 0, 0, 0, 0], "breaks Model!E7"), ([0, 0, -1, 0, 0, 1], "suit Model!D7"), ([-1, 0, 0, 1, 0, 0], "252")],
)
def test_a_wrong_answer_of_the_engine_is_never_shown(monkeypatch, change, words):
    solve_plain = saved_side.solve_plain

    def spoilt(*arguments):
        answer = solve_plain(*arguments)
        answer.values[:] += change
        return answer

    monkeypatch.setattr(saved_side, "solve_plain", spoilt)
    plan = solved(transport(), UNLABELLED)
    assert (plan.status, plan.objective) == ("error", None)
    assert words in said(plan)


@pytest.mark.parametrize("scale", [1e-9, 1e-4, 1e7, 1e9, 1e12])
@pytest.mark.parametrize("seed", range(4))
def test_a_balanced_model_has_the_same_plan_in_any_unit(scale, seed):
    def objective(unit):
        demands = dict(zip(["B4", "C4", "D4"], (np.random.default_rng(seed).random(3) * unit).tolist(), strict=True))
        return solved(
            transport(), with_cells(UNLABELLED, **demands, E2="=SUM(B4:D4)/3", E3="=SUM(B4:D4)*2/3")
        ).objective

    assert objective(scale) / scale == pytest.approx(objective(1), rel=1e-9)


@pytest.mark.parametrize("big", [10**4, 10**9, 10**12])
def test_a_large_number_never_lets_goods_through_unpaid(big):
    rows = [[0, 0, 0, 0, f"=A1-{big}*C1", f"=B1-{big}*D1", "=A1+B1", "=A1+2*B1+100*C1+10*D1"]]
    plan = solved(model("min", "H1", "A1:D1", ("E1:F1", "<=", 0), ("G1", ">=", 5), ("C1:D1", "bin", "binary")), rows)
    assert plan.objective == 20 or (big == 10**12 and "differ too much in size" in said(plan))


@pytest.mark.parametrize("ceiling", [1e9, 1e15, 1e30])
def test_a_ceiling_that_stands_for_no_limit_changes_nothing(ceiling):
    assert_costs(solved(transport(("B7:D8", "<=", ceiling)), UNLABELLED), TINY_COST)
