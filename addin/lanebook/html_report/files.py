"""Where a report goes, and how an earlier one is known. It imports little: `regenerate` asks for each workbook."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from lanebook.hosts.files import plan_file_beside
from lanebook.problems import InputError

_ENDINGS = (".html", ".htm")
_MARK = re.compile(rb'<meta name="lanebook-report" content="([\w-]*)">')
"""templates/page.html has it among its first lines."""
_FIRST_BYTES = 400
_MOST_OTHER_NAMES = 20


def report_beside(book: Path) -> Path:
    results = plan_file_beside(book)
    return results.with_name(results.name.removesuffix(".plan.xlsx") + ".html")


def check_name(target: Path) -> None:
    """So that a slip cannot put a report in the place of a workbook."""
    if target.suffix.lower() not in _ENDINGS or target.is_dir():
        raise InputError(str(target), "The report must be a file whose name ends in .html.")


def fingerprint_of_report(path: Path) -> str | None:
    """That of the workbook which was written with it, or an empty text. None for what is no report of Lanebook's."""
    with suppress(OSError), path.open("rb") as stream:
        if mark := _MARK.search(stream.read(_FIRST_BYTES)):
            return mark[1].decode()
    return None


def is_free_for_a_report(path: Path) -> bool:
    return not (path.exists() or path.is_symlink()) or fingerprint_of_report(path) is not None


def names_like(first: Path) -> Iterator[Path]:
    yield first
    for number in range(2, _MOST_OTHER_NAMES):
        yield first.with_suffix(f".{number}.html")
