"""Workbooks that a released Lanebook made and solved still open, whole. The files here are never rebuilt."""

import shutil
from pathlib import Path

import pytest

import lanebook
from lanebook.hosts.templates import TEMPLATES
from lanebook.schema.settings import FORMAT
from tests.support.books import read_back, summary_of

FOLDER = Path(__file__).parent


def test_each_example_is_kept_in_the_current_format():
    assert {path.stem for path in (FOLDER / str(FORMAT)).glob("*.xlsx")} >= TEMPLATES.keys()


@pytest.mark.parametrize("kept", sorted(FOLDER.glob("*/*.xlsx")), ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_it_solves_to_the_plan_that_it_holds_and_loses_nothing(kept, tmp_path):
    before, plan = read_back(kept), lanebook.solve_workbook(shutil.copy(kept, tmp_path))
    after = read_back(plan.output)
    assert (plan.status, plan.problems) == ("optimal", [])
    assert plan.cost == pytest.approx(
        next(value for label, value in summary_of(before).items() if label.startswith("Cost")), rel=1e-4
    )
    assert list(after)[: len(before)] == list(before)
    for name, rows in before.items():
        if not name.startswith("Plan "):
            assert after[name] == rows
        elif name not in ("Plan Summary", "Plan Chart Data"):
            assert set(after[name][0]) >= set(rows[0]), name
