"""From 10 to 300 sources, across the counts at which `auto` changes its way; and the largest design as a command."""

import json
import tempfile
from pathlib import Path

import numpy as np
import xlsxwriter

from tests.benchmarks.measuring import Row, python, timed
from tests.support import sitings
from tests.support.networks import fuel, solved

COUNTS = (10, 25, 50, 51, 100, 150, 200, 201, 300)
USERS = 10_000
GAP = 1e-3

SOLVE = """
import contextlib, sys
from lanebook.cli.main import main
with open(sys.argv[2], "w") as report, contextlib.redirect_stdout(report):
    main(["solve", sys.argv[1], "--json"])
"""


def measure():
    """The time to a gap of 0.1% must grow no faster than the square of the count, with a factor of 4 for chance."""
    for kind, build in (("Sources", fuel), ("Sites", sitings.sites)):
        last = None
        for count in COUNTS:
            network = build(count, USERS)
            seconds, plan = timed(lambda network=network: solved(network, gap=GAP, time_limit=20))
            what = f"{kind}: {count} × {USERS:,}, gap {plan.gap:.3%}; the count before"
            before, its_seconds = last or (count, seconds)
            yield Row(what, seconds, its_seconds, (before / count) ** 2 / 4)
            last = count, seconds
    with tempfile.TemporaryDirectory() as folder:
        book, report = _sites_by_coordinates(Path(folder, "sites.xlsx"), 300), Path(folder, "report.json")
        seconds, memory = timed(lambda: python("-c", SOLVE, book, report))
        yield Row(f"The command on 300 × {USERS:,}, Time limit 45; 60 s", seconds, 60, 1)
        yield Row("Its gap; 1%", 100 * json.loads(report.read_text())["gap"], 1, 1, "%")
        yield Row("Its memory; 2 GB", memory, 2, 1, "GB")


def _sites_by_coordinates(path, count):
    random = np.random.default_rng(0)
    demand = np.ceil(random.lognormal(4, 1, USERS))
    capacity = np.ceil(demand.sum() * random.uniform(2, 6, count) / count)
    fixed_cost = (np.sqrt(capacity) * random.uniform(300, 500, count)).round()

    def placed(prefix, *columns):
        size = len(columns[0])
        names = [f"{prefix}{number}" for number in range(size)]
        return zip(names, random.uniform(48, 53, size), random.uniform(7, 14, size), *columns, strict=True)

    sheets = {
        "Settings": [["Setting", "Value"], ["Sourcing", "single"], ["Rate per km", 0.08], ["Time limit", 45]],
        "Sources": [["Source", "Latitude", "Longitude", "Capacity", "Fixed cost"], *placed("S", capacity, fixed_cost)],
        "Users": [["User", "Latitude", "Longitude", "Demand"], *placed("U", demand)],
    }
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path
