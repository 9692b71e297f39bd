"""Tasks on a Dask cluster. The only module that touches Dask.

All that a task needs travels with it, so workers need Lanebook but no shared disk. It goes as a task's argument and is
never scattered, so that the scheduler can repeat whatever a lost worker held.
"""

import pickle
import pkgutil
import threading
import uuid
import zlib
from collections.abc import Sequence
from typing import Any

from lanebook.__about__ import __version__
from lanebook.problems import InputError
from lanebook.running.pools.task_pool import Task
from lanebook_solvers.model.network import Network
from lanebook_solvers.model.result import Result, Status
from lanebook_solvers.model.run import Options, Progress
from lanebook_solvers.solve import solve

_SECONDS_TO_CONNECT = 15
_SECONDS_BETWEEN_LOOKS = 0.5


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--dask",
                'Dask is not installed. In the Lanebook folder, run: pip install ".[dask]"'
                ' (or uv tool install ".[dask]")',
            ) from None
        self._futures: list[Any] = []
        try:
            self._client: Any = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            message = f"No Dask scheduler answers at {address}. Check that it runs, and write it like tcp://host:8786."
            raise InputError("--dask", message) from error
        try:
            self._check_workers()
        except InputError:
            self.close()
            raise

    def _check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_SECONDS_TO_CONNECT)
        except TimeoutError:
            raise InputError("--dask", "The cluster has no workers. Start some, and try again.") from None
        # A function of the standard library, which a worker without Lanebook can still run.
        answers = self._client.run(pkgutil.resolve_name, "lanebook:__version__", on_error="return")
        for worker, answer in answers.items():
            if not isinstance(answer, OSError) and answer != __version__:
                found = f"Lanebook {answer}" if isinstance(answer, str) else "no Lanebook"
                raise InputError("--dask", f"The worker {worker} has {found}. Install version {__version__} on each.")

    @property
    def threads(self) -> int:
        return int(sum(self._client.nthreads().values()))

    def solve(
        self, network: Network, options: Options, _progress: Progress | None, stop: threading.Event | None
    ) -> Result:
        answer = _awaited(self._submit(_perform, _packed((_solve, network)), _packed(options), priority=1), stop)
        if isinstance(answer, Exception):
            raise answer
        return answer or Result(Status.NO_PLAN, options.algorithm, interrupted=True)

    def start(self, task: Task, shared: Any, items: Sequence[Any]) -> None:
        parcel = self._submit(bytes, _packed((task, shared)))
        self._futures = [self._submit(_perform, parcel, _packed(item)) for item in items]

    def results(self, stop: threading.Event | None) -> list[Any]:
        return [_awaited(future, stop) for future in self._futures]

    def close(self) -> None:
        self._client.close()

    def _submit(self, function: Any, *arguments: Any, priority: int = 0) -> Any:
        return self._client.submit(function, *arguments, key=f"lanebook-{uuid.uuid4().hex}", priority=priority)


def _awaited(future: Any, stop: threading.Event | None) -> Any:
    while future.done() or not (stop and stop.is_set()):
        try:
            return future.result(timeout=_SECONDS_BETWEEN_LOOKS)
        except TimeoutError as error:
            if future.status == "error":
                return error
        except Exception as error:
            return error
    return None


def _packed(content: object) -> bytes:
    return zlib.compress(pickle.dumps(content, pickle.HIGHEST_PROTOCOL), 1)


def _perform(parcel: bytes, item: bytes) -> Any:
    task, shared = pickle.loads(zlib.decompress(parcel))
    return task(shared, pickle.loads(zlib.decompress(item)), None)


def _solve(network: Network, options: Options, _stop: None) -> Result:
    return solve(network, options)
