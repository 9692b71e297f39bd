"""Saves the report of a run, and replaces no file that it should not."""

import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from lanebook.hosts.saving import Saved, save_whole
from lanebook.html_report.files import check_name, is_free_for_a_report, names_like, report_beside
from lanebook.html_report.page import page_of
from lanebook.problems import ERROR, WARNING, InputError, Problem
from lanebook.results.report import Report


def write_report(report: Report, book: Path, output: Path | None = None, *, beside: Path | None = None) -> Path | None:
    """To `output`, whatever is there; or else beside the `book`, or `beside` a copy of it.

    Returns where it went, and notes a diversion in the attempt.
    """
    attempt = report.attempt
    usual = report_beside(beside or book)
    target = output or usual
    with attempt.timing("write"):
        content = page_of(report, usual.stem)
        if output or is_free_for_a_report(target):
            obstacle = save_whole(target, content, book)
        else:
            obstacle = "it is not a report of Lanebook's"
        if obstacle is None:
            return target
        free = (path for path in _fallbacks(usual) if path != target and is_free_for_a_report(path))
        saved = Saved(next((path for path in free if save_whole(path, content, book) is None), None), obstacle)
    attempt.diverted = attempt.diverted or obstacle
    attempt.problems.append(_diversion(target, saved))
    return saved.path


def write_exactly(report: Report, target: Path) -> None:
    """For a program, which is better served by an exception than by a file somewhere else."""
    try:
        check_name(target)
    except InputError as error:
        raise ValueError(str(error)) from None
    if obstacle := save_whole(target, page_of(report, target.stem), None):
        raise OSError(f"{target} was not written, because {obstacle}.")


def _fallbacks(usual: Path) -> Iterator[Path]:
    yield from names_like(usual)
    with suppress(OSError):
        yield Path(tempfile.mkdtemp(prefix="lanebook-"), usual.name)


def _diversion(target: Path, saved: Saved) -> Problem:
    fact = f"The file was not written, because {saved.obstacle}."
    if saved.path:
        return Problem(WARNING, str(target), f"{fact} The report is in {saved.path} instead.")
    return Problem(ERROR, str(target), f"{fact} The report could not be saved anywhere else either.")
