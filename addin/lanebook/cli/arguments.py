"""The arguments of the `lanebook` command, and which module serves each."""

import argparse
from pathlib import Path
from typing import Any, NoReturn

from lanebook.__about__ import __version__
from lanebook.hosts.templates import TEMPLATES

_Parser = argparse.ArgumentParser


class CallError(Exception):
    pass


class _RaisingParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise CallError(f"{message[0].upper()}{message[1:]}. See: {self.prog} --help")


def parser() -> _Parser:
    main = _RaisingParser(
        prog="lanebook", description="Network plans for workbooks, with a proven bound.", allow_abbrev=False
    )
    main.add_argument("--version", action="version", version=f"lanebook {__version__}")
    commands = main.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, module: str, summary: str) -> _Parser:
        own = commands.add_parser(
            name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
        )
        own.set_defaults(handler=(module, name))
        return own

    solve = _solving(command("solve", "starting", "solve a workbook and write the result sheets"))
    report = _solving(command("report", "starting", "solve a workbook and write one HTML file with a map"))
    _spreading(report)
    for each in (solve, report):
        each.add_argument("--scenario", metavar="NAME", help="solve this scenario in place of the base")
    _reading(command("check", "solve_and_check", "report a workbook's faults, without solving or writing"))
    new = command("new", "new", "start a workbook from an example")
    new.add_argument("template", choices=TEMPLATES, metavar="TEMPLATE", help=", ".join(TEMPLATES))
    new.add_argument("output", type=Path, nargs="?", metavar="OUT", help="the new file (default TEMPLATE.xlsx)")
    _spreading(_solving(command("scenarios", "starting", "solve the base and every scenario, and compare them")))
    regenerate = _regenerating(command("regenerate", "regenerate", "solve again the workbooks that have changed"))
    regenerate.add_argument("--force", action="store_true", help="solve the unchanged ones too")
    regenerate.add_argument("--watch", action="store_true", help="go on, and solve whatever changes, until Ctrl+C")
    _json(regenerate)
    _schedule(command("schedule", "schedule", "have the system regenerate workbooks at set times"))
    _addin(command("addin", "addin", "build, install, check or remove the Excel ribbon tab"))
    return main


def _json(command: _Parser) -> None:
    command.add_argument("--json", action="store_true", help="print one JSON object")


def _overriding(command: _Parser) -> None:
    command.add_argument(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar='"Setting=Value"',
        help="override a setting; may be repeated",
    )
    command.add_argument(
        "--allow-folder",
        type=Path,
        action="append",
        default=[],
        metavar="DIR",
        help="let Settings name CSV files in this folder too; may be repeated",
    )


def _time_limit(command: _Parser) -> None:
    command.add_argument("--time-limit", metavar="S", help="seconds; the best plan found by then is kept (default 60)")


def _reading(command: _Parser) -> None:
    command.add_argument("book", type=Path, metavar="BOOK", help="a workbook, or a folder of CSV files")
    command.add_argument("--algorithm", metavar="NAME", help="overrides Algorithm in Settings (default auto)")
    _overriding(command)
    _json(command)


def _solving(command: _Parser) -> _Parser:
    _reading(command)
    target = command.add_mutually_exclusive_group()
    target.add_argument("-o", "--output", type=Path, metavar="OUT", help="write here, and leave BOOK as it is")
    target.add_argument("--no-write", action="store_true", help="only print the result")
    _time_limit(command)
    command.add_argument("--gap", metavar="FRACTION", help="stop once this near the bound (default 0.0001)")
    command.set_defaults(scenario=None)
    return command


def _spreading(command: _Parser) -> None:
    command.add_argument(
        "--jobs", type=_count, metavar="N", help="processes to use (default one for each core, up to 8)"
    )
    command.add_argument("--dask", metavar="ADDRESS", help="solve on this Dask cluster, such as tcp://host:8786")


def _regenerating(command: _Parser) -> _Parser:
    command.add_argument(
        "paths", nargs="+", metavar="PATH", help='a workbook, a folder, or a pattern like "plans/**/*.xlsx"'
    )
    command.add_argument("--out-dir", type=Path, metavar="DIR", help="write copies here, and leave the originals alone")
    command.add_argument("--report", action="store_true", help="write an HTML report beside each workbook too")
    _overriding(command)
    _time_limit(command)
    command.add_argument("--timeout", type=_count, metavar="S", help="give up on a workbook after this (default 3600)")
    command.add_argument(
        "--log", type=_log, metavar="FILE", help="the log (default regenerate.log in Lanebook's folder)"
    )
    _spreading(command)
    return command


def _actions(command: _Parser) -> Any:
    return command.add_subparsers(title="actions", dest="action", metavar="ACTION", required=True)


def _schedule(command: _Parser) -> None:
    actions = _actions(command)
    add = _regenerating(
        actions.add_parser("add", help="add an entry, or replace the one for these paths", allow_abbrev=False)
    )
    when = add.add_mutually_exclusive_group(required=True)
    when.add_argument("--daily", metavar="HH:MM", help="every day at this time")
    when.add_argument("--weekly", nargs="+", metavar=("DAY", "HH:MM"), help="every week, such as: mon 06:00")
    when.add_argument("--every", type=_count, metavar="MINUTES", help="at this interval")
    add.add_argument("--name", help="the entry's name (default one made from the paths)")
    add.add_argument("--print", action="store_true", help="only show the entry")
    _json(listing := actions.add_parser("list", help="show Lanebook's entries"))
    remove = actions.add_parser("remove", help="take one out")
    remove.add_argument("names", nargs="+", metavar="NAME", help="its name, or the paths that it was added with")
    for action in (add, listing, remove):
        action.add_argument("--scheduler", choices=("cron", "launchd", "windows"), help="default: this system's own")


def _addin(command: _Parser) -> None:
    actions = _actions(command)
    actions.add_parser("install", help="add the Lanebook tab to Excel, for this Python")
    actions.add_parser("remove", help="take it out again")
    actions.add_parser("doctor", help="check each link from Excel to Lanebook, and say how to mend it")
    build = actions.add_parser("build", help="only build the .xlam")
    build.add_argument("-o", "--output", type=Path, default=Path("lanebook.xlam"), metavar="FILE")


def _log(text: str) -> Path:
    if Path(text).suffix.lower() not in ("", ".log", ".txt"):
        raise argparse.ArgumentTypeError(f'"{text}" must end in .log or .txt, so that no other file is written into')
    return Path(text)


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f'"{text}" must be a whole number from 1 up')
    return int(text)


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'"{text}" needs the form "Setting=Value"')
    return name.strip(), value.strip()
