"""A defect in Lanebook, told plainly, with its traceback kept in a log file."""

import datetime
import os
import sys
import traceback
from pathlib import Path

from lanebook.__about__ import __version__

_LARGEST_LOG = 1_000_000


def home_folder() -> Path:
    """Where Lanebook keeps its own files. LANEBOOK_HOME overrides it."""
    if chosen := os.environ.get("LANEBOOK_HOME"):
        return Path(chosen)
    if sys.platform == "win32":
        parent = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    elif sys.platform == "darwin":
        parent = Path.home() / "Library" / "Logs"
    else:
        parent = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state")
    return parent / "Lanebook"


def describe_defect(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "The machine ran out of memory. Close other programs, or make the model smaller."
    fact = f"Lanebook failed through a defect of its own ({type(error).__name__}: {error})."
    try:
        log = home_folder() / "lanebook.log"
        log.parent.mkdir(parents=True, exist_ok=True)
        is_full = log.exists() and log.stat().st_size > _LARGEST_LOG
        with log.open("w" if is_full else "a", encoding="utf-8", errors="replace") as stream:
            stream.write(f"{datetime.datetime.now():%Y-%m-%d %H:%M:%S} Lanebook {__version__}, Python {sys.version}\n")
            traceback.print_exception(error, file=stream)
    except (OSError, RuntimeError):
        return f"{fact} Please report it."
    # Resolved, since the Microsoft Store's Python writes elsewhere than it was told to.
    return f"{fact} Please report it, with the log file {log.resolve()}"
