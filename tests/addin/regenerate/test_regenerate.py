"""`lanebook regenerate`."""

import json
import os
import subprocess
import sys

import openpyxl
import pytest

from lanebook.cli import regenerate as command
from lanebook.cli.main import main
from lanebook.hosts.lock import BusyError, sole_writer_of
from lanebook.regenerate import watching
from lanebook.regenerate.jobs import Action, Batch, Done
from tests.addin.scenarios.test_comparing import WHAT_IFS
from tests.support.books import TINY_COST, TINY_SINGLE_COST, read_back, run_json, saved, settings, summary_of, tiny

INFEASIBLE = tiny(Sources=[["Source", "Capacity"], ["Narva", 1], ["Kunda", 1]])
DEMANDS = "User;Demand\nTartu;{}\nPärnu;30\nViru;25\n"


@pytest.fixture
def regenerate(capsys):
    """The exit code, and each file's action and status by its name."""

    def run(*arguments):
        code, report = run_json(capsys, "regenerate", *arguments)
        run.last = report["workbooks"]
        return code, {os.path.basename(each["path"]): f"{each['action']} {each['status']}" for each in run.last}  # noqa: PTH119

    return run


@pytest.fixture
def book(tmp_path):
    return saved(tiny(Notes=[["Ring Narva"]]), tmp_path / "a.xlsx")


def edit(path, sheet, cell, value):
    """openpyxl rewrites every part, as Excel does."""
    book = openpyxl.load_workbook(path)
    book[sheet][cell] = value
    book.save(path)


def test_only_a_change_of_input_settings_or_version_solves_again(book, regenerate, monkeypatch):
    assert regenerate(book) == (0, {"a.xlsx": "solved optimal"})
    for change in (lambda: None, lambda: edit(book, "Notes", "A1", "Ring Kunda")):
        change()
        before = book.read_bytes(), book.stat().st_mtime_ns
        assert regenerate(book) == (0, {"a.xlsx": "unchanged optimal"})
        assert (book.read_bytes(), book.stat().st_mtime_ns) == before
    assert regenerate(book, "--force")[1] == {"a.xlsx": "solved optimal"}
    regenerate(book, "--set", "Sourcing=single")
    assert summary_of(read_back(book))["Cost"] == TINY_SINGLE_COST
    with monkeypatch.context() as patch:
        patch.setattr("lanebook.running.fingerprint.__version__", "0.0.1")
        main(["solve", str(book)])
    assert subprocess.run(
        [sys.executable, "-m", "lanebook", "regenerate", book], capture_output=True, text=True
    ).stdout.endswith("1 solved\n")


def test_an_edit_is_solved_with_its_scenarios(tmp_path, regenerate, capsys):
    book = saved(WHAT_IFS, tmp_path / "a.xlsx")
    run_json(capsys, "solve", book)
    assert regenerate(book)[1] == {"a.xlsx": "unchanged optimal"}
    for sheet, cell, cost in (("Scenarios", "G3", TINY_COST), ("Users", "B4", TINY_COST - 4 * 5)):
        edit(book, sheet, cell, 20)
        assert regenerate(book)[1] == {"a.xlsx": "solved optimal"}
        assert read_back(book)["Plan Scenarios"][1][2] == cost
    run_json(capsys, "solve", book, "--scenario", "Same")
    assert regenerate(book)[1] == {"a.xlsx": "solved optimal"}


def test_an_unchanged_workbook_loads_no_solver_and_nothing_starts_excel(book, regenerate):
    regenerate(book)
    script = (
        "import sys; from lanebook.cli.main import main; main(sys.argv[1:]); {}; print({{'numpy', 'xlwings'}} & "
        "set(sys.modules))"
    )
    for more, loaded in (("pass", "set()"), ("import lanebook.regenerate.one_workbook", "{'numpy'}")):
        done = subprocess.run(
            [sys.executable, "-c", script.format(more), "regenerate", book], capture_output=True, text=True
        )
        assert done.stdout.splitlines()[-2:] == ["1 unchanged", loaded]


def test_bad_locked_and_foreign_workbooks_stop_no_other(tmp_path, book, regenerate):
    (tmp_path / "0 broken.xlsx").write_bytes(b"PK nonsense")
    saved(INFEASIBLE, tmp_path / "short.xlsx")
    saved(tiny(Users=[["User", "Demand"], ["Tartu", "lots"]]), tmp_path / "typo.xlsx")
    foreign, locked = (
        saved({"Holidays": [["Anna", "July"]]}, tmp_path / "holidays.xlsx"),
        saved(tiny(), tmp_path / "open.xlsx"),
    )
    (tmp_path / "~$open.xlsx").write_text("owner")
    before = foreign.read_bytes(), locked.read_bytes()
    expected = {
        "0 broken.xlsx": "failed invalid",
        "a.xlsx": "solved optimal",
        "holidays.xlsx": "not a model None",
        "open.xlsx": "diverted optimal",
        "short.xlsx": "solved infeasible",
        "typo.xlsx": "failed invalid",
    }
    assert regenerate(tmp_path) == (2, expected)
    assert (tmp_path / "open.plan.xlsx").exists()
    assert regenerate(foreign) == (2, {"holidays.xlsx": "failed invalid"})
    assert (foreign.read_bytes(), locked.read_bytes()) == before
    again = expected | {
        "a.xlsx": "unchanged optimal",
        "short.xlsx": "unchanged infeasible",
        "typo.xlsx": "unchanged invalid",
    }
    assert regenerate(*sorted(tmp_path.iterdir()))[1] == again | {"holidays.xlsx": "failed invalid"}
    assert [regenerate(tmp_path / name)[0] for name in ("short.xlsx", "open.xlsx", "missing.xlsx", "*.xlsb")] == [
        3,
        5,
        2,
        2,
    ]
    assert not list(tmp_path.glob(".*"))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_a_workbook_that_hangs_is_given_up_and_the_next_has_its_turn(tmp_path, book, regenerate):
    (slow := tmp_path / "slow").mkdir()
    os.mkfifo(slow / "Sources.csv")
    code, actions = regenerate(slow, book, "--timeout", 6, "--jobs", 1)
    assert (code, actions) == (4, {"slow": "failed no plan", "a.xlsx": "solved optimal"})
    assert not list(tmp_path.glob(".*"))
    assert "--timeout" in regenerate.last[0]["problems"][0]["message"]


def test_patterns_and_out_dir_leave_the_originals_alone(tmp_path, regenerate):
    for folder in ("north [1]", "south"):
        (tmp_path / folder).mkdir()
        saved(tiny(), tmp_path / folder / "a.xlsx")
    originals, out = {path: path.read_bytes() for path in tmp_path.rglob("*.xlsx")}, tmp_path / "out"
    for action in ("solved", "unchanged"):
        regenerate(tmp_path / "**" / "*.xlsx", "--out-dir", out)
        assert [each["action"] for each in regenerate.last] == [action] * 2
    assert summary_of(read_back(out / "north [1]" / "a.xlsx"))["Cost"] == TINY_COST
    assert regenerate(tmp_path / "north [1]" / "*.xlsx", tmp_path / "south", "--out-dir", out)[0] == 2
    assert "would replace those of" in regenerate.last[1]["problems"][0]["message"]
    assert regenerate(tmp_path / "south", "--out-dir", tmp_path / "south")[0] == 2
    for paths in ([tmp_path / "north [1]", tmp_path / "south"], [tmp_path / "north [1]"]):
        assert regenerate(*paths, "--out-dir", tmp_path / "south")[0] == 2
    assert {path: path.read_bytes() for path in originals} == originals


def test_a_linked_csv_file_is_input_and_part_of_the_fingerprint(tmp_path, regenerate):
    book, export = (
        saved(tiny(Users=None, Settings=settings(Users_file="nightly\\users.csv")), tmp_path / "a.xlsx"),
        tmp_path / "nightly" / "users.csv",
    )
    export.parent.mkdir()
    for demand, action, cost in (
        (20, "solved", TINY_COST),
        (20, "unchanged", TINY_COST),
        (10, "solved", TINY_COST - 40),
    ):
        export.write_text(DEMANDS.format(demand), encoding="cp1252")
        assert regenerate(book)[1] == {"a.xlsx": f"{action} optimal"}
        assert summary_of(read_back(book))["Cost"] == cost
    for text, fragment in ((DEMANDS.format("lots"), "not a number"), ("User;Demand\n", "no rows"), (None, "no file")):
        export.unlink() if text is None else export.write_text(text, encoding="utf-8")
        assert regenerate(book)[0] == 2
        assert fragment in regenerate.last[0]["problems"][0]["message"]
        assert "Plan Flows" not in read_back(book)
        assert regenerate(book) == (2, {"a.xlsx": "unchanged invalid"})


@pytest.mark.parametrize("name", ["../users.csv", "{outside}", "link.csv"])
def test_a_csv_file_outside_the_workbooks_folder_needs_the_callers_leave(name, tmp_path, capsys):
    (outside := tmp_path / "users.csv").write_text(DEMANDS.format(20), encoding="utf-8")
    (folder := tmp_path / "mail").mkdir()
    (folder / "link.csv").symlink_to(outside)
    book = saved(tiny(Settings=settings(Users_file=name.format(outside=outside))), folder / "a.xlsx")
    code, report = run_json(capsys, "solve", book)
    assert (code, report["problems"][0]["where"]) == (2, "Settings!B2")
    assert "outside the workbook's folder" in report["problems"][0]["message"]
    assert run_json(capsys, "solve", book, "--allow-folder", tmp_path)[1]["cost"] == TINY_COST


def test_two_runs_never_write_one_file(book, regenerate):
    before = book.read_bytes()
    with sole_writer_of(book):
        assert regenerate(book) == (0, {"a.xlsx": "busy None"})
        with pytest.raises(BusyError), sole_writer_of(book.parent / "." / book.name):
            pass
    assert book.read_bytes() == before
    call = [sys.executable, "-m", "lanebook", "regenerate", book, "--json"]
    runs = [subprocess.Popen(call, stdout=subprocess.PIPE) for _ in range(3)]
    actions = [json.loads(run.communicate()[0])["workbooks"][0]["action"] for run in runs]
    assert actions.count("solved") == 1
    assert set(actions) <= {"solved", "busy", "unchanged"}


def test_the_table_and_the_rotating_log(book, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(command, "_LOG_BYTES", 200)
    for _ in range(12):
        main(["regenerate", str(book), "--log", str(tmp_path / "logs" / "run.log")])
    assert capsys.readouterr().out.splitlines()[1].split()[:3] == ["solved", "optimal", "250.00"]
    assert sorted(path.name for path in (tmp_path / "logs").iterdir()) == [
        "run.log",
        "run.log.1",
        "run.log.2",
        "run.log.3",
    ]
    assert "unchanged" in (tmp_path / "logs" / "run.log").read_text()


def test_watching_reruns_on_each_change_and_never_on_its_own_writing(tmp_path, monkeypatch):
    """Time is counted in looks. Every fifth one, the planner does the next thing."""
    export, book = tmp_path / "users.csv", saved(tiny(Settings=settings(Users_file="users.csv")), tmp_path / "a.xlsx")
    deeds = [
        lambda: export.write_text(DEMANDS.format(20), encoding="utf-8"),
        lambda: export.write_text(DEMANDS.format(10.0), encoding="utf-8"),
        lambda: (edit(book, "Sources", "B2", 50), (tmp_path / "~$a.xlsx").touch()),
        lambda: (tmp_path / "~$a.xlsx").unlink(),
        lambda: saved(INFEASIBLE, tmp_path / "b.xlsx"),
    ]
    looks, rounds = iter(range(1, 5 * len(deeds) + 6)), []

    def sleep(_):
        if (look := next(looks, None)) is None:
            raise KeyboardInterrupt
        if look % 5 == 0 and deeds:
            deeds.pop(0)()

    monkeypatch.setattr(watching, "sleep", sleep)
    with pytest.raises(KeyboardInterrupt):
        rounds.extend(
            [f"{done.path.stem} {done.action}" for done in news] for news in watching.watch(Batch([str(tmp_path)]))
        )
    assert rounds == [["a failed"], ["a solved"], ["a solved"], ["a diverted"], ["a solved"], ["b solved"]]


def test_watching_does_not_miss_a_save_made_during_a_solve(book, monkeypatch):
    def saved_meanwhile(jobs, batch):
        for job in jobs:
            edit(book, "Sources", "B2", 50)
            yield Done(job.source, Action.DIVERTED, "optimal", record={"output": "a.plan.xlsx"})

    looks = iter(range(9))
    monkeypatch.setattr(watching, "sleep", lambda _: next(looks))
    monkeypatch.setattr(watching, "regenerate", saved_meanwhile)
    rounds = watching.watch(Batch([str(book)]))
    assert [next(rounds)[0].path for _ in range(2)] == [book] * 2
