"""A saved Solver model through the command line, `regenerate` and the ribbon."""

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

import lanebook
from lanebook.cli.main import main
from tests.addin.saved.test_saved_models import STRIKE, STRIKE_COST, UNLABELLED
from tests.support.books import TINY_COST, read_back, run_json, saved, settings, summary_of, tiny
from tests.support.excel.desk import SYSTEMS, desk_with
from tests.support.solver_books import (
    TRANSPORT,
    model,
    open_calculated,
    solver_book,
    solver_file,
    transport,
    with_cells,
)

DEARER = [["Scenario", "Sheet", "Column", "Multiply by"], ["Half", "Users", "Demand", 0.5]]
STRIKE_LOADS = [[20, 10, 0], [0, 20, 25]]


@pytest.fixture
def book(tmp_path):
    return solver_file({"Model": TRANSPORT}, transport(STRIKE), tmp_path / "a.xlsx")


def block_to_paste(rows):
    assert rows[1][5] == "For Model!B7:D8"
    return [row[5:8] for row in rows[2:4]]


@pytest.mark.parametrize("ending", [".xlsx", ".xlsm"])
def test_solve_writes_a_block_to_paste_and_leaves_the_decision_cells(book, capsys, ending):
    book = book.rename(book.with_suffix(ending))
    before = read_back(book)["Model"]
    for _ in range(2):
        code, report = run_json(capsys, "solve", book)
        assert (code, report["objective"], report["cost"]) == (0, STRIKE_COST, STRIKE_COST)
    sheets = read_back(book)
    assert sheets["Model"] == before
    assert sheets["Plan Cells"][0][:4] == ["Cell", "Label", "Old value", "New value"]
    assert block_to_paste(sheets["Plan Cells"]) == STRIKE_LOADS
    assert sheets["Plan Limits"][-1][:7] == ["C7 <= 10", "Model!C7", "Narva", 10, 10, 0, "yes"]
    assert summary_of(sheets)["Objective (B11)"] == STRIKE_COST
    assert "tables gives 250" in summary_of(sheets)["Note"]


def test_check_tells_what_was_read_without_solving(tmp_path, capsys):
    assert main(["check", str(solver_file({"Model": UNLABELLED}, transport(), tmp_path / "a.xlsx"))]) == 0
    assert "6 decision cells, 5 limits" in capsys.readouterr().out
    assert lanebook.check(solver_book({"Model": TRANSPORT}, transport())).status == "valid"
    assert lanebook.check(solver_book({"Model": with_cells(TRANSPORT, B11="=B7*B8")}, transport())).status == "invalid"


def test_scenarios_run_on_tables_that_agree_and_are_refused_on_others(tmp_path, capsys):
    sheets = {"Model": TRANSPORT, "Scenarios": DEARER}
    path = solver_file(sheets, transport(), tmp_path / "a.xlsx")
    _, report = run_json(capsys, "scenarios", path, "--jobs", 1)
    assert [each["objective"] for each in report["scenarios"]] == [TINY_COST, 115]
    assert lanebook.solve(path, scenario="Half").objective == 115
    content = solver_file(sheets, transport(STRIKE), path).read_bytes()
    code, report = run_json(capsys, "scenarios", path, "--jobs", 1)
    assert code == 2
    assert "Scenarios change tables" in report["problems"][0]["message"]
    assert path.read_bytes() == content
    _, report = run_json(capsys, "regenerate", path, "--jobs", 1)
    assert report["workbooks"][0]["objective"] == STRIKE_COST
    assert "These scenarios were not solved" in str(report)


def test_the_objective_of_a_network_plan_is_what_its_bound_refers_to(tmp_path, capsys):
    path = saved(tiny(Settings=settings(Objective="max flow")), tmp_path / "a.xlsx")
    _, report = run_json(capsys, "solve", path)
    assert (report["objective"], report["bound"], report["cost"]) == (75, 75, TINY_COST)


def test_regenerate_sees_a_change_of_a_name_a_formula_or_a_value(tmp_path, capsys):
    names = transport(("C7", "<=", "Most")) | {None: {"Most": 10}}
    path = solver_file({"Model": UNLABELLED}, names, tmp_path / "a.xlsx")

    def after(change):
        workbook = openpyxl.load_workbook(path)
        change(workbook, workbook["Model"])
        workbook.save(path)
        record = run_json(capsys, "regenerate", path, "--jobs", 1)[1]["workbooks"][0]
        return record["action"], record["objective"]

    assert after(lambda *_: None) == ("solved", STRIKE_COST)
    assert after(lambda *_: None) == ("unchanged", None)
    assert after(lambda whole, _: setattr(whole.defined_names["Most"], "value", "11")) == ("solved", STRIKE_COST - 5)
    assert after(lambda _, sheet: setattr(sheet.defined_names["solver_num"], "value", "2")) == ("solved", TINY_COST)
    assert after(lambda _, sheet: sheet.cell(11, 2, "=2*SUMPRODUCT(B2:D3,B7:D8)")) == ("solved", 2 * TINY_COST)
    assert after(lambda _, sheet: sheet.cell(4, 4, 0)) == ("solved", 300)


def test_the_ribbon_checks_solves_and_clears(desk, book):
    live = open_calculated(desk, book)
    before = live["Model"].state()
    assert "no faults" in desk.press(live, "check")
    for _ in range(2):
        assert desk.press(live, "solve") == ""
    assert block_to_paste(live["Plan Cells"].rows()) == STRIKE_LOADS
    desk.press(live, "clear")
    assert live.sheet_names == ["Model"]
    assert live["Model"].state() == before


def test_an_open_workbook_has_its_tables_arrays_and_spills_followed(desk, tmp_path):
    rows = [["Load", "Gain", "Sum"], [1, 2, "=A2*B2"], [1, 3, "=A3*B3"], [], [0, "=SUM(C2:C3)"]]
    rows = with_cells(rows, E1=ArrayFormula("E1:E2", "=A2:A3*2"), G1=ArrayFormula("G1:G2", "=A2:A3+1"))
    workbook = solver_book({"Model": rows}, model("max", "B5", "A2:A3", ("E1", "<=", 8), ("G2", "<=", 6)))
    workbook["Model"].add_table(Table(displayName="Loads", ref="A1:C3"))
    workbook.save(tmp_path / "a.xlsx")
    live = open_calculated(desk, tmp_path / "a.xlsx")
    sheet = live["Model"]
    sheet.type("C2", 2, "=[@Load]*[@Gain]")
    sheet.type("B5", 5, "=SUM(Loads[Sum])+SUM(G1#)-SUM(G1:G2)")
    sheet.type("G2", 2)
    sheet.arrays.pop()
    sheet.spilled.add((2, 7))
    plan = lanebook.solve(desk.in_xlwings(live))
    assert plan.objective == 2 * 4 + 3 * 5, plan.problems


SCRAPS = {"XFD1048550": "=solver_pre", "XFD1048575": "=solver_ipd"}


def test_what_solver_leaves_in_the_far_corner_of_a_file_is_kept_but_not_read(tmp_path):
    workbook = solver_book({"Model": TRANSPORT}, transport(STRIKE))
    for address, formula in SCRAPS.items():
        workbook["Model"][address] = formula
    workbook["Model"]["XFD1048555"] = ArrayFormula("XFD1048555", "=_xludf.Areas(solver_adj1)")
    workbook.save(tmp_path / "a.xlsx")
    assert lanebook.solve_workbook(tmp_path / "a.xlsx").objective == STRIKE_COST
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Model"]["XFD1048550"].value == "=solver_pre"


@pytest.mark.parametrize("system", SYSTEMS)
def test_nor_is_it_read_from_an_open_workbook(book, system):
    with desk_with(system) as desk:
        live = open_calculated(desk, book)
        for address, formula in SCRAPS.items():
            live["Model"].type(address, 1, formula)
        assert lanebook.solve(desk.in_xlwings(live)).objective == STRIKE_COST
