"""The `lanebook` command: its arguments, and which module serves each."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from lanebook import __version__
from lanebook.cli.output import EXIT_CODES, print_refusal
from lanebook.defects import describe_defect
from lanebook.templates import TEMPLATES

_INTERRUPTED = 130


class _CallError(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise _CallError(f"{message[0].upper()}{message[1:]}. See: {self.prog} --help")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    # The matrices here are tiny, and starting a pool of threads for them costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        call = _parser().parse_args(arguments)
        module, function = call.handler
        return int(getattr(import_module(f"lanebook.cli.{module}"), function)(call))
    except _CallError as error:
        status, message = "invalid", str(error)
    except KeyboardInterrupt:
        print("Stopped. No file was left half written.", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_CODES["error"]
    except Exception as error:
        status, message = "error", describe_defect(error)
    print_refusal(status, message, as_json="--json" in arguments)
    return EXIT_CODES[status]


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="lanebook", description="Least-cost network plans for workbooks, with a proven bound.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"lanebook {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, module: str, summary: str) -> argparse.ArgumentParser:
        own = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        own.set_defaults(handler=(module, name))
        return own

    solve = command("solve", "solving", "solve a workbook and write the result sheets")
    _add_book_arguments(solve)
    target = solve.add_mutually_exclusive_group()
    target.add_argument("-o", "--output", type=Path, metavar="OUT", help="write here, and leave BOOK as it is")
    target.add_argument("--no-write", action="store_true", help="only print the result")
    solve.add_argument("--time-limit", metavar="S", help="seconds; the best plan found by then is kept (default 60)")
    solve.add_argument("--gap", metavar="FRACTION", help="stop once this near the bound (default 0.0001)")

    _add_book_arguments(command("check", "solving", "report a workbook's faults, without solving or writing"))

    new = command("new", "new", "start a workbook from an example")
    new.add_argument("template", choices=TEMPLATES, metavar="TEMPLATE", help=", ".join(TEMPLATES))
    new.add_argument("output", type=Path, nargs="?", metavar="OUT", help="the new file (default TEMPLATE.xlsx)")

    addin = command("addin", "addin", "build, install, check or remove the Excel ribbon tab")
    actions = addin.add_subparsers(title="actions", dest="action", metavar="ACTION", required=True)
    actions.add_parser("install", help="add the Lanebook tab to Excel, for this Python")
    actions.add_parser("remove", help="take it out again")
    actions.add_parser("doctor", help="check each link from Excel to Lanebook, and say how to mend it")
    actions.add_parser("build", help="only build the .xlam").add_argument(
        "-o", "--output", type=Path, default=Path("lanebook.xlam"), metavar="FILE"
    )
    return parser


def _add_book_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("book", type=Path, metavar="BOOK", help="a workbook, or a folder of CSV files")
    command.add_argument("--algorithm", metavar="NAME", help="overrides Algorithm in Settings (default auto)")
    command.add_argument(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar='"Setting=Value"',
        help="override a setting; may be repeated",
    )
    command.add_argument("--json", action="store_true", help="print one JSON object")


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'"{text}" needs the form "Setting=Value"')
    return name.strip(), value.strip()
