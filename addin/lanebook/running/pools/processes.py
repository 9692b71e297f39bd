"""Tasks in processes on this machine."""

import gc
import pickle
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import closing, suppress
from importlib import import_module
from typing import TYPE_CHECKING, Any

from lanebook.running.pools.task_pool import Task
from lanebook_solvers.engines.worker import Worker, WorkerError

if TYPE_CHECKING:
    from lanebook_solvers.model.network import Network
    from lanebook_solvers.model.result import Result
    from lanebook_solvers.model.run import Options, Progress

_USUAL_MODULES = "lanebook.running.comparing", "lanebook_solvers.algorithms.allocation.tuned", "numpy.ma"
_SECONDS_BETWEEN_LOOKS = 0.1
_kept: list[Any] = []
"""In a worker: the task, and what its items share."""


class Processes:
    """The calling process is one of the `jobs`. The others start at once, and load while it reads the workbook."""

    def __init__(self, jobs: int) -> None:
        self._waiting: deque[tuple[int, Any]] = deque()
        self._answers: list[Any] = []
        self._started = threading.Event()
        self._closed = threading.Event()
        self._turn = threading.Condition()
        self._busy = 0
        self._parcel = b""
        self._helpers = [threading.Thread(target=self._help, args=(Worker(),), daemon=True) for _ in range(jobs - 1)]
        for helper in self._helpers:
            helper.start()

    def solve(
        self, network: "Network", options: "Options", progress: "Progress | None", stop: threading.Event | None
    ) -> "Result":
        from lanebook_solvers.solve import solve

        return solve(network, options, progress, stop)

    def start(self, task: Task, shared: Any, items: Sequence[Any]) -> None:
        self._task = task
        self._shared = shared
        self._answers = [None] * len(items)
        self._parcel = pickle.dumps((task, shared), pickle.HIGHEST_PROTOCOL) if self._helpers else b""
        self._waiting.extend(enumerate(items))
        self._started.set()

    def results(self, stop: threading.Event | None) -> list[Any]:
        stop = stop or threading.Event()
        while not stop.is_set() and (taken := self._take()):
            number, item = taken
            self._answers[number] = self._task(self._shared, item, stop)
        with self._turn:
            while self._busy and not stop.is_set():
                self._turn.wait(_SECONDS_BETWEEN_LOOKS)
        return list(self._answers)

    def close(self) -> None:
        self._closed.set()
        self._started.set()
        for helper in self._helpers:
            helper.join()

    def _take(self) -> tuple[int, Any] | None:
        try:
            return self._waiting.popleft()
        except IndexError:
            return None

    def _help(self, worker: Worker) -> None:
        """A worker takes its first item only once it is ready, so small tasks never wait for it."""
        with closing(worker), suppress(WorkerError):
            worker.run(_load, _USUAL_MODULES, print, self._closed.is_set)
            self._started.wait()
            if self._waiting and not self._closed.is_set():
                worker.run(_keep, self._parcel, print, self._closed.is_set)
            while not self._closed.is_set() and worker.is_alive:
                with self._turn:
                    if not (taken := self._take()):
                        return
                    self._busy += 1
                number, item = taken
                try:
                    self._answers[number] = worker.run(_perform, item, print, self._closed.is_set)
                except WorkerError as error:
                    self._answers[number] = error
                finally:
                    with self._turn:
                        self._busy -= 1
                        self._turn.notify()


def collect_rarely() -> None:
    """Reading makes a list for every row and frees none, so the collector would only scan them again and again."""
    gc.set_threshold(200_000)


def _load(modules: Sequence[str], *_: object) -> None:
    collect_rarely()
    for module in modules:
        import_module(module)


def _keep(parcel: bytes, *_: object) -> None:
    _kept[:] = pickle.loads(parcel)


def _perform(item: Any, *_: object) -> Any:
    task, shared = _kept
    return task(shared, item, None)
