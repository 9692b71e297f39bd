"""The settings of a run: the defaults, then the workbook's, then the caller's."""

import math
from collections.abc import Mapping
from typing import Any

from lanebook.cells import likeness
from lanebook.cells.grids import Address, Cells, names_a_file
from lanebook.cells.names import name_text, unreadable
from lanebook.cells.number_text import typed_number
from lanebook.layout.tables import Table
from lanebook.problems import Problems, UntouchableError
from lanebook.reading.values import Values
from lanebook.schema.chosen import Settings
from lanebook.schema.fields import Field, Kind, spelling
from lanebook.schema.settings import FORMAT, SETTING_NAMES, SETTINGS

_SECONDS_IN = {"": 1, "sec": 1, "second": 1, "min": 60, "minute": 60, "h": 3600, "hour": 3600}


def read_overrides(overrides: Mapping[str, Any], problems: Problems) -> dict[str, Any]:
    """The caller's settings by their proper names. A blank restores the default, and is None here."""
    read = {}
    for text, value in overrides.items():
        if (name := SETTING_NAMES.find(text)) is None:
            problems.error(text, _unknown(text))
            continue
        own = Problems()
        values = Values(own, list)
        values.decimal_mark = "." if "." in str(value) else None
        read[name] = read_value(
            Cells(Address("", 0, 0), ["" if value is None else value], [0], [0]), SETTINGS[name], values
        )
        for problem in own:
            problems.error(name, problem.message)
    return read


def read_settings(table: Table | None, overrides: dict[str, Any], values: Values) -> Settings:
    rows = _rows_by_setting(table, values.problems) if table else {}
    settings = Settings({}, {name: cell.address(0) for name, cell in rows.items()} | {name: name for name in overrides})
    # The decimal mark governs the other values, and the format whether they can be understood at all.
    for name in sorted([*rows, *overrides], key=lambda name: name not in ("Format", "Decimal mark")):
        value = overrides[name] if name in overrides else read_value(rows[name], SETTINGS[name], values)
        if value is None:
            continue
        settings.given[name] = value
        if name == "Decimal mark":
            values.decimal_mark = settings.decimal_mark
        elif name == "Format" and value > FORMAT:
            message = (
                f"The workbook is in format {value:g}, and this Lanebook reads up to {FORMAT}. "
                "Install a newer Lanebook."
            )
            raise UntouchableError(settings.where(name), message)
    return settings


def _rows_by_setting(table: Table, problems: Problems) -> dict[str, Cells]:
    names = table.columns["Setting"]
    rows: dict[str, Cells] = {}
    for index, text in enumerate(map(name_text, names.values)):
        cell = table.columns["Value"].take([index])
        if not name_text(cell.values[0]):
            continue
        if spelling(text).endswith("file") and not names_a_file(name_text(cell.values[0])):
            problems.warn(names.address(index), f'"{text}" was not used. To be read, a file must be a .csv.')
        elif (name := SETTING_NAMES.find(text)) is None:
            # A near miss is a typo that would change the plan. Anything else is the planner's own parameter.
            report = problems.error if SETTING_NAMES.nearest(text, likeness.OF_A_TYPO) else problems.warn
            report(names.address(index), _unknown(text))
        elif name in rows:
            problems.error(cell.address(0), f"{name} is also set in {rows[name].address(0)}. Keep one of the two.")
        else:
            rows[name] = cell
    return rows


def _unknown(text: str) -> str:
    nearest = SETTING_NAMES.nearest(text)
    return f'"{text}" is not a setting, so it was not used.' + (f' Did you mean "{nearest}"?' if nearest else "")


def read_value(cell: Cells, field: Field, values: Values) -> Any:
    raw = cell.values[0]
    errors = values.problems.error_count
    if field.kind is Kind.CHOICE:
        return values.choices(cell, field)[0]
    if field.is_number:
        number = float(values.numbers(cell, field)[0])
        unit = typed.unit if isinstance(raw, str) and (typed := typed_number(raw)) else ""
        if field.name == "Time limit" and unit in _SECONDS_IN:
            number *= _SECONDS_IN[unit]
        elif field.name == "Time limit" or (field.name == "Max distance" and unit not in ("", "km")):
            values.problems.error(cell.address(0), f'The unit of "{raw}" is not known. {field.help}')
        return None if math.isnan(number) or values.problems.error_count > errors else number
    if fault := unreadable(raw):
        values.problems.error(cell.address(0), fault.message)
        return None
    if not name_text(raw):
        return None
    return raw if field.kind is Kind.PERIOD else name_text(raw)
