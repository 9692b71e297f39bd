"""The settings of a run: the defaults, then the workbook's, then the caller's."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from lanebook.cells import likeness
from lanebook.cells.grids import Address, Cells, names_a_file
from lanebook.cells.names import name_text, unreadable
from lanebook.cells.unit_text import Unit
from lanebook.cells.unit_words import MULTIPLES, term_named
from lanebook.layout.tables import Table
from lanebook.layout.words import is_value
from lanebook.problems import Problems, UntouchableError
from lanebook.reading.units.converting import ABSOLUTE, Conversion
from lanebook.reading.units.stated import Figures, heading_unit, own_unit
from lanebook.reading.values import Values
from lanebook.schema.chosen import Settings
from lanebook.schema.fields import Field, Kind, spelling
from lanebook.schema.settings import FORMAT, SETTING_FIELDS, SETTING_NAMES


@dataclass(frozen=True)
class Given:
    """A setting's value, and the unit that is stated for it and has yet to be converted."""

    value: Any
    unit: Unit = field(default_factory=Unit)


def read_overrides(overrides: Mapping[str, Any], problems: Problems) -> dict[str, Given]:
    """The caller's settings by their proper names. A blank restores the default, and is None here."""
    read = {}
    for text, value in overrides.items():
        if (name := SETTING_NAMES.find(text)) is None:
            problems.error(text, _unknown(text))
            continue
        own = Problems()
        values = Values(own, list)
        values.decimal_mark = "." if "." in str(value) else None
        cell = Cells(Address("", 0, 0), ["" if value is None else value], [0], [0])
        read[name] = read_value(cell, SETTING_FIELDS[name], values, text)
        for problem in own:
            problems.add(problem.severity, name, problem.message)
    return read


def read_settings(table: Table | None, overrides: dict[str, Given], values: Values) -> Settings:
    rows, labels = _rows_by_setting(table, values) if table else ({}, {})
    settings = Settings({}, {name: cell.address(0) for name, cell in rows.items()} | {name: name for name in overrides})
    # The decimal mark governs the other values, and the format whether they can be understood at all.
    for name in sorted([*rows, *overrides], key=lambda name: name not in ("Format", "Decimal mark")):
        field = SETTING_FIELDS[name]
        given = overrides[name] if name in overrides else read_value(rows[name], field, values, labels[name])
        value = given.value
        if value is None:
            continue
        settings.given[name] = value
        settings.units[name] = given.unit
        if name == "Decimal mark":
            values.decimal_mark = settings.decimal_mark
        elif name == "Format" and value > FORMAT:
            message = (
                f"The workbook is in format {value:g}, and this Lanebook reads up to {FORMAT}. "
                "Install a newer Lanebook."
            )
            raise UntouchableError(settings.where(name), message)
    return settings


def _rows_by_setting(table: Table, values: Values) -> tuple[dict[str, Cells], dict[str, str]]:
    """The cell of each setting, and its label with any unit that stands beside the value."""
    problems = values.problems
    labels = {}
    names = table.columns["Setting"]
    rows: dict[str, Cells] = {}
    for index, text in enumerate(map(name_text, names.values)):
        cell = table.columns["Value"].take([index])
        _warn_of_further_value(text, cell.address(0), values)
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
            labels[name] = text + _unit_beside(cell.address(0), values)
    return rows, labels


def _warn_of_further_value(text: str, cell: Address, values: Values) -> None:
    sheet = values.sheets.get(cell.sheet)
    name = SETTING_NAMES.find(text)
    beside = cell._replace(column=cell.column + 1)
    if sheet and name and is_value(value := sheet.at(*beside[1:])) and value not in (sheet.at(*cell[1:]), "-"):
        values.problems.warn(beside, f"This was not read: the value of {name} is the one in {cell.cell}.", "beside")


def _unit_beside(cell: Address, values: Values) -> str:
    """The next cell holds a unit only if it holds nothing else, since it is often a sentence of help."""
    sheet = values.sheets.get(cell.sheet)
    text = name_text(sheet.at(cell.row, cell.column + 1)) if sheet else ""
    words = re.findall(r"[^\W\d]+", text)
    is_unit = all(term_named(word) or word.casefold() in (*MULTIPLES, "per", "min", "unit") for word in words)
    return f" ({text.strip('()[]')})" if text and is_unit else ""


def _unknown(text: str) -> str:
    nearest = SETTING_NAMES.nearest(text)
    return f'"{text}" is not a setting, so it was not used.' + (f' Did you mean "{nearest}"?' if nearest else "")


def read_value(cell: Cells, setting: Field, values: Values, label: str = "") -> Given:
    """None for a blank or a fault. The `label` is the setting's name as it was typed."""
    raw = cell.values[0]
    if setting.kind is Kind.CHOICE:
        return Given(values.choices(cell, setting)[0])
    if setting.is_number:
        return _read_number(cell, setting, values, label)
    if fault := unreadable(raw):
        values.problems.error(cell.address(0), fault.message)
        return Given(None)
    if not name_text(raw):
        return Given(None)
    return Given(raw if setting.kind is Kind.PERIOD else name_text(raw))


def _read_number(cell: Cells, setting: Field, values: Values, label: str) -> Given:
    errors = values.problems.error_count
    heading = heading_unit(label or setting.name, setting)
    column = Figures(setting, cell, heading, cell.address(0), values.sheets)
    unit = Unit()
    if setting.measure.top in ABSOLUTE:
        cell = replace(cell, values=Conversion([column], values).changed().get(column, cell.values))
    else:
        unit = own_unit(column, 0).over(heading)
    number = float(values.numbers(cell, setting)[0])
    return Given(None if math.isnan(number) or values.problems.error_count > errors else number, unit)
