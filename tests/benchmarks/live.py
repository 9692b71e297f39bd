"""The Solve button's calls to Excel, each of which is slow, against those for a tenth of the rows."""

import tempfile
from pathlib import Path

from tests.benchmarks.command import fuel_workbook
from tests.benchmarks.measuring import Row
from tests.support.excel.desk import SYSTEMS, desk_with

# A few calls depend on the widths of the columns, and on the clock.
_ALLOWANCE = 0.95


def calls_to_solve(system, path):
    with desk_with(system) as desk:
        assert desk.press(desk.excel.open(path), "solve") == ""
    return desk.excel.calls.total()


def measure():
    with tempfile.TemporaryDirectory() as folder:
        large = fuel_workbook(Path(folder, "large.xlsx"), 10_000, 0)
        small = fuel_workbook(Path(folder, "small.xlsx"), 1_000, 0)
        for system in SYSTEMS:
            what = f"Calls on {system}, 10,000 users; 1,000 users"
            yield Row(what, calls_to_solve(system, large), calls_to_solve(system, small), _ALLOWANCE, unit="")
