"""The command line: its JSON, its exit codes, its progress and Ctrl+C."""

import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from lanebook.cli.main import main
from tests.support.books import (
    TINY,
    TINY_COST,
    TINY_SINGLE_COST,
    read_back,
    run_json,
    saved,
    settings,
    summary_of,
    tiny,
)

UNBOUNDED = [["From", "To", "Cost", "Two-way"], *(["Kunda", town, -1, "yes"] for town, _ in TINY["Users"][1:])]


@pytest.fixture
def book(tmp_path):
    return saved(tiny(), tmp_path / "book.xlsx")


def test_the_json_of_a_solve(book, capsys):
    code, answer = run_json(capsys, "solve", book)
    assert list(answer.pop("seconds")) == ["read", "solve", "write"]
    figures = {"objective": TINY_COST, "cost": TINY_COST, "bound": TINY_COST, "gap": 0, "delivered": 75}
    assert (code, answer) == (
        0,
        {"status": "optimal", "algorithm": "auto", **figures, "output": str(book), "problems": []},
    )


@pytest.mark.parametrize(
    ("sheets", "flags", "code", "status"),
    [
        (tiny(Users=[["User", "Demand"], ["Tartu", "x"]]), [], 2, "invalid"),
        (tiny(), ["--algorithm", "quick"], 2, "invalid"),
        (tiny(), ["--set", "Colour=red"], 2, "invalid"),
        (tiny(), ["--set", "Gap"], 2, "invalid"),
        (tiny(), ["--fast"], 2, "invalid"),
        (tiny(Sources=[["Source", "Capacity"], ["Narva", 1], ["Kunda", 1]]), [], 3, "infeasible"),
        (tiny(Sources=[["Source"], ["Kunda"]], Costs=None, Arcs=UNBOUNDED), [], 3, "unbounded"),
        (tiny(), ["--time-limit", "0", "--algorithm", "exact"], 4, "no plan"),
    ],
)
def test_each_failure_has_its_exit_code_and_its_reason(tmp_path, capsys, sheets, flags, code, status):
    returned, answer = run_json(capsys, "solve", saved(sheets, tmp_path / "book.xlsx"), *flags)
    assert (returned, answer["status"], answer["cost"]) == (code, status, None)
    assert list(answer["problems"][0]) == ["severity", "where", "message"]
    assert answer["problems"][0]["severity"] == "error"


def test_a_missing_file(tmp_path, capsys):
    assert main(["solve", str(tmp_path / "none.xlsx")]) == 2
    assert "no such file" in capsys.readouterr().err


@pytest.mark.parametrize("flags", [["--no-write"], ["-o", "plan.xlsx"]])
def test_the_input_stays_as_it_is_when_asked(book, capsys, monkeypatch, flags):
    monkeypatch.chdir(book.parent)
    before = book.read_bytes()
    assert (
        run_json(capsys, "solve", book, "--set", "Sourcing = single", "--gap", "0.01%", *flags)[1]["cost"]
        == TINY_SINGLE_COST
    )
    assert (book.read_bytes(), book.with_name("plan.xlsx").exists()) == (before, "-o" in flags)


def test_check_names_what_it_read_and_writes_nothing(book, capsys):
    before = book.read_bytes()
    assert main(["check", str(book)]) == 0
    assert "Costs!A1:C4" in capsys.readouterr().out
    assert run_json(capsys, "check", book, "--set", "Sourcing=single", "--algorithm", "network-simplex")[0] == 2
    assert book.read_bytes() == before


def test_new_never_overwrites(tmp_path, capsys):
    path = tmp_path / "mine.xlsx"
    assert main(["new", "network", str(path)]) == 0
    assert "Created" in capsys.readouterr().out
    assert run_json(capsys, "solve", path)[1]["status"] == "optimal"
    before = path.read_bytes()
    assert main(["new", "fuel", str(path)]) == main(["new", "coffee", str(tmp_path / "other.xlsx")]) == 2
    assert path.read_bytes() == before


def test_help_loads_no_heavy_library():
    script = (
        "import sys, lanebook.cli.main; print([name for name in ('numpy', 'pandas', 'openpyxl') if name in "
        "sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "[]\n"


def test_nothing_but_the_json_is_printed(book):
    done = subprocess.run(
        [sys.executable, "-m", "lanebook", "solve", book, "--algorithm", "exact", "--json"],
        capture_output=True,
        check=True,
    )
    assert (json.loads(done.stdout)["cost"], done.stderr) == (TINY_COST, b"")


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX terminal")
def test_progress_shows_on_a_terminal_and_ctrl_c_keeps_the_best_plan(tmp_path):
    """Costs that fall as sizes rise make an assignment that takes far longer to prove than to find."""
    import pty

    random = np.random.default_rng(0)
    demand = random.uniform(20, 100, 150)
    sheets = {
        "Settings": settings(Sourcing="single", Gap=0),
        "Sources": [["Source", "Capacity"], *([f"S{i}", demand.sum() / 19.9] for i in range(20))],
        "Users": [["User", "Demand"], *([f"U{j}", need] for j, need in enumerate(demand))],
        "Costs": [
            [None, *(f"S{i}" for i in range(20))],
            *([f"U{j}", *(np.arange(20) + random.random(20) / 99)] for j in range(150)),
        ],
    }
    path, (screen, terminal) = saved(sheets, tmp_path / "hard.xlsx"), pty.openpty()
    command = [sys.executable, "-m", "lanebook", "solve", path, "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"gap" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.stdout.read())
    os.close(screen)
    assert (process.returncode, answer["status"]) == (0, "feasible")
    assert answer["bound"] < answer["cost"]
    assert "The run was stopped" in summary_of(read_back(path))["Status"]
