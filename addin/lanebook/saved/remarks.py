"""What there is to tell the planner about a saved model and its answer."""

import numpy as np

from lanebook.cells.grids import Address
from lanebook.problems import Problems
from lanebook.saved.answer import Evaluated
from lanebook.saved.definition import Aim
from lanebook.saved.labels import labels_of
from lanebook.saved.tracing import Traced
from lanebook_solvers.model.arrays import Floats, Ints
from lanebook_solvers.model.wording import amount, counted, listed
from lanebook_solvers.plain.conflicts import Conflict

_SAME_OBJECTIVE = 1e-6
_SHOWN_DECIMALS = 6
_MOST_NAMED = 5


def figure(value: float) -> str:
    return amount(round(float(value), _SHOWN_DECIMALS) or float(value))


def remark_on_the_model(traced: Traced, problems: Problems) -> None:
    definition = traced.definition
    for cell, text in traced.numbers_as_text.items():
        message = f'"{text}" is stored as text, so the sums over it count it as 0, as in Excel. Retype it as a number.'
        problems.warn(cell, message, "number as text")
    if definition.ignores_whole_numbers and traced.problem.whole.any():
        message = "Solver's option Ignore Integer Constraints is on. Lanebook kept the cells whole all the same."
        problems.note(definition.objective, message)


def remark_on_the_old_answer(traced: Traced, old: Evaluated, new: Evaluated, problems: Problems) -> None:
    if old.missed.any():
        row = int(old.missed.argmax())
        constraint, cell = traced.rows[row]
        others = int(old.missed.sum()) - 1
        more = f" It breaks {counted(others, 'other limit')} too." if others else ""
        fact = f"{figure(old.left[row])} against {figure(old.right[row])}"
        problems.warn(cell, f"The answer now in the workbook breaks the constraint {constraint.text}: {fact}.{more}")
    elif old.misfits.any():
        column = int(old.misfits.argmax())
        fact = f"The answer now in the workbook has {figure(old.values[column])} here"
        problems.warn(traced.cells[column], f"{fact}, which the saved model does not allow.")
    elif is_worse(traced, old.objective, new.objective):
        fact = f"{figure(old.objective)} against {figure(new.objective)}"
        problems.note(traced.definition.objective, f"The answer now in the workbook is worse than the new one: {fact}.")


def is_worse(traced: Traced, old: float, new: float) -> bool:
    return traced.problem.sense * (old - new) > _SAME_OBJECTIVE * max(abs(new), 1)


def tell_conflict(traced: Traced, conflict: Conflict, problems: Problems) -> None:
    """Each cell in it gets a row, for the link."""
    rows = [traced.rows[row] for row in conflict.rows.tolist()]
    constraints = list(dict.fromkeys(row.constraint for row in rows))
    texts = listed([constraint.text for constraint in constraints])
    together = " together" if len(rows) > 1 else ""
    needs = ["whole numbers"] if conflict.needs_whole_numbers else []
    if conflict.needs_signs and traced.definition.not_negative:
        needs.append("no negative decision cell")
    given = f" with {listed(needs)}" if needs else ""
    headline = f"{texts} cannot be met{together}{given}. Loosen a limit, or mend the model in Data > Solver."
    problems.error(rows[0].cell if rows else traced.definition.objective, headline)
    if conflict.missed is not None and conflict.missed.any():
        where, steps = _least_change(traced, conflict.missed)
        problems.error(where, f"The least change that makes room is to {steps}.")
    if len(rows) > 1:
        labels = labels_of([constraint.left for constraint in constraints], traced.sheet)
        for constraint, cell in rows:
            label = f" ({labels[cell]})" if labels[cell] else ""
            problems.error(cell, f"Part of the conflict: {cell.cell}{label}, in {constraint.text}.", "conflict")


def _least_change(traced: Traced, missed: Floats) -> tuple[Address, str]:
    rows = np.flatnonzero(missed).tolist()
    steps = []
    for row in rows:
        way = "raise" if missed[row] > 0 else "lower"
        steps.append(f"{way} the limit on {traced.rows[row].cell.cell} by {figure(abs(missed[row]))}")
    return traced.rows[rows[0]].cell, listed(steps, most=_MOST_NAMED)


def tell_ray(traced: Traced, columns: Ints, problems: Problems) -> None:
    cells = [traced.cells[column] for column in columns.tolist()]
    way = "rise" if traced.definition.aim is Aim.MAX else "fall"
    message = (
        f"{traced.definition.objective.cell} can {way} without end, because no constraint stops "
        f"{listed([cell.cell for cell in cells])}. Add the missing one in Data > Solver."
    )
    problems.error(cells[0], message)
