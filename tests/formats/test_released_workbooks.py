"""Workbooks that a released Lanebook made and solved still open, whole. The files here are never rebuilt."""

import re
import shutil
import zipfile
from pathlib import Path

import pytest

import lanebook
from lanebook.cli.main import main
from lanebook.hosts.templates import TEMPLATES
from lanebook.schema.settings import FORMAT
from tests.support.books import read_back, said, summary_of

FOLDER = Path(__file__).parent
# As each file's own summary has it.
OBJECTIVES = {
    "1/blend": 1_540_183.66,
    "1/bulk-freight": 452_679.45,
    "1/depots": 2_237_597.48,
    "1/design": 435,
    "1/fuel": 175_844_959.31,
    "1/network": 4_585_304.2,
    "1/pipeline": 487.1,
    "1/products": 3_019_737.84,
    "1/road-budget": 219.7426,
    "1/scenarios": 250,
    "1/season": 5_231_830.25,
    "1/solver-model": 342,
    "1/towns": 2_656.71,
}
FREE_IN_FORM = ("Plan Summary", "Plan Chart Data")


def test_each_example_is_kept_in_the_current_format_and_each_file_has_its_figure():
    kept = {f"{path.parent.name}/{path.stem}" for path in FOLDER.glob("*/*.xlsx")}
    assert kept >= {f"{FORMAT}/{name}" for name in TEMPLATES}
    assert kept == OBJECTIVES.keys()


@pytest.mark.parametrize(("name", "objective"), OBJECTIVES.items())
def test_it_solves_to_the_plan_that_it_holds_and_loses_nothing(name, objective, tmp_path):
    path = Path(shutil.copy(FOLDER / f"{name}.xlsx", tmp_path))
    before = read_back(path)
    assert pytest.approx(objective, rel=1e-6) in summary_of(before).values()
    plan = lanebook.solve_workbook(path)
    assert (plan.status, said(plan, "warning"), plan.output) == ("optimal", "", path)
    assert plan.objective == pytest.approx(objective, rel=1e-4)

    if "Plan Scenarios" in before:
        assert main(["scenarios", str(path), "--jobs", "1"]) == 0
    after = read_back(path)
    assert own_sheets(after) == own_sheets(before)
    for sheet in before.keys() - {*FREE_IN_FORM, *dict(own_sheets(before))}:
        assert set(after[sheet][0]) >= set(before[sheet][0]), sheet
    assert_old_results_are_gone(path, after)


def own_sheets(sheets):
    return [(name, rows) for name, rows in sheets.items() if not name.startswith("Plan ")]


def assert_old_results_are_gone(path, sheets):
    assert [name for name in sheets if re.search(r"\(|\d$", name)] == []
    assert summary_of(sheets)["Lanebook"] == f"version {lanebook.__version__}"
    with zipfile.ZipFile(path) as package:
        parts = package.namelist()
        links = b"".join(package.read(part) for part in parts if part.endswith(".rels"))
        tables = b"".join(package.read(part) for part in parts if part.startswith("xl/tables/"))
    assert sum(bool(re.fullmatch(r"xl/worksheets/[^/]+\.xml", part)) for part in parts) == len(sheets)
    assert [part for part in parts if "/charts/" in part and Path(part).name.encode() not in links] == []
    assert re.findall(rb'displayName="Plan\w+_\d+"', tables) == []
