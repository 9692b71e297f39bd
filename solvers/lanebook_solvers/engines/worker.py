"""Runs an engine in a process of its own.

LEMON heeds no time limit or interrupt, nor does HiGHS while it presolves a large model. A process can always be ended.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, TypeVar

_Job = TypeVar("_Job")
_Answer = TypeVar("_Answer")
_Message = tuple[bool, Any]
"""Whether this is the last word, and the answer."""

_NO_CONSOLE_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def run_apart(
    engine: Callable[[_Job, Callable[[_Answer], None], Callable[[], bool]], _Answer],
    job: _Job,
    report: Callable[[_Answer], None],
    stopped: Callable[[], bool],
) -> _Answer | None:
    """Like `engine(job, report, stopped)`, but returns None as soon as `stopped`."""
    messages: queue.Queue[_Message | None] = queue.Queue()
    news: _Answer
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        creationflags=_NO_CONSOLE_WINDOW,
        start_new_session=True,
    ) as process:
        errand = ((engine, job), process.stdin, process.stdout, messages)
        courier = threading.Thread(target=_exchange, args=errand, daemon=True)
        courier.start()
        try:
            while not stopped():
                with suppress(queue.Empty):
                    if (message := messages.get(timeout=0.05)) is None:
                        raise RuntimeError("the solver ended without an answer; the machine may be out of memory")
                    final, news = message
                    if final:
                        return news
                    report(news)
            return None
        finally:
            process.kill()
            courier.join()
            with suppress(OSError):
                process.communicate()


def _exchange(job: object, requests: IO[bytes], replies: IO[bytes], messages: "queue.Queue[_Message | None]") -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        pickle.dump(job, requests)
        requests.flush()
        while True:
            messages.put(pickle.load(replies))
    messages.put(None)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Nothing that an engine prints may reach the pipe.
    engine, job = pickle.load(sys.stdin.buffer)

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    def send(answer: object, final: bool = False) -> None:
        pickle.dump((final, answer), replies)
        replies.flush()

    threading.Thread(target=end_with_parent, daemon=True).start()
    send(engine(job, send, lambda: False), final=True)


if __name__ == "__main__":
    _serve()
