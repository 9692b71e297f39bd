"""Saves the results to a file, so that at any moment the file is the old one or the new one, whole."""

import os
import stat
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from lanebook.hosts.annotated import annotated_sheets
from lanebook.hosts.files import GRAFTABLE, owner_files, plan_file_beside
from lanebook.hosts.replacing import hand_on_access, hand_on_origin, open_draft, swap_in
from lanebook.problems import InputError
from lanebook.results.notes import Kept
from lanebook.results.report import Report
from lanebook.xlsx.copies import keep_copy
from lanebook.xlsx.graft import Graft, empty_workbook
from lanebook.xlsx.package import PackageError


class _CannotWriteError(Exception):
    pass


@dataclass(frozen=True)
class Saved:
    """`obstacle` says why the results are not in the target. `path` is None if they could go nowhere."""

    path: Path | None
    obstacle: str | None = None


def target_for(source: Path, output: Path | None, *, graftable: bool) -> Path:
    if output is None:
        return source if graftable else plan_file_beside(source)
    if output.suffix.lower() not in (".xlsx", source.suffix.lower() if graftable else ".xlsx") or output.is_dir():
        endings = " or ".join(sorted({".xlsx", source.suffix.lower()} & set(GRAFTABLE)))
        raise InputError(str(output), f"The output must be a file whose name ends in {endings}.")
    if not graftable and _same_file(source, output):
        raise InputError(
            str(output), "The input is not really an .xlsx file, so it cannot take the results. Give another output."
        )
    return output


def save(report: Report, source: Path, content: bytes | None, target: Path, beside_source: bool) -> Saved:
    """`content` is the source as it was read. It goes along with the results if the target is of its kind."""
    try:
        if content is not None and target.suffix.lower() == source.suffix.lower():
            _save_with_input(report, source, content, target)
        else:
            _save_alone(report, target)
        return Saved(target)
    except _CannotWriteError as obstacle:
        for fallback in _fallbacks(source if beside_source else target, target):
            with suppress(_CannotWriteError):
                _save_alone(report, fallback, as_private_as=source)
                return Saved(fallback, str(obstacle))
        report.tell_of([])
        return Saved(None, str(obstacle))


def save_whole(target: Path, content: bytes, as_private_as: Path | None) -> str | None:
    """For a file that is no workbook. Returns the obstacle, if there is one."""
    try:
        _replace_file(target, content, as_private_as=as_private_as)
    except _CannotWriteError as obstacle:
        return str(obstacle)
    return None


def _save_with_input(report: Report, source: Path, content: bytes, target: Path) -> None:
    in_place = _same_file(source, target)
    try:
        graft = Graft(content)
        if in_place and any(part.startswith("_xmlsignatures/") for part in graft.package):
            raise _CannotWriteError("it is digitally signed, and any change would void the signature")
        kept_in_a_file = [] if in_place else _keep_annotated_output(target)
        report.tell_of(kept_in_a_file + _keep_annotated_sheets(graft, content))
        solved = graft.with_pages(report.pages(graft.planners_sheets, True))
        if in_place:
            _replace_file(target, solved, expected=content)
        else:
            _replace_file(target, solved, copy_of=source)
    except PackageError as error:
        raise _CannotWriteError(f"a part of it could not be read. {error}".rstrip(".")) from error


def _save_alone(report: Report, target: Path, as_private_as: Path | None = None) -> None:
    """Sheets that the planner has added to an earlier results file stay."""
    try:
        before = target.read_bytes() if target.exists() and target.stat().st_size else None
        graft = Graft(content := before or empty_workbook())
        report.tell_of(_keep_annotated_sheets(graft, content))
        results = graft.with_pages(report.pages(graft.planners_sheets, False))
        _replace_file(target, results, expected=before, as_private_as=as_private_as)
    except OSError as error:
        raise _CannotWriteError(_reason(error)) from error
    except PackageError as error:
        raise _CannotWriteError("a file of that name exists, and is not a sound workbook") from error


def _keep_annotated_sheets(graft: Graft, content: bytes) -> list[Kept]:
    return [Kept(name, keep_copy(graft, name)) for name in annotated_sheets(graft.index, content)]


def _keep_annotated_output(target: Path) -> list[Kept]:
    """An earlier output that holds the input too is replaced whole, so it is kept whole."""
    try:
        _check_free(target)
        before = target.read_bytes()
        annotated = annotated_sheets(Graft(before).index, before)
    except (OSError, PackageError):
        return []
    if not annotated:
        return []
    endings = chain(["notes"], (f"notes {number}" for number in count(2)))
    copies = (target.with_stem(f"{target.stem} ({ending})") for ending in endings)
    copy = next(path for path in copies if not os.path.lexists(path))
    _replace_file(copy, before, copy_of=target, as_private_as=target)
    return [Kept(name, str(copy)) for name in annotated]


def _replace_file(
    target: Path,
    content: bytes,
    *,
    expected: bytes | None = None,
    copy_of: Path | None = None,
    as_private_as: Path | None = None,
) -> None:
    """With `expected`, only if the target still holds exactly that."""
    target = Path(os.path.realpath(target))
    draft = target.with_name(f".~lanebook-{uuid.uuid4().hex[:12]}.tmp")
    try:
        _check_free(target)
        with open_draft(draft, target, as_private_as) as stream:
            hand_on_access(target, draft)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if copy_of:
            hand_on_origin(copy_of, draft)
        if expected is not None and (not target.exists() or target.read_bytes() != expected):
            raise _CannotWriteError("someone saved or moved it during the solve")
        _check_free(target)
        swap_in(draft, target)
    except OSError as error:
        raise _CannotWriteError(_reason(error)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _check_free(target: Path) -> None:
    if not target.exists():
        return
    for lock, program in owner_files(target).items():
        if os.path.lexists(lock):
            raise _CannotWriteError(f"it is open in {program} (if it is not, delete the file {lock.name} beside it)")
    if not os.access(target, os.W_OK) or not target.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise _CannotWriteError("it is read-only")


def _reason(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return "it is open in another program, or you may not write there"
    if isinstance(error, FileNotFoundError):
        return "its folder does not exist"
    return (error.strerror or str(error)).lower()


def _fallbacks(source: Path, target: Path) -> Iterator[Path]:
    for first in dict.fromkeys([plan_file_beside(target), plan_file_beside(source)]):
        numbered = [first.with_suffix(f".{number}.xlsx") for number in range(2, 6)]
        yield from (path for path in (first, *numbered) if path != target)
    with suppress(OSError):
        yield Path(tempfile.mkdtemp(prefix="lanebook-"), plan_file_beside(source).name)


def _same_file(one: Path, other: Path) -> bool:
    return os.path.realpath(one) == os.path.realpath(other) or (one.exists() and other.exists() and one.samefile(other))
