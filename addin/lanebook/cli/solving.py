"""`lanebook solve` and `lanebook check`."""

import argparse
import gc
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from lanebook import api
from lanebook.attempt import attempt
from lanebook.cli.output import DIVERTED, EXIT_CODES, print_plan, printable
from lanebook.file_run import solve_file
from lanebook.hosts.files import open_path
from lanebook.plan import Plan
from lanebook.progress import progress_line
from lanebook.results.summary import describe
from lanebook_solvers.plan import Iteration
from lanebook_solvers.run import Progress


def solve(call: argparse.Namespace) -> int:
    # Reading makes a list for every row and frees none, so the collector would only scan them again and again.
    gc.set_threshold(200_000)
    settings = api.overrides(call.algorithm, call.time_limit, call.gap, dict(call.set))
    with _stop_on_interrupt() as stop, _progress_display() as progress:
        if call.no_write:
            plan = Plan(attempt(lambda: open_path(call.book).book, settings, progress, stop))
        else:
            plan = solve_file(call.book, call.output, settings, progress, stop)
    print_plan(plan, as_json=call.json)
    return EXIT_CODES[plan.status] or (DIVERTED if plan._attempt.diverted else 0)


def check(call: argparse.Namespace) -> int:
    plan = api.check(call.book, settings=api.overrides(call.algorithm, None, None, dict(call.set)))
    print_plan(plan, as_json=call.json)
    if (model := plan._attempt.model) and not call.json:
        for label, text in [("Model", describe(model)), *model.layout.readings]:
            print(printable(f"  {label:<10}{text}"))
    return EXIT_CODES[plan.status]


@contextmanager
def _stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl+C ends the search and keeps the best plan. A second one ends the program."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return

    def interrupted(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, interrupted)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _progress_display() -> Iterator[Progress | None]:
    """One line on a terminal, redrawn by a thread so that its clock runs on while an engine is silent."""
    if not sys.stderr.isatty():
        yield None
        return
    latest, started, done = "Reading", time.perf_counter(), threading.Event()

    def show(text: str) -> None:
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{printable(text)[:width]:<{width}}\r", end="", file=sys.stderr, flush=True)

    def redraw() -> None:
        show(latest)
        while not done.wait(0.1):
            show(f"{time.perf_counter() - started:5.1f} s  {latest}  (Ctrl+C keeps the best plan)")
        show("")

    def note(step: Iteration) -> None:
        nonlocal latest
        latest = progress_line(step)

    painter = threading.Thread(target=redraw, daemon=True)
    painter.start()
    try:
        yield note
    finally:
        done.set()
        painter.join()
