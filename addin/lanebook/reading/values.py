"""Columns of numbers and of choices, checked against the schema."""

import datetime
import math
import numbers
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from lanebook.cells.grids import Cells, Sheet, Unreadable
from lanebook.cells.names import keys_in_order, name_text, unreadable
from lanebook.cells.number_text import NO_ARC, UNLIMITED, TypedNumber, typed_number
from lanebook.cells.unit_text import Measured
from lanebook.problems import Problems
from lanebook.schema.fields import Field, Kind, Vocabulary, spelling
from lanebook_solvers.model.arrays import Floats, rows_where
from lanebook_solvers.model.wording import amount, quoted

_LARGEST = 1e30


class Values:
    """A blank number is NaN, and a ban or `inf` is infinite. A faulty cell is reported and then counts as 0.

    A unit beside a number is passed over: `reading.units` deals with it.
    """

    def __init__(self, problems: Problems, sheets: Callable[[], Iterable[Sheet]]) -> None:
        self.problems = problems
        self._sheets = sheets
        self.decimal_mark: str | None = None

    @property
    def sheets(self) -> dict[str, Sheet]:
        return {sheet.name: sheet for sheet in self._sheets()}

    def numbers(self, cells: Cells, field: Field) -> Floats:
        values = cells.values
        if set(map(type, values)) <= {float, int}:
            read = np.array(values, float)
        else:
            read = np.array([value if type(value) is float else math.nan for value in values], float)
            odd = [index for index in rows_where(np.isnan(read)) if values[index] != ""]
            read[odd] = self._odd_numbers(cells, odd, field)
        self._check_range(read, cells, field)
        return read

    def choices(self, cells: Cells, field: Field) -> list[str | None]:
        """None for a blank or a fault."""
        vocabulary = Vocabulary(field.choices.items())
        keys = read_keys(cells, self.problems)
        signs = {other: name for name, others in field.choices.items() for other in (name, *others)}
        chosen = {key: vocabulary.find(key) if spelling(key or "") else signs.get(key or "") for key in set(keys)}
        for index, key in enumerate(keys):
            if key and not chosen[key]:
                options = quoted(list(field.choices), "or", 12)
                message = f'"{name_text(cells.values[index])}" is not a choice for {field.name}. Use {options}.'
                self.problems.error(cells.address(index), message, cells.header)
        return [chosen[key] for key in keys]

    def _odd_numbers(self, cells: Cells, indices: list[int], field: Field) -> list[float]:
        read: dict[int, float] = {}
        typed: dict[int, TypedNumber] = {}
        for index in indices:
            value = cells.values[index]
            if isinstance(value, str):
                word = value.strip().casefold()
                if not word:
                    read[index] = math.nan
                elif (field.bannable and word in NO_ARC) or (field.unlimited and word in UNLIMITED):
                    read[index] = math.inf
                elif number := typed_number(value):
                    typed[index] = number
            elif isinstance(value, Measured):
                read[index] = value.number
            elif isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
                read[index] = float(value)
            if index not in read and index not in typed:
                self.problems.error(cells.address(index), _not_a_number(value, field), cells.header)
        read |= self._typed_numbers(cells, typed)
        return [read.get(index, 0.0) for index in indices]

    def _typed_numbers(self, cells: Cells, typed: dict[int, TypedNumber]) -> dict[int, float]:
        marks = {next(iter(number.readings)) for number in typed.values() if len(number.readings) == 1}
        read = {}
        for index, number in typed.items():
            readings = number.readings
            if len(set(readings.values())) == 1:
                read[index] = next(iter(readings.values()))
            elif mark := self._mark_for(cells.values[index], marks, cells.header.sheet):
                read[index] = readings[mark]
            else:
                message = (
                    f'The text "{cells.values[index].strip()}" could be {readings["."]:g} or {readings[","]:g}. '
                    "Type it as a number, or set Decimal mark to point or comma in Settings."
                )
                self.problems.error(cells.address(index), message, cells.header)
        return read

    def _mark_for(self, text: str, in_column: set[str], sheet: str) -> str | None:
        if self.decimal_mark:
            return self.decimal_mark
        if shown := in_column or self._marks_in_book:
            return next(iter(shown)) if len(shown) == 1 else None
        usual = found.decimal_mark if (found := self.sheets.get(sheet)) else None
        return usual if usual and usual in text else None

    @cached_property
    def _marks_in_book(self) -> set[str]:
        texts = {value for sheet in self._sheets() for row in sheet.rows for value in row if isinstance(value, str)}
        numbers = (typed_number(text) for text in texts if "," in text or "." in text)
        return {next(iter(number.readings)) for number in numbers if number and len(number.readings) == 1}

    def _check_range(self, read: Floats, cells: Cells, field: Field) -> None:
        if field.unlimited or field.bannable:
            read[read >= _LARGEST] = math.inf
        endless = (np.abs(read) >= _LARGEST) & ~((read > 0) & (field.unlimited or field.bannable))
        broken = read > np.floor(read) if field.kind is Kind.WHOLE else False
        too_low = read <= field.least if field.above_least else read < field.least
        too_high = read >= field.most if field.under_most else read > field.most
        for index in rows_where(too_low | too_high | endless | broken):
            value = read[index]
            if too_high[index] and field.most == 1:
                rule = f"is a share {'under' if field.under_most else 'of at most'} 100%, typed as 5% or as 0.05"
            elif too_low[index] and field.above_least:
                rule = f"must be above {amount(field.least)}"
            elif value < field.least:
                rule = "cannot be negative" if field.least == 0 else f"cannot be under {amount(field.least)}"
            elif value > field.most:
                rule = "is a share under 1, such as 0.01%" if field.most < 1 else f"cannot be over {amount(field.most)}"
            else:
                rule = "must be an ordinary number" if endless[index] else "must be a whole number"
            message = f"{field.name} {rule}, but is {value:.10g}. Correct the value."
            self.problems.error(cells.address(index), message, cells.header)
            read[index] = 0


def read_keys(cells: Cells, problems: Problems) -> list[str | None]:
    """The key of each name: empty for a blank, and None for a cell that has been reported."""
    values = cells.values
    keys: list[str | None] = list(keys_in_order(values))
    if Unreadable in set(map(type, values)) or "#" in "".join(filter(None, keys)):
        for index, value in enumerate(values):
            if fault := unreadable(value):
                problems.error(cells.address(index), fault.message, cells.header)
                keys[index] = None
    return keys


def _not_a_number(value: Any, field: Field) -> str:
    if fault := unreadable(value):
        return fault.message
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return (
            f"{field.name} must be a number, but the cell holds a date or time. "
            "Format it as a number and type it again."
        )
    other = ""
    if field.bannable:
        other = ", or x for no arc"
    elif field.unlimited:
        other = ", or inf for no limit"
    return f'"{name_text(value)}" is not a number. Type {field.name} in digits{other}.'
