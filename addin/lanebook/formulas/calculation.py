"""The value of any cell, once some cells are given other values: numbers, or unknowns."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from typing import Any

from lanebook.cells import size_limits
from lanebook.cells.formula_cells import Formula
from lanebook.cells.grids import BLANK, ERROR_CODES, SHEET_COLUMNS, SHEET_ROWS, Address, Area, Sheet, Unreadable
from lanebook.cells.number_text import typed_number
from lanebook.formulas.evaluation import Evaluation
from lanebook.formulas.references import cells_of, shape_of, size_of
from lanebook.formulas.values import Array, ExcelError, FormulaError, Scalar
from lanebook.formulas.workbook import Workbook
from lanebook.problems import InputError

_DAY_ZERO = datetime.datetime(1899, 12, 30)
_DAY = datetime.timedelta(days=1)
_REREAD_CELLS_PER_STEP = 50
"""A range that is read again is only looked through, which is so much cheaper."""
_PENDING = FormulaError("not worked out yet")


class Calculation:
    """Only the `changing` cells are worked out anew. Any other has the value that Excel gave it, if it has one."""

    def __init__(
        self,
        workbook: Workbook,
        sheet: Callable[[str], Sheet],
        given: Mapping[Address, Scalar],
        changing: Collection[Address],
    ) -> None:
        self.workbook = workbook
        self.worked_out: dict[Address, Scalar] = {}
        self.numbers_as_text: dict[Address, str] = {}
        """Cells that a sum passes over, although they look like numbers."""
        self._sheet = sheet
        self._changing = changing
        self._values = defaultdict[str, dict[tuple[int, int], Scalar]](dict)
        for (name, row, column), value in given.items():
            self._values[name][row, column] = value
        self._areas: dict[Area, Array] = {}
        self._summed: set[Area] = set()
        self._needed: list[Address] = []
        self._steps = 0
        self._at = Address("", 0, 0)

    def value_of(self, text: str, sheet: str) -> Scalar | Array:
        """Of a formula that stands in no cell. Raises `InputError` if the work passes the limit."""
        self._at = Address(sheet, 0, 0)
        while True:
            value = self._evaluated(Address(sheet, 0, 0), Formula(text, 0, 0, (1, 1)))
            if not self._needed:
                return value
            self._work_out(self._needed)

    def read(self, cell: Address) -> Scalar:
        return self._read(cell.sheet, self._sheet(cell.sheet), cell.row, cell.column)

    def read_area(self, area: Area) -> Array:
        if area in self._areas:
            self.spend(len(self._areas[area].cells) // _REREAD_CELLS_PER_STEP)
            return self._areas[area]
        part = self._clipped(area)
        self.spend(size_of(part))
        needed_before = len(self._needed)
        sheet = self._sheet(area.sheet)
        columns = range(part.left, part.right + 1)
        rows = range(part.top, part.bottom + 1)
        array = Array(*shape_of(part), [self._read(area.sheet, sheet, row, each) for row in rows for each in columns])
        if len(self._needed) == needed_before:
            self._areas[area] = array
        return array

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > size_limits.FORMULA_STEPS:
            message = (
                f"The saved model is too large: its formulas take more than {size_limits.FORMULA_STEPS:,} steps. "
                "Make their ranges no larger than the data, or put the model into Lanebook's tables."
            )
            raise InputError(self._at, message)

    def note_summed(self, area: Area) -> None:
        if area in self._summed or area not in self._areas:
            return
        self._summed.add(area)
        values = self._areas[area].cells
        if str in set(map(type, values)):
            for cell, value in zip(cells_of(self._clipped(area)), values, strict=True):
                if isinstance(value, str) and (typed := typed_number(value)) and not typed.unit:
                    self.numbers_as_text[cell] = value

    def _read(self, name: str, sheet: Sheet, row: int, column: int) -> Scalar:
        values = self._values[name]
        if (row, column) in values:
            return values[row, column]
        try:
            shown = sheet.rows[row][column]
        except IndexError:
            shown = BLANK
        if (row, column) in self.workbook.formulas_on(name):
            cell = Address(name, row, column)
            if cell in self._changing or isinstance(shown, Unreadable):
                self._needed.append(cell)
                return _PENDING
            if shown == BLANK:
                return ""
        return shown if type(shown) is float else as_scalar(shown, Address(name, row, column))

    def _work_out(self, cells: list[Address]) -> None:
        """With a stack of its own, since a stock balance may be a chain of thousands of cells."""
        stack = list(cells)
        begun = set[Address]()
        while stack:
            cell = stack[-1]
            if (cell.row, cell.column) in self._values[cell.sheet]:
                stack.pop()
                continue
            formula = self.workbook.formula_in(cell)
            assert formula is not None
            first = Address(cell.sheet, formula.row, formula.column) if formula.array else cell
            self._at = first
            begun.add(cell)
            value = self._evaluated(first, formula)
            if not self._needed:
                self._keep(first, formula, value)
            elif begun.isdisjoint(self._needed):
                stack += reversed(self._needed)
            else:
                message = "The formula depends on its own result. Remove the circular reference."
                self._keep(first, formula, FormulaError(message))

    def _evaluated(self, cell: Address, formula: Formula) -> Scalar | Array:
        """The answer counts only if no cell turns out to be `_needed` first."""
        self._needed = []
        if not formula.text:
            return FormulaError(
                "Lanebook cannot see what computes this cell. Unhide its formula, or give it a plain one."
            )
        try:
            return Evaluation(self, cell, formula).result()
        except RecursionError:
            return FormulaError(
                "The formula and its names lie too deep inside each other. Spread it over several cells."
            )

    def _keep(self, first: Address, formula: Formula, value: Scalar | Array) -> None:
        height, width = formula.array or (1, 1)
        if formula.must_fit and isinstance(value, Array) and value.shape != (height, width):
            value = FormulaError(
                "Lanebook cannot tell which cells this formula fills. Save the workbook and use the lanebook command."
            )
        for cell in cells_of(Area(*first, first.row + height - 1, first.column + width - 1)):
            own = value.at(cell.row - first.row, cell.column - first.column) if isinstance(value, Array) else value
            if isinstance(own, FormulaError) and own.cell is None:
                own.cell = cell
            place = cell.row, cell.column
            if place not in self._values[cell.sheet]:
                self._values[cell.sheet][place] = self.worked_out[cell] = 0.0 if own is None else own

    def _clipped(self, area: Area) -> Area:
        """Whole columns end where the workbook's values do, so that those of two sheets are equally long."""
        if area.bottom >= SHEET_ROWS - 1:
            area = area._replace(bottom=max(area.top, self._last_cell[0]))
        if area.right >= SHEET_COLUMNS - 1:
            area = area._replace(right=max(area.left, self._last_cell[1]))
        return area

    @cached_property
    def _last_cell(self) -> tuple[int, int]:
        sheets = list(map(self._sheet, self.workbook.sheet_names))
        places = [(len(sheet.rows), sheet.width) for sheet in sheets]
        # Decision cells may be blank, and lie past all values.
        places += [place for values in self._values.values() for place in values]
        return max(row for row, _ in places), max(column for _, column in places)


def as_scalar(shown: Any, cell: Address) -> Scalar:
    """A value as a host gives it."""
    if isinstance(shown, bool):
        return shown
    if isinstance(shown, str):
        return ExcelError(shown, cell) if shown in ERROR_CODES else shown or None
    if isinstance(shown, Unreadable):
        error = ExcelError(next((code for code in ERROR_CODES if code in shown.message), "#VALUE!"), cell)
        error.message = shown.message
        return error
    if isinstance(shown, datetime.time):
        shown = datetime.datetime.combine(_DAY_ZERO, shown)
    if isinstance(shown, datetime.date):
        clock = shown.time() if isinstance(shown, datetime.datetime) else datetime.time()
        shown = datetime.datetime.combine(shown, clock) - _DAY_ZERO
    return shown / _DAY if isinstance(shown, datetime.timedelta) else float(shown)
