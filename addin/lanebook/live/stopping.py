"""Lets the planner stop a long solve from the ribbon.

macOS allows windows on a program's main thread only, and COM ties Excel to the thread that first spoke to it. So the
window has a process to itself. Whatever it prints as an error goes nowhere, and if it cannot open, the solve goes on.
"""

import json
import subprocess
import sys
import threading
import time
from contextlib import suppress

from lanebook_solvers.model.result import Iteration

SECONDS_BEFORE_SHOWING = 3.0
_SECONDS_BETWEEN_UPDATES = 0.25
_COMMAND = (sys.executable, "-P", "-m", "lanebook.live.window")
_NO_CONSOLE_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


class StopWindow:
    """Open within a `with` block, from a few seconds into it. Its button sets `stop`."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self._done = threading.Event()
        self._latest: Iteration | None = None
        self._started = time.perf_counter()
        self._keeper = threading.Thread(target=self._keep_open, daemon=True)

    def __enter__(self) -> "StopWindow":
        self._keeper.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._keeper.join()

    def note(self, step: Iteration) -> None:
        self._latest = step

    def _keep_open(self) -> None:
        if self._done.wait(SECONDS_BEFORE_SHOWING):
            return
        pipe = subprocess.PIPE
        with (
            suppress(OSError),
            subprocess.Popen(
                _COMMAND, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, creationflags=_NO_CONSOLE_WINDOW
            ) as window,
        ):
            listener = threading.Thread(target=self._listen, args=(window,), daemon=True)
            listener.start()
            try:
                self._update(window)
            finally:
                window.kill()
                listener.join()

    def _update(self, window: "subprocess.Popen[bytes]") -> None:
        assert window.stdin is not None
        with window.stdin:
            while not self._done.is_set():
                rows = window_rows(self._latest, time.perf_counter() - self._started)
                window.stdin.write(json.dumps(rows).encode() + b"\n")
                window.stdin.flush()
                self._done.wait(_SECONDS_BETWEEN_UPDATES)

    def _listen(self, window: "subprocess.Popen[bytes]") -> None:
        assert window.stdout is not None
        if any(line.strip() == b"stop" for line in window.stdout):
            self.stop.set()


def window_rows(step: Iteration | None, seconds: float) -> dict[str, str]:
    rows = {"Best cost": "no plan yet"}
    if step and step.value is not None:
        best = "Best" if step.figure == "cost" else "Most"
        rows = {f"{best} {step.figure}": f"{step.value:,.2f}"}
    rows["Gap"] = f"{step.gap:.2%}" if step and step.gap is not None else "not known yet"
    minutes, rest = divmod(int(seconds), 60)
    rows["Time"] = f"{minutes}:{rest:02}"
    return rows
