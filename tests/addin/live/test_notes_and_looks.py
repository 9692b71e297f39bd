"""In an open workbook: a planner's notes on result sheets, and the looks that a file gets too."""

import pytest

import lanebook
from lanebook.hosts.templates import template_path
from lanebook.live import painting
from tests.addin.live.test_live_host import named_users, refuse
from tests.support.books import TINY_COST, assert_costs, read_back, said, tiny
from tests.support.excel import books
from tests.support.excel.objects import Chart

NOTE = "Ring the haulier first"
ADDITIONS = {
    "cell": lambda sheet: sheet.type("H3", NOTE),
    "number": lambda sheet: sheet.type("C2", 11),
    "note": lambda sheet: sheet.notes.update({(1, 1): NOTE}),
    "chart": lambda sheet: sheet.charts.append(Chart(sheet, "Chart 1")),
}


@pytest.fixture
def solve(desk):
    return lambda book: lanebook.solve_workbook(desk.in_xlwings(book))


@pytest.fixture
def book(opened, solve):
    solve(book := opened(tiny()))
    return book


def held(sheet):
    return dict(sheet.values), dict(sheet.notes), [chart.Name for chart in sheet.charts]


def copies(book):
    return [name for name in book.sheet_names if "notes" in name]


@pytest.mark.parametrize("addition", ADDITIONS)
def test_a_sheet_that_was_written_on_is_kept_once(book, solve, addition):
    fresh = held(book["Plan Flows"])
    ADDITIONS[addition](book["Plan Flows"])
    before = held(book["Plan Flows"])
    assert "Plan Flows (notes)" in said(solve(book), "warning")
    assert any("Plan Flows (notes)" in row[2] for row in book["Plan Problems"].rows())
    assert not said(solve(book), "warning")
    assert copies(book) == ["Plan Flows (notes)"]
    assert (held(book["Plan Flows"]), held(book["Plan Flows (notes)"])) == (fresh, before)


def test_a_threaded_comment_is_kept_where_excel_tells_of_it(desk, book, solve):
    if desk.system == "macos":
        pytest.skip("AppleScript has no word for them")
    book["Plan Flows"].threads[2, 1] = NOTE
    solve(book)
    assert (book["Plan Flows"].threads, book["Plan Flows (notes)"].threads) == ({}, {(2, 1): NOTE})


def test_clear_and_check_keep_notes_too(desk, book):
    book["Plan Problems"].type("E1", NOTE)
    assert "Plan Problems (notes)" in desk.press(book, "check")
    book["Plan Summary"].pictures.append("Logo")
    assert book["Plan Summary"].charts
    assert "Plan Summary (notes)" in desk.press(book, "clear")
    assert [name for name in book.sheet_names if name.startswith("Plan ")] == copies(book)
    assert (book["Plan Summary (notes)"].pictures, book["Plan Summary (notes)"].charts) == (["Logo"], [])


def test_notes_that_cannot_be_copied_are_not_overwritten(book, solve, monkeypatch):
    book["Plan Flows"].type("H3", NOTE)
    before = held(book["Plan Flows"])
    book.ProtectStructure = True
    assert "is protected" in said(solve(book), "warning")
    book.ProtectStructure = False
    monkeypatch.setattr(books.Sheet, "Copy", refuse)
    assert solve(book).status == "error"
    assert held(book["Plan Flows"]) == before


def test_a_write_that_is_begun_again_takes_its_own_traces_for_no_notes(book, solve, monkeypatch):
    def paint_and_fail_once(painter, sheet, page, *, is_new):
        paint(painter, sheet, page, is_new=is_new)
        monkeypatch.setattr(painting.Painter, "paint", paint)
        raise OSError("Excel is busy")

    paint = painting.Painter.paint
    monkeypatch.setattr(painting.Painter, "paint", paint_and_fail_once)
    book["Sources"].type("B2", 45)
    assert (solve(book).problems, copies(book)) == ([], [])


def test_each_host_sees_notes_on_the_others_sheets_and_nothing_else(desk, book, solve, tmp_path):
    book["Plan Flows"].type("H3", NOTE)
    assert_costs(lanebook.solve_workbook(path := book.save(tmp_path / "saved.xlsx")), TINY_COST)
    assert [name for name in read_back(path) if "notes" in name] == ["Plan Flows (notes)"]
    reopened = desk.excel.open(path)
    reopened["Plan Users"].type("A9", NOTE)
    solve(reopened)
    assert sorted(copies(reopened)) == ["Plan Flows (notes)", "Plan Users (notes)"]


def test_a_long_list_prints_an_excerpt_only_while_it_is_long(desk, opened, solve):
    book = opened(named_users([f"U{k}" for k in range(401)]))
    solve(book)
    summary = book["Plan Summary"].page_setup
    flows = book["Plan Flows"].page_setup
    assert (summary.Zoom, summary.FitToPagesWide, summary.FitToPagesTall) == (False, 1, 1)
    assert (flows.PrintArea, flows.PrintTitleRows, flows.FitToPagesTall) == ("$A$1:$E$81", "$1:$1", False)
    assert "first 80 rows" in flows.CenterHeader
    book["Users"].type("B2", 0)
    solve(book)
    assert (flows.PrintArea, flows.CenterHeader) == ("", "")
    assert book["Plan Users"].page_setup.PrintArea
    assert desk.press(book, "clear") == ""


def test_sites_are_labelled_and_numbers_stand_clear_of_the_next_column(desk):
    book = desk.excel.open(template_path("network"))
    assert desk.press(book, "solve") == ""
    assert len(book["Plan Problems"].rows()[1][0]) == 0
    map_, bars, *_ = book["Plan Summary"].charts
    labelled = {series.cells.Value[0][0] for series in map_.series if series.points}
    assert labelled >= {row[0] for name in ("Sources", "Hubs") for row in book[name].rows()[1:]}
    assert (bars.axes[0].ReversePlotOrder, bars.series[0].HasDataLabels) == (True, True)
    indented = [book["Plan Flows"].Range(cells) for cells, look, _ in book["Plan Flows"].looks if look == "indent"]
    numbers = [place for place, value in book["Plan Flows"].values.items() if isinstance(value, float)]
    assert all(any(cells.holds(place) for cells in indented) for place in numbers)
