"""Times without periods, and horizons that may not be the ones meant."""

import numpy as np

from lanebook.problems import Problems
from lanebook.reading.model import Model
from lanebook_solvers.model.arrays import rows_where

_NO_PERIODS = (
    "was not used, because the model has no periods. "
    "Name periods in Demands or Timetable, or set First period and Last period."
)


def time_without_periods(model: Model, problems: Problems) -> None:
    if model.horizon:
        return
    arcs = model.parts.reader("Arcs")
    slow = np.flatnonzero(arcs.numbers("Transit time"))
    if len(slow):
        problems.warn(arcs.address("Transit time", slow[0]), f"Transit time {_NO_PERIODS}")
    if model.settings["Period length"]:
        problems.warn(model.settings.where("Period length"), f"Period length {_NO_PERIODS}")
    if timetable := model.layout.tables.get("Timetable"):
        problems.error(timetable.address("Period", 0), "The Timetable names no period. Fill in the Period column.")


def lone_period(model: Model, problems: Problems) -> None:
    given = [name for name in ("First period", "Last period") if model.settings[name] is not None]
    if model.horizon and len(model.horizon.periods) == 1 and len(given) == 1:
        message = "This is the only period named, so the plan has one period. Set both First period and Last period."
        problems.warn(model.settings.where(given[0]), message)


def late_constraints(model: Model, problems: Problems) -> None:
    horizon = model.horizon
    named = {name: table.columns["Period"] for name, table in model.layout.tables.items() if "Period" in table.columns}
    cells = named.pop("Constraints", None)
    if horizon is None or cells is None:
        return
    named_elsewhere = {period for each in named.values() for period in horizon.of(each).tolist()}
    for end, setting in ((0, "First period"), (len(horizon.periods) - 1, "Last period")):
        if end in named_elsewhere or model.settings[setting] is not None:
            continue
        for row in rows_where(horizon.of(cells) == end)[:1]:
            message = f"Only this constraint takes the horizon to this period. Correct it, or set {setting} to confirm."
            problems.warn(cells.address(row), message)
