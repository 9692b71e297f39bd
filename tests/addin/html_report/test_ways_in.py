"""The report from the command line, Python, `regenerate` and the ribbon: where it goes, and what it never replaces."""

import re
import webbrowser
from pathlib import Path

import pytest

import lanebook
from lanebook.cli.main import main
from lanebook.live import buttons
from lanebook.running.pools.task_pool import pool_for
from tests.addin.regenerate.test_regenerate import INFEASIBLE, edit
from tests.addin.scenarios.test_comparing import WHAT_IFS
from tests.support.books import TINY, TINY_COST, TINY_SINGLE_COST, run_json, saved, solved, tiny

MINE = "<html>A week of work</html>"


def cost_in(report):
    return float(re.search(r'data-label="Cost">([\d.]+)<', report.read_text(encoding="utf-8"))[1])


def views_in(report):
    return re.findall(r'aria-pressed="\w+">([^<]+)</button>', report.read_text(encoding="utf-8"))


@pytest.fixture
def book(tmp_path):
    return saved(tiny(), tmp_path / "a.xlsx")


@pytest.fixture
def report(capsys):
    return lambda *arguments: run_json(capsys, "report", "--jobs", 1, *arguments)


def test_the_report_goes_beside_the_book_and_replaces_the_last_one(book, report, tmp_path):
    before = book.read_bytes()
    for flags, cost in [([], TINY_COST), (["--set", "Sourcing=single"], TINY_SINGLE_COST)]:
        code, answer = report(book, *flags)
        assert (code, answer["cost"], answer["output"]) == (0, cost, str(tmp_path / "a.html"))
        assert cost_in(tmp_path / "a.html") == cost
    assert book.read_bytes() == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.html", "a.xlsx"]


def test_only_the_output_flag_replaces_a_file_that_is_no_report(book, report, tmp_path):
    for name in ("a.html", "a.2.html"):
        (tmp_path / name).write_text(MINE)
    code, answer = report(book)
    assert (code, answer["output"]) == (5, str(tmp_path / "a.3.html"))
    assert "not a report of Lanebook's" in answer["problems"][-1]["message"]
    assert [(tmp_path / name).read_text() for name in ("a.html", "a.2.html")] == [MINE, MINE]
    assert report(book, "-o", tmp_path / "a.html")[0] == 0
    assert cost_in(tmp_path / "a.html") == TINY_COST


def test_a_report_that_cannot_go_where_it_was_sent_goes_beside_the_book(book, report, tmp_path):
    code, answer = report(book, "-o", tmp_path / "nowhere" / "b.html")
    assert (code, cost_in(Path(answer["output"]))) == (5, TINY_COST)


def test_a_faulty_call_writes_nothing(book, report, tmp_path):
    before = book.read_bytes()
    for arguments in ([book, "-o", book], [tmp_path / "missing.xlsx"], [book, "--scenario", "None such"]):
        assert report(*arguments)[0] == 2
    assert report(book, "--no-write")[1]["output"] is None
    assert (list(tmp_path.iterdir()), book.read_bytes()) == ([book], before)


@pytest.mark.parametrize(
    ("sheets", "code", "words"),
    [(INFEASIBLE, 3, "Infeasible: no plan"), (tiny(Users=[["User", "Demand"], ["Tartu", "lots"]]), 2, "Users!B2")],
)
def test_a_failed_run_leaves_no_older_report_looking_current(book, report, tmp_path, sheets, code, words):
    report(book)
    assert report(saved(sheets, book))[0] == code
    assert words in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_every_scenario_is_in_it_unless_one_is_asked_for(report, tmp_path):
    book = saved(WHAT_IFS, tmp_path / "a.xlsx")
    assert len(report(book)[1]["scenarios"]) == 4
    assert views_in(tmp_path / "a.html") == ["Plan", "Narva closes", "=Dear Narva", "Same"]
    report(book, "--scenario", "=Dear Narva")
    assert (views_in(tmp_path / "a.html"), cost_in(tmp_path / "a.html")) == ([], 495)


def test_to_html_writes_where_it_is_told_or_raises(book, tmp_path):
    plan = solved(tiny())
    (target := tmp_path / "b.html").write_text(MINE)
    plan.to_html(str(target))
    assert cost_in(target) == TINY_COST
    with pytest.raises(ValueError, match=r"ends in \.html"):
        plan.to_html(book)
    with pytest.raises(OSError, match="folder does not exist"):
        plan.to_html(tmp_path / "nowhere" / "b.html")
    lanebook.check(book).to_html(target)
    assert "It has not been solved" in target.read_text(encoding="utf-8")


@pytest.fixture
def regenerate(capsys):
    def run(*arguments):
        code, answer = run_json(capsys, "regenerate", "--jobs", 1, *arguments)
        return code, *(each["action"] for each in answer["workbooks"])

    return run


def test_regenerate_keeps_the_report_as_current_as_the_sheets(book, regenerate, tmp_path):
    lanebook.solve_workbook(book)
    assert regenerate(book, "--report") == (0, "solved")
    assert regenerate(book, "--report") == (0, "unchanged")
    edit(book, "Users", "B4", 20)
    lanebook.solve_workbook(book)
    assert cost_in(tmp_path / "a.html") == TINY_COST
    assert regenerate(book, "--report") == (0, "solved")
    assert cost_in(tmp_path / "a.html") == TINY_COST - 4 * 5


def test_regenerate_puts_it_beside_the_copy_and_replaces_no_other_file(book, regenerate, tmp_path):
    (tmp_path / "a.html").write_text(MINE)
    assert regenerate(book, "--report", "--out-dir", tmp_path / "out") == (0, "solved")
    assert cost_in(tmp_path / "out" / "a.html") == TINY_COST
    saved(tiny(), tmp_path / "a.xlsm")
    assert regenerate(book, tmp_path / "a.xlsm", "--report") == (5, "diverted", "failed")
    assert ((tmp_path / "a.html").read_text(), cost_in(tmp_path / "a.2.html")) == (MINE, TINY_COST)


def test_a_schedule_hands_the_flag_on(book, capsys):
    assert main(["schedule", "add", str(book), "--report", "--daily", "06:00", "--print", "--scheduler", "cron"]) == 0
    assert " --report" in capsys.readouterr().out


@pytest.fixture
def shown(monkeypatch):
    """The addresses that the browser was given."""
    addresses = []
    monkeypatch.setattr(webbrowser, "open", lambda address: addresses.append(address) or True)
    monkeypatch.setattr(buttons, "pool_for", lambda _: pool_for(1))
    return addresses


def test_the_button_opens_a_report_of_what_is_on_the_screen(desk, opened, shown, tmp_path):
    book = opened(WHAT_IFS)
    book["Users"].type("B4", 20)
    assert desk.press(book, "report") == ""
    page = tmp_path / "Kütus = 100% & more.html"
    assert shown == [page.as_uri()]
    assert (cost_in(page), len(views_in(page))) == (TINY_COST - 4 * 5, 4)
    assert book.sheet_names == list(WHAT_IFS)


def test_the_button_uses_documents_for_an_unsaved_book_and_replaces_no_other_file(
    desk, opened, shown, tmp_path, monkeypatch
):
    (documents := tmp_path / "Documents").mkdir()
    monkeypatch.setattr("lanebook.live.native.documents_folder", lambda: documents)
    (documents / "Book1.html").write_text(MINE)
    book = opened(tiny(), "Book1.xlsx")
    book.FullName = book.Name
    assert f"The report is in {documents / 'Book1.2.html'}" in desk.press(book, "report")
    assert shown == [(documents / "Book1.2.html").as_uri()]
    assert ((documents / "Book1.html").read_text(), book.sheet_names) == (MINE, list(TINY))


def test_the_button_writes_nothing_for_a_workbook_without_a_model(desk, opened, shown, tmp_path):
    assert "No sources were found" in desk.press(opened({"Notes": [["Ring Narva"]]}), "report")
    assert (shown, list(tmp_path.glob("*.html"))) == ([], [])
