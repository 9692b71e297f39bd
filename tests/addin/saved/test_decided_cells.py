"""Which cells a saved model decides, in a file and in an open workbook."""

import pytest
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from lanebook.cells.grids import Address
from lanebook.hosts.files import open_path
from lanebook.live.live_book import LiveBook
from lanebook.saved.models import SavedModels
from lanebook.xlsx.package import Package
from tests.support.books import saved, tiny
from tests.support.solver_books import (
    TRANSPORT,
    model,
    open_calculated,
    solver_book,
    solver_file,
    transport,
    with_cells,
)

LOADS_AND_SUMS = {"B7", "C7", "D7", "E7", "B8", "C8", "D8", "E8", "B9", "C9", "D9", "B11"}


def decided(book, sheet="Model"):
    return {Address(sheet, *place).cell for place in SavedModels(book).decided_on(sheet)}


def test_decision_cells_and_their_sums_are_decided_and_computed_data_is_not(tmp_path):
    rows = with_cells(TRANSPORT, B2="=C2-1", E4="=SUM(E2:E3)")
    assert decided(open_path(solver_file({"Model": rows}, transport(), tmp_path / "a.xlsx")).book) == LOADS_AND_SUMS


@pytest.mark.parametrize(
    ("formula", "is_decided"),
    [
        ("='It''s mine'!B2*2", True),
        ("=SUM('It''s mine'!B:B)", True),
        ("=SUM('It''s mine'!$2:$2)", True),
        ("=SUM('It''s mine:Report'!B3)", True),
        ("=Twice+1", True),
        ("=SUM(Loads[Tonnes])", True),
        ("=SUM(Loads)", True),
        ("=SUM(Loads[[#All],[Town]:[Tonnes]])", True),
        ("=COUNTA(Loads[Town])", False),
        ("=Loads[[#Headers],[Tonnes]]", False),
        ("=\"'It''s mine'!B2\"", False),
        ("=B2+LOG10(5)", False),
        ("='[1]It''s mine'!B2", False),
        ("=Loop", False),
    ],
)
def test_every_kind_of_reference_is_followed(tmp_path, formula, is_decided):
    names = model("min", "B2", "B2:B3", sheet="It's mine")
    names[None] = {"Twice": "2*First", "First": "'It''s mine'!$B$2", "Loop": "Loop+1"}
    sheets = {"It's mine": [["Town", "Tonnes"], ["Tartu", 1], ["Viru", 2]], "Report": [[formula, "=A1"]]}
    book = solver_book(sheets, names)
    book["It's mine"].add_table(Table(displayName="Loads", ref="A1:B3"))
    book.save(tmp_path / "a.xlsx")
    assert decided(open_path(tmp_path / "a.xlsx").book, "Report") == ({"A1", "B1"} if is_decided else set())


def test_a_shared_formula_moves_with_its_cell(tmp_path):
    path = solver_file({"Model": [[1, "=A1*2"], [1, "=0"], [1, "=0"]]}, model("min", "B2", "A2"), tmp_path / "a.xlsx")
    package = Package(path.read_bytes())
    xml = package.read("xl/worksheets/sheet1.xml").replace(b"<f>A1", b'<f t="shared" ref="B1:B3" si="0">A1')
    package.put("xl/worksheets/sheet1.xml", xml.replace(b"<f>0</f>", b'<f t="shared" si="0"/>'))
    path.write_bytes(package.saved())
    assert decided(open_path(path).book) == {"A2", "B2"}


def test_an_open_workbook_gives_the_same_cells_as_its_file(desk, tmp_path):
    rows = with_cells(TRANSPORT, G1=ArrayFormula("G1:G2", "=E7:E8*2"), H1="=Sent", I1="=$B$2", I2="=$B$2")
    path = solver_file({"Model": rows}, transport() | {None: {"Sent": "Model!$E$7"}}, tmp_path / "a.xlsx")
    book = open_calculated(desk, path)
    book["Model"].type("F7", "=")
    expected = LOADS_AND_SUMS | {"G1", "G2", "H1"}
    assert decided(open_path(path).book) == expected
    assert decided(LiveBook(desk.in_xlwings(book))) == expected
    desk.excel.has_dynamic_arrays = False
    assert decided(LiveBook(desk.in_xlwings(book))) == expected


def test_without_a_saved_model_no_formula_is_fetched(desk, tmp_path):
    book = desk.excel.open(saved(tiny(), tmp_path / "a.xlsx"))
    live = LiveBook(desk.in_xlwings(book))
    before = desk.excel.calls.total()
    assert decided(live, "Costs") == set()
    assert desk.excel.calls.total() - before <= 5 * len(book.tabs)
