"""Regenerates one workbook. It runs in a worker process, so that a crash or a hang costs no other its turn."""

from collections.abc import Callable

from lanebook.hosts.lock import BusyError, sole_writer_of
from lanebook.plan import Plan
from lanebook.regenerate.jobs import Action, Batch, BookJob, Done, last_fingerprint
from lanebook.running.file_run import FileRun
from lanebook.running.fingerprint import has_results
from lanebook.running.pools.processes import collect_rarely
from lanebook.running.pools.task_pool import TaskPool, pool_on_demand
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
        with sole_writer_of(job.target), pool_on_demand(batch.jobs, batch.dask) as pool:
            return _regenerated(job, batch, pool)
    except BusyError:
        return Done(job.source, Action.BUSY)


def _regenerated(job: BookJob, batch: Batch, pool: Callable[[], TaskPool]) -> Done:
    last = last_fingerprint(job, batch)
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
    report = _reported(plan, job) if batch.report else {}
    action = Action.SOLVED if result.plan else Action.FAILED
    if result.diverted:
        action = Action.DIVERTED
    return Done(
        job.source,
        action,
        str(result.overall_status),
        plan.problems,
        plan._record | report,
        result.linked_files,
        bool(result.fingerprint),
    )


def _reported(plan: Plan, job: BookJob) -> dict[str, str | None]:
    """What the JSON gains. A run without a plan has a report too, so that an older one does not look current."""
    from lanebook.html_report.writing import write_report

    path = write_report(plan._report, job.source, beside=job.target) if plan._attempt.may_write else None
    return {"report": str(path) if path else None}
