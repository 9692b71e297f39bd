"""The periods of a model, from every cell that names one."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from lanebook.cells import size_limits
from lanebook.cells.grids import Address, Cells
from lanebook.cells.names import name_text, unreadable
from lanebook.cells.period_text import TypedPeriod, typed_period
from lanebook.layout.tables import Layout
from lanebook.problems import InputError, Problems
from lanebook.reading.period_scales import scale_for
from lanebook.schema.chosen import Settings
from lanebook.schema.fields import spelling
from lanebook.schema.settings import SETTING_FIELDS
from lanebook_solvers.model.arrays import Ints

EVERY = -1
"""In place of a period: the cell is blank."""
OUTSIDE = -2
"""In place of a period: the cell is faulty, or beyond the horizon."""

_LAST_OF_A_YEAR = {4: "quarter", 12: "month", 51: "week", 52: "week", 53: "week"}
_WITH_A_YEAR = {"quarter": "Q1 2028", "month": "Jan 2028", "week": "2028-W01"}


@dataclass(frozen=True)
class Horizon:
    periods: Sequence[int | str | datetime.date]
    """As the result sheets show them."""
    length: str | None
    index: dict[Any, int]
    """By the value of a cell."""

    @property
    def labels(self) -> list[str]:
        return [f"period {period}" if isinstance(period, int) else str(period) for period in self.periods]

    def of(self, cells: Cells) -> Ints:
        index = {value: self.index.get(value, OUTSIDE) if name_text(value) else EVERY for value in set(cells.values)}
        return np.fromiter(map(index.__getitem__, cells.values), np.intp, len(cells))


def horizon_of(layout: Layout, settings: Settings, problems: Problems) -> Horizon | None:
    """None if nothing names a period."""
    columns = [table.columns["Period"] for table in layout.tables.values() if "Period" in table.columns]
    cells: dict[Any, Address | str] = {}
    for column in columns:
        first_row = {value: row for row, value in reversed(list(enumerate(column.values)))}
        for value, row in sorted(first_row.items(), key=lambda each: each[1]):
            cells.setdefault(value, column.address(row))
    ends = [settings["First period"], settings["Last period"]]
    for name, value in zip(("First period", "Last period"), ends, strict=True):
        cells.setdefault(value, settings.where(name))
    cells = {value: where for value, where in cells.items() if value is not None and name_text(value)}
    if not cells:
        return None
    typed = _parsed(cells, problems)
    headings = {spelling(table.headings.get("Period", "")) for table in layout.tables.values()}
    if len(lengths := headings & SETTING_FIELDS["Period length"].choices.keys()) == 1:
        # A number under the header Week is a week.
        length = lengths.pop()
        typed |= {
            value: replace(each, length=length) for value, each in typed.items() if each.number and not each.length
        }
    for column in columns:
        _check_new_year(column, typed, settings)
    scale = scale_for(typed, cells, settings, problems)
    steps = {value: scale.step(value) for value in typed}
    first = steps.get(ends[0], min(steps.values()))
    last = steps.get(ends[1], max(steps.values()))
    if last < first:
        raise InputError(
            settings.where("Last period" if ends[1] in steps else "First period"),
            "The horizon ends before it begins. Correct First period or Last period.",
        )
    if last - first >= size_limits.ARCS // 100:
        raise InputError(
            cells[max(steps, key=steps.__getitem__)],
            f"The horizon would have {last - first + 1:,} periods. Number them 1, 2, 3, or use dates.",
        )
    for value, step in steps.items():
        if not first <= step <= last:
            problems.warn(
                cells[value],
                f"Period {name_text(value)} lies outside First period to Last period, so its rows were left out.",
                "outside",
            )
    named = sorted(set(steps.values()) - {steps.get(end) for end in ends})
    if (gap := max((later - earlier for earlier, later in pairwise(named)), default=0)) > max(12, len(named)):
        problems.warn(
            cells[max(steps, key=steps.__getitem__)],
            f"The periods named leave a gap of {gap - 1:,}. The base values apply in each of those.",
        )
    index = {value: step - first for value, step in steps.items() if first <= step <= last}
    return Horizon([scale.period(step) for step in range(first, last + 1)], scale.length, index)


def _check_new_year(column: Cells, typed: dict[Any, TypedPeriod], settings: Settings) -> None:
    """Weeks 51, 52, 1, 2 would be taken in the order of their numbers, with stock going back in time."""
    values = [value for value in dict.fromkeys(column.values) if value in typed and typed[value].number is not None]
    numbers = [typed[value].number or 0 for value in values]
    falls = [step for step in range(1, len(numbers)) if numbers[step] < numbers[step - 1]]
    if len(falls) != 1 or numbers[-1] >= numbers[0]:
        return
    first = typed.get(settings["First period"])
    if first and first.number == min(numbers):
        return
    fall = falls[0]
    length = _LAST_OF_A_YEAR.get(numbers[fall - 1])
    is_named_so = typed[values[fall]].length == length
    if length and (is_named_so or (numbers[fall] == 1 and length != "quarter" and len(numbers) > 2)):
        message = (
            f'"{name_text(values[fall])}" follows "{name_text(values[fall - 1])}", so the {length}s seem to run over '
            f"New Year. Give each its year, as in {_WITH_A_YEAR[length]}. If this is the first, set First period."
        )
        raise InputError(column.address(column.values.index(values[fall])), message)


def _parsed(cells: dict[Any, Address | str], problems: Problems) -> dict[Any, TypedPeriod]:
    typed = {}
    for value, where in cells.items():
        if period := typed_period(value):
            typed[value] = period
        else:
            advice = f'"{name_text(value)}" is not a period. Type a whole number, or a date such as 2027-01-31.'
            problems.error(where, fault.message if (fault := unreadable(value)) else advice, "period")
    if not typed:
        raise InputError(next(iter(cells.values())), "No period could be read. Correct the periods.")
    kinds = {(period.number is None, period.month is None): value for value, period in reversed(typed.items())}
    if len(kinds) > 1:
        one, other = list(kinds.values())[:2]
        message = (
            f'"{name_text(one)}" is another kind of period than "{name_text(other)}" in {cells[other]}. '
            "Use numbers throughout, or dates throughout."
        )
        raise InputError(cells[one], message)
    return typed
