"""Launch agents on macOS. An entry is a property list in the user's LaunchAgents folder."""

import os
import plistlib
import shlex
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

from lanebook.problems import InputError
from lanebook.schedule.entry import Entry, Listed, When, ask

_PREFIX = "org.lanebook."


class Launchd:
    def text(self, entry: Entry) -> str:
        when = entry.when
        agent: dict[str, Any] = {"Label": _PREFIX + entry.name, "ProgramArguments": list(entry.command)}
        if when.minutes:
            agent["StartInterval"] = 60 * when.minutes
        else:
            day = {} if when.day is None else {"Weekday": when.day}
            agent["StartCalendarInterval"] = {"Hour": when.hour, "Minute": when.minute} | day
        return plistlib.dumps(agent).decode()

    def add(self, entry: Entry) -> None:
        """If launchd refuses the entry, the one that it was to replace comes back."""
        path = _file(entry.name)
        try:
            before = path.read_bytes() if path.exists() else None
            path.parent.mkdir(parents=True, exist_ok=True)
            self.remove(entry.name)
            path.write_text(self.text(entry), encoding="utf-8")
        except OSError as error:
            raise InputError(str(path), f"The entry cannot be written: {error.strerror}.") from error
        try:
            ask("launchctl", "bootstrap", _domain(), str(path))
        except InputError:
            path.unlink()
            if before:
                path.write_bytes(before)
                ask("launchctl", "bootstrap", _domain(), str(path), may_fail=True)
            raise

    def entries(self) -> list[Listed]:
        found = []
        for path in sorted(_file("").parent.glob(f"{_PREFIX}*.plist")):
            when = command = "changed by hand"
            with suppress(OSError, ValueError, ExpatError, LookupError, TypeError, AttributeError):
                agent = plistlib.loads(path.read_bytes())
                command = shlex.join(agent["ProgramArguments"])
                time = agent.get("StartCalendarInterval")
                when = str(
                    When(None, time["Hour"], time["Minute"], time.get("Weekday"))
                    if time
                    else When(agent["StartInterval"] // 60)
                )
            found.append(Listed(path.stem.removeprefix(_PREFIX), when, command))
        return found

    def remove(self, name: str) -> None:
        if _file(name).exists():
            ask("launchctl", "bootout", f"{_domain()}/{_PREFIX}{name}", may_fail=True)
            _file(name).unlink()


def _file(name: str) -> Path:
    return Path.home() / "Library" / "LaunchAgents" / f"{_PREFIX}{name}.plist"


def _domain() -> str:
    return f"gui/{0 if sys.platform == 'win32' else os.getuid()}"
