"""Formulas are followed as a spreadsheet works them out. LibreOffice is the judge."""

import datetime
import subprocess

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table, TableColumn

from lanebook.cells import size_limits
from lanebook.cells.grids import Address, Area, Sheet
from lanebook.formulas.calculation import Calculation
from lanebook.formulas.references import cells_of
from lanebook.formulas.values import ExcelError, FormulaError, Linear
from lanebook.formulas.workbook import Workbook
from lanebook.hosts.files import open_path
from lanebook.problems import InputError
from tests.support.books import read_back
from tests.support.solver_books import solver_book
from tests.support.tools import program

# The loads in D2:D5 are the unknowns.
DATA = [
    ["From", "To", "Cost", "Load", "Due", "Mixed", "Step"],
    ["Narva", "Tartu", 2, 3, datetime.date(2027, 1, 1), "text", 0],
    ["Narva", "Pärnu", 3.5, 5, datetime.date(2027, 2, 1), None, 10],
    ["Kunda", "Tartu", 4, 7, datetime.date(2027, 3, 1), 2, 20],
    ["kunda", "Viru*", -8, 11, datetime.date(2027, 4, 1), "=1/0", 30],
    [None, None, None, "=SUBTOTAL(9,D2:D5)"],
]
LOADS = list(cells_of(Area("Data", 1, 3, 4, 3)))
NAMES = {"Rate": "0.25", "Loads": "Data!$D$2:$D$5", "Dear": "Rate*SUM(Loads)"}
# A ~ stands for the sheet Data. The first four lie in the rows of the data, for implicit intersection.
FORMULAS = [
    "~C2:C5*~D2:D5",
    "SUM(~C2:C5*~D2:D5)",
    "Loads*2",
    "~D:D+1",
    "~D2+~D3*2-~D4/4",
    "-~D2+-(~D3-1)*-2",
    "~D2*-2^2+2^-1+2^3^2",
    "~D2*50%+10%%",
    "~D2^1+1.5E+3*~D3+ 1E-2",
    "~D2-~D2+0*~D3*~D4",
    "(1-2-3)*~D2/2/4",
    "~D2*(~C2>1)+~D3*(~A2=~A3)+~D4*(~A4=~A5)+~D5*(~A2<1)",
    '~D2*(~F3=0)+~D3*(~F3="")+~F3*~D4',
    "~D2*(0.1+0.2=0.3)",
    "~D2*(~E3-~E2)",
    "SUM(~D2:D5,~C2,5,~F2:F4)",
    "SUM(~D:D)",
    "SUM(~3:3)",
    "SUM(~C2:D3 ~D2:D5)",
    "SUM((~D2,~D4:D5))",
    "SUM(~D2:INDEX(~D2:D5,3))",
    "SUM(INDEX(~C2:D5,0,2))+SUM(INDEX(~C2:D5,2,))",
    "SUM(OFFSET(~C2,1,1,2,1))",
    'SUM(INDIRECT("Data!D"&2&":D"&3))',
    "SUMPRODUCT(~C2:C5,~D2:D5)",
    "SUMPRODUCT(~F2:F4,~D2:D4)",
    'SUMPRODUCT((~A2:A5="narva")*~C2:C5*~D2:D5)',
    "SUMPRODUCT(--(~C2:C5>3),~D2:D5)",
    "SUMPRODUCT(~D2:D5*{1,-2})",
    "SUMPRODUCT({1;2;3;4},Loads)",
    "SUMPRODUCT(ROW(~D2:D5)*~D2:D5)+ROWS(Loads)*COLUMNS(~A1:C1)+COLUMN(~C1)",
    'SUMPRODUCT(SUMIF(~A2:A5,{"Narva";"Kunda"},~D2:D5),{2;3})',
    "SUMIF(~A2:A5,~A4,~D2:D5)-SUMIF(~B2:B5,~B2,~D2:D5)",
    'SUMIF(~A:A,"Narva",~D:D)',
    'SUMIF(~A2:A5,"<>Narva",~D2)',
    'SUMIF(~C2:C5,">="&~C3,~D2:D5)',
    'SUMIF(~C2:C5,"4",~D2:D5)+SUMIF(~C2:C5,"<0")',
    'SUMIF(~B2:B5,"?a*",~D2:D5)',
    'SUMIF(~F2:F4,"",~D2:D4)+2*SUMIF(~F2:F4,"<>",~D2:D4)',
    'SUMIFS(~D2:D5,~A2:A5,"Kunda",~E2:E5,">"&~E4)',
    '~D2*COUNTIF(~A2:A5,"K*")+COUNTIFS(~A2:A5,"Narva",~C2:C5,">2")+COUNT(~C1:D5)+COUNTA(~F1:F4)',
    "AVERAGE(~D2:D5)+PRODUCT(~C2:C3,~D2)+NPV(Rate,~D2:D5)",
    "SUBTOTAL(9,~D2:D6)",
    "{SUM(MMULT(TRANSPOSE(~C2:C5),~D2:D5))}",
    "{SUM(MMULT(~C2:D3,{1;2}))}",
    '{SUM(IF(~A2:A5="Narva",~C2:C5*~D2:D5,0))}',
    "{SUM(~C2:C5*~D2:D5)}",
    'VLOOKUP("kunda",~A2:D5,4,FALSE)+VLOOKUP("P*",~B2:D5,2,0)*~D2',
    "VLOOKUP(15,~G2:G5,1)*~D2+LOOKUP(25,~G2:G5,~D2:D5)",
    'HLOOKUP("Load",~A1:G5,3,FALSE)',
    'INDEX(~D2:D5,MATCH("Pärnu",~B2:B5,0))+INDEX(~A2:D2,4)*MATCH(20,~G2:G5)',
    'IFERROR(VLOOKUP("Riga",~A2:D5,4,0),~D5)+IFERROR(~F5,1)+_xlfn.IFNA(~D2,9)',
    "IF(~C2>5,~D2*~D3,~D4)+IF(AND(~C2>1,OR(~C3<0,NOT(FALSE))),~D2)+CHOOSE(2,~D2,~D3)",
    "SUM(IF(~C2>1,~D2:D3,~D4:D5))",
    "IF(ISNUMBER(~D2),~D2,0)+ISBLANK(~F3)+ISTEXT(~F2)+ISERROR(~F5)+ISNA(~F5)",
    "~D2*(ROUND(2.5,0)+ROUND(1.005,2)+ROUNDUP(-1.21,1)+ROUNDDOWN(1299,-2)+INT(-1.5)+MOD(-7,3))",
    "~D2*(MAX(~C2:C5)+MIN(~C2:C5,0)+ABS(-2)+SQRT(9)+POWER(2,3)+LN(EXP(2)))",
    'SUMIF(~A2:A5,CONCATENATE(LEFT(~A2,3),RIGHT("Narva",2)),~D2:D5)',
    "Dear+Rate",
    "SUMPRODUCT(Arcs[Cost],Arcs[Load])+SUM(Arcs[[Cost]:[Load]])",
    "ข้อมูล!A1+'Last one'!A1",
]


def book_with(formulas, names=NAMES):
    sheets = {"Data": DATA, "Sums": [], "ข้อมูล": [["=Data!D2*3"]], "Last one": [["=Data!D3"]]}
    book = solver_book(sheets, {None: names})
    table = Table(displayName="Arcs", ref="A1:G5")
    table.tableColumns = [TableColumn(id=number, name=name) for number, name in enumerate(DATA[0], 1)]
    book["Data"].add_table(table)
    for row, text in enumerate(formulas, 2):
        text = text.replace("~", "Data!")
        book["Sums"][f"A{row}"] = ArrayFormula(f"A{row}", f"={text[1:-1]}") if text[0] == "{" else f"={text}"
    return book


def calculation_of(path):
    """Every formula is worked out here, whatever values the file holds."""
    book = open_path(path).book
    workbook = Workbook(book)
    typed = {sheet.title: Sheet.tidied(sheet.title, list(sheet.values)) for sheet in openpyxl.load_workbook(path)}
    formulas = {Address(sheet, *place) for sheet in book.sheet_names for place in workbook.formulas_on(sheet)}
    unknowns = {cell: Linear({number: 1.0}) for number, cell in enumerate(LOADS)}
    return Calculation(workbook, typed.__getitem__, unknowns, formulas)


def traced(tmp_path, formula, names=NAMES):
    book_with([formula], names).save(tmp_path / "a.xlsx")
    return calculation_of(tmp_path / "a.xlsx").value_of("A2", "Sums")


def at_the_loads(value):
    if not isinstance(value, Linear):
        return value
    return value.constant + sum(weight * DATA[number + 1][3] for number, weight in value.weights.items())


@pytest.fixture(scope="module")
def judged(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formulas")
    book_with(FORMULAS).save(folder / "a.xlsx")
    command = [program("soffice", "libreoffice-calc"), f"-env:UserInstallation={(folder / 'profile').as_uri()}"]
    command += ["--headless", "--convert-to", "xlsx", "--outdir", folder / "out", folder / "a.xlsx"]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    return calculation_of(folder / "a.xlsx"), read_back(folder / "out" / "a.xlsx")["Sums"]


@pytest.mark.parametrize("row", range(1, len(FORMULAS) + 1), ids=FORMULAS)
def test_a_traced_formula_has_the_value_that_libreoffice_gives(judged, row):
    calculation, values = judged
    assert at_the_loads(calculation.value_of(f"A{row + 1}", "Sums")) == pytest.approx(values[row][0], rel=1e-12)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ('_xlfn.XLOOKUP("Kunda",~A2:A5,~D2:D5)+_xlfn.XLOOKUP("Riga",~A2:A5,~D2:D5,100)', 107),
        ('SUM(_xlfn.XLOOKUP("Load",~A1:G1,~A2:G5))', 26),
        ("{_xlfn.SINGLE(~D2:D5)+@~C2:C5}", 5),
        ('~D2*"2"+TRUE', 7),
        ("SUM('ข้อมูล:Last one'!A1)", 14),
    ],
)
def test_what_libreoffice_does_otherwise_or_not_at_all(tmp_path, formula, value):
    assert at_the_loads(traced(tmp_path, formula)) == value


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("~D2*~D3", "not linear"),
        ("1/~D2", "not linear"),
        ("~D2^2", "not linear"),
        ("2^~D2", "not linear"),
        ("SUMPRODUCT(Loads,Loads)", "not linear"),
        ("IF(~D2>0,1,0)", "not linear"),
        ("IFERROR(~D2*~D3,0)", "not linear"),
        ("ISERROR(~D2*~D3)", "not linear"),
        ("MAX(~D2,0)", "not linear"),
        ("ABS(~D2)", "not linear"),
        ("ROUND(~D2,0)", "not linear"),
        ('SUMIF(Loads,">0",~C2:C5)', "not linear"),
        ("INDEX(~C2:C5,~D2)", "not linear"),
        ("VLOOKUP(~D2,~G2:G5,1)", "not linear"),
        ("VLOOKUP(3,~C2:D5,2)", "not sorted"),
        ("SUMSQ(Loads)", "cannot follow SUMSQ"),
        ('__import__("os")', "cannot follow __IMPORT__"),
        ("IF(1)", "cannot follow IF"),
        ("~D2+[1]Prices!A1", "another workbook"),
        ("~D2*Nothing", '"Nothing"'),
        ('~D2*"1,5"', "language"),
        ("A2+~D2", "circular"),
        ("SUM(~D2", "cannot read"),
        ("~D2+", "cannot read"),
        ("~D2)", "cannot read"),
        ("(" * 70 + "~D2" + ")" * 70, "more than 64"),
        ("-" * 2000 + "~D2", "more than 64"),
        ("Loop", "more than 64"),
        ("Beside", "without $"),
    ],
)
def test_what_cannot_be_followed_is_a_fault_at_its_cell(tmp_path, formula, words):
    fault = traced(tmp_path, formula, NAMES | {"Loop": "Loop+1", "Beside": "Data!D1"})
    assert isinstance(fault, FormulaError)
    assert not isinstance(fault, ExcelError)
    assert words in fault.message
    assert str(fault.cell) == "Sums!A2"


def test_an_error_is_told_where_it_arises(tmp_path):
    error = traced(tmp_path, "SUMPRODUCT(~F2:F5,Loads)")
    assert (error.code, str(error.cell)) == ("#DIV/0!", "Data!F5")


def test_long_chains_and_long_sums_need_no_recursion(tmp_path):
    book_with(["+".join(["~D2"] * 900), *(f"A{row}+~D3" for row in range(2, 3002))]).save(tmp_path / "a.xlsx")
    assert calculation_of(tmp_path / "a.xlsx").value_of("A3002", "Sums").weights == {0: 900, 1: 3000}


@pytest.mark.parametrize("formula", ["SUM(~A1:ZZ1000000)", "SUMPRODUCT(~D1:D400*~A1:ZZ1)", "Doubled0"])
def test_work_past_the_limit_is_refused(tmp_path, monkeypatch, formula):
    monkeypatch.setattr(size_limits, "FORMULA_STEPS", 100_000)
    doubling = {f"Doubled{level}": f"Doubled{level + 1}+Doubled{level + 1}" for level in range(40)}
    with pytest.raises(InputError, match=r"Sums!A2.*100,000 steps"):
        traced(tmp_path, formula, doubling | {"Doubled40": "1"})
