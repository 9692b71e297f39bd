"""How the periods that were typed are counted: as numbers, as names of months, or as dates."""

import calendar
import datetime
import re
from itertools import pairwise
from typing import Any

from lanebook.cells.grids import Address
from lanebook.cells.period_text import MONTHS, TypedPeriod
from lanebook.problems import InputError, Problems
from lanebook.schema.chosen import Settings

_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_YEAR_AND_MONTH = re.compile(r"20\d\d(?:0[1-9]|1[0-2])")
_YEARS = range(1990, 2100)
_DAYS_IN = {"day": 1, "week": 7}


class Scale:
    """Whole numbers. A `step` counts periods from any start, and `period` is a step as the results show it."""

    def __init__(self, typed: dict[Any, TypedPeriod], length: str | None) -> None:
        self.typed = typed
        self.length = length

    def step(self, value: Any) -> int:
        return self.typed[value].number or 0

    def period(self, step: int) -> int | str | datetime.date:
        return step


class _MonthNames(Scale):
    """A season may run over New Year. It starts after the longest gap, or else with the first month named."""

    def __init__(self, typed: dict[Any, TypedPeriod], first: Any) -> None:
        super().__init__(typed, "month")
        named = list(dict.fromkeys(period.month or 0 for period in typed.values()))
        after_gap = max(named, key=lambda month: min((month - other - 1) % 12 for other in named))
        self.start = (typed[first].month or 0) if first in typed else after_gap

    def step(self, value: Any) -> int:
        return ((self.typed[value].month or 0) - self.start) % 12

    def period(self, step: int) -> int | str | datetime.date:
        return MONTHS[(self.start - 1 + step) % 12]


class _Dates(Scale):
    def __init__(self, dates: dict[Any, datetime.date], length: str | None) -> None:
        self.dates = dates
        self.length = length
        self.start = min(dates.values())
        self.month_ends = all(map(_is_month_end, dates.values()))
        months = _MONTHS_IN.get(length or "")
        if months and not _in_step(sorted(set(dates.values())), months):
            self.start = self.start.replace(month=(self.start.month - 1) // months * months + 1, day=1)
            self.month_ends = False

    def step(self, value: Any) -> int:
        if months := _MONTHS_IN.get(self.length or ""):
            return (_month_number(self.dates[value]) - _month_number(self.start)) // months
        return (self.dates[value] - self.start).days // _DAYS_IN.get(self.length or "", 1)

    def period(self, step: int) -> int | str | datetime.date:
        if months := _MONTHS_IN.get(self.length or ""):
            year, month = divmod(_month_number(self.start) + step * months, 12)
            days = calendar.monthrange(year, month + 1)[1]
            return datetime.date(year, month + 1, days if self.month_ends else min(self.start.day, days))
        return self.start + datetime.timedelta(step * _DAYS_IN.get(self.length or "", 1))


def scale_for(
    typed: dict[Any, TypedPeriod], cells: dict[Any, Address | str], settings: Settings, problems: Problems
) -> Scale:
    sample = next(iter(typed.values()))
    if sample.number is not None and all(_YEAR_AND_MONTH.fullmatch(str(period.number)) for period in typed.values()):
        return _Dates(
            {value: datetime.date(*divmod(period.number or 0, 100), 1) for value, period in typed.items()}, "month"
        )
    if sample.number is not None:
        return Scale(typed, settings["Period length"] or _length_of_numbers(typed))
    if sample.month is not None:
        return _MonthNames(typed, settings["First period"])
    _check_short_years(typed, cells)
    dates = _settled_dates(typed, cells, problems)
    named = {period.length for period in typed.values()}
    distinct = sorted(set(dates.values()))
    length = settings["Period length"] or (named.pop() if len(named) == 1 else None) or _evident_length(distinct)
    if length is None and len(distinct) > 1:
        message = (
            "These dates do not show how long a period is. Set Period length to day, week, month, quarter or year."
        )
        raise InputError(next(iter(cells.values())), message)
    return _Dates(dates, length)


def _length_of_numbers(typed: dict[Any, TypedPeriod]) -> str | None:
    if named := {period.length for period in typed.values()} - {None}:
        return named.pop() if len(named) == 1 else None
    return "year" if all(period.number in _YEARS for period in typed.values()) else None


def _check_short_years(typed: dict[Any, TypedPeriod], cells: dict[Any, Address | str]) -> None:
    """`Dec 27` and `Jan 28` follow each other as months. `Jan 11` and `Jan 18` do not."""
    dates = {value: period.date for value, period in typed.items() if period.year_may_be_a_day and period.date}
    months = sorted(map(_month_number, dates.values()))
    is_scattered = any(later - earlier > _MONTHS_IN["quarter"] for earlier, later in pairwise(months))
    if is_scattered and len({date.year for date in dates.values()}) > 1:
        value, date = next(iter(dates.items()))
        message = (
            f'"{value}" could be a day, or a month of {date.year}. '
            "Give the periods their years in full, as in 11 Jan 2027 or Jan 2027."
        )
        raise InputError(cells[value], message)


def _settled_dates(
    typed: dict[Any, TypedPeriod], cells: dict[Any, Address | str], problems: Problems
) -> dict[Any, datetime.date]:
    """A date such as 01/02/2027 follows the order that the other dates prove."""
    proven = {period.order for period in typed.values()} & {"day", "month"}
    doubtful = next((value for value, period in typed.items() if period.month_first), None)
    if doubtful is not None and len(proven) != 1:
        period = typed[doubtful]
        fact = f'In "{doubtful}" day and month could be swapped: {period.date} or {period.month_first}.'
        if proven or period.order != "dotted":
            raise InputError(cells[doubtful], f"{fact} Type the dates as dates, or in the form 2027-01-31.")
        problems.warn(cells[doubtful], f"{fact} Dates with dots were read day first.")
    return {
        value: date
        for value, period in typed.items()
        if (date := (proven == {"month"} and period.month_first) or period.date)
    }


def _evident_length(dates: list[datetime.date]) -> str | None:
    """The longest length that all dates keep step with, provided that two of them are one such period apart."""
    months = {_month_number(later) - _month_number(earlier) for earlier, later in pairwise(dates)}
    for length in ("year", "quarter", "month"):
        if _MONTHS_IN[length] in months and _in_step(dates, _MONTHS_IN[length]):
            return length
    days = {(later - earlier).days for earlier, later in pairwise(dates)}
    if 7 in days and not any(gap % 7 for gap in days):
        return "week"
    return "day" if 1 in days else None


def _in_step(dates: list[datetime.date], months: int) -> bool:
    same_day = len({date.day for date in dates}) == 1 or all(map(_is_month_end, dates))
    return same_day and len({_month_number(date) % months for date in dates}) == 1


def _month_number(date: datetime.date) -> int:
    return date.year * 12 + date.month - 1


def _is_month_end(date: datetime.date) -> bool:
    return date.day == calendar.monthrange(date.year, date.month)[1]
