"""Keeps two runs from writing one file.

The lock is the system's own, so it ends with its process. It is on a file beside the target, so that other users and
machines see it too. That file is removed afterwards, which the locking libraries do not do.
"""

import hashlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


class BusyError(Exception):
    """Another run holds the lock."""


@contextmanager
def sole_writer_of(target: Path) -> Iterator[None]:
    """Where no lock can be made, nothing can be written either, and saving will say so."""
    target = Path(os.path.realpath(target))
    path = target.with_name(f".~lanebook-{hashlib.sha256(os.fsencode(target.name.casefold())).hexdigest()[:12]}.lock")
    if (handle := _locked(path)) is None:
        yield
        return
    try:
        yield
    finally:
        # POSIX must remove it while it is held. Windows can only afterwards, and only if no other run has it open.
        if sys.platform == "win32":
            os.close(handle)
        with suppress(OSError):
            path.unlink()
        if sys.platform != "win32":
            os.close(handle)


def _locked(path: Path) -> int | None:
    while True:
        try:
            handle = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
        except OSError:
            return None
        try:
            _lock(handle)
        except (BlockingIOError, PermissionError):
            os.close(handle)
            raise BusyError from None
        except OSError:  # The file system has no locks. Saving still checks that the file is as it was read.
            return handle
        with suppress(FileNotFoundError):
            if os.path.samestat(os.fstat(handle), path.stat()):
                return handle
        os.close(handle)


def _lock(handle: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
