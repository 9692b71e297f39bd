"""Regenerates a batch again whenever one of its files changes.

It polls, because change notices are unreliable on the shared and synced folders that planners use.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from time import sleep

from lanebook.hosts.files import owner_files
from lanebook.regenerate.jobs import Action, Batch, BookJob, Done, jobs_of
from lanebook.regenerate.rounds import regenerate

_SECONDS_BETWEEN_LOOKS = 1.0
_State = tuple[tuple[str, int, int], ...]


def watch(batch: Batch) -> Iterator[list[Done]]:
    """The results of each round that has any. It never ends by itself."""
    linked: dict[Path, Sequence[Path]] = {}
    handled: dict[Path, _State] = {}
    seen: dict[Path, _State] = {}
    is_first = True
    while True:
        jobs = jobs_of(batch)
        states = {job.source: _state(job, linked.get(job.source, ())) for job in jobs if isinstance(job, BookJob)}
        # A file that differs from the last look may still be being written.
        due = [
            job
            for job in jobs
            if is_first
            or (isinstance(job, BookJob) and handled.get(job.source) != states[job.source] == seen.get(job.source))
        ]
        news = list(regenerate(due, batch))
        for done in news:
            linked[done.path] = done.linked or linked.get(done.path, ())
            if done.action is Action.BUSY:
                continue
            # As it was before the run, so that an edit made meanwhile is not missed. Lanebook's own writing then
            # causes one more look, which the fingerprint ends. A run that leaves none must not get that look.
            handled[done.path] = states.get(done.path, ())
            if done.record.get("output") == str(done.path) and not done.has_fingerprint:
                handled[done.path] = _state(BookJob(done.path, done.path, found=True), done.linked)
        if news := [done for done in news if is_first or done.action not in (Action.UNCHANGED, Action.BUSY)]:
            yield news
        seen = states
        is_first = False
        batch = replace(batch, force=False)
        sleep(_SECONDS_BETWEEN_LOOKS)


def _state(job: BookJob, linked: Sequence[Path]) -> _State:
    """Owner files count, so that a workbook that was open is tried again once it is closed."""
    files = [job.source, *linked, *owner_files(job.target)]
    state = []
    with suppress(OSError):
        files += sorted(job.source.iterdir())
    for file in files:
        with suppress(OSError):
            facts = file.stat()
            state.append((str(file), facts.st_mtime_ns, facts.st_size))
    return tuple(state)
