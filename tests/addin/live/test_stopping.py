"""The window that stops a long solve, as a real window on a virtual screen."""

import os
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from lanebook.live import stopping
from lanebook_solvers.model.result import Iteration
from tests.support.books import saved, settings, summary_of, tiny
from tests.support.excel.desk import desk_with
from tests.support.tools import program, unavailable

PATIENCE = 60


@pytest.fixture
def screen(monkeypatch):
    """Returns a way to call xdotool on it."""
    xdotool = program("xdotool", "xdotool")
    if subprocess.run([sys.executable, "-c", "import tkinter"], check=False).returncode:
        unavailable("this Python has no tkinter")
    command = [program("Xvfb", "xvfb"), "-displayfd", "1", "-screen", "0", "640x400x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            monkeypatch.setenv("DISPLAY", f":{server.stdout.readline().strip()}")
            yield lambda *words: subprocess.run([xdotool, *words], capture_output=True, text=True, check=False).stdout
        finally:
            server.terminate()


def windows_on(screen):
    return screen("search", "--onlyvisible", "--name", "Lanebook is solving").split()


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


def click_stop(screen):
    """The button is the window's last row."""
    (window,) = wait_for(lambda: windows_on(screen))
    time.sleep(0.5)  # Its rows arrive, and it grows.
    size = dict(line.split("=") for line in screen("getwindowgeometry", "--shell", window).split())
    screen("mousemove", "--window", window, "100", str(int(size["HEIGHT"]) - 30), "click", "1")


def hard_model(seconds):
    """Fixed charges on every arc, to a gap of 0: a plan comes at once, and its proof not within hours."""
    dice = random.Random(0)
    arcs = [[f"S{i}", f"U{j}", dice.randint(3, 8), dice.randint(400, 1600)] for i in range(40) for j in range(60)]
    return {
        "Settings": settings(Gap=0, Time_limit=seconds),
        "Sources": [["Source", "Capacity"], *([f"S{i}", dice.randint(140, 180)] for i in range(40))],
        "Users": [["User", "Demand"], *([f"U{j}", dice.randint(60, 140)] for j in range(60))],
        "Arcs": [["From", "To", "Cost", "Fixed cost"], *arcs],
        "Scenarios": [["Scenario", "Sheet", "Row", "Column", "Add"], ["Cold", "Users", "U1", "Demand", 5]],
    }


def solve_from_the_ribbon(system, sheets, folder, button="solve"):
    with desk_with(system) as desk:
        book = desk.excel.open(saved(sheets, folder / "book.xlsx"))
        assert desk.press(book, button) == ""
    return summary_of({"Plan Summary": book["Plan Summary"].rows()})


@pytest.mark.parametrize(("system", "button"), [("windows", "solve"), ("macos", "solve"), ("macos", "scenarios")])
def test_the_button_stops_the_solve_and_keeps_the_best_plan(screen, system, button, tmp_path, capfd, monkeypatch):
    def note_rows(*given, real=stopping.window_rows):
        shown.append(real(*given))
        return shown[-1]

    def stop_once_there_is_a_plan():
        wait_for(lambda: shown and shown[-1]["Best cost"] != "no plan yet")
        click_stop(screen)

    shown = []
    monkeypatch.setattr(stopping, "window_rows", note_rows)
    with ThreadPoolExecutor() as planner:
        clicked = planner.submit(stop_once_there_is_a_plan)
        summary = solve_from_the_ribbon(system, hard_model(2 * PATIENCE), tmp_path, button)
        clicked.result()
    assert summary["Seconds to solve"] < PATIENCE
    assert 0 < summary["Cost"] <= float(shown[-1]["Best cost"].replace(",", "")) + 0.005
    assert "stopped" in summary["Status"].lower()
    wait_for(lambda: not windows_on(screen))
    assert capfd.readouterr() == ("", "")


def test_the_window_goes_when_the_solve_ends_by_itself(screen, monkeypatch):
    monkeypatch.setattr(stopping, "SECONDS_BEFORE_SHOWING", 0)
    with stopping.StopWindow() as window:
        wait_for(lambda: windows_on(screen))
    wait_for(lambda: not windows_on(screen))
    assert not window.stop.is_set()


def test_the_window_goes_when_its_python_dies(screen):
    script = (
        "from lanebook.live import stopping as s; s.SECONDS_BEFORE_SHOWING = 0; s.StopWindow().__enter__(); input()"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE) as solver:
        wait_for(lambda: windows_on(screen))
        solver.kill()
    wait_for(lambda: not windows_on(screen))


def test_a_short_solve_starts_no_window(tmp_path, monkeypatch):
    monkeypatch.setattr(stopping, "SECONDS_BEFORE_SHOWING", PATIENCE)
    monkeypatch.setattr(stopping, "_COMMAND", (sys.executable, "-c", f"open({str(tmp_path / 'ran')!r}, 'w')"))
    started = time.monotonic()
    assert solve_from_the_ribbon("macos", tiny(), tmp_path)["Cost"]
    assert time.monotonic() - started < PATIENCE
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("command", [stopping._COMMAND, (os.devnull,)], ids=["no screen", "no program"])
def test_where_no_window_can_be_shown_the_solve_goes_on_in_silence(command, tmp_path, monkeypatch, capfd):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setattr(stopping, "SECONDS_BEFORE_SHOWING", 0)
    monkeypatch.setattr(stopping, "_COMMAND", command)
    summary = solve_from_the_ribbon("macos", hard_model(2), tmp_path)
    assert summary["Seconds to solve"] >= 1
    assert "stopped" not in summary["Status"].lower()
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("step", "first", "gap"),
    [
        (None, ("Best cost", "no plan yet"), "not known yet"),
        (Iteration("", "", 2000.0, 1950.0, 0), ("Best cost", "2,000.00"), "2.50%"),
        (Iteration("", "", 80.0, None, 0, "delivered"), ("Most delivered", "80.00"), "not known yet"),
    ],
)
def test_the_rows(step, first, gap):
    assert list(stopping.window_rows(step, 65.9).items()) == [first, ("Gap", gap), ("Time", "1:05")]
