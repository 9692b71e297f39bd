"""`lanebook schedule`."""

import argparse
import glob
import json
import os
import re
import sys
from dataclasses import asdict
from pathlib import Path

from lanebook.cli.output import printable
from lanebook.cli.regenerate import default_log
from lanebook.problems import InputError, Problems
from lanebook.reading.settings import read_overrides
from lanebook.running.overrides import overrides
from lanebook.schedule.cron import Cron
from lanebook.schedule.entry import NAME, Entry, Scheduler, When, name_for, time_of_day, weekly
from lanebook.schedule.launchd import Launchd
from lanebook.schedule.task_scheduler import TaskScheduler

_SCHEDULERS: dict[str, type[Scheduler]] = {"cron": Cron, "launchd": Launchd, "windows": TaskScheduler}
_MINUTES_IN_A_DAY = 1440


def schedule(call: argparse.Namespace) -> int:
    usual = {"win32": "windows", "darwin": "launchd"}.get(sys.platform, "cron")
    scheduler = _SCHEDULERS[call.scheduler or usual]()
    action = {"add": _add, "list": _list, "remove": _remove}[call.action]
    action(call, scheduler)
    return 0


def _add(call: argparse.Namespace, scheduler: Scheduler) -> None:
    paths = list(map(_absolute, call.paths))
    for path in paths:
        if not Path(path).exists() and not glob.has_magic(path):
            raise InputError(path, "There is no such file or folder. Check the name.")
    if not re.fullmatch(NAME, name := call.name or name_for(paths)):
        raise InputError(
            "--name", "A name has up to 60 small letters, digits and dashes. Choose one like nightly-fuel."
        )
    problems = Problems()
    read_overrides(overrides(None, call.time_limit, None, dict(call.set)), problems)
    if problem := next(iter(problems), None):
        raise InputError(problem.where, problem.message)
    entry = Entry(name, _when(call), _command(call, paths))
    text = scheduler.text(entry)
    if call.print:
        print(text)
        return
    replaces = any(each.name == name for each in scheduler.entries())
    scheduler.add(entry)
    print(printable(f'{"Replaced" if replaces else "Added"} "{name}": {entry.when}. Its log is {_log(call)}'))


def _when(call: argparse.Namespace) -> When:
    if call.daily is not None:
        return When(None, *time_of_day(call.daily, "--daily"))
    if call.weekly:
        return weekly(call.weekly)
    if call.every > _MINUTES_IN_A_DAY:
        raise InputError("--every", f"The most is {_MINUTES_IN_A_DAY} minutes. Use --daily or --weekly.")
    return When(call.every)


def _command(call: argparse.Namespace, paths: list[str]) -> list[str]:
    """A scheduler gives it no environment and no working folder to speak of, so everything is spelt out."""
    options = [("--log", _log(call)), *(("--allow-folder", _absolute(folder)) for folder in call.allow_folder)]
    options += [("--out-dir", _absolute(call.out_dir))] if call.out_dir else []
    options += [("--set", "=".join(setting)) for setting in call.set]
    for flag in ("time_limit", "jobs", "dask", "timeout"):
        if (value := getattr(call, flag)) is not None:
            options.append((f"--{flag.replace('_', '-')}", str(value)))
    command = [
        sys.executable,
        "-P",
        "-m",
        "lanebook",
        "regenerate",
        *paths,
        *(word for each in options for word in each),
        *(["--report"] if call.report else []),
    ]
    for word in command:
        if re.search(r"[\x00-\x1f\ud800-\udfff]", word):
            raise InputError(word, "A scheduler cannot take a line break or a broken letter in a name. Rename it.")
    return command


def _log(call: argparse.Namespace) -> str:
    return _absolute(call.log or default_log())


def _absolute(path: str | Path) -> str:
    return os.path.abspath(os.path.expanduser(path))  # noqa: PTH100, PTH111


def _list(call: argparse.Namespace, scheduler: Scheduler) -> None:
    entries = scheduler.entries()
    if call.json:
        print(json.dumps({"entries": list(map(asdict, entries))}))
        return
    for entry in entries:
        print(printable(f"{entry.name}: {entry.when}"), printable(entry.command), sep="\n    ")
    if not entries:
        print("Nothing is scheduled.")


def _remove(call: argparse.Namespace, scheduler: Scheduler) -> None:
    known = {entry.name for entry in scheduler.entries()}
    names = call.names if known.issuperset(call.names) else [name_for(list(map(_absolute, call.names)))]
    if not known.issuperset(names):
        raise InputError(
            " ".join(call.names), "Nothing is scheduled under this name or path. See: lanebook schedule list"
        )
    for name in names:
        scheduler.remove(name)
        print(f'Removed "{name}".')
