"""`lanebook solve` and `lanebook scenarios` begin here, so that other threads and processes work while NumPy loads."""

import argparse
from contextlib import closing

from lanebook.running.pools.processes import collect_rarely
from lanebook.running.pools.task_pool import TaskPool, pool_for


def solve(call: argparse.Namespace, pool: TaskPool | None = None) -> int:
    from lanebook.hosts.head_start import open_ahead

    collect_rarely()
    opening = open_ahead(call.book)
    from lanebook.cli import solve_and_check

    return solve_and_check.solve(call, opening, pool)


def scenarios(call: argparse.Namespace) -> int:
    with closing(pool_for(call.jobs, call.dask)) as pool:
        return solve(call, pool)
