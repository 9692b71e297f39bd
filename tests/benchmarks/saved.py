"""Tracing a saved Solver model of 30,000 decision cells, against openpyxl merely loading its file."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
import openpyxl
import xlsxwriter
from openpyxl.utils import get_column_letter

from lanebook.hosts.files import open_path
from lanebook.running.saved_side import SavedSide
from tests.benchmarks.measuring import Row
from tests.support.solver_books import model

_SOURCES = 15
_USERS = 2_000
_REPEATS = 5
_TWICE = 0.5


def as_matrix(costs):
    """A row for each user: its costs, its demand, its loads and their sum."""
    last_cost, demand, first, last, received = map(get_column_letter, np.array([0, 1, 2, 16, 17]) + _SOURCES)
    rows = [[*each, 20, *[0] * _SOURCES, f"=SUM({first}{row}:{last}{row})"] for row, each in enumerate(costs, 1)]
    letters = [get_column_letter(_SOURCES + 2 + source) for source in range(_SOURCES)]
    rows.append([None] * (_SOURCES + 1) + [f"=SUM({letter}1:{letter}{_USERS})" for letter in letters])
    rows.append([f"=SUMPRODUCT(A1:{last_cost}{_USERS},{first}1:{last}{_USERS})"])
    demands = f"{received}1:{received}{_USERS}", ">=", f"{demand}1:{demand}{_USERS}"
    capacities = f"{first}{_USERS + 1}:{last}{_USERS + 1}", "<=", 3000
    return rows, model("min", f"A{_USERS + 2}", f"{first}1:{last}{_USERS}", demands, capacities)


def as_list(costs):
    """A row for each arc, and a SUMIF for each place."""
    rows = [[f"S{source}", f"U{user}", cost, 0] for user, each in enumerate(costs) for source, cost in enumerate(each)]
    end = len(rows)
    for user in range(_USERS):
        rows[user] += [f"U{user}", f"=SUMIF($B$1:$B${end},E{user + 1},$D$1:$D${end})"]
    for source in range(_SOURCES):
        rows[source] += [f"S{source}", f"=SUMIF($A$1:$A${end},G{source + 1},$D$1:$D${end})"]
    rows[0].append(f"=SUMPRODUCT(C1:C{end},D1:D{end})")
    return rows, model("min", "I1", f"D1:D{end}", (f"F1:F{_USERS}", ">=", 20), (f"H1:H{_SOURCES}", "<=", 3000))


def write(path, rows, names):
    """With a value for each formula, as Excel saves it."""
    with xlsxwriter.Workbook(path) as book:
        book.set_calc_mode("manual")
        sheet = book.add_worksheet("Model")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        for name, text in names["Model"].items():
            book.define_name(f"Model!{name}", f"={text}")


def traced(path):
    assert len(SavedSide(open_path(path).book, {}).traced.cells) == _SOURCES * _USERS


def measure():
    costs = np.random.default_rng(0).integers(1, 100, (_USERS, _SOURCES)).tolist()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.xlsx")
        for shape, build in {"a matrix": as_matrix, "a list with SUMIF": as_list}.items():
            write(path, *build(costs))
            for name, clock in {"elapsed": time.perf_counter, "CPU": time.process_time}.items():
                seconds = {traced: [], openpyxl.load_workbook: []}
                for work in list(seconds) * _REPEATS:
                    started = clock()
                    work(path)
                    seconds[work].append(clock() - started)
                yield Row(
                    f"Open and trace {shape}, {name}; openpyxl", *map(statistics.median, seconds.values()), _TWICE
                )
