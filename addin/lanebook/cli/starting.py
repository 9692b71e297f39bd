"""The commands that solve one workbook begin here, so that other threads and processes work while NumPy loads."""

import argparse
from collections.abc import Callable
from contextlib import closing
from typing import TYPE_CHECKING

from lanebook.running.pools.processes import collect_rarely
from lanebook.running.pools.task_pool import TaskPool, pool_for

if TYPE_CHECKING:
    from lanebook.hosts.files import OpenFile


def solve(call: argparse.Namespace, pool: TaskPool | None = None) -> int:
    opening = _opening(call)
    from lanebook.cli import solve_and_check

    return solve_and_check.solve(call, opening, pool)


def scenarios(call: argparse.Namespace) -> int:
    with closing(pool_for(call.jobs, call.dask)) as pool:
        return solve(call, pool)


def report(call: argparse.Namespace) -> int:
    from lanebook.html_report.files import check_name

    if call.output:
        check_name(call.output)
    opening = _opening(call)
    from lanebook.cli import solve_and_check

    return solve_and_check.report(call, opening)


def _opening(call: argparse.Namespace) -> "Callable[[], OpenFile]":
    from lanebook.hosts.head_start import open_ahead

    collect_rarely()
    return open_ahead(call.book)
