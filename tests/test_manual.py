"""The manual's samples are read out of its pages, solved, and held against the answers that the pages give."""

import re
from pathlib import Path

import pytest

from tests.support.books import read_back, run_json
from tests.support.manual import NUMBER, answers_on, typed
from tests.support.solver_books import solver_file

DOCS = Path(__file__).parents[1] / "docs"
PAGES = ("allocation", "network-design", "periods", "fuels", "solver-models", "scenarios")
ANSWERS = {page: list(answers_on((DOCS / f"{page}.md").read_text(encoding="utf-8"))) for page in PAGES}


def shows(value, printed):
    """A number must agree to the digits that are printed."""
    if not re.fullmatch(NUMBER, printed):
        return value == printed
    return isinstance(value, int | float) and round(value, len(printed.partition(".")[2])) == typed(printed)


def assert_has_rows(sheet, table):
    header, *rows = table
    if any(header):
        columns = [sheet[0].index(title) for title in header]
        found = [[row[column] for column in columns] for row in sheet[1:] if row[0] != ""]
        assert len(found) == len(rows), found
    else:
        found = [row[: len(header)] for row in sheet]
    for row in rows:
        assert any(all(map(shows, each, row)) for each in found), (row, found)


@pytest.mark.parametrize("page", PAGES)
def test_each_page_has_a_sample(page):
    assert ANSWERS[page]


@pytest.mark.parametrize(
    "answer", [pytest.param(each, id=f"{page}: {each.heading}") for page in PAGES for each in ANSWERS[page]]
)
def test_a_sample_gives_its_answer_without_a_warning(answer, tmp_path, capsys):
    book = solver_file(answer.sheets, answer.solver_names, tmp_path / "sample.xlsx")
    command = ["scenarios", book, "--jobs", 1] if "Scenarios" in answer.sheets else ["solve", book]
    _, said = run_json(capsys, *command)
    assert [problem for problem in said["problems"] if problem["severity"] != "note"] == []
    assert said["status"] == "optimal"

    results = {name: rows for name, rows in read_back(book).items() if name.startswith("Plan ")}
    for name, table in answer.tables.items():
        assert_has_rows(results[name], table)
    cells = [cell for name, rows in results.items() if name != "Plan Log" for row in rows for cell in row]
    for *others, objective in answer.figures:
        assert shows(said["objective"], objective)
        assert [printed for printed in others if not any(shows(cell, printed) for cell in cells)] == []
