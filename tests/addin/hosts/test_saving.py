"""The planner's file is the old one or the new one, whole, whatever goes wrong."""

import errno
import os
import subprocess
import sys

import pytest

import lanebook
from lanebook.results import report
from lanebook.running import steps
from tests.support.books import TINY, TINY_COST, read_back, run_json, saved, settings, summary_of, tiny


@pytest.fixture
def book(tmp_path):
    return saved(tiny(), tmp_path / "book.xlsx")


def assert_diverted(capsys, book, reason):
    before = book.read_bytes()
    code, answer = run_json(capsys, "solve", book)
    assert (code, answer["status"], answer["output"]) == (5, "optimal", str(book.with_name("book.plan.xlsx")))
    assert reason in answer["problems"][-1]["message"]
    assert summary_of(read_back(answer["output"]))["Cost"] == TINY_COST
    assert not list(book.parent.glob("*.tmp"))
    return before


@pytest.mark.parametrize(
    ("lock", "reason"),
    [("~$book.xlsx", "open in Excel"), (".~lock.book.xlsx#", "open in LibreOffice"), (None, "read-only")],
)
def test_an_open_or_read_only_file_is_left_alone(book, capsys, lock, reason):
    book.with_name(lock).touch() if lock else book.chmod(0o444)
    assert assert_diverted(capsys, book, reason) == book.read_bytes()


def test_a_file_locked_by_windows_is_left_alone(book, capsys, monkeypatch):
    replace = os.replace

    def refuse(draft, target):
        if os.path.basename(target) == book.name:  # noqa: PTH119
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", refuse)
    assert assert_diverted(capsys, book, "open in another program") == book.read_bytes()


def test_a_save_during_the_solve_is_not_overwritten(book, capsys, monkeypatch):
    solve = steps.solve
    monkeypatch.setattr(steps, "solve", lambda *arguments: saved(tiny(Mine=[["new"]]), book) and solve(*arguments))
    assert_diverted(capsys, book, "during the solve")
    assert list(read_back(book)) == [*TINY, "Mine"]


@pytest.mark.parametrize("failures", [1, 99])
def test_a_full_disk(book, capsys, monkeypatch, failures):
    left, before = iter(range(failures)), book.read_bytes()

    def full(_descriptor):
        if next(left, None) is not None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    code, answer = run_json(capsys, "solve", book)
    assert (code, answer["cost"], answer["output"] is None) == (5, TINY_COST, failures > 1)
    assert "no space left" in answer["problems"][-1]["message"]
    assert book.read_bytes() == before
    assert not list(book.parent.glob("*.tmp"))


@pytest.mark.parametrize("moment", ["fsync", "replace", "after replace"])
def test_a_process_killed_while_saving(book, moment):
    before = book.read_bytes()
    kill = (
        "lambda *a, real=os.replace: (real(*a), os._exit(9))" if moment == "after replace" else "lambda *a: os._exit(9)"
    )
    script = f"import os, sys, lanebook; os.{moment.split()[-1]} = {kill}; lanebook.solve_workbook(sys.argv[1])"
    assert subprocess.run([sys.executable, "-c", script, book], check=False).returncode == 9
    assert (
        summary_of(read_back(book))["Cost"] == TINY_COST if moment == "after replace" else book.read_bytes() == before
    )


def test_a_side_file_that_is_not_ours_is_not_overwritten(book, capsys):
    book.with_name("~$book.xlsx").touch()
    book.with_name("book.plan.xlsx").write_text("mine")
    assert run_json(capsys, "solve", book)[1]["output"] == str(book.with_name("book.plan.2.xlsx"))
    assert book.with_name("book.plan.xlsx").read_text() == "mine"


def test_an_output_in_a_missing_folder_goes_beside_the_input(book, capsys):
    code, answer = run_json(capsys, "solve", book, "-o", book.parent / "nowhere" / "plan.xlsx")
    assert (code, answer["output"]) == (5, str(book.with_name("book.plan.xlsx")))


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX's")
def test_links_and_permissions_survive(book):
    book.chmod(0o640)
    (link := book.with_name("link.xlsx")).symlink_to(book)
    lanebook.solve_workbook(link)
    assert (link.is_symlink(), book.stat().st_mode & 0o777, "Plan Flows" in read_back(book)) == (True, 0o640, True)


def test_a_newer_format_or_a_faulty_call_writes_nothing(tmp_path, capsys):
    for sheets, flags in (
        (tiny(Settings=settings(Format=2)), []),
        (tiny(), ["--gap", "wide"]),
        (tiny(), ["-o", "plan.csv"]),
    ):
        before = saved(sheets, book := tmp_path / "book.xlsx").read_bytes()
        assert run_json(capsys, "solve", book, *flags)[0] == 2
        assert book.read_bytes() == before


@pytest.mark.parametrize(("functions", "name"), [(vars(steps), "solve"), (report._FROM_THE_FACTS, "costs")])
def test_a_defect_replaces_the_older_plan_with_a_plain_message(book, capsys, monkeypatch, functions, name):
    lanebook.solve_workbook(book)
    monkeypatch.setitem(functions, name, lambda *_: 1 / 0)
    code, answer = run_json(capsys, "solve", book)
    assert (code, answer["status"], answer["cost"]) == (1, "error", None)
    assert list(read_back(book)) == [*TINY, "Plan Summary", "Plan Problems"]
