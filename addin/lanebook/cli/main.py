"""The `lanebook` command: it runs what was asked for, and lets no traceback out."""

import errno
import gc
import io
import os
import stat
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import TextIO

from lanebook.cli.arguments import CallError, parser
from lanebook.cli.output import EXIT_CODES, print_refusal
from lanebook.problems import ERROR, InputError, Problem
from lanebook.running.defects import describe_defect

_INTERRUPTED = 130
_ON_WINDOWS = sys.platform == "win32"


def command() -> int:
    """For a process that ends afterwards. Python need not comb through a million cells on its way out."""
    code = main()
    gc.freeze()
    return code


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    # The matrices here are tiny, and starting a pool of threads for them costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            return _run(arguments)
        finally:
            if sys.stdout:  # A scheduled pythonw has none.
                sys.stdout.flush()
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        # Or else Python would try again on its way out, and complain.
        for stream in (sys.stdout, sys.stderr):
            if _is_pipe(stream):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return EXIT_CODES["error"]


def _run(arguments: Sequence[str]) -> int:
    try:
        call = parser().parse_args(arguments)
        module, function = call.handler
        return int(getattr(import_module(f"lanebook.cli.{module}"), function)(call))
    except CallError as error:
        status = "invalid"
        problem = Problem(ERROR, "", str(error))
    except InputError as error:
        status = "invalid"
        problem = Problem(ERROR, str(error.where), error.message)
    except KeyboardInterrupt:
        print("Stopped. No file was left half written.", file=sys.stderr)
        return _INTERRUPTED
    except Exception as error:
        if _is_closed_pipe(error):
            raise
        status = "error"
        problem = Problem(ERROR, "", describe_defect(error))
    print_refusal(status, problem, as_json="--json" in arguments)
    return EXIT_CODES[status]


def _is_closed_pipe(error: Exception) -> bool:
    """Windows reports a write to one as an invalid argument, with neither a file's name nor a code of its own."""
    if isinstance(error, BrokenPipeError):
        return True
    if not _ON_WINDOWS or not isinstance(error, OSError):
        return False
    is_bare = error.filename is None and getattr(error, "winerror", None) is None
    return error.errno == errno.EINVAL and is_bare and (_is_pipe(sys.stdout) or _is_pipe(sys.stderr))


def _is_pipe(stream: TextIO | None) -> bool:
    with suppress(OSError, ValueError):
        return stream is not None and stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    return False
