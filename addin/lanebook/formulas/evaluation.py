"""Works out one formula. Its tree is walked here; nothing in it is ever run as code."""

import math
from collections.abc import Callable, Sequence
from itertools import chain, cycle
from typing import Any, Protocol

from lanebook.cells import size_limits
from lanebook.cells.formula_cells import Formula
from lanebook.cells.grids import Address, Area
from lanebook.formulas import locating
from lanebook.formulas.functions import FUNCTIONS, OPERATORS, amounts_in
from lanebook.formulas.locating import Value, as_area, in_line_with
from lanebook.formulas.references import Reference, cells_of, shape_of, size_of
from lanebook.formulas.syntax import Call, Chain, Constant, Node, Placeholder, parse, too_deep
from lanebook.formulas.values import Array, ExcelError, FormulaError, Linear, Scalar, as_number, as_text, total
from lanebook.formulas.workbook import UnknownReferenceError, Workbook

_SUBTOTAL_SUMS = (9, 109)
_SUMS = ("SUM", "SUMPRODUCT")


class CellValues(Protocol):
    """The values that a formula reads."""

    workbook: Workbook

    def read(self, cell: Address) -> Scalar: ...

    def read_area(self, area: Area) -> Array: ...

    def spend(self, steps: int) -> None:
        """Counts work against the limit."""

    def note_summed(self, area: Area) -> None: ...


class Evaluation:
    """`arrays`, throughout, says whether a range is taken whole where one value is wanted."""

    def __init__(self, cells: CellValues, cell: Address, formula: Formula, depth: int = 0) -> None:
        self._cells = cells
        self._cell = cell
        self._formula = formula
        self._depth = depth
        self._outline, self._references = cells.workbook.split(formula.text)

    def result(self) -> Scalar | Array:
        arrays = self._formula.array is not None
        return self._operand(self._whole(arrays), arrays)

    def _whole(self, arrays: bool) -> Value:
        try:
            return self._value(parse(self._outline), arrays)
        except FormulaError as error:
            return error

    def _value(self, node: Node, arrays: bool) -> Value:
        try:
            match node:
                case Placeholder(number) if number < len(self._references):
                    return self._referred(self._references[number])
                case Chain():
                    return self._chain(node, arrays)
                case Call():
                    return self._call(node, arrays)
                case Constant(ExcelError(code=code)):
                    return ExcelError(code)
                case Constant(value):
                    return value
            return ExcelError("#NAME?")
        except FormulaError as error:
            return error.with_traceback(None)

    def _referred(self, reference: Reference) -> Value:
        try:
            meant = self._cells.workbook.meaning(reference, self._cell, self._formula)
        except UnknownReferenceError as error:
            raise FormulaError(f"The formula refers to {error}. Put the values into cells of this workbook.") from None
        if not isinstance(meant, str):
            return meant[0] if len(meant) == 1 else meant
        if self._depth >= size_limits.FORMULA_DEPTH:
            raise too_deep()
        if self._cells.workbook.moves(meant):
            raise FormulaError(
                f"The formula uses a name that means {meant}, without $ signs. Use the cells themselves."
            )
        return self._inner(meant)

    def _inner(self, text: str) -> Value:
        self._cells.spend(size_limits.STEPS_OF_A_NAME)
        formula = Formula(text, self._cell.row, self._cell.column, (1, 1))
        return Evaluation(self._cells, self._cell, formula, self._depth + 1)._whole(True)

    def _operand(self, value: Value, arrays: bool) -> Scalar | Array:
        """One value, or with `arrays` perhaps several."""
        if isinstance(value, list):
            return ExcelError("#VALUE!")
        if isinstance(value, Array) and len(value.cells) == 1:
            return value.cells[0]
        if not isinstance(value, Area):
            return value
        if arrays and size_of(value) > 1:
            return self._cells.read_area(value)
        try:
            return self._cells.read(in_line_with(value, self._cell))
        except ExcelError as error:
            return error

    def _array(self, value: Value) -> Array:
        if isinstance(value, Area):
            return self._cells.read_area(value)
        if isinstance(value, list):
            cells = [cell for area in value for cell in self._cells.read_area(area).cells]
            return Array(len(cells), 1, cells)
        if isinstance(value, FormulaError):
            raise value
        return value if isinstance(value, Array) else Array(1, 1, [value])

    def _chain(self, node: Chain, arrays: bool) -> Value:
        operators = [operator for operator, _ in node.rest]
        value, *others = (self._value(each, arrays) for each in (node.first, *(each for _, each in node.rest)))
        if operators[0] not in OPERATORS:
            for operator, other in zip(operators, others, strict=True):
                value = locating.combined(operator, value, other)
            return value
        result = self._operand(value, arrays)
        operands = [self._operand(other, arrays) for other in others]
        if operators[0] in "+-":
            # All at once, since each partial sum would be a copy of all its terms.
            signed = [
                self._for_each(OPERATORS["-"], [0.0, operand]) if operator == "-" else operand
                for operator, operand in zip(operators, operands, strict=True)
            ]
            return self._for_each(OPERATORS["+"], [result, *signed])
        for operator, operand in zip(operators, operands, strict=True):
            result = self._for_each(OPERATORS[operator], [result, operand])
        return result

    def _call(self, call: Call, arrays: bool) -> Value:
        if call.name not in FUNCTIONS:
            return self._call_on_references(call, arrays)
        function = FUNCTIONS[call.name]
        kinds = [kind for kind, _ in zip(chain(function.takes, cycle(function.then)), call.arguments, strict=False)]
        if len(kinds) < len(call.arguments):
            raise _miscalled(call.name)
        values = [self._value(node, arrays or kind == "a") for kind, node in zip(kinds, call.arguments, strict=True)]
        if call.name == "SUMIF" and len(values) == len(function.takes):
            values[-1] = locating.offset(values[-1], 0.0, 0.0, *map(float, shape_of(as_area(values[0]))))
        if call.name in ("IF", "CHOOSE") and values and not self._formula.array:
            # Even inside SUMPRODUCT, these test only one cell unless the formula is an array formula.
            values[0] = self._operand(self._value(call.arguments[0], False) if arrays else values[0], False)
        if call.name in ("IF", "CHOOSE") and values and not isinstance(test := self._operand(values[0], arrays), Array):
            # What is chosen may be a range, and stays one.
            chosen: Value = _applied(call.name, function.apply, [test, *values[1:]])
            return chosen
        given = [self._argument(value, kind, arrays) for kind, value in zip(kinds, values, strict=True)]
        if call.name in _SUMS or call.name.startswith("SUMIF"):
            summed = {"SUMIF": values[2:], "SUMIFS": values[:1]}.get(call.name, values)
            for area in (each for each in summed if isinstance(each, Area)):
                self._cells.note_summed(area)
        return self._for_each(function.apply, given, kinds, call.name)

    def _argument(self, value: Value, kind: str, arrays: bool) -> Scalar | Array:
        if kind == "v":
            return self._operand(value, arrays)
        if kind == "l" and not isinstance(value, Area | list):
            return value
        return self._array(value)

    def _for_each(
        self, function: Callable[..., Any], given: list[Scalar | Array], kinds: Sequence[str] = "", name: str = ""
    ) -> Scalar | Array:
        """Applies it once, or for each cell where arrays stand in place of single values."""
        spread = {
            place: each
            for place, each in enumerate(given)
            if isinstance(each, Array) and (not kinds or kinds[place] == "v")
        }
        if name == "MMULT" and len(given) > 1:
            self._cells.spend(len(self._array(given[0]).cells) * self._array(given[1]).width)
        if not spread:
            return self._counted(_applied(name, function, given))
        height = max(array.height for array in spread.values())
        width = max(array.width for array in spread.values())
        self._cells.spend(height * width)
        cells = []
        for row in range(height):
            for column in range(width):
                single = [
                    spread[place].at(row, column) if place in spread else each for place, each in enumerate(given)
                ]
                answer = self._counted(_applied(name, function, single))
                cells.append(answer.cells[0] if isinstance(answer, Array) else answer)
        return Array(height, width, cells)

    def _counted(self, value: Scalar | Array) -> Scalar | Array:
        if isinstance(value, Linear):
            self._cells.spend(len(value.weights))
        return value

    def _call_on_references(self, call: Call, arrays: bool) -> Value:
        name = call.name
        values = [self._value(node, arrays or name == "INDEX") for node in call.arguments]
        match name, values:
            case (("INDEX" | "OFFSET"), [first, *_]):
                numbers = [self._one(self._value(node, arrays), arrays, name) for node in call.arguments[1:]]
                found: Value = _applied(name, locating.index if name == "INDEX" else locating.offset, [first, *numbers])
                return found
            case "INDIRECT", [text]:
                return self._indirect(as_text(self._one(text, arrays, name)))
            case "SINGLE", [only]:
                return only.cells[0] if isinstance(only, Array) else self._operand(only, False)
            case "ANCHORARRAY", [anchor]:
                formula = self._cells.workbook.formula_in(as_area(anchor).corner)
                return locating.offset(anchor, 0.0, 0.0, *map(float, (formula and formula.array) or (0, 0)))
            case (("ROWS" | "COLUMNS"), [only]):
                height, width = only.shape if isinstance(only, Array) else shape_of(as_area(only))
                return float(height if name == "ROWS" else width)
            case (("ROW" | "COLUMN"), ([] | [_])):
                own = locating.offset(self._cell.area, 0.0, 0.0, *map(float, self._formula.array or (1, 1)))
                lines = locating.line_numbers(as_area(values[0]) if values else own, of_rows=name == "ROW")
                self._cells.spend(len(lines.cells))
                return lines if arrays else lines.cells[0]
            case "SUBTOTAL", [kind, *areas] if as_number(self._one(kind, arrays, name)) in _SUBTOTAL_SUMS:
                return self._counted(total(amounts_in(chain(*map(self._without_subtotals, areas)))))
        raise _miscalled(name)

    def _one(self, value: Value, arrays: bool, name: str) -> Scalar:
        single = self._operand(value, arrays)
        if isinstance(single, Array):
            raise _miscalled(name)
        return single

    def _indirect(self, text: str) -> Value:
        outline, references = self._cells.workbook.split(text)
        return self._referred(references[0]) if len(references) == 1 and len(outline) == 2 else ExcelError("#REF!")

    def _without_subtotals(self, value: Value) -> list[Scalar]:
        area = as_area(value)
        cells = self._cells.read_area(area).cells
        if len(cells) != size_of(area):
            raise _miscalled("SUBTOTAL")
        formulas = map(self._cells.workbook.formula_in, cells_of(area))
        return [
            cell
            for cell, formula in zip(cells, formulas, strict=True)
            if not (formula and "SUBTOTAL(" in formula.text.upper())
        ]


def _miscalled(name: str) -> FormulaError:
    return FormulaError(
        f"Lanebook cannot follow {name} as it is used here. If it works on plain data, move it to a cell of its own. "
        "If it works on decision cells, rewrite it with SUM or SUMPRODUCT."
    )


def _applied(name: str, function: Callable[..., Any], given: Sequence[Value]) -> Any:
    try:
        answer = function(*given)
    except FormulaError as error:
        return error.with_traceback(None)
    except (TypeError, IndexError):
        return _miscalled(name)
    except ZeroDivisionError:
        return ExcelError("#DIV/0!")
    except (ArithmeticError, ValueError):
        return ExcelError("#NUM!")
    return ExcelError("#NUM!") if isinstance(answer, float) and not math.isfinite(answer) else answer
