"""A period as people type it: `3`, `Week 3`, a date cell, `2027-01-31`, `31.01.2027`, `Jan 2027`, `Q1 2027`, `Jan`."""

import datetime
import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

MONTHS = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
]

_LONGEST_MONTH = 31
_NUMBER = re.compile(r"(period|week|wk|cw|kw|month|day|year|quarter|[pwmtq])? ?(-?\d+)(?:[.,]0+)?")
_LENGTHS = {"wk": "week", "cw": "week", "kw": "week", "w": "week", "m": "month", "q": "quarter"} | {
    name: name for name in ("day", "week", "month", "quarter", "year")
}
_TIME_OF_DAY = re.compile(r"[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m|z|[-+]\d\d:?\d\d)?$")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)(?:[-/.](\d\d?))?")
_YEAR_LAST = re.compile(r"(?:(\d\d?)([-/.]) ?)?(\d\d?)[-/.] ?(\d{4}|(?(1)\d\d|(?!)))")
_QUARTER = re.compile(r"q([1-4])[- /]?(\d{4})|(\d{4})[- /]?q([1-4])")
_ISO_WEEK = re.compile(r"(\d{4})[- ]?w(\d\d?)")
_NAMED_MONTH = re.compile(
    r"(?:(\d\d?)(?:st|nd|rd|th|\.)?[- ])?([a-z]{3,9})\.?"
    r"(?: (\d\d?)(?:st|nd|rd|th)?,?(?= \d{4}))?(?:[-, ]+(\d{4}|\d\d))?"
)


@dataclass(frozen=True)
class TypedPeriod:
    """One of `number`, `month` (a name without a year) and `date` is set."""

    number: int | None = None
    month: int | None = None
    date: datetime.date | None = None
    month_first: datetime.date | None = None
    """With `date` as the day-first reading: the other one."""
    order: str | None = None
    """`day` or `month`, where the text proves which comes first; `dotted` for the form that is day first by custom."""
    length: str | None = None
    """The length of period that the text names."""
    year_may_be_a_day: bool = False
    """As in `Jan 11`."""


def typed_period(value: Any) -> TypedPeriod | None:
    if isinstance(value, datetime.date):
        return TypedPeriod(date=datetime.date(value.year, value.month, value.day))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return TypedPeriod(number=int(value)) if float(value).is_integer() else None
    if not isinstance(value, str):
        return None
    text = _TIME_OF_DAY.sub("", " ".join(value.casefold().split()))
    with suppress(ValueError):
        return _from_text(text)
    return None


def _from_text(text: str) -> TypedPeriod | None:
    if found := _NUMBER.fullmatch(text):
        return TypedPeriod(number=int(found[2]), length=_LENGTHS.get(found[1]))
    if found := _YEAR_FIRST.fullmatch(text):
        return _dated(int(found[1]), int(found[2]), found[3])
    if found := _YEAR_LAST.fullmatch(text):
        if not found[1]:
            return _dated(int(found[4]), int(found[3]), None)
        return _either_order(int(found[1]), int(found[3]), _year(found[4]), dotted=found[2] == ".")
    if found := _QUARTER.fullmatch(text):
        first_month = 3 * int(found[1] or found[4]) - 2
        return TypedPeriod(date=datetime.date(int(found[2] or found[3]), first_month, 1), length="quarter")
    if found := _ISO_WEEK.fullmatch(text):
        return TypedPeriod(date=datetime.date.fromisocalendar(int(found[1]), int(found[2]), 1), length="week")
    if found := _NAMED_MONTH.fullmatch(text):
        month = next((number for number, name in enumerate(MONTHS, 1) if name.lower().startswith(found[2])), None)
        if month and found[4]:
            may_be_a_day = not (found[1] or found[3]) and int(found[4]) <= _LONGEST_MONTH
            return replace(_dated(_year(found[4]), month, found[1] or found[3]), year_may_be_a_day=may_be_a_day)
        if month and not found[1]:
            return TypedPeriod(month=month)
    return None


def _year(digits: str) -> int:
    return int(digits) + (2000 if len(digits) == 2 else 0)


def _dated(year: int, month: int, day: str | None) -> TypedPeriod:
    return TypedPeriod(date=datetime.date(year, month, int(day or 1)), length=None if day else "month")


def _either_order(first: int, second: int, year: int, *, dotted: bool) -> TypedPeriod:
    if second > 12:
        return TypedPeriod(date=datetime.date(year, first, second), order="month")
    date = datetime.date(year, second, first)
    if first > 12 or first == second:
        return TypedPeriod(date=date, order="day" if first > 12 else None)
    return TypedPeriod(date=date, month_first=datetime.date(year, first, second), order="dotted" if dotted else None)
