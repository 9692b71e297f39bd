"""The arguments of the `lanebook` command, and which module serves each."""

import argparse
import textwrap
from pathlib import Path
from typing import Any, NoReturn

from lanebook.__about__ import __version__
from lanebook.hosts.templates import TEMPLATES

_Parser = argparse.ArgumentParser

_PURPOSE = "Lanebook finds the cheapest way to supply users from sources, from the tables\nin a workbook."
_FIRST_STEPS = """\
to start:
  lanebook new fuel mine.xlsx   copy an example
  lanebook solve mine.xlsx      add the plan to it, as new sheets
  lanebook report mine.xlsx     write mine.html, with a map

Run lanebook COMMAND --help to see what a command does, with an example."""
_DETAILS = {
    "solve": (
        "Your own sheets are never changed. If BOOK is not an .xlsx or "
        ".xlsm file, or is open, the plan goes to NAME.plan.xlsx. Ctrl+C stops the search and keeps the best plan.",
        'mine.xlsx --set "Sourcing=single" -o plan.xlsx',
    ),
    "report": (
        "The report shows the plan and every scenario, and opens in a browser without a network. "
        "It goes to NAME.html beside BOOK, and BOOK is left as it is.",
        "mine.xlsx -o plan.html",
    ),
    "check": (
        "Each fault comes with its cell and its remedy. It also lists which range was read as what.",
        "mine.xlsx",
    ),
    "new": ("Put your own rows in the copy, and then solve it. No file is ever overwritten.", "depots mine.xlsx"),
    "scenarios": (
        "A scenario is a few changes, listed on the sheet Scenarios. The base is the workbook without them. "
        "You get the base's plan, and the comparison on Plan Scenarios.",
        "mine.xlsx",
    ),
    "regenerate": (
        "A workbook has changed if its values or the CSV files that it names have. The others are left as they are.",
        "plans --report",
    ),
    "schedule": (
        "Each entry runs lanebook regenerate, through Task Scheduler, launchd or cron.",
        "add plans --daily 06:00",
    ),
    "addin": ("Close Excel first. Install the tab again after you update or move Lanebook.", "install"),
}
"""By command: what its help says after the summary, and the arguments of its example."""
_HELP_WIDTH = 78


class CallError(Exception):
    pass


class _RaisingParser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **options)

    def error(self, message: str) -> NoReturn:
        raise CallError(f"{message[0].upper()}{message[1:]}. See: {self.prog} --help")


def parser() -> _Parser:
    main = _RaisingParser(prog="lanebook", description=_PURPOSE, epilog=_FIRST_STEPS)
    main.add_argument("--version", action="version", version=f"lanebook {__version__}")
    commands = main.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, module: str, summary: str) -> _Parser:
        details, example = _DETAILS[name]
        own = _subcommand(commands, name, summary, details)
        own.epilog = f"example:\n  lanebook {name} {example}"
        own.set_defaults(handler=(module, name))
        return own

    solve = _solving(command("solve", "starting", "find the best plan, and add it to the workbook as new sheets"))
    report = command("report", "starting", "solve a workbook, and write one HTML file with a map")
    _solving(report, output_help="write the report to this .html file")
    _spreading(report)
    for each in (solve, report):
        each.add_argument("--scenario", metavar="NAME", help="solve this scenario in place of the base")
    _reading(command("check", "solve_and_check", "list a workbook's faults, without solving or writing"))
    new = command("new", "new", "start a workbook from an example")
    new.add_argument("template", choices=TEMPLATES, metavar="TEMPLATE", help="one of the templates below")
    examples = "".join(f"  {name:14}{title}\n" for name, title in TEMPLATES.items())
    new.epilog = f"templates:\n{examples}\n{new.epilog}"
    new.add_argument("output", type=Path, nargs="?", metavar="OUT", help="the new file (default: TEMPLATE.xlsx)")
    _spreading(_solving(command("scenarios", "starting", "solve every what-if, and compare them")))
    regenerate = _regenerating(command("regenerate", "regenerate", "bring the plans of changed workbooks up to date"))
    regenerate.add_argument("--force", action="store_true", help="solve the unchanged ones too")
    regenerate.add_argument("--watch", action="store_true", help="keep solving whatever changes, until Ctrl+C")
    _json(regenerate)
    _schedule(command("schedule", "schedule", "have the system regenerate workbooks at set times"))
    _addin(command("addin", "addin", "install, check or remove the Lanebook tab in Excel"))
    return main


def _subcommand(group: Any, name: str, summary: str, details: str = "") -> _Parser:
    description = textwrap.fill(f"{summary[0].upper()}{summary[1:]}. {details}", _HELP_WIDTH)
    own: _Parser = group.add_parser(name, help=summary, description=description)
    return own


def _json(command: _Parser) -> None:
    command.add_argument("--json", action="store_true", help="print the result as JSON, for another program")


def _overriding(command: _Parser) -> None:
    command.add_argument(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar='"Setting=Value"',
        help="use this in place of a row of Settings; may be repeated",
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
    command.add_argument(
        "--time-limit", metavar="S", help="keep the best plan after S seconds (default: as in Settings, or 60)"
    )


def _reading(command: _Parser) -> None:
    command.add_argument("book", type=Path, metavar="BOOK", help="a workbook, or a folder of CSV files")
    command.add_argument("--algorithm", metavar="NAME", help="solve by this method (default: as in Settings, or auto)")
    _overriding(command)
    _json(command)


def _solving(command: _Parser, output_help: str = "write to this workbook, and leave BOOK as it is") -> _Parser:
    _reading(command)
    target = command.add_mutually_exclusive_group()
    target.add_argument("-o", "--output", type=Path, metavar="OUT", help=output_help)
    target.add_argument("--no-write", action="store_true", help="print the result, and write no file")
    _time_limit(command)
    command.add_argument(
        "--gap",
        metavar="FRACTION",
        help="stop once no plan can be better by more than this share (default: as in Settings, or 0.0001)",
    )
    command.set_defaults(scenario=None)
    return command


def _spreading(command: _Parser) -> None:
    command.add_argument(
        "--jobs", type=_count, metavar="N", help="solve N at a time (default: one for each core, up to 8)"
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
    command.add_argument(
        "--timeout", type=_count, metavar="S", help="give up on a workbook after S seconds (default: 3600)"
    )
    command.add_argument(
        "--log", type=_log, metavar="FILE", help="log to this file (default: regenerate.log in Lanebook's folder)"
    )
    _spreading(command)
    return command


def _actions(command: _Parser) -> Any:
    return command.add_subparsers(title="actions", dest="action", metavar="ACTION", required=True)


def _schedule(command: _Parser) -> None:
    actions = _actions(command)
    add = _regenerating(_subcommand(actions, "add", "add an entry, or replace the one for these paths"))
    when = add.add_mutually_exclusive_group(required=True)
    when.add_argument("--daily", metavar="HH:MM", help="run every day at this time")
    when.add_argument("--weekly", nargs="+", metavar=("DAY", "HH:MM"), help="run every week, such as mon 06:00")
    when.add_argument("--every", type=_count, metavar="MINUTES", help="run at this interval")
    add.add_argument("--name", help="name the entry (default: a name made from the paths)")
    add.add_argument("--print", action="store_true", help="show the entry, and do not add it")
    _json(listing := _subcommand(actions, "list", "show Lanebook's entries"))
    remove = _subcommand(actions, "remove", "remove an entry")
    remove.add_argument("names", nargs="+", metavar="NAME", help="its name, or the paths that it was added with")
    for action in (add, listing, remove):
        action.add_argument(
            "--scheduler", choices=("cron", "launchd", "windows"), help="use this one (default: this system's own)"
        )


def _addin(command: _Parser) -> None:
    actions = _actions(command)
    _subcommand(actions, "install", "add the Lanebook tab to Excel", "Close Excel first.")
    _subcommand(actions, "remove", "take the tab out of Excel", "Your workbooks stay as they are.")
    _subcommand(actions, "doctor", "check each link from Excel to Lanebook, and say how to mend it")
    build = _subcommand(actions, "build", "write the add-in to a file, without installing it")
    build.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("lanebook.xlam"),
        metavar="FILE",
        help="write to this file (default: lanebook.xlam)",
    )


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
