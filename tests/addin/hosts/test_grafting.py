"""Results go into the planner's file, and nothing of theirs changes."""

import posixpath
import re
from xml.etree import ElementTree

import openpyxl
import pytest
from pyopenvba import check_file

import lanebook
from lanebook.cells import grids
from tests.support.books import TINY, TINY_COST, assert_costs, read_back, said, saved, settings, summary_of, tiny
from tests.support.calc import properties
from tests.support.rich_workbooks import INDEX_PARTS, parts_of, patch, rewrite, rich_workbook, scripted

MAIN = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
BROKEN = {"Gap": 0, "Max distance": 1}


def assert_sound(path):
    """Every part is well-formed and typed, every link leads somewhere, and nothing that must be unique is not."""
    parts = parts_of(path)
    trees = {
        name: ElementTree.fromstring(content) for name, content in parts.items() if name.endswith((".xml", ".rels"))
    }
    typed = [node.get("PartName")[1:] for node in trees["[Content_Types].xml"] if node.get("PartName")]
    assert len(typed) == len(set(typed))
    assert set(typed) <= set(parts)
    linked = {
        posixpath.normpath(posixpath.join("/", posixpath.dirname(posixpath.dirname(name)), link.get("Target")))[1:]
        for name, tree in trees.items()
        if name.endswith(".rels")
        for link in tree
        if link.get("TargetMode") != "External"
    }
    assert linked == {name for name in parts if not name.endswith(".rels")} - {"[Content_Types].xml"}
    tables = [tree for tree in trees.values() if tree.tag.endswith("}table")]
    assert (
        len({table.get("id") for table in tables}) == len({table.get("displayName") for table in tables}) == len(tables)
    )


@pytest.mark.parametrize("name", ["book.xlsx", "book.xlsm"])
def test_three_solves_in_place_keep_every_part_and_add_nothing(tmp_path, name):
    path = rich_workbook(tmp_path / name)
    original, runs = parts_of(path), []
    for _ in range(3):
        assert_costs(lanebook.solve_workbook(path), TINY_COST)
        assert_sound(path)
        runs.append((parts_of(path), path.stat().st_size, read_back(path)["Plan Flows"]))
        assert {part for part in original if runs[-1][0][part] != original[part]} <= INDEX_PARTS
    (first, size, flows), (last, last_size, last_flows) = runs[0], runs[-1]
    assert (set(last), last_flows) == (set(first), flows)
    assert all(unsealed(last[part]) == unsealed(first[part]) for part in INDEX_PARTS - {"[Content_Types].xml"})
    assert last_size <= size + 60
    assert check_file(path).issues == ()
    assert [item.name for item in tmp_path.iterdir()] == [name]


def unsealed(xml):
    """The seals of the summary and the log change with the time of the run."""
    return re.sub(rb'(name="Lanebook_seal"[^>]*>)[^<]*', rb"\1", xml)


@pytest.mark.xdist_group("calc")
@pytest.mark.parametrize("name", ["book.xlsx", "book.xlsm"])
def test_the_result_opens_in_libreoffice(desktop, tmp_path, name):
    lanebook.solve_workbook(path := rich_workbook(tmp_path / name))
    document = desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, properties(Hidden=True))
    try:
        assert document.Sheets["Plan Summary"].Charts.Count == 1
        assert sum(row[4] for row in document.Sheets["Plan Flows"]["A2:E5"].DataArray) == TINY_COST
    finally:
        document.close(True)


def prefixed(parts):
    for name in ("xl/workbook.xml", "xl/styles.xml"):
        body = re.sub(rb"<(/?)(?=[a-z]\w*[ />])", rb"<\1x:", parts[name])
        parts[name] = (
            body.replace(b'xmlns="' + MAIN, b'xmlns:x="' + MAIN)
            .replace(b"xmlns:r=", b"xmlns:rel=")
            .replace(b" r:id", b" rel:id")
        )
    return parts


def moved(parts):
    """The sheets stand beside the index, with absolute links."""
    parts = {
        name.replace("worksheets/", ""): content.replace(b"/xl/worksheets/", b"/xl/") for name, content in parts.items()
    }
    links = "xl/_rels/workbook.xml.rels"
    return parts | {links: parts[links].replace(b'Target="worksheets/', b'Target="/xl/')}


def without_styles(parts):
    del parts["xl/styles.xml"]
    return {
        name: re.sub(rb"<(Override|Relationship) [^>]*styles.xml[^>]*>", b"", content)
        for name, content in parts.items()
    }


def strict(parts):
    links = (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
        b"http://purl.oclc.org/ooxml/officeDocument/relationships",
    )
    return {
        name: content.replace(MAIN, b"http://purl.oclc.org/ooxml/spreadsheetml/main").replace(*links)
        for name, content in parts.items()
    }


@pytest.mark.parametrize("oddity", [prefixed, moved, without_styles, strict])
def test_unusual_packages(tmp_path, oddity):
    path = rewrite(scripted(tmp_path / "book.xlsx", TINY), oddity)
    for _ in range(2):
        assert_costs(lanebook.solve_workbook(path), TINY_COST)
        assert_sound(path)
    assert summary_of(read_back(path))["Cost"] == TINY_COST
    assert oddity is not strict or not any(MAIN in content for content in parts_of(path).values())


def test_a_failed_run_leaves_no_older_plan_and_moves_no_name(tmp_path):
    lanebook.solve_workbook(path := saved(tiny(), tmp_path / "book.xlsx"))
    book = openpyxl.load_workbook(path)
    book.create_sheet("Later").defined_names["Here"] = openpyxl.workbook.defined_name.DefinedName(
        "Here", attr_text="Later!$A$1"
    )
    book.active = book["Later"]
    book.save(path)
    assert lanebook.solve_workbook(path, settings=BROKEN).status == "invalid"
    assert_sound(path)
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == [*TINY, "Plan Summary", "Plan Problems", "Later"]
    assert (book.active.title, list(book["Later"].defined_names)) == ("Later", ["Here"])
    assert "Cost" not in summary_of(read_back(path))
    assert book["Plan Problems"]["B2"].hyperlink.location == "'Costs'!B2"


@pytest.mark.parametrize("formula", ["=SUM('Plan Flows'!E:E)", "=SUM(PlanFlows[Cost])"])
def test_a_sheet_that_a_formula_points_at_keeps_its_identity(tmp_path, formula):
    lanebook.solve_workbook(path := saved(tiny(Mine=[["Total"]]), tmp_path / "book.xlsx"))
    patch(path, "xl/worksheets/sheet4.xml", rb"</row>", f'<c r="B1"><f>{formula[1:]}</f><v>1</v></c></row>'.encode())
    patch(path, "xl/workbook.xml", rb' fullCalcOnLoad="1"', b"")

    def identity():
        entry = re.search(
            rb'name="Plan Flows" sheetId="(.*?)".*? r:id="(.*?)"', parts_of(path)["xl/workbook.xml"]
        ).groups()
        return entry, [
            (table.id, table.displayName, table.column_names)
            for table in openpyxl.load_workbook(path)["Plan Flows"].tables.values()
        ]

    before = identity()
    for overrides, rows in ((BROKEN, 1), ({}, 5)):
        lanebook.solve_workbook(path, settings=overrides)
        assert (identity(), len(read_back(path)["Plan Flows"])) == (before, rows)
        assert b'fullCalcOnLoad="1"' in parts_of(path)["xl/workbook.xml"]


def test_a_calculation_chain_goes_only_if_it_lists_a_result_sheet(tmp_path):
    lanebook.solve_workbook(path := scripted(tmp_path / "book.xlsx", TINY))
    link = b'<Relationship Id="c" Type="http://x/relationships/calcChain" Target="calcChain.xml"/></Relationships>'
    patch(path, "xl/_rels/workbook.xml.rels", rb"</Relationships>", link)
    for sheet, stays in ((1, True), (5, False)):
        rewrite(
            path,
            lambda parts, sheet=sheet: (
                parts | {"xl/calcChain.xml": f'<calcChain><c r="H2" i="{sheet}"/></calcChain>'.encode()}
            ),
        )
        lanebook.solve_workbook(path)
        assert ("xl/calcChain.xml" in parts_of(path)) == stays
        assert_sound(path)


def test_the_planners_own_plan_flows_and_a_renamed_plan_are_kept(tmp_path):
    path = saved(tiny(**{"plan flows": [["mine"]]}), tmp_path / "book.xlsx")
    assert "Plan Flows (Lanebook)" in said(lanebook.solve_workbook(path), "warning")
    patch(path, "xl/workbook.xml", rb'name="Plan Users"', b'name="Plan Users in March"')
    lanebook.solve_workbook(path, settings={"Sourcing": "single"})
    assert_sound(path)
    sheets = read_back(path)
    assert (sheets["plan flows"], len(sheets["Plan Flows (Lanebook)"])) == ([["mine"]], 4)
    assert (sheets["Plan Users in March"][1][1], sheets["Plan Users"][1][1]) == ("Narva + Kunda", "Kunda")


def test_names_are_written_back_as_text(tmp_path):
    names = [
        "007",
        "7",
        "NA",
        "TRUE",
        "1-2",
        "=cmd|' /C x'!A0",
        "@x",
        "<b>&amp;",
        "Нарва",
        "Õismäe 🚚",
        "a\x01b",
        "_x0041_",
        "two\nlines",
    ]
    (folder := tmp_path / "model").mkdir()
    quoted = [f'"{name}"' for name in names]
    (folder / "Sources.csv").write_text("Source\n=S", encoding="utf-8")
    (folder / "Users.csv").write_text("\n".join(["User,Demand", *(f"{name},1" for name in quoted)]), encoding="utf-8")
    (folder / "Arcs.csv").write_text(
        "\n".join(["From,To,Cost", *(f"=S,{name},1" for name in quoted)]), encoding="utf-8"
    )
    output = lanebook.solve_workbook(folder).output
    assert_sound(output)
    assert [row[1] for row in read_back(output)["Plan Flows"][1:]] == names
    assert not any(b"<f>" in content for name, content in parts_of(output).items() if "worksheets" in name)


def test_more_rows_than_a_sheet_holds_go_on_to_another(tmp_path, monkeypatch):
    path = saved(tiny(Settings=settings(Gap=0)), tmp_path / "book.xlsx")
    with monkeypatch.context() as smaller:
        smaller.setattr(grids, "SHEET_ROWS", 4)
        lanebook.solve_workbook(path)
    split = read_back(path)
    lanebook.solve_workbook(path)
    assert split["Plan Flows"] + split["Plan Flows 2"][1:] == read_back(path)["Plan Flows"]
    assert "Plan Flows 2" not in read_back(path)
