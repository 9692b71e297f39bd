"""What a planner writes on a result sheet of a file outlives the next run, which says so."""

import datetime
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment

import lanebook
from lanebook.hosts.workbook_files import XlsxBook
from lanebook.results.notes import has_other_values, name_for_copy, seal_of
from lanebook.results.pages import Page, Strip, Style
from lanebook.xlsx.graft import Graft, empty_workbook
from tests.addin.hosts.test_valid_files import errors_in
from tests.support.books import TINY_COST, assert_costs, read_back, said, saved, tiny
from tests.support.calc import properties

NOTE = "Ring the haulier first"
RELEASED = Path(__file__).parents[2] / "formats" / "1" / "network.xlsx"


@pytest.fixture
def book(tmp_path):
    return lanebook.solve_workbook(saved(tiny(), tmp_path / "book.xlsx")).output


def edit(path, sheet, change):
    loaded = openpyxl.load_workbook(path)
    change(loaded[sheet])
    loaded.save(path)


def typing(cell, value=NOTE):
    return lambda sheet: sheet.__setitem__(cell, value)


def commenting(sheet):
    sheet["A2"].comment = Comment(NOTE, "Planner")


def charting(sheet):
    chart = BarChart()
    chart.add_data(Reference(sheet.parent["Users"], 2, 2, 2, 4))
    sheet.add_chart(chart, "M2")


def contents(path, name):
    sheet = openpyxl.load_workbook(path)[name]
    cells = (cell for row in sheet.iter_rows() for cell in row)
    return {cell.coordinate: (cell.value, cell.comment and cell.comment.text) for cell in cells if cell.value}


@pytest.mark.parametrize(
    ("sheet", "change"),
    [
        ("Plan Flows", typing("H3")),
        ("Plan Flows", typing("A40")),
        ("Plan Flows", typing("B2")),
        ("Plan Flows", typing("C2", 11)),
        ("Plan Flows", typing("H2", "=C2*2")),
        ("Plan Flows", commenting),
        ("Plan Summary", typing("C3")),
        ("Plan Problems", typing("A2")),
    ],
    ids=["beside", "below", "over a name", "over a number", "formula", "comment", "summary", "empty table"],
)
def test_a_sheet_that_was_written_on_is_kept_once(book, sheet, change):
    flows = contents(book, "Plan Flows")
    edit(book, sheet, change)
    before = contents(book, sheet)
    plan = lanebook.solve_workbook(book)
    assert_costs(plan, TINY_COST)
    assert f'"{sheet} (notes)"' in said(plan, "warning")
    assert any(f"{sheet} (notes)" in row[2] for row in read_back(book)["Plan Problems"])
    assert contents(book, "Plan Flows") == flows

    assert not said(lanebook.solve_workbook(book), "warning")
    assert [name for name in read_back(book) if "notes" in name] == [f"{sheet} (notes)"]
    assert contents(book, f"{sheet} (notes)") == before


def test_the_copies_make_a_valid_file_in_which_the_table_keeps_its_name(book):
    edit(book, "Plan Flows", typing("H2", "=SUM(PlanFlows[Cost])"))
    edit(book, "Plan Users", commenting)
    edit(book, "Plan Summary", charting)
    known_errors = {error["description"] for error in errors_in(book)}
    lanebook.solve_workbook(book)
    assert {error["description"] for error in errors_in(book)} <= known_errors

    loaded = openpyxl.load_workbook(book)
    assert list(loaded["Plan Flows"].tables) == ["PlanFlows"]
    (own_table,) = loaded["Plan Flows (notes)"].tables
    assert loaded["Plan Flows (notes)"]["H2"].value == f"=SUM({own_table}[Cost])" != "=SUM(PlanFlows[Cost])"
    (chart,) = loaded["Plan Summary (notes)"]._charts
    assert "Users" in chart.series[0].val.numRef.f
    with zipfile.ZipFile(book) as archive:
        chart_count = sum("charts/chart" in part for part in archive.namelist())
    assert chart_count == len(loaded["Plan Summary"]._charts) + 1


def test_sorting_and_formatting_are_no_notes(book):
    def sort_and_widen(sheet):
        sheet.move_range("A2:E2", rows=sheet.max_row - 1)
        sheet.delete_rows(2)
        sheet.column_dimensions["A"].width = 40

    edit(book, "Plan Flows", sort_and_widen)
    assert lanebook.solve_workbook(book).problems == []


@pytest.mark.xdist_group("calc")
def test_saving_in_libreoffice_is_no_note_but_a_comment_there_is(desktop, tmp_path):
    path = lanebook.solve_workbook(RELEASED, tmp_path / "book.xlsx").output
    document = desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, properties(Hidden=True))
    sheet = document.Sheets.getByName("Plan Hubs")
    sheet.Annotations.insertNew(sheet.getCellByPosition(0, 1).CellAddress, NOTE)
    document.storeToURL((tmp_path / "saved.xlsx").as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))
    document.close(True)
    plan = lanebook.solve_workbook(tmp_path / "saved.xlsx")
    assert [name for name in read_back(plan.output) if "notes" in name] == ["Plan Hubs (notes)"]
    assert NOTE in contents(plan.output, "Plan Hubs (notes)")["A2"][1]


def test_a_note_too_far_out_to_read_is_kept_unread(book):
    edit(book, "Plan Flows", typing("XFA900000"))
    assert "Plan Flows (notes)" in said(lanebook.solve_workbook(book), "warning")
    assert_costs(lanebook.solve_workbook(book), TINY_COST)


def test_a_failed_run_keeps_the_notes_of_the_plan_that_it_removes(book):
    edit(book, "Plan Flows", typing("H3"))
    edit(book, "Users", typing("B2", "plenty"))
    assert "Plan Flows (notes)" in said(lanebook.solve_workbook(book), "warning")
    assert "Plan Flows" not in read_back(book)
    assert contents(book, "Plan Flows (notes)")["H3"][0] == NOTE


@pytest.mark.parametrize(("sheet", "cell"), [("Plan Flows", "F1"), ("Plan Users", "B60"), ("Plan Summary", "C5")])
def test_notes_on_the_first_releases_sheets_are_kept(tmp_path, sheet, cell):
    edit(path := shutil.copy(RELEASED, tmp_path), sheet, typing(cell))
    lanebook.solve_workbook(path)
    assert [name for name in read_back(path) if "notes" in name] == [f"{sheet} (notes)"]
    assert contents(path, f"{sheet} (notes)")[cell][0] == NOTE


def test_results_in_a_file_of_their_own_keep_their_notes(tmp_path):
    (tmp_path / "Sources.csv").write_text("Source,Capacity\nNarva,9\n")
    (tmp_path / "Users.csv").write_text("User,Demand\nTartu,4\n")
    (tmp_path / "Arcs.csv").write_text("From,To,Cost\nNarva,Tartu,2\n")
    edit(output := lanebook.solve_workbook(tmp_path, tmp_path / "plan.xlsx").output, "Plan Flows", typing("H2"))
    assert "Plan Flows (notes)" in said(lanebook.solve_workbook(tmp_path, output), "warning")
    assert contents(output, "Plan Flows (notes)")["H2"][0] == NOTE


def test_an_output_that_is_replaced_whole_is_kept_whole(tmp_path):
    source = saved(tiny(), tmp_path / "book.xlsx")
    edit(output := lanebook.solve_workbook(source, tmp_path / "out.xlsx").output, "Plan Flows", typing("H2"))
    before = output.read_bytes()
    assert "out (notes).xlsx" in said(lanebook.solve_workbook(source, output), "warning")
    assert lanebook.solve_workbook(source, output).problems == []
    assert [path.read_bytes() for path in tmp_path.glob("*notes*")] == [before]


def test_no_copy_is_claimed_where_the_file_was_left_alone(book):
    edit(book, "Plan Flows", typing("H2"))
    book.with_name(f"~${book.name}").touch()
    plan = lanebook.solve_workbook(book)
    assert plan.output != book
    assert "notes" not in said(plan, "warning")


def test_a_copy_has_a_free_name_that_fits():
    long = "Plan Sensitivity (Lanebook 12)"
    first = name_for_copy(long, [long])
    second = name_for_copy(long, [long, first.upper()])
    assert (first, second) == ("Plan Sensitivity (Laneb (notes)", "Plan Sensitivity (Lan (notes 2)")


AWKWARD = st.sampled_from(["a", " ", "'", "\r\n", "\t", "\x01", "_x0041_", "<&", "🚚", "\uffff", "007", "я" * 20_000])
TEXTS = st.lists(st.lists(AWKWARD, max_size=3).map("".join), min_size=1, max_size=4)
NUMBERS = st.lists(st.floats(-1e300, 1e300) | st.integers(-9, 9), min_size=1, max_size=4)


@given(TEXTS, NUMBERS, st.dates(datetime.date(1950, 1, 1)))
def test_whatever_lanebook_writes_matches_its_seal_until_a_cell_is_added(texts, numbers, day):
    strips = [Strip(0, 0, texts, Style("@")), Strip(0, 1, numbers, Style()), Strip(0, 2, [day], Style("yyyy-mm-dd"))]
    page = Page("Plan Flows", [9, 9, 9], strips)
    reread = XlsxBook(Graft(empty_workbook()).with_pages([page]), "")
    rows = reread.result_rows(reread.index.sheets[0])
    assert not has_other_values(page.name, rows, seal_of(page))
    assert has_other_values(page.name, [*rows, ["x"]], seal_of(page))
    assert has_other_values(page.name, [*rows, [0.0]], seal_of(page))
