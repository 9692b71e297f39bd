"""Every kind of file, sound or not."""

import io
import zipfile

import pytest
from msoffcrypto.format.ooxml import OOXMLFile

import lanebook
from lanebook.cells import size_limits
from lanebook.hosts import recalculation
from tests.support import binary_workbook
from tests.support.books import (
    TINY,
    TINY_COST,
    Formula,
    assert_costs,
    assert_fault,
    csv_folder,
    flows_of,
    read_back,
    saved,
    tiny,
    workbook,
)
from tests.support.calc import properties
from tests.support.rich_workbooks import patch, scripted

SOURCES_XML = "xl/worksheets/sheet1.xml"


def with_capacity(value):
    return tiny(Sources=[TINY["Sources"][0], ["Narva", value], ["Kunda", 60]])


@pytest.mark.parametrize(
    ("encoding", "town"),
    [
        ("utf-8", "Pärnu"),
        ("utf-8-sig", "Pärnu"),
        ("utf-16", "Пярну"),
        ("utf-16-le", "Pärnu"),
        ("utf-16-be", "Pärnu"),
        ("cp1252", "Võõpsu"),
        ("cp1251", "Пярну"),
    ],
)
@pytest.mark.parametrize(("delimiter", "half"), [(",", "0.5"), (";", "0,5"), ("\t", "0,5")])
def test_csv_in_any_encoding_and_dialect(tmp_path, encoding, town, delimiter, half):
    sheets = {
        name: [[town if cell == "Pärnu" else cell for cell in row] for row in rows] for name, rows in TINY.items()
    }
    sheets["Costs"][3][2] = half
    plan = lanebook.solve_workbook(csv_folder(tmp_path / "model", sheets, encoding, delimiter))
    assert_costs(plan, TINY_COST - 25 * 3.5)
    assert flows_of(plan)["Narva", town] == 30
    assert plan.output == tmp_path / "model.plan.xlsx"


@pytest.mark.parametrize("start", ["sep=;\r\n", "Fuel plan, winter\r\n\r\n"])
def test_csv_with_a_first_line_of_its_own(tmp_path, start):
    assert_costs(lanebook.solve(csv_folder(tmp_path / "model", TINY, delimiter=";", start=start)), TINY_COST)


def test_an_error_in_a_csv_is_a_fault(tmp_path):
    assert_fault(lanebook.solve(csv_folder(tmp_path / "model", with_capacity("#N/A"))), "Sources!B2", "#N/A")


@pytest.mark.xdist_group("calc")
@pytest.mark.parametrize(("ending", "export"), [(".xls", "MS Excel 97"), (".ods", "calc8")])
def test_xls_and_ods(desktop, tmp_path, ending, export):
    def converted(sheets):
        document = desktop.loadComponentFromURL(
            saved(sheets, tmp_path / "made.xlsx").as_uri(), "_blank", 0, properties(Hidden=True)
        )
        document.storeToURL((path := tmp_path / f"book{ending}").as_uri(), properties(FilterName=export))
        document.close(True)
        return path

    path = converted(with_capacity(Formula("=B3-20")))
    before = path.read_bytes()
    assert_costs(lanebook.solve_workbook(path), TINY_COST)
    assert (path.read_bytes(), len(read_back(tmp_path / "book.plan.xlsx")["Plan Flows"])) == (before, 5)
    assert_fault(lanebook.solve(converted(with_capacity(Formula("=1/0")))), "Sources!B2", "#DIV/0!")


def test_xlsb(tmp_path):
    assert_costs(lanebook.solve(binary_workbook.saved(TINY, tmp_path / "book.xlsb")), TINY_COST)
    assert_fault(
        lanebook.solve(binary_workbook.saved(with_capacity("#N/A"), tmp_path / "book.xlsb")), "Sources!B2", "#N/A"
    )


@pytest.mark.parametrize("kind", ["no value", "dummy 0", "in memory"])
def test_a_formula_that_was_never_calculated(tmp_path, monkeypatch, kind):
    sheets, path = with_capacity(Formula("=SUM(Users!B2:B4)-35")), tmp_path / "book.xlsx"
    book = (
        workbook(sheets)
        if kind == "in memory"
        else (saved(sheets, path) if kind == "no value" else scripted(path, sheets))
    )
    assert_costs(lanebook.solve(book), TINY_COST)
    monkeypatch.setattr(recalculation, "is_installed", lambda: False)
    assert_fault(lanebook.solve(book), "Sources!B2: The formula", "save it")


def test_a_true_zero_and_an_empty_text_from_a_formula_are_believed(tmp_path, monkeypatch):
    monkeypatch.setattr(recalculation, "is_installed", lambda: False)
    sources = [["Source", "Capacity", "Unit cost"], ["Narva", ("=B3-20", 40), ("=0*1", 0)], ["Kunda", 60, 0]]
    path = scripted(tmp_path / "book.xlsx", tiny(Sources=sources))
    assert_costs(lanebook.solve(path), TINY_COST)
    patch(path, SOURCES_XML, rb'<c r="B2">.*?</c>', b'<c r="B2" t="str"><f>""</f><v></v></c>')
    patch(path, "xl/workbook.xml", rb' fullCalcOnLoad="1"', b"")
    assert_costs(lanebook.solve(path), 20 * 2 + 30 * 3 + 25 * 4)


@pytest.mark.parametrize(
    "form",
    [
        b'<c r="B2" t="e"><v>#N/A</v></c>',
        b"<c t='e' s='0' r='B2'><f>NA()</f><v>#N/A</v></c>",
        b'<c t="e"><v>#N/A</v></c>',
        b'<c r="B2" t="e" vm="1"><v>#SPILL!</v></c>',
    ],
)
def test_an_error_cell_however_it_is_written(tmp_path, form):
    assert_fault(
        lanebook.solve(patch(scripted(tmp_path / "book.xlsx", TINY), SOURCES_XML, rb'<c r="B2">.*?</c>', form)),
        "Sources!B2: The cell shows the error #",
    )


def encrypted(content):
    locked = io.BytesIO()
    OOXMLFile(io.BytesIO(content)).encrypt("secret", locked)
    return locked.getvalue()


def other_zip(_content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("letter.txt", "Dear planner")
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("spoil", "fact"),
    [
        (encrypted, "encrypted"),
        (lambda content: content[: len(content) // 2], "cut short"),
        (lambda content: content[:900] + bytes(2500) + content[3400:], "damaged"),
        (lambda _: b"", "empty"),
        (lambda _: b"<html><body><table><tr><td>1", "HTML"),
        (lambda _: b"Source,Capacity", "not a workbook"),
        (other_zip, "not a workbook"),
    ],
)
def test_an_unsound_file_says_what_is_wrong_and_stays_as_it_is(tmp_path, spoil, fact):
    path = saved(TINY, tmp_path / "book.xlsx")
    path.write_bytes(before := spoil(path.read_bytes()))
    assert_fault(lanebook.solve_workbook(path), fact)
    assert (path.read_bytes(), len(list(tmp_path.iterdir()))) == (before, 1)


@pytest.mark.parametrize("part", ["xl/workbook.xml", SOURCES_XML, "xl/sharedStrings.xml", "xl/styles.xml"])
def test_entities_are_never_expanded(tmp_path, part):
    path = patch(scripted(tmp_path / "book.xlsx", TINY), part, rb"\?>", b'?><!DOCTYPE a [<!ENTITY e "x">]>')
    assert_fault(lanebook.solve_workbook(path), "DTD")


def test_a_million_formatted_empty_rows_are_no_obstacle(tmp_path):
    rows = b"".join(b'<row r="%d"><c r="XFD%d" s="0"/></row>' % (row, row) for row in range(4, 1_048_577))
    assert_costs(
        lanebook.solve(
            patch(scripted(tmp_path / "book.xlsx", TINY), SOURCES_XML, rb"</sheetData>", rows + b"</sheetData>")
        ),
        TINY_COST,
    )


def test_a_stray_cell_far_away_is_refused_before_room_is_made_for_it(tmp_path):
    stray = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    assert_fault(
        lanebook.solve(patch(scripted(tmp_path / "book.xlsx", TINY), SOURCES_XML, rb"</sheetData>", stray)),
        "Sources!XFD1048576",
        "limit",
    )


@pytest.mark.parametrize(("limit", "value"), [("UNPACKED_BYTES", 9_000), ("CELLS", 10), ("ARCS", 5)])
def test_past_a_stated_limit_the_file_is_refused(tmp_path, monkeypatch, limit, value):
    path = saved(TINY, tmp_path / "book.xlsx")
    monkeypatch.setattr(size_limits, limit, value)
    assert_fault(lanebook.solve(path), "limit")
