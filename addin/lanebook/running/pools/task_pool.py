"""What every pool offers. It imports little, so that a pool's processes can start before anything else is loaded."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    import threading

    from lanebook_solvers.model.network import Network
    from lanebook_solvers.model.result import Result
    from lanebook_solvers.model.run import Options, Progress

Task = Callable[[Any, Any, "threading.Event | None"], Any]
"""A module's function of what all tasks share, of one item, and of an event that asks it to stop."""

_MOST_JOBS_UNASKED = 8


class TaskPool(Protocol):
    def solve(
        self, network: "Network", options: "Options", progress: "Progress | None", stop: "threading.Event | None"
    ) -> "Result":
        """One network, whose whole plan is needed here."""

    def start(self, task: Task, shared: Any, items: Sequence[Any]) -> None: ...

    def results(self, stop: "threading.Event | None") -> list[Any]:
        """By item: the task's answer, the exception that ended it, or None if it was stopped."""

    def close(self) -> None: ...


def usual_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_JOBS_UNASKED)


def pool_for(jobs: int | None, dask: str | None = None) -> TaskPool:
    """Raises `InputError` if the cluster cannot be used."""
    if dask:
        from lanebook.running.pools.cluster import Cluster

        return Cluster(dask)
    from lanebook.running.pools.processes import Processes

    return Processes(jobs or usual_jobs())


@contextmanager
def pool_on_demand(jobs: int | None, dask: str | None = None) -> Iterator[Callable[[], TaskPool]]:
    """For a run that may end before it needs one."""
    with ExitStack() as pools:
        yield cache(lambda: pools.enter_context(closing(pool_for(jobs, dask))))
