"""Which workbooks some paths mean, where the results of each go, and what became of it."""

import glob
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any

from lanebook.cells.grids import CSV_ENDINGS
from lanebook.hosts.files import GRAFTABLE, plan_file_beside
from lanebook.html_report.files import fingerprint_of_report, report_beside
from lanebook.problems import ERROR, Problem
from lanebook.running.fingerprint import Fingerprint, fingerprint_in

_WORKBOOKS = (*GRAFTABLE, ".xls", ".xlsb", ".ods")
_NOT_THE_PLANNERS = re.compile(r"^(?:~\$|\.)|\.plan(?:\.\d+)?\.xlsx$", re.IGNORECASE)
"""Excel's owner files, hidden files such as locks and drafts, and Lanebook's files of results."""


@dataclass(frozen=True)
class Batch:
    paths: Sequence[str]
    out_dir: Path | None = None
    force: bool = False
    settings: Mapping[str, Any] = field(default_factory=dict)
    allowed: tuple[Path, ...] = ()
    jobs: int | None = None
    dask: str | None = None
    timeout: float = 3600
    report: bool = False


@dataclass(frozen=True)
class BookJob:
    """One that was `found` in a folder or by a pattern may be no model at all."""

    source: Path
    target: Path
    found: bool


class Action(StrEnum):
    SOLVED = "solved"
    UNCHANGED = "unchanged"
    NOT_A_MODEL = "not a model"
    BUSY = "busy"
    DIVERTED = "diverted"
    FAILED = "failed"


@dataclass(frozen=True)
class Done:
    path: Path
    action: Action
    status: str | None = None
    problems: Sequence[Problem] = ()
    record: Mapping[str, Any] = field(default_factory=dict)
    """The JSON of `solve`, if it was solved."""
    linked: Sequence[Path] = ()
    has_fingerprint: bool = False

    @classmethod
    def failure(cls, path: Path, message: str, status: str = "invalid") -> "Done":
        return cls(path, Action.FAILED, status, [Problem(ERROR, "", message)])

    @property
    def failed(self) -> bool:
        return self.action is Action.DIVERTED or self.status not in (None, "optimal", "feasible")


def jobs_of(batch: Batch) -> list[BookJob | Done]:
    """A path that leads to no job is `Done` at once."""
    found: dict[str, BookJob | Done] = {}
    for text in batch.paths:
        try:
            for source, relative, was_found in _matches(text, batch.out_dir):
                home = source if batch.out_dir is None else batch.out_dir / relative
                is_graftable = source.suffix.lower() in GRAFTABLE and not source.is_dir()
                target = home if is_graftable else home.with_name(plan_file_beside(source).name)
                found.setdefault(_real(source), BookJob(source, target, was_found))
        except OSError as error:
            reason = "Nothing matches this name" if isinstance(error, FileNotFoundError) else error.strerror
            found[text] = Done.failure(Path(text), f"{reason}. Check the path.")
    writers: dict[str, Path] = {}

    def vetted(job: BookJob) -> BookJob | Done:
        if batch.out_dir and _real(job.target) in found:
            return Done.failure(job.source, f"Its copy would replace {job.target}. Choose another --out-dir.")
        if (other := writers.setdefault(_real(job.target), job.source)) != job.source:
            return Done.failure(job.source, f"Its results would replace those of {other}. Rename one of the two.")
        if batch.report and (other := writers.setdefault(_real(report_beside(job.target)), job.source)) != job.source:
            return Done.failure(job.source, f"Its report would replace that of {other}. Rename one of the two.")
        return job

    return [vetted(job) if isinstance(job, BookJob) else job for job in found.values()]


def last_fingerprint(job: BookJob, batch: Batch) -> Fingerprint | None:
    """None if the workbook must be solved whatever it holds, as when its report is missing or of another run."""
    last = None if batch.force else fingerprint_in(job.target)
    lacks_report = batch.report and fingerprint_of_report(report_beside(job.target)) != str(last)
    return None if lacks_report else last


def _real(path: Path) -> str:
    return os.path.normcase(os.path.realpath(path))


def _matches(text: str, out_dir: Path | None) -> Iterator[tuple[Path, Path, bool]]:
    """Each book, its name within the folder searched, and whether it was found there rather than named."""
    path = Path(os.path.expanduser(text))  # noqa: PTH111 - this one leaves an unknown ~name as it is.
    if path.is_file():
        if not _NOT_THE_PLANNERS.search(path.name):
            yield path, Path(path.name), False
        return
    if path.is_dir():
        base = path
        candidates = sorted(path.iterdir())
    else:
        base, candidates = _by_pattern(path)
    books = [
        each for each in candidates if each.suffix.lower() in _WORKBOOKS and not _NOT_THE_PLANNERS.search(each.name)
    ]
    if path.is_dir() and not books and any(each.suffix.lower() in CSV_ENDINGS for each in candidates):
        yield path.resolve(), Path(path.resolve().name), True
    # Earlier copies in an output folder below the one searched are not inputs.
    skipped = Path(_real(out_dir)) if out_dir and not Path(_real(base)).is_relative_to(_real(out_dir)) else None
    for book in books:
        if book.is_file() and not (skipped and Path(_real(book)).is_relative_to(skipped)):
            yield book, book.relative_to(base), True


def _by_pattern(pattern: Path) -> tuple[Path, list[Path]]:
    """The deepest folder that it names outright, and its matches. Brackets in a real folder's name are no pattern."""
    base = next((parent for parent in pattern.parents if parent.is_dir()), Path())
    names = glob.glob(str(pattern.relative_to(base)), root_dir=base, recursive=True)  # noqa: PTH207
    if not names:
        raise FileNotFoundError
    return base, [base / name for name in sorted(names)]
