"""Runs work in a process of its own.

LEMON heeds no time limit or interrupt, nor does HiGHS while it presolves a large model. A process can always be ended.
It starts as a fresh Python on every system, and unlike `multiprocessing` never imports the caller's main script.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

_Job = TypeVar("_Job")
_Answer = TypeVar("_Answer")
Engine = Callable[[_Job, Callable[[_Answer], None], Callable[[], bool]], _Answer]
"""Takes a job, a way to report news, and a way to ask whether to stop."""

_NO_CONSOLE_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_SECONDS_BETWEEN_LOOKS = 0.05


class WorkerError(RuntimeError):
    """The process ended without an answer, or its work raised. The traceback from over there is then a note."""


@dataclass(frozen=True)
class _Failure:
    """An exception as text, since not every one can be pickled."""

    summary: str
    traceback: str


class Worker:
    """A process that takes one job after another. It ends when it is closed, or when its parent does."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            creationflags=_NO_CONSOLE_WINDOW,
            start_new_session=True,
        )
        self._messages: queue.Queue[tuple[bool, Any] | None] = queue.Queue()
        """Whether this is the last word, and the answer. None says that the process is gone."""
        self._courier: threading.Thread | None = None

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(
        self, engine: Engine[_Job, _Answer], job: _Job, report: Callable[[_Answer], None], stopped: Callable[[], bool]
    ) -> _Answer | None:
        """Like `engine(job, report, stopped)`, but as soon as `stopped` it closes the worker and returns None."""
        request = pickle.dumps((engine, job), pickle.HIGHEST_PROTOCOL)
        self._courier = threading.Thread(target=self._exchange, args=(request,), daemon=True)
        self._courier.start()
        news: _Answer
        while not stopped():
            try:
                message = self._messages.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except queue.Empty:
                continue
            if message is None:
                self.close()
                raise WorkerError("the solver ended without an answer; the machine may be out of memory")
            final, news = message
            if isinstance(news, _Failure):
                error = WorkerError(news.summary)
                error.add_note(news.traceback)
                raise error
            if final:
                return news
            report(news)
        self.close()
        return None

    def close(self) -> None:
        self._process.kill()
        if self._courier:
            self._courier.join()
        with suppress(OSError, ValueError):
            self._process.communicate()

    def _exchange(self, request: bytes) -> None:
        """In a thread of its own, since writing to a pipe or reading from it cannot be interrupted."""
        requests = self._process.stdin
        replies = self._process.stdout
        final = False
        try:
            assert requests is not None
            assert replies is not None
            requests.write(request)
            requests.flush()
            while not final:
                final, news = pickle.load(replies)
                self._messages.put((final, news))
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self._messages.put(None)


def run_apart(
    engine: Engine[_Job, _Answer], job: _Job, report: Callable[[_Answer], None], stopped: Callable[[], bool]
) -> _Answer | None:
    with closing(Worker()) as worker:
        return worker.run(engine, job, report, stopped)


def serve() -> None:
    """The worker's side of the pipes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    requests = os.fdopen(os.dup(0), "rb")
    # Nothing that an engine prints may reach the pipe, and nothing that it starts may wait on it.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    jobs: queue.SimpleQueue[tuple[Engine[Any, Any], Any]] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(requests))
        finally:
            # The pipe closes when the parent ends, and then even a busy engine must go.
            os._exit(0)

    def send(answer: object, final: bool = False) -> None:
        pickle.dump((final, answer), replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()

    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            engine, job = jobs.get()
            try:
                answer = engine(job, send, lambda: False)
            except MemoryError:
                raise
            except Exception as error:
                answer = _Failure(f"{type(error).__name__}: {error}", traceback.format_exc())
            send(answer, final=True)
    finally:
        os._exit(1)
