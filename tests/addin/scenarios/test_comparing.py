"""`lanebook scenarios`, in one process, in several, and on a cluster."""

import os
import signal
import subprocess
import sys
import threading
import time

import openpyxl
import pytest

import lanebook
from lanebook.cli.main import main
from lanebook.hosts.templates import template_path
from lanebook.running.pools.cluster import Cluster
from lanebook.running.pools.processes import Processes
from tests.addin.scenarios.test_changes import TITLES
from tests.support import engines
from tests.support.books import TINY_COST, read_back, run_json, saved, summary_of, tiny

WHAT_IFS = tiny(
    Scenarios=[
        TITLES,
        ["Narva closes", "Sources", "Narva", "Status", "exclude"],
        ["=Dear Narva", "Costs", "Narva", "Cost", None, None, 10],
        ["Narva closes", "Users", "Viru", "Demand", 11],
        ["Same", "Users", None, "Demand", None, 1],
    ]
)


@pytest.fixture
def book(tmp_path):
    return saved(WHAT_IFS, tmp_path / "book.xlsx")


def test_each_scenario_is_compared_and_an_infeasible_one_stops_no_other(book, capsys):
    code, report = run_json(capsys, "scenarios", book, "--jobs", 1)
    assert (code, report["cost"]) == (0, TINY_COST)
    assert [(each["name"], each["status"], each["change"], each["users_moved"]) for each in report["scenarios"]] == [
        ("Base", "optimal", 0, 0),
        ("Narva closes", "infeasible", None, None),
        ("=Dear Narva", "optimal", 245, 2),
        ("Same", "optimal", 0, 0),
    ]
    sheets = read_back(book)
    rows = [dict(zip(sheets["Plan Scenarios"][0], row, strict=True)) for row in sheets["Plan Scenarios"][1:]]
    assert [rows[2][title] for title in ("Scenario", "Cost", "From Narva", "From Kunda")] == [
        "=Dear Narva",
        495,
        15,
        60,
    ]
    assert "shortfall of 1" in rows[1]["Note"]
    assert summary_of(sheets)["Cost"] == TINY_COST
    assert len(openpyxl.load_workbook(book)["Plan Scenarios"]._charts) == 1


def test_the_base_plan_is_written_as_solve_writes_it_and_solve_removes_the_comparison(book):
    main(["scenarios", str(book)])
    compared = read_back(book), [cell.number_format for cell in openpyxl.load_workbook(book)["Plan Flows"][2]]
    main(["solve", str(book)])
    assert [cell.number_format for cell in openpyxl.load_workbook(book)["Plan Flows"][2]] == compared[1]
    assert read_back(book)["Plan Flows"] == compared[0]["Plan Flows"]
    assert "Plan Scenarios" not in read_back(book)


def test_one_scenarios_full_plan_is_marked_and_leaves_the_input_alone(book, capsys):
    before = read_back(book)
    assert run_json(capsys, "solve", book, "--scenario", "=dear narva")[1]["cost"] == 495
    after = read_back(book)
    assert summary_of(after)["Scenario"] == "=Dear Narva"
    assert {name: after[name] for name in before} == before


def test_a_faulty_call_leaves_the_workbook_as_it_is(book, tmp_path, capsys):
    for path, call, fragment in [
        (book, ["solve", book, "--scenario", "Sane"], 'Did you mean "Same"'),
        (plain := saved(tiny(), tmp_path / "plain.xlsx"), ["scenarios", plain], "no scenarios"),
        (book, ["scenarios", book, "--jobs", 0], "from 1 up"),
    ]:
        before = path.read_bytes()
        code, report = run_json(capsys, *call)
        assert (code, path.read_bytes()) == (2, before)
        assert fragment in report["problems"][0]["message"]


def test_a_faulty_scenario_is_named_while_the_others_are_solved(tmp_path, capsys):
    sheets = WHAT_IFS | {"Scenarios": [*WHAT_IFS["Scenarios"], ["Typo", "Sources", "Oslo", "Capacity", 1]]}
    code, report = run_json(capsys, "scenarios", saved(sheets, tmp_path / "book.xlsx"))
    assert (code, [each["status"] for each in report["scenarios"][-2:]]) == (2, ["optimal", "invalid"])
    assert (report["problems"][-1]["where"], report["problems"][-1]["severity"]) == ("Scenarios!C6", "error")


def test_a_long_cause_is_wrapped_beside_blank_notes(tmp_path):
    sheets = tiny(as_list=True, Scenarios=[TITLES, ["Narrow", "Arcs", None, "Capacity", 1]])
    assert main(["scenarios", str(book := saved(sheets, tmp_path / "book.xlsx")), "--jobs", "1"]) == 0
    assert len(read_back(book)["Plan Scenarios"][2][-1]) > 120


def test_a_scenario_may_mend_an_infeasible_base(tmp_path):
    sheets = tiny(
        Sources=[["Source", "Capacity"], ["Narva", 1], ["Kunda", 60]],
        Scenarios=[TITLES, ["More", "Sources", "Narva", "Capacity", 40]],
    )
    plan = lanebook.solve_scenarios(saved(sheets, tmp_path / "book.xlsx"), jobs=1)
    assert (plan.status, plan.scenarios["Cost"].tolist()[1]) == ("infeasible", TINY_COST)


def test_the_fuel_examples_scenarios_are_the_same_in_any_number_of_processes():
    one, two = (lanebook.solve_scenarios(template_path("fuel"), jobs=jobs).scenarios for jobs in (1, 2))
    assert one.equals(two)
    assert (one["Change"][1:] > 0).all()


def test_a_script_without_a_main_guard_runs_once(book, tmp_path):
    """Under `multiprocessing` on Windows, each worker would run it again."""
    (script := tmp_path / "script.py").write_text(
        f"import lanebook\nprint(len(lanebook.solve_scenarios({str(book)!r}, jobs=3).scenarios))"
    )
    assert subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout == "4\n"


def test_a_process_that_dies_costs_only_its_own_task(tmp_path):
    pool = Processes(2)
    pool.start(engines.die_unless_in, (os.getpid(), tmp_path / "died"), range(3))
    answers = pool.results(None)
    pool.close()
    assert sorted(isinstance(answer, Exception) for answer in answers) == [False, False, True]


@pytest.mark.parametrize("defect", [IndexError, KeyError, StopIteration])
def test_a_defect_in_a_task_is_never_taken_for_the_end_of_the_work(defect):
    def task(*_):
        raise defect

    pool = Processes(1)
    pool.start(task, None, "ab")
    with pytest.raises(defect):
        pool.results(None)


def test_a_stopped_pool_hands_out_nothing_more():
    pool, stop = Processes(1), threading.Event()
    pool.start(lambda shared, item, stop: stop.set() or item, None, "abc")
    assert pool.results(stop) == ["a", None, None]


@pytest.fixture(scope="module")
def cluster():
    """A real one on loopback, whose workers stand in another folder than the workbooks."""
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0", silence_logs=50
    ) as running:
        yield running


@pytest.mark.xdist_group("dask")
def test_a_cluster_gives_the_same_results_as_a_local_run(cluster, book, tmp_path, capsys):
    results = []
    for command, more in (
        ("scenarios", []),
        ("scenarios", ["--dask", cluster.scheduler_address]),
        ("regenerate", ["--force", "--dask", cluster.scheduler_address]),
    ):
        assert run_json(capsys, command, book, *more)[0] == 0
        results.append(
            {name: rows for name, rows in read_back(book).items() if name in ("Plan Scenarios", "Plan Flows")}
        )
    assert results[0] == results[1] == results[2]
    assert any(cluster.scheduler.task_prefixes["lanebook"].all_durations.values())


@pytest.mark.xdist_group("dask")
def test_the_same_results_when_a_worker_is_killed_midway(cluster, tmp_path, capsys, monkeypatch):
    start, killed = Cluster.start, []

    def start_and_kill(pool, task, shared, items):
        start(pool, task, shared, items)
        while not (
            busy := [
                worker
                for worker in list(cluster.scheduler.workers.values())
                if worker.processing and any(each.done() for each in pool._futures)
            ]
        ):
            assert not all(each.done() for each in pool._futures)
            time.sleep(0.002)
        killed.append(busy[0].pid)
        os.kill(busy[0].pid, getattr(signal, "SIGKILL", signal.SIGTERM))

    local = run_json(capsys, "scenarios", template_path("fuel"), "--no-write", "--jobs", 1)[1]
    monkeypatch.setattr(Cluster, "start", start_and_kill)
    code, remote = run_json(
        capsys, "scenarios", template_path("fuel"), "--no-write", "--dask", cluster.scheduler_address
    )
    assert (code, len(killed), remote["scenarios"]) == (0, 1, local["scenarios"])


def test_a_cluster_that_does_not_answer_is_a_fault_of_the_call(book, capsys, monkeypatch):
    import socket

    monkeypatch.setattr("lanebook.running.pools.cluster._SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        code, report = run_json(capsys, "scenarios", book, "--dask", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    assert (code, report["problems"][0]["where"]) == (2, "--dask")
