"""Follows a saved model's objective and constraints through the formulas, to a linear or whole-number model."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from lanebook.cells.grids import Address, Area, Sheet, quoted_sheet
from lanebook.formulas.calculation import Calculation, as_scalar
from lanebook.formulas.references import cells_of, size_of
from lanebook.formulas.values import Amount, Array, ExcelError, FormulaError, Linear, Scalar, as_amount, times, total
from lanebook.problems import InputError
from lanebook.saved.definition import Aim, BrokenModelError, Definition, Relation, SavedConstraint
from lanebook.saved.models import SavedModels
from lanebook_solvers.model.arrays import Flags, Floats
from lanebook_solvers.model.wording import amount
from lanebook_solvers.plain.problem import LARGEST_WEIGHT, PlainProblem

_SAME_AS_EXCEL = 1e-6
"""How far a formula's value may lie from the one that Excel shows, as a share of its terms."""


class Row(NamedTuple):
    """One cell of a constraint."""

    constraint: SavedConstraint
    cell: Address


class TracedSides(NamedTuple):
    objective: Amount
    left: list[Amount]
    right: list[Amount]
    """By row."""


@dataclass(frozen=True, eq=False)
class Traced:
    """The `problem` has a column for each of the `cells`, and a row for each of the `rows`."""

    definition: Definition
    cells: list[Address]
    old_values: Floats
    """NaN where a cell holds no number."""
    rows: list[Row]
    problem: PlainProblem
    numbers_as_text: dict[Address, str]
    sheet: Callable[[str], Sheet]
    sides_at: Callable[[Floats], TracedSides]
    """What the workbook's formulas come to with these numbers in the decision cells."""


def trace(models: SavedModels, sheet: Callable[[str], Sheet], definition: Definition) -> Traced:
    """Raises `InputError` at the cell that cannot be followed."""
    cells = list(dict.fromkeys(chain.from_iterable(map(cells_of, definition.decisions))))
    opaque = models.dependents.opaque
    changing = opaque | models.dependents.of([*definition.decisions, *(cell.area for cell in opaque)])
    comparisons = _comparisons(definition)
    rows = [Row(constraint, cell) for constraint in comparisons for cell in cells_of(constraint.left)]

    def calculation(values: Sequence[Scalar]) -> Calculation:
        return Calculation(models.workbook, sheet, dict(zip(cells, values, strict=True)), changing)

    def sides_at(values: Floats) -> TracedSides:
        return _sides(calculation(values.tolist()), definition, comparisons)

    symbolic = calculation([Linear({column: 1.0}) for column in range(len(cells))])
    try:
        sides = _sides(symbolic, definition, comparisons)
    except BrokenModelError as error:
        _confirm_error(symbolic, sheet, error.where)
        raise
    if not isinstance(sides.objective, Linear):
        message = (
            "The objective cell of the saved Solver model does not depend on its decision cells. Mend its formula."
        )
        raise BrokenModelError(definition.objective, message)
    grids = {area.sheet: sheet(area.sheet) for area in definition.decisions}
    shown = [grids[name].at(row, column) for name, row, column in cells]
    if all(type(value) in (float, int) or value == "" for value in shown):
        _compare_with_excel(symbolic, sheet, [value or 0.0 for value in shown])
    old_values = np.array([value if type(value) in (float, int) else np.nan for value in shown], float)
    problem = _problem(definition, cells, rows, sides)
    return Traced(definition, cells, old_values, rows, problem, symbolic.numbers_as_text, sheet, sides_at)


def _comparisons(definition: Definition) -> list[SavedConstraint]:
    comparisons = [constraint for constraint in definition.constraints if constraint.relation.compares]
    if definition.aim is Aim.VALUE:
        text = f"{definition.objective.cell} = {amount(definition.target)}"
        comparisons.append(SavedConstraint(definition.objective.area, Relation.EQUAL, repr(definition.target), text))
    return comparisons


def _sides(calculation: Calculation, definition: Definition, comparisons: list[SavedConstraint]) -> TracedSides:
    def amounts(text: str, where: Address, what: str) -> list[Amount]:
        value = calculation.value_of(text, definition.sheet)
        return [_amount(each, where, what) for each in (value.cells if isinstance(value, Array) else [value])]

    objective = amounts(_absolute(definition.objective.area), definition.objective, "the objective")[0]
    sides = TracedSides(objective, [], [])
    for constraint in comparisons:
        corner = constraint.left.corner
        what = f"the constraint {constraint.text}"
        left = amounts(_absolute(constraint.left), corner, what)
        right = amounts(constraint.right, corner, what)
        if len(right) not in (1, len(left)) or len(left) != size_of(constraint.left):
            message = f"The two sides of {what} differ in their number of cells. Mend it in Data > Solver."
            raise BrokenModelError(corner, message)
        sides.left.extend(left)
        sides.right.extend(right * len(left) if len(right) == 1 else right)
    return sides


def _absolute(area: Area) -> str:
    return f"{quoted_sheet(area.sheet)}!{area.cells}"


def _amount(value: Scalar, where: Address, what: str) -> Amount:
    if isinstance(value, str):
        raise BrokenModelError(where, f'In the saved Solver model, {what} has the text "{value}". It needs a number.')
    if isinstance(value, FormulaError):
        kind = BrokenModelError if isinstance(value, ExcelError) else InputError
        if value.cell is None and isinstance(value, ExcelError):
            raise kind(where, f"In the saved Solver model, {what} comes to {value.code}. Mend it in Data > Solver.")
        raise kind(value.cell or where, f"{value.message} The saved Solver model needs it for {what}.")
    found = as_amount(value)
    numbers = [found.constant, *found.weights.values()] if isinstance(found, Linear) else [found]
    if not math.isfinite(sum(numbers)) or max(map(abs, numbers[1:]), default=0) >= LARGEST_WEIGHT:
        message = f"In {what}, a decision cell is multiplied by {LARGEST_WEIGHT:g} or more. Use a smaller number."
        raise InputError(where, message)
    return found


def _confirm_error(calculation: Calculation, sheet: Callable[[str], Sheet], where: Address | str) -> None:
    """If Excel shows a number where an error was worked out, the model is not broken but misread."""
    if isinstance(where, Address) and isinstance(error := calculation.worked_out.get(where), ExcelError):
        shown = as_scalar(sheet(where.sheet).at(where.row, where.column), where)
        if isinstance(shown, float):
            raise _differs(where, shown, error.code)


def _differs(cell: Address, shown: float, found: str) -> InputError:
    message = (
        f"The cell shows {amount(shown)}, but Lanebook makes its formula {found}. "
        "Press F9 in Excel and save. If they still differ, write the formula in a plainer way."
    )
    return InputError(cell, message)


def _compare_with_excel(calculation: Calculation, sheet: Callable[[str], Sheet], old_values: list[float]) -> None:
    """Excel has worked out every formula for the old values, so any that was misread here shows."""
    for cell, value in calculation.worked_out.items():
        shown = sheet(cell.sheet).at(cell.row, cell.column)
        if isinstance(value, float | Linear) and isinstance(expected := as_scalar(shown, cell), float):
            linear = value if isinstance(value, Linear) else Linear({}, value)
            terms = [linear.constant, *(weight * old_values[column] for column, weight in linear.weights.items())]
            if abs(sum(terms) - expected) > _SAME_AS_EXCEL * max(sum(map(abs, terms)), 1):
                raise _differs(cell, expected, amount(sum(terms)))


def _problem(definition: Definition, cells: list[Address], rows: list[Row], sides: TracedSides) -> PlainProblem:
    differences = [total([left, times(-1.0, right)]) for left, right in zip(sides.left, sides.right, strict=True)]
    linear = [each if isinstance(each, Linear) else Linear({}, each) for each in differences]
    limit = -np.array([each.constant for each in linear], float)
    relation = np.array([row.constraint.relation.value for row in rows], int)
    assert isinstance(sides.objective, Linear)
    gains = np.zeros(len(cells))
    if definition.aim is not Aim.VALUE:
        gains[list(sides.objective.weights)] = list(sides.objective.weights.values())
    lower, upper, whole = _kinds_of_cell(definition, cells, rows, sides)
    return PlainProblem(
        maximise=definition.aim is Aim.MAX,
        weights=gains,
        constant=definition.target if definition.aim is Aim.VALUE else sides.objective.constant,
        lower=lower,
        upper=upper,
        whole=whole,
        row_lower=np.where(relation == Relation.AT_MOST.value, -np.inf, limit),
        row_upper=np.where(relation == Relation.AT_LEAST.value, np.inf, limit),
        term_row=np.repeat(np.arange(len(rows)), np.array([len(each.weights) for each in linear], int)),
        term_column=np.fromiter(chain.from_iterable(each.weights for each in linear), np.intp),
        term_weight=np.fromiter(chain.from_iterable(each.weights.values() for each in linear), float),
    )


def _kinds_of_cell(
    definition: Definition, cells: list[Address], rows: list[Row], sides: TracedSides
) -> tuple[Floats, Floats, Flags]:
    """By decision cell: its least and its greatest value apart from the rows, and whether it is whole."""
    column_of = {cell: column for column, cell in enumerate(cells)}
    lower = np.full(len(cells), 0.0 if definition.not_negative else -np.inf)
    upper = np.full(len(cells), np.inf)
    whole = np.zeros(len(cells), bool)
    for row, right in zip(rows, sides.right, strict=True):
        # Solver makes only those cells non-negative that have no lower limit of their own.
        if row.constraint.relation is not Relation.AT_MOST and row.cell in column_of and not isinstance(right, Linear):
            lower[column_of[row.cell]] = -np.inf
    for constraint in (each for each in definition.constraints if not each.relation.compares):
        corner = constraint.left.corner
        if constraint.relation is Relation.ALL_DIFFERENT:
            message = f"The constraint {constraint.text} is not linear. Write it with a binary cell for each choice."
            raise InputError(corner, message)
        if not all(cell in column_of for cell in cells_of(constraint.left)):
            message = (
                f"The constraint {constraint.text} covers cells that are not decision cells. Mend it in Data > Solver."
            )
            raise BrokenModelError(corner, message)
        columns = [column_of[cell] for cell in cells_of(constraint.left)]
        whole[columns] = True
        if constraint.relation is Relation.BINARY:
            lower[columns] = 0
            upper[columns] = 1
    return lower, upper, whole
