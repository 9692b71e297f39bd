"""Writes a model's tables as a workbook with help on its headers and dropdowns, all drawn from the schema."""

import datetime
import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from lanebook.results.pages import BLUE, GREY, WHITE
from lanebook.results.printing import excerpt_of
from lanebook.schema.fields import Field, Kind, SheetSpec
from lanebook.schema.fuels import columns_for
from lanebook.schema.settings import FORMAT, SETTING_FIELDS
from lanebook.schema.sheets import SHEETS

Columns = Mapping[Any, Sequence[Any]]

_BUILT = datetime.datetime(2026, 1, 1)
_RIGHT = Alignment(horizontal="right", indent=2)
_FONT_ORDER = (b"b", b"i", b"u", b"sz", b"color", b"name", b"family", b"scheme")
_LAST_ROW = 200_000
_NAMES = "$A$2:$A$500"
_ALWAYS_SHOWN = ("Algorithm", "Sourcing", "Time limit", "Gap", "Shortage cost")


def write_workbook(
    path: Path, title: str, story: list[str], settings: Mapping[str, Any], sheets: Mapping[str, Columns]
) -> None:
    book = Workbook()
    _write_start(book.worksheets[0], title, story, list(sheets))
    _write_settings(book.create_sheet("Settings"), settings)
    hubs = set(sheets.get("Hubs", {}).get("Hub", ()))
    for name, columns in sheets.items():
        _write_table(book.create_sheet(name), _spec(name, sheets), columns, hubs)
    for sheet in book.worksheets:
        sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 0
    _save_reproducibly(book, path)


def _write_start(sheet: Worksheet, title: str, story: list[str], names: list[str]) -> None:
    sheet.title = "Start here"
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width = 120
    steps = [
        "1. Press Solve on the Lanebook tab to see the example's answer. Without the tab, run: lanebook solve FILE",
        "2. Read Plan Summary first. The results come as new sheets, and your own sheets are never changed.",
        "3. Replace the rows with your own, and solve again. Select a header to see what it means.",
        "4. If something is wrong, Plan Problems names the cell and says how to mend it.",
    ]
    guide = [f"{name}: {SHEETS[name].help}" for name in ("Settings", *names)]
    sheet.append([title])
    sheet["A1"].font = Font(name="Calibri", size=18, bold=True, color=BLUE)
    for heading, lines in (("The example", story), ("What to do", steps), ("The sheets", guide)):
        sheet.cell(sheet.max_row + 2, 1, heading).font = Font(name="Calibri", size=12, bold=True, color=BLUE)
        for line in lines:
            sheet.append([line])
            sheet.cell(sheet.max_row, 1).alignment = Alignment(wrap_text=True)


def _write_settings(sheet: Worksheet, settings: Mapping[str, Any]) -> None:
    _write_header(sheet, ["Setting", "Value", "Help"], [18, 18, 84])
    shown = [name for name in _ALWAYS_SHOWN if "Objective" not in settings or name not in ("Sourcing", "Shortage cost")]
    for row, name in enumerate(dict.fromkeys([*shown, *settings, "Format"]), 2):
        field = SETTING_FIELDS[name]
        sheet.append([name, FORMAT if name == "Format" else settings.get(name, field.default), field.help])
        value = sheet.cell(row, 2)
        value.alignment = Alignment(horizontal="left")
        sheet.cell(row, 3).font = Font(name="Calibri", size=11, color=GREY)
        value.number_format = "0.00%" if name == "Gap" else "yyyy-mm-dd" if field.kind is Kind.PERIOD else "General"
        _add_dropdown(sheet, field, f"B{row}")


def _spec(name: str, sheets: Mapping[str, Columns]) -> SheetSpec:
    """With the columns that the attributes add."""
    attributes = sheets["Attributes"]["Attribute"] if "Attributes" in sheets else ()
    added = [field for attribute in attributes for field in columns_for(attribute).get(name, ())]
    return replace(SHEETS[name], columns=(*SHEETS[name].columns, *added))


def _write_table(sheet: Worksheet, spec: SheetSpec, columns: Columns, hubs: set[str]) -> None:
    widths = [
        max(len(str(title)) + 5, *(len(str(value or "")) + 2 for value in values)) for title, values in columns.items()
    ]
    _write_header(sheet, list(columns), widths)
    for row in zip(*columns.values(), strict=True):
        sheet.append(row)
    sheet.auto_filter.ref = sheet.dimensions
    if excerpt := excerpt_of(sheet.max_row - 1, sheet.max_column):
        sheet.print_area = excerpt.cells
        sheet.oddHeader.center.text = excerpt.header  # type: ignore[union-attr]
    for number, (title, values) in enumerate(columns.items(), 1):
        letter = get_column_letter(number)
        name = spec.vocabulary.find(title)
        field = spec[name] if name else None
        form = _number_format(field, values)
        sheet.column_dimensions[letter].number_format = form
        for cell in sheet[letter][1:]:
            cell.number_format = form
        if field is None or field.kind in (Kind.NUMBER, Kind.WHOLE, Kind.PERIOD):
            sheet.column_dimensions[letter].alignment = _RIGHT
            sheet.column_dimensions[letter].width += 2
            for cell in sheet[letter]:
                cell.alignment = _RIGHT
        if field:
            sheet.add_data_validation(
                DataValidation(sqref=f"{letter}1", promptTitle=field.name, prompt=field.help, showInputMessage=True)
            )
            suppliers = "Sources" if hubs.isdisjoint(values) else "Hubs"
            _add_dropdown(sheet, field, f"{letter}2:{letter}{_LAST_ROW}", suppliers)


def _number_format(field: Field | None, values: Sequence[Any]) -> str:
    """Names are text, so that Excel leaves 007 and 1-2 as typed."""
    if any(isinstance(value, datetime.date) for value in values):
        return "yyyy-mm-dd"
    if field and field.kind is Kind.TEXT:
        return "General"
    if field and field.kind is Kind.NAME:
        return "@"
    decimals = max(
        (len(f"{value:.6f}".rstrip("0").partition(".")[2]) for value in values if isinstance(value, int | float)),
        default=-1,
    )
    return "General" if decimals < 0 else "#,##0" + ("." + "0" * max(decimals, 2) if decimals else "")


def _write_header(sheet: Worksheet, titles: list[Any], widths: Sequence[float]) -> None:
    sheet.append(titles)
    sheet.freeze_panes = "A2"
    for number, (cell, width) in enumerate(zip(sheet[1], widths, strict=True), 1):
        cell.font = Font(name="Calibri", size=11, bold=True, color=WHITE)
        cell.fill = PatternFill("solid", fgColor=BLUE)
        cell.alignment = Alignment(horizontal="left")
        sheet.column_dimensions[get_column_letter(number)].width = width


def _add_dropdown(sheet: Worksheet, field: Field, cells: str, suppliers: str = "Sources") -> None:
    """`suppliers` is the sheet whose names are offered for a user's source."""
    if field.kind is Kind.CHOICE:
        choices = f'"{",".join(field.choices)}"'
    elif field.name in ("Current source", "Pinned source"):
        choices = f"{suppliers}!{_NAMES}"
    else:
        return
    sheet.add_data_validation(DataValidation(type="list", sqref=cells, formula1=choices, allow_blank=True))


def _save_reproducibly(book: Workbook, path: Path) -> None:
    """openpyxl stamps the time on the properties and on every part."""
    from openpyxl.writer.excel import ExcelWriter

    book.properties.creator = "Lanebook"
    book.properties.created = _BUILT
    book.properties.modified = _BUILT
    buffer = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(buffer, "w")).save()
    with zipfile.ZipFile(buffer) as made, zipfile.ZipFile(path, "w") as saved:
        for name in made.namelist():
            content = made.read(name)
            if name == "xl/styles.xml":
                content = re.sub(rb"(?<=<font>).*?(?=</font>)", _in_excels_order, content)
            saved.writestr(zipfile.ZipInfo(name, _BUILT.timetuple()[:6]), content, zipfile.ZIP_DEFLATED)


def _in_excels_order(font: re.Match[bytes]) -> bytes:
    """Microsoft's validator refuses the order in which openpyxl writes a font's properties."""
    properties = {found[1]: found[0] for found in re.finditer(rb"<(\w+)[^>]*/>", font[0])}
    return b"".join(properties[name] for name in sorted(properties, key=_FONT_ORDER.index))
