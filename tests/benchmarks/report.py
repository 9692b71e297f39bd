"""The fuel example's report, with all its scenarios: its size, and how soon Chromium has drawn every user."""

import statistics
import tempfile
from pathlib import Path

from lanebook.hosts.templates import template_path
from tests.benchmarks.measuring import Row, python, timed
from tests.support.browser import Tab, running_chromium

_USERS = 10_000
_MOST_MEGABYTES = 10
_MOST_SECONDS = 3


def seconds_to_draw(browser, path):
    """From opening the file until every user is found on the canvas. A new tab has nothing left from the last time."""
    tab = Tab(browser)
    opening, _ = timed(lambda: tab.open(path))
    painting, count = timed(tab.users_painted)
    assert (count, tab.complaints) == (_USERS, [])
    tab.page.close()
    return opening + painting


def measure():
    with tempfile.TemporaryDirectory() as folder, running_chromium() as browser:
        path = Path(folder, "fuel.html")
        python("-m", "lanebook", "report", template_path("fuel"), "-o", path)
        yield Row("Fuel report: size; the limit", path.stat().st_size / 1e6, _MOST_MEGABYTES, 1, unit="MB")
        seconds = statistics.median(seconds_to_draw(browser, path) for _ in range(3))
        yield Row("Fuel report: opened, 10,000 users drawn; the limit", seconds, _MOST_SECONDS, 1)
