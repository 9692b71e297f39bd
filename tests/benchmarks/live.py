"""The Solve button on LibreOffice Calc, against the whole command on the same file."""

import tempfile
from pathlib import Path

import xlwings as xw

import lanebook
from tests.benchmarks.command import fuel_workbook, whole_command
from tests.benchmarks.measuring import Row, python, timed
from tests.support import calc_engine
from tests.support.calc import running_calc


def measure():
    with tempfile.TemporaryDirectory() as folder, running_calc(Path(folder, "profile")) as desktop:
        path = fuel_workbook(Path(folder, "fuel.xlsx"), 10_000, 0)
        from_file, _ = whole_command(path, 5)
        # A click starts Python afresh, so that is added.
        start_up, _ = timed(lambda: python("-c", "import lanebook.live.buttons"), 5)
        xw.engines.active = xw.main.Engine(engine := calc_engine.Engine(desktop))
        book = xw.App(impl=engine.app).books.open(path)
        for name, repeats in (("first solve", 1), ("later solves", 5)):
            calc_engine.calls.clear()
            seconds, plan = timed(lambda: lanebook.solve_workbook(book), repeats)
            assert (plan.status, plan.problems) == ("optimal", []), plan.problems
            yield Row(f"Live, {name}; the file host", start_up + seconds, from_file, 0.5)
