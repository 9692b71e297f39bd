"""Workbook files as books. The only module that touches calamine."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from lanebook.cells import size_limits
from lanebook.cells.formula_cells import NoFormulas
from lanebook.cells.grids import BLANK, Address, Area, Sheet, Unreadable, error_value
from lanebook.hosts import recalculation
from lanebook.problems import InputError, UntouchableError
from lanebook.xlsx.formulas import FileFormulas
from lanebook.xlsx.index import Index, SheetEntry
from lanebook.xlsx.number_formats import formats_in, styles_with_units
from lanebook.xlsx.package import Package, PackageError, damaged, entities_refused
from lanebook.xlsx.scan import Special, extent_past, first_rows, special_cells
from lanebook.xlsx.solver_scraps import remove_scraps

_BYTES_SKIMMED = 4_000_000
_RECALCULATE = (
    "Open the workbook in Excel and save it, or install Lanebook's recalc extra, which can calculate most formulas."
)


class _CalamineBook:
    def __init__(self, content: bytes, where: str) -> None:
        self._stored_names: dict[str, str] = {}
        self.content = content
        self.where = where
        with self._reading():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, MemoryError, KeyboardInterrupt):
            raise
        except PackageError as error:
            raise UntouchableError(self.where, str(error)) from error
        except PasswordError as error:
            raise UntouchableError(self.where, "The file is encrypted. Save a copy without the password.") from error
        except BaseException as error:  # A Rust panic is not an Exception.
            raise UntouchableError(self.where, str(damaged(error))) from error

    def _grid(self, name: str) -> Sheet:
        sheet = self._book.get_sheet_by_name(self._stored_names.get(name, name))
        if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > size_limits.CELLS:
            raise too_large(Address(name, *sheet.end))
        merged = [Area(name, *start, *end) for start, end in sheet.merged_cell_ranges or ()]
        return Sheet(name, sheet.to_python(skip_empty_area=False), merged=merged)


class XlsxBook(_CalamineBook):
    def __init__(self, content: bytes, where: str) -> None:
        self.package = Package(content)
        self.index = Index(self.package)
        if remove_scraps(self.index):
            content = self.package.saved()
        self.formulas = FileFormulas(self.index, where)
        self._styles_with_units: dict[bytes, str] = {}
        for link in self.package.links(self.index.part):
            if link.kind in ("sharedStrings", "styles") and link.part in self.package:
                xml = self._checked(link.part)
                if link.kind == "styles":
                    self._styles_with_units = styles_with_units(xml)
        super().__init__(content, where)
        # A file spells a tab in a sheet's name as _x0009_, and calamine leaves it so.
        self._stored_names = {sheet.name: sheet.element.getAttribute("name") for sheet in self.index.sheets}
        self._entries = {sheet.name: sheet for sheet in self.index.sheets if sheet.is_worksheet and not sheet.is_result}

    @property
    def sheet_names(self) -> Sequence[str]:
        return list(self._entries)

    def sheet(self, name: str) -> Sheet:
        with self._reading():
            sheet, specials = self._as_saved(name)
            sheet.tables = {table.name: table.area for table in self.index.tables(self._entries[name]) if table.area}
            dummies = any(special.value == "0" for special in specials) and self._has_only_dummies
            doubtful = [special for special in specials if special.value is None or (dummies and not special.is_error)]
            if doubtful:
                self._calculate(sheet, doubtful)
            return sheet

    def top_of(self, name: str, rows: int) -> Sheet | None:
        """Calamine reads only whole sheets, so it is given a copy of the file with this one cut short."""
        with self._reading():
            part = self._entries[name].part
            start = self.package.read(part, _BYTES_SKIMMED)
            top = first_rows(start, rows) if len(start) == _BYTES_SKIMMED else None
            if top is None:
                return None
            shortened = Package(self.content)
            shortened.put(part, top)
            return XlsxBook(shortened.saved(), self.where).sheet(name)

    def result_rows(self, sheet: SheetEntry) -> list[list[Any]]:
        with self._reading():
            self._xml_if_it_fits(sheet)
            return self._grid(sheet.name).rows

    def _calculate(self, sheet: Sheet, formulas: list[Special]) -> None:
        fresh = None
        specials = formulas
        if self._recalculated:
            fresh, specials = self._recalculated._as_saved(sheet.name)
        still_blank = {(special.row, special.column) for special in specials if special.value is None}
        remedy = "Open the workbook in Excel and save it." if recalculation.is_installed() else _RECALCULATE
        for formula in formulas:
            cell = formula.row, formula.column
            value = None if fresh is None or cell in still_blank else fresh.at(*cell)
            if value is None or isinstance(value, Unreadable):
                fact = (
                    "has no saved value"
                    if formula.value is None
                    else "holds only the dummy 0 of the script that wrote it"
                )
                outcome = " Calculating it gave an error." if value else ""
                value = Unreadable(f"The formula in this cell {fact}.{outcome} {remedy}")
            put(sheet, *cell, value)

    def _xml_if_it_fits(self, sheet: SheetEntry) -> bytes:
        """Calamine makes room for the whole rectangle, and cannot survive a lack of memory."""
        xml = self._checked(sheet.part)
        if corner := extent_past(xml, size_limits.CELLS):
            raise too_large(Address(sheet.name, *corner))
        return xml

    def _as_saved(self, name: str) -> tuple[Sheet, list[Special]]:
        xml = self._xml_if_it_fits(self._entries[name])
        specials = special_cells(xml)
        formats = formats_in(xml, self._styles_with_units)
        del xml
        sheet = self._grid(name)
        sheet.formats = formats
        for special in specials:
            if special.is_error:
                put(sheet, special.row, special.column, error_value(special.value or "#VALUE!"))
        return sheet, specials

    def _checked(self, part: str) -> bytes:
        xml = self.package.read(part)
        if b"!" in xml and b"<!DOCTYPE" in xml:
            raise entities_refused(part)
        return xml

    @cached_property
    def _has_only_dummies(self) -> bool:
        """A script caches 0 for every formula, and asks Excel to calculate on opening."""
        if not self.index.written_by_script:
            return False
        formulas = (
            special for entry in self._entries.values() for special in special_cells(self.package.read(entry.part))
        )
        return all(special.value in ("0", "", None) for special in formulas if not special.is_error)

    @cached_property
    def _recalculated(self) -> "XlsxBook | None":
        content = recalculation.recalculated(self.content)
        return None if content is None else XlsxBook(content, self.where)


class OtherBook(_CalamineBook):
    """An .xls, .xlsb or .ods file."""

    formulas = NoFormulas()

    def __init__(self, content: bytes, where: str, kind: str) -> None:
        from lanebook.hosts.error_cells import ERROR_FINDERS

        super().__init__(content, where)
        with self._reading():
            self._errors = ERROR_FINDERS[kind](content)

    @property
    def sheet_names(self) -> Sequence[str]:
        return [sheet.name for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]

    def sheet(self, name: str) -> Sheet:
        with self._reading():
            sheet = self._grid(name)
            for (row, column), value in self._errors.get(name, {}).items():
                put(sheet, row, column, value)
            return sheet


def too_large(corner: Address) -> InputError:
    message = (
        f"The sheet's values reach this far, and the limit is {size_limits.CELLS:,} cells. "
        "Delete the stray cells to the right of and below the tables."
    )
    return InputError(corner, message)


def put(sheet: Sheet, row: int, column: int, value: Any) -> None:
    """Calamine's rectangle may stop short of a cell that it saw as blank."""
    if (row + 1) * (column + 1) > size_limits.CELLS:
        raise too_large(Address(sheet.name, row, column))
    if column >= (width := sheet.width):
        for cells in sheet.rows:
            cells.extend([BLANK] * (column + 1 - width))
    sheet.rows.extend([BLANK] * max(width, column + 1) for _ in range(row + 1 - len(sheet.rows)))
    sheet.rows[row][column] = value
