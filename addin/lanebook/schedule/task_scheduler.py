"""Task Scheduler on Windows. An entry is a task in the folder Lanebook, which runs while the user is logged on."""

import datetime
import html
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.sax.saxutils import escape

from lanebook.problems import InputError
from lanebook.schedule.entry import DAYS, NAME, Entry, Listed, When, ask

_FOLDER = "\\Lanebook\\"
_TASK = """<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <RegistrationInfo>
    <Description>Lanebook regenerates workbooks {when}</Description>
  </RegistrationInfo>
  <Triggers>
    {trigger}
  </Triggers>
  <Principals>
    <Principal id="Author">
      <LogonType>InteractiveToken</LogonType>
      <RunLevel>LeastPrivilege</RunLevel>
    </Principal>
  </Principals>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <StartWhenAvailable>true</StartWhenAvailable>
  </Settings>
  <Actions Context="Author">
    <Exec>
      <Command>{program}</Command>
      <Arguments>{arguments}</Arguments>
    </Exec>
  </Actions>
</Task>"""


class TaskScheduler:
    def text(self, entry: Entry) -> str:
        program, *arguments = entry.command
        for word in entry.command:
            # Task Scheduler has no way to quote the name of a variable.
            if any(name in os.environ for name in re.findall(r"(?=%([^%]+)%)", word)):
                raise InputError(
                    word, "Task Scheduler would take a part of this name for a variable. Rename it without %."
                )
        # pythonw opens no console window.
        quiet = Path(program).with_name("pythonw.exe")
        task = _TASK.format(
            when=entry.when,
            trigger=_trigger(entry.when),
            program=escape(subprocess.list2cmdline([str(quiet) if quiet.exists() else program])),
            arguments=escape(subprocess.list2cmdline(arguments)),
        )
        # Printed into a file, it is in the local code page, which may lack a letter of a path.
        return task.encode("ascii", "xmlcharrefreplace").decode()

    def add(self, entry: Entry) -> None:
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "task.xml")).write_text(self.text(entry), encoding="utf-16")
            ask("schtasks", "/Create", "/TN", _FOLDER + entry.name, "/XML", str(path), "/F")

    def entries(self) -> list[Listed]:
        table = _decoded(ask("schtasks", "/Query", "/FO", "CSV", "/NH").stdout)
        found = []
        for name in dict.fromkeys(re.findall(rf'(?m)^"{re.escape(_FOLDER)}({NAME})"', table)):
            xml = _decoded(ask("schtasks", "/Query", "/TN", _FOLDER + name, "/XML").stdout)
            if when := re.search(r"<Description>Lanebook regenerates workbooks (.*?)</", xml):
                command = " ".join(re.findall(r"<(?:Command|Arguments)>(.*?)</", xml, re.DOTALL))
                found.append(Listed(name, when[1], html.unescape(command)))
        return found

    def remove(self, name: str) -> None:
        ask("schtasks", "/Delete", "/TN", _FOLDER + name, "/F")


def _trigger(when: When) -> str:
    """Its first time lies ahead, or the task would count as missed and start at once."""
    now = datetime.datetime.now().replace(second=0, microsecond=0)
    if when.minutes:
        start = now + datetime.timedelta(minutes=1)
        repetition = f"<Repetition><Interval>PT{when.minutes}M</Interval></Repetition>"
        return f"<TimeTrigger><StartBoundary>{start.isoformat()}</StartBoundary>{repetition}</TimeTrigger>"
    start = now.replace(hour=when.hour, minute=when.minute)
    start += datetime.timedelta(days=start <= now)
    if when.day is None:
        days = "<ScheduleByDay><DaysInterval>1</DaysInterval></ScheduleByDay>"
    else:
        day = f"<DaysOfWeek><{DAYS[when.day]}/></DaysOfWeek>"
        days = f"<ScheduleByWeek><WeeksInterval>1</WeeksInterval>{day}</ScheduleByWeek>"
    return f"<CalendarTrigger><StartBoundary>{start.isoformat()}</StartBoundary>{days}</CalendarTrigger>"


def _decoded(output: bytes) -> str:
    """schtasks answers in the console's code page, whatever its XML declares."""
    if b"\0" in output[:4]:
        return output.decode("utf-16", errors="replace")
    return output.decode("oem" if sys.platform == "win32" else "utf-8", errors="replace")
