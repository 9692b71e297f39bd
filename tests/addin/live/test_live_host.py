"""Reading and writing an open workbook, through xlwings' engines for Windows and macOS."""

import datetime
import functools
import zipfile

import openpyxl
import pytest

import lanebook
from lanebook.hosts.templates import TEMPLATES, template_path
from lanebook.live import live_book, painting
from tests.support.books import TINY, TINY_COST, assert_costs, assert_fault, read_back, said, saved, summary_of, tiny
from tests.support.excel import books
from tests.support.excel.cells import RETYPED
from tests.support.excel.desk import desk_with
from tests.support.excel.objects import ERRORS, ExcelError

AWKWARD_NAMES = ["007", "1-2", "=cmd", "@x", "TRUE", "1e5", "'quoted", "+372", "#1 depot", "Нарва 🚚"]


@pytest.fixture
def solve(desk):
    return lambda book: lanebook.solve_workbook(desk.in_xlwings(book))


def comparable(name, rows):
    """Without the times of the run, and with numbers as far as a spreadsheet keeps them."""

    def plain(cell):
        if isinstance(cell, datetime.datetime):
            return cell.date()
        return float(f"{cell:.12g}") if isinstance(cell, float) else cell

    width = {"Plan Log": -1, "Plan Summary": 3}.get(name)
    rows = [row[:width] for row in rows if row[0] not in ("Time of the run", "Seconds to solve", "Fingerprint")]
    return [list(map(plain, row)) for row in rows if any(cell != "" for cell in row)]


@pytest.fixture(scope="module")
def solved_as_a_file(tmp_path_factory):
    @functools.cache
    def solved(template):
        return lanebook.solve_workbook(template_path(template), tmp_path_factory.mktemp("file") / "plan.xlsx").output

    return solved


@pytest.mark.parametrize("system", ["windows", "macos"])
@pytest.mark.parametrize("template", TEMPLATES)
def test_every_example_solves_from_its_button_with_the_file_hosts_results(system, template, solved_as_a_file):
    path = solved_as_a_file(template)
    from_file = {name: rows for name, rows in read_back(path).items() if name.startswith("Plan ")}
    with desk_with(system, "de") as desk:
        book = desk.excel.open(template_path(template))
        assert desk.press(book, "solve") == ""
    assert book.sheet_names == list(read_back(path))
    # A search that races HiGHS gives the same plan each time, but not the same log.
    by_the_clock = ("Plan Log", "Plan Chart Data") if "Plan Build" in from_file else ()
    for name, rows in from_file.items():
        assert name in by_the_clock or comparable(name, book[name].rows()) == comparable(name, rows), name
    with zipfile.ZipFile(path) as archive:
        assert len(book["Plan Summary"].charts) == sum("/charts/chart" in part for part in archive.namelist())
    assert book.ActiveSheet.Name == "Plan Summary"


def test_numbers_and_dates_look_as_in_the_file_in_any_language(desk, solved_as_a_file):
    book = desk.excel.open(template_path("season"))
    assert desk.press(book, "solve") == ""
    in_file = {
        (page.title, cell.row, cell.column): cell.number_format
        for page in openpyxl.load_workbook(solved_as_a_file("season"))
        for row in page.iter_rows()
        for cell in row
        if page.title in ("Plan Flows", "Plan Costs") and cell.value is not None and cell.data_type != "s"
    }
    assert {"yyyy-mm-dd", '#,##0.00" EUR/t"'} <= set(in_file.values())
    assert {(name, *place): book[name].formats[tuple(place)] for name, *place in in_file} == in_file


def test_unsaved_edits_and_formula_results_are_read_and_no_input_changes(desk, opened, solve):
    book = opened(tiny(Sources=[TINY["Sources"][0], ["Narva", 0], ["Kunda", 0]]))
    book["Sources"].type("B2", 40, "=B3-20")
    book["Sources"].type("B3", 60)
    before = [book[name].state() for name in TINY]
    assert_costs(lanebook.solve(desk.in_xlwings(book)), TINY_COST)
    assert book.sheet_names == list(TINY)
    assert_costs(solve(book), TINY_COST)
    assert [book[name].state() for name in TINY] == before


def named_users(names):
    return {
        "Sources": [["Source"], ["S"]],
        "Users": [["User", "Demand"], *([name, 1] for name in names)],
        "Arcs": [["From", "To", "Cost"], *(["S", name, 1] for name in names)],
    }


def test_excel_does_not_get_to_retype_names(desk, opened, solve):
    book = opened(named_users(AWKWARD_NAMES))
    for _ in range(2):
        solve(book)
        assert [row[1] for row in book["Plan Flows"].rows()[1:]] == AWKWARD_NAMES
    # Or else this test could not fail.
    cells = desk.in_xlwings(book).sheets["Users"].range("E1:G1")
    cells.raw_value = [["007", "1-2", "=cmd"]]
    assert cells.value == [7, RETYPED, RETYPED]


def test_a_message_about_the_longest_text_fits_in_its_cell(opened, solve):
    book = opened(tiny())
    book["Users"].type("A2", "🚚" * 16_383)
    assert solve(book).status == "invalid"
    assert book["Plan Problems"].rows()[1][2]


@pytest.mark.parametrize("error", ERRORS, ids=lambda error: error.text["en"])
def test_an_error_is_never_a_blank_and_its_problem_links_to_it(desk, opened, solve, error):
    book = opened(tiny())
    book["Sources"].type("B2", error, "=X1")
    for desk.excel.errors_come_as in ("missing value", "blank", "left out"):
        assert_fault(solve(book), "Sources!B2: The cell shows the error")
        assert book.ActiveSheet.Name == "Plan Problems"
        assert book.ActiveSheet.links[2, 2].address == "#'Sources'!B2"


def test_errors_that_macos_leaves_out_shift_no_other_cell(desk, opened, solve):
    desk.excel.errors_come_as = "left out"
    book = opened(tiny(Sources=[["Source", "Notes", "Capacity"], ["Narva", "x", 40], ["Kunda", "y", 60]]))
    book["Sources"].type("B2", ERRORS[0], "=NA()")
    assert_costs(solve(book), TINY_COST)


def test_currency_cells_keep_all_their_digits(opened, solve):
    book = opened(named_users(["U"]))
    book["Arcs"].type("C2", 0.000123456)
    book["Arcs"].formats[2, 3] = "[$$-409]#,##0.00"
    assert_costs(solve(book), 0.000123456)


def test_a_filtered_result_sheet_is_rewritten_whole(opened, solve):
    book = opened(tiny())
    solve(book)
    first = book["Plan Flows"].rows()
    book["Plan Flows"].tables[0].is_filtered = True
    book["Plan Flows"].hidden_rows = {3}
    assert_costs(solve(book), TINY_COST)
    assert book["Plan Flows"].rows() == first


def test_the_hosts_replace_each_others_results_and_keep_the_planners(desk, solve, tmp_path):
    lanebook.solve_workbook(path := saved(tiny(**{"Plan Users": [["mine"]]}), tmp_path / "book.xlsx"))
    names = list(read_back(path))
    book = desk.excel.open(path)
    for _ in range(2):
        assert_costs(solve(book), TINY_COST)
        assert book.sheet_names == names
        lanebook.solve_workbook(copy := book.save(tmp_path / "copy.xlsx"))
        assert list(read_back(copy)) == names
        assert read_back(copy)["Plan Users"] == [["mine"]]
        desk.press(book, "clear")


@pytest.mark.parametrize("protected", ["structure", "result sheet"])
def test_a_protected_workbook_gets_its_results_in_a_new_one(desk, opened, solve, protected):
    book = opened(tiny())
    if protected == "structure":
        book.ProtectStructure = True
    else:
        solve(book)
        book["Plan Flows"].ProtectContents = True
    before = [tab.state() for tab in book.tabs]
    assert "is protected" in said(solve(book), "warning")
    assert [tab.state() for tab in book.tabs] == before
    assert summary_of({"Plan Summary": desk.excel.ActiveWorkbook["Plan Summary"].rows()})["Cost"] == TINY_COST


def test_excels_state_is_restored_whatever_happens(desk, opened, solve, monkeypatch):
    def state():
        return excel.ScreenUpdating, excel.EnableEvents, excel.DisplayAlerts, excel.Calculation

    def break_down(*_, **__):
        seen.append(state())
        raise OSError("Excel is busy")

    excel = desk.excel
    seen = []
    solve(book := opened(tiny()))
    monkeypatch.setattr(painting.Painter, "paint", break_down)
    plan = solve(book)
    assert seen[0] == (False, False, False, books.MANUAL)
    assert state() == (True, True, True, books.AUTOMATIC)
    assert (excel.statuses[0], excel.statuses[-1]) == ("Lanebook: Reading the workbook", False)
    assert plan.status == "error"
    assert "lanebook.log" in said(plan)
    assert not book["Plan Summary"].values


def test_manual_calculation_is_kept_and_warned_of(desk, opened, solve):
    desk.excel.Calculation = books.MANUAL
    assert "F9" in said(solve(opened(tiny())), "warning")
    assert desk.excel.Calculation == books.MANUAL


def refuse(*_):
    raise ExcelError("Not in this Excel")


@pytest.mark.parametrize(
    ("kind", "member", "refusal", "what"),
    [
        (books.Sheet, "_add_chart", refuse, "charts"),
        (books.Excel, "International", property(refuse), "number formats"),
    ],
)
def test_looks_that_excel_refuses_do_not_cost_the_plan(opened, solve, monkeypatch, kind, member, refusal, what):
    monkeypatch.setattr(kind, member, refusal)
    book = opened(tiny())
    assert_costs(solve(book), TINY_COST)
    assert f"refused {what}" in book["Plan Problems"].rows()[1][2]


def test_sheets_that_take_no_mark_get_the_plan_and_are_then_the_planners(desk, opened, solve, monkeypatch):
    monkeypatch.setattr(books.Sheet, "_add_name", refuse)
    book = opened(tiny())
    assert "refused the mark" in said(solve(book), "note")
    assert summary_of({"Plan Summary": book["Plan Summary"].rows()})["Cost"] == TINY_COST
    assert "no result sheets" in desk.press(book, "clear")


def test_the_number_of_calls_does_not_grow_with_the_rows(desk, opened, solve):
    def calls_for(count):
        book = opened(named_users([f"U{k:04}" for k in range(count)]), f"{count}.xlsx")
        desk.excel.calls.clear()
        for _ in range(2):
            assert_costs(solve(book), count)
        return desk.excel.calls.total() - desk.excel.calls["StatusBar"] - desk.excel.calls["status_bar"]

    assert calls_for(4000) == calls_for(1000)


def test_large_sheets_go_in_chunks_and_in_replies_that_macos_can_give(desk, opened, solve, monkeypatch):
    monkeypatch.setattr(live_book, "CELLS_PER_CALL", 12)
    desk.excel.most_cells_in_a_reply = 7
    sheets = named_users([f"U{k}" for k in range(9)])
    book = opened(sheets | {"Users": [*sheets["Users"][:4], *[[]] * 40, *sheets["Users"][4:]]})
    assert_costs(solve(book), 9)
    assert [row[1] for row in book["Plan Flows"].rows()[1:]] == [f"U{k}" for k in range(9)]


def test_a_tableau_with_typed_numbers_reads_as_in_a_file(opened, solve):
    rows = [
        ["Winter"],
        [],
        [None, "Tartu", "Pärnu", "Viru", "Supply"],
        ["Narva", "€2", 3, 5, "40 t"],
        ["Kunda", 4, 8, 4, "60 t"],
        ["Demand", 20, 30, 25],
    ]
    assert_costs(solve(opened({"Sheet1": rows, "Empty": []})), TINY_COST)


def test_a_percentage_among_many_plain_numbers_is_seen(opened, solve):
    users = [["User", "Demand"], *([f"Town {number}", 0.5] for number in range(300))]
    arcs = [["From", "To", "Cost"], *(["Mine", name, 1] for name, _ in users[1:])]
    book = opened({"Sources": [["Source"], ["Mine"]], "Users": users, "Arcs": arcs})
    book.Worksheets("Users").formats[170, 2] = "0%"
    assert_fault(solve(book), "Users!B170", "percentage")
