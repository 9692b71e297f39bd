"""Works through a batch. Workbooks that are plainly unchanged cost neither a process nor the import of a solver."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from queue import Empty, SimpleQueue

from lanebook.cells import size_limits
from lanebook.hosts.lock import BusyError, sole_writer_of
from lanebook.regenerate.jobs import Action, Batch, BookJob, Done, last_fingerprint
from lanebook.running.fingerprint import run_digest, stored_digest
from lanebook.running.pools.task_pool import usual_jobs
from lanebook.xlsx.package import PackageError
from lanebook_solvers.engines.worker import Worker, WorkerError

_MOST_FEEDERS_PER_CORE = 4


def regenerate(jobs: Sequence[BookJob | Done], batch: Batch) -> Iterator[Done]:
    """In the order given. Raises `InputError` if the cluster cannot be used."""
    known = [job if isinstance(job, Done) else _plainly_unchanged(job, batch) or job for job in jobs]
    due = sum(isinstance(job, BookJob) for job in known)
    width = batch.jobs or usual_jobs()
    if batch.dask and due:
        from lanebook.running.pools.cluster import Cluster

        with closing(Cluster(batch.dask)) as cluster:
            width = batch.jobs or min(cluster.threads, _MOST_FEEDERS_PER_CORE * width)
    crew = _Crew(replace(batch, jobs=max(1, width // max(due, 1))))
    with ThreadPoolExecutor(max(1, min(width, due))) as threads, closing(crew):
        turns = [threads.submit(crew.work, job) if isinstance(job, BookJob) else job for job in known]
        yield from (turn if isinstance(turn, Done) else turn.result() for turn in turns)


def _plainly_unchanged(job: BookJob, batch: Batch) -> Done | None:
    with suppress(OSError, PackageError):
        if job.source.stat().st_size > size_limits.UNPACKED_BYTES or not (last := last_fingerprint(job, batch)):
            return None
        if last.stored == stored_digest(job.source.read_bytes(), run_digest(batch.settings, None)):
            return Done(job.source, Action.UNCHANGED, last.status)
    return None


class _Crew:
    """Worker processes, each kept for the next workbook unless it had to be ended."""

    def __init__(self, batch: Batch) -> None:
        self._batch = batch
        self._idle = SimpleQueue[Worker]()
        self._closed = threading.Event()

    def work(self, job: BookJob) -> Done:
        deadline = time.monotonic() + self._batch.timeout
        try:
            done = self._run(job, lambda: self._closed.is_set() or time.monotonic() > deadline)
        except (WorkerError, OSError):
            return Done.failure(
                job.source, "Its process ended without an answer. The machine may be out of memory.", "error"
            )
        message = (
            f"It was stopped after {self._batch.timeout:g} seconds, and is unchanged. "
            "Lower its Time limit, or raise --timeout."
        )
        return done or Done.failure(job.source, message, "no plan")

    def _run(self, job: BookJob, stopped: Callable[[], bool]) -> Done | None:
        if stopped():
            return None
        try:
            worker = self._idle.get_nowait()
        except Empty:
            worker = Worker()
        done = worker.run(_regenerate_one, (job, self._batch), print, stopped)
        if done:
            self._idle.put(worker)
        else:
            # The lock ended with its process. Taking it once more removes its file.
            with suppress(BusyError), sole_writer_of(job.target):
                pass
        return done

    def close(self) -> None:
        self._closed.set()
        with suppress(Empty):
            while True:
                self._idle.get_nowait().close()


def _regenerate_one(errand: tuple[BookJob, Batch], *_: object) -> Done:
    from lanebook.regenerate.one_workbook import regenerate_one
    from lanebook.running.defects import describe_defect

    try:
        return regenerate_one(*errand)
    except Exception as error:
        return Done.failure(errand[0].source, describe_defect(error), "error")
