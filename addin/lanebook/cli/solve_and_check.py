"""`lanebook solve`, `lanebook report` and `lanebook check`."""

import argparse
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from lanebook import api
from lanebook.cli.output import DIVERTED, EXIT_CODES, print_plan, printable
from lanebook.hosts.files import OpenFile
from lanebook.plan import Plan
from lanebook.results.summary import description, parts_read
from lanebook.running.file_run import FileRun
from lanebook.running.overrides import overrides
from lanebook.running.pools.task_pool import TaskPool, pool_on_demand
from lanebook.running.progress import progress_line
from lanebook.running.request import Request
from lanebook_solvers.model.result import Iteration
from lanebook_solvers.model.run import Progress

_SECONDS_BETWEEN_REDRAWS = 0.1


def solve(call: argparse.Namespace, opening: Callable[[], OpenFile], pool: TaskPool | None) -> int:
    """With a pool, every scenario too."""
    with _request_of(call) as request:
        request = replace(request, pool=(lambda: pool) if pool else None)
        run = FileRun(call.book, call.output, request, will_save=not call.no_write, opening=opening)
        plan = Plan(run.attempt) if call.no_write else run.save()
    return _told(plan, call)


def report(call: argparse.Namespace, opening: Callable[[], OpenFile]) -> int:
    """With every scenario, unless one of them is asked for."""
    from lanebook.html_report.writing import write_report

    with _request_of(call) as request, pool_on_demand(call.jobs, call.dask) as pool:
        if call.scenario is None:
            request = replace(request, pool=pool, needs_scenarios=False)
        plan = Plan(FileRun(call.book, None, request, will_save=False, opening=opening).attempt)
        if plan._attempt.may_write and not call.no_write:
            plan.output = write_report(plan._report, call.book, call.output)
    return _told(plan, call)


@contextmanager
def _request_of(call: argparse.Namespace) -> Iterator[Request]:
    settings = overrides(call.algorithm, call.time_limit, call.gap, dict(call.set))
    with _stop_on_interrupt() as stop, _progress_display() as progress:
        yield Request(settings, tuple(call.allow_folder), call.scenario, progress=progress, stop=stop)


def _told(plan: Plan, call: argparse.Namespace) -> int:
    """Prints the plan, and returns the exit code."""
    print_plan(plan, as_json=call.json)
    return EXIT_CODES[str(plan._attempt.overall_status)] or (DIVERTED if plan._attempt.diverted else 0)


def check(call: argparse.Namespace) -> int:
    plan = api.check(
        call.book, settings=overrides(call.algorithm, None, None, dict(call.set)), allow_folders=call.allow_folder
    )
    print_plan(plan, as_json=call.json)
    if (size := description(plan._attempt)) and not call.json:
        for label, text in [("Model", size), *parts_read(plan._attempt)]:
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
    latest = "Reading"
    started = time.perf_counter()
    done = threading.Event()

    def show(text: str) -> None:
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{printable(text)[:width]:<{width}}\r", end="", file=sys.stderr, flush=True)

    def redraw() -> None:
        show(latest)
        while not done.wait(_SECONDS_BETWEEN_REDRAWS):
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
