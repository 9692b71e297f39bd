"""What holds the project together: its layers, its generated files, and the examples in its docs."""

import ast
import re
import shlex
import shutil
from collections import defaultdict
from functools import cache
from pathlib import Path

import openpyxl
import pytest

from lanebook.cli.arguments import parser
from lanebook.cli.main import main
from lanebook.hosts.templates import TEMPLATES, template_path
from lanebook.schema import reference
from lanebook.schema.sheets import SHEETS
from tests.support.books import read_back
from workbooks.build import build_all

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@cache
def imports_and_classes(under):
    return [
        (path, node)
        for path in (ROOT / under).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Import | ast.ImportFrom | ast.ClassDef)
    ]


def importers_of(package, under):
    found = set()
    for path, node in imports_and_classes(under):
        names = [each.name for each in node.names] if isinstance(node, ast.Import) else [getattr(node, "module", "")]
        found |= {path.name for name in names if (name or "").partition(".")[0] == package}
    return found


@pytest.mark.parametrize("package", ["lanebook", "openpyxl", "xlwings", "python_calamine", "pandas"])
def test_the_solvers_know_no_spreadsheet(package):
    assert importers_of(package, "addin")
    assert not importers_of(package, "solvers")


@pytest.mark.parametrize(
    "engine", ["highspy", "pylmcf", "python_calamine", "pyopenvba", "networkx", "xlwings", "distributed"]
)
def test_one_module_touches_each_engine(engine):
    assert len(importers_of(engine, "addin") | importers_of(engine, "solvers")) == 1


def test_no_class_name_stands_for_two_things():
    places = defaultdict(list)
    for path, node in imports_and_classes("addin") + imports_and_classes("solvers"):
        if isinstance(node, ast.ClassDef):
            places[node.name.lstrip("_")].append(f"{path.relative_to(ROOT)}:{node.lineno}")
    assert "Network" in places
    assert {name: found for name, found in places.items() if len(found) > 1} == {}


def test_the_example_workbooks_are_what_their_script_builds(tmp_path):
    build_all(tmp_path)
    for name in TEMPLATES:
        assert read_back(tmp_path / f"{name}.xlsx") == read_back(template_path(name)), "run: python -m workbooks.build"


def test_a_dropdown_of_names_in_an_example_offers_those_in_its_column():
    offering = []
    for name in TEMPLATES:
        users = read_back(template_path(name)).get("Users", [[]])
        if {"Current source", "Pinned source"}.isdisjoint(users[0]):
            continue
        book = openpyxl.load_workbook(template_path(name))
        for dropdown in book["Users"].data_validations.dataValidation:
            sheet, _, cells = (dropdown.formula1 or "").rpartition("!")
            if sheet:
                offered = {cell.value for (cell,) in book[sheet][cells.replace("$", "")]}
                (column,) = dropdown.sqref.ranges
                assert {row[column.min_col - 1] for row in users[1:]} - {""} <= offered, name
                offering.append(sheet)
    assert set(offering) == {"Sources", "Hubs"}


def test_the_reference_page_is_current():
    assert (ROOT / "docs" / "reference.md").read_text(encoding="utf-8") == reference.markdown()


def test_the_reference_gives_each_column_under_its_sheet():
    sections = {part.partition("\n")[0]: part for part in reference.markdown().split("\n## ")}
    for name, sheet in SHEETS.items():
        named = re.findall(r"(?m)^\| (.+?) \|", sections[name])
        named += ", ".join(re.findall(r"it can have (.+?)\.", sections[name])).split(", ")
        assert name == "Settings" or {column.name for column in sheet.columns} <= set(named)


@pytest.mark.parametrize("command", ["solve", "report", "check", "new", "scenarios", "regenerate", "schedule", "addin"])
def test_each_commands_help_ends_with_a_call_that_it_takes(command, capsys):
    with pytest.raises(SystemExit):
        parser().parse_args([command, "--help"])
    _, *call = shlex.split(capsys.readouterr().out.splitlines()[-1])
    assert parser().parse_args(call).handler[1] == command


def leads_somewhere(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    if not (anchor and target.exists()):
        return target.exists()
    headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
    return anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_the_docs_link_to_what_exists_and_their_examples_run(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    links = re.findall(r'(?:\]\(|<img src=")([^):"]+)[)"]', text)
    assert [link for link in links if not leads_somewhere(page, link)] == []
    monkeypatch.chdir(tmp_path)
    for language, example in re.findall(r"```(python|console)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            for name in re.findall(r'"([\w-]+)\.xlsx"', example):
                if name in TEMPLATES:
                    shutil.copy(template_path(name), tmp_path)
            exec(example, {})
        for command in re.findall(r"(?m)^\$ lanebook (.*)", example):
            assert main(shlex.split(command, comments=True)) == 0, command
