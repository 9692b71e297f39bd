"""The user's crontab. An entry is one line, which ends in a comment with its name."""

import os
import re
import shlex

from lanebook.problems import InputError
from lanebook.schedule.entry import NAME, Entry, Listed, When, ask, refusal

_OURS = re.compile(rf"((?:[\d*/]+ ){{5}})(.*) >/dev/null # lanebook:({NAME})")
_LONGEST_COMMAND = 990
_EVEN = [minutes for minutes in range(1, 1441) if 60 % minutes == 0 or (minutes % 60 == 0 and 1440 % minutes == 0)]


class Cron:
    def text(self, entry: Entry) -> str:
        """Only failures reach standard error, so cron sends mail only for those."""
        command = f"{' '.join(map(_quoted, entry.command))} >/dev/null # lanebook:{entry.name}"
        if len(os.fsencode(command)) > _LONGEST_COMMAND:
            raise InputError("PATH", "The command is too long for cron. Name the workbooks' folder, or a pattern.")
        return f"{_fields(entry.when)} {command}"

    def add(self, entry: Entry) -> None:
        _install([*_lines_without(entry.name), os.fsencode(self.text(entry))])

    def entries(self) -> list[Listed]:
        found = (_OURS.fullmatch(os.fsdecode(line)) for line in _lines())
        return [Listed(each[3], _in_words(each[1].strip()), each[2]) for each in found if each]

    def remove(self, name: str) -> None:
        _install(_lines_without(name))


def _quoted(word: str) -> str:
    """Cron ends a command at a bare %, and some crons halve a pair of backslashes. So each is quoted apart."""
    parts = re.split(r"([%\\])", word)
    return "".join("\\%" if part == "%" else shlex.quote(part) for part in parts if part) or "''"


def _fields(when: When) -> str:
    if when.minutes is None:
        return f"{when.minute} {when.hour} * * {'*' if when.day is None else when.day}"
    if when.minutes not in _EVEN:
        below = max(each for each in _EVEN if each < when.minutes)
        above = min(each for each in _EVEN if each > when.minutes)
        raise InputError("--every", f"Cron cannot keep even steps of {when.minutes} minutes. Use {below} or {above}.")
    if when.minutes < 60:
        return f"*/{when.minutes} * * * *"
    return f"0 */{when.minutes // 60} * * *" if when.minutes < 1440 else "0 0 * * *"


def _in_words(fields: str) -> str:
    if found := re.fullmatch(r"(\d+) (\d+) \* \* ([0-6*])", fields):
        return str(When(None, int(found[2]), int(found[1]), None if found[3] == "*" else int(found[3])))
    return next((str(When(minutes)) for minutes in _EVEN if _fields(When(minutes)) == fields), fields)


def _lines() -> list[bytes]:
    """A crontab that cannot be read must never be taken for an empty one."""
    done = ask("crontab", "-l", may_fail=True)
    if done.returncode and not re.search(rb"no crontab for|can't open .*No such file", done.stderr):
        raise refusal(done)
    return done.stdout.removesuffix(b"\n").split(b"\n") if done.stdout and not done.returncode else []


def _lines_without(name: str) -> list[bytes]:
    return [line for line in _lines() if not ((ours := _OURS.fullmatch(os.fsdecode(line))) and ours[3] == name)]


def _install(lines: list[bytes]) -> None:
    ask("crontab", "-", given=b"".join(line + b"\n" for line in lines))
