"""Regenerates one workbook. It runs in a worker process, so that a crash or a hang costs no other its turn."""

from contextlib import ExitStack, closing
from functools import cache

from lanebook.hosts.lock import BusyError, sole_writer_of
from lanebook.regenerate.jobs import Action, Batch, BookJob, Done
from lanebook.running.file_run import FileRun
from lanebook.running.fingerprint import fingerprint_in, has_results
from lanebook.running.pools.processes import collect_rarely
from lanebook.running.pools.task_pool import TaskPool, pool_for
from lanebook.running.request import Request


def regenerate_one(job: BookJob, batch: Batch) -> Done:
    """The batch's `jobs` are those that this workbook's scenarios may have."""
    collect_rarely()
    if batch.out_dir:
        try:
            job.target.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            return Done.failure(job.source, f"{job.target.parent} cannot be made: {error.strerror}. Check --out-dir.")
        if job.target.exists() and not has_results(job.target):
            message = f"Its copy would replace {job.target}, which Lanebook did not write. Move that file."
            return Done.failure(job.source, message)
    try:
        with sole_writer_of(job.target), ExitStack() as pools:
            return _regenerated(job, batch, pools)
    except BusyError:
        return Done(job.source, Action.BUSY)


def _regenerated(job: BookJob, batch: Batch, pools: ExitStack) -> Done:
    @cache
    def pool() -> TaskPool:
        return pools.enter_context(closing(pool_for(batch.jobs, batch.dask)))

    last = None if batch.force else fingerprint_in(job.target)
    request = Request(
        batch.settings, batch.allowed, pool=pool, needs_scenarios=False, unless_values=last.values if last else None
    )
    run = FileRun(job.source, None if job.target == job.source else job.target, request)
    result = run.attempt
    if last and result.values_digest == last.values:
        return Done(job.source, Action.UNCHANGED, last.status, linked=result.linked_files)
    if result.may_write and not result.has_tables and job.found:
        return Done(job.source, Action.NOT_A_MODEL)
    # Nothing is written into a workbook that may have nothing to do with Lanebook.
    result.may_write &= result.has_tables
    # A copy in --out-dir that cannot be written must not put a side file among the originals.
    plan = run.save(beside_source=batch.out_dir is None)
    action = Action.SOLVED if result.plan else Action.FAILED
    if result.diverted:
        action = Action.DIVERTED
    return Done(
        job.source,
        action,
        str(result.overall_status),
        plan.problems,
        plan._record,
        result.linked_files,
        bool(result.fingerprint),
    )
