"""A saved model's answer, verified by working out the workbook's own formulas with it."""

from dataclasses import dataclass

import numpy as np

from lanebook.saved.definition import Aim, Relation, area_text
from lanebook.saved.tracing import Traced
from lanebook.schema.chosen import Settings
from lanebook_solvers.model.arrays import Flags, Floats
from lanebook_solvers.model.result import Result
from lanebook_solvers.model.wording import amount, counted, listed
from lanebook_solvers.verifier import VerificationError

_NEW_SLACK = 1e-7
"""How far a new answer may pass a limit, as a share of the row's terms."""
_OLD_SLACK = 1e-5
"""The same for the answer in the workbook. Solver's own precision is a tenth of it."""
_MOST_PARTS = 30


@dataclass(frozen=True, eq=False)
class Evaluated:
    """The workbook with these `values` in its decision cells. `left`, `right`, `binds` and `missed` are by row."""

    values: Floats
    objective: float
    left: Floats
    right: Floats
    binds: Flags
    missed: Flags
    misfits: Flags
    """By decision cell: whether it is negative, or not whole or binary, where it should be."""

    @property
    def is_valid(self) -> bool:
        return not (self.missed.any() or self.misfits.any())


@dataclass(frozen=True, eq=False)
class SavedPlan:
    """All that a run knows about a saved model. It has no answers if it was only checked, or has no plan."""

    traced: Traced
    settings: Settings
    new: Evaluated | None = None
    old: Evaluated | None = None
    prices: Floats | None = None
    """By row: by how much one more unit of its limit would better the objective."""
    disagreement: str | None = None
    """What the workbook's tables give instead."""

    @property
    def is_cost(self) -> bool:
        """Whether the objective is taken for a cost."""
        return self.traced.definition.aim is Aim.MIN

    @property
    def description(self) -> str:
        problem = self.traced.problem
        whole = f" ({problem.whole.sum():,} whole)" if problem.whole.any() else ""
        sizes = f"{counted(len(self.traced.cells), 'decision cell')}{whole}, {counted(problem.row_count, 'limit')}"
        return f"Saved Solver model: {sizes}"

    @property
    def parts(self) -> list[tuple[str, str]]:
        """What was read as what."""
        definition = self.traced.definition
        aims = {Aim.MAX: "Maximise", Aim.MIN: "Minimise", Aim.VALUE: "Reach"}
        changing = listed(list(map(area_text, definition.decisions)), most=_MOST_PARTS)
        rules = [constraint.text for constraint in definition.constraints]
        if len(rules) > _MOST_PARTS:
            rules[_MOST_PARTS - 1 :] = [f"and {len(rules) - _MOST_PARTS + 1:,} more"]
        if definition.not_negative:
            rules.append("Cells with no lower limit are not negative")
        target = f" = {amount(definition.target)}" if definition.aim is Aim.VALUE else ""
        aim = aims[definition.aim], f"{definition.objective}{target}"
        return [aim, ("Changing", changing), *(("Rule", rule) for rule in rules)]


def old_answer(traced: Traced) -> Evaluated | None:
    """None if the decision cells are all blank or zero, as in a model that was never solved."""
    values = np.nan_to_num(traced.old_values)
    return _evaluated(traced, values, _OLD_SLACK) if values.any() else None


def verified(traced: Traced, values: Floats, result: Result) -> Evaluated:
    """Raises `VerificationError`, which is a defect."""
    new = _evaluated(traced, values, _NEW_SLACK)
    assert result.objective is not None
    if new.missed.any():
        raise VerificationError(f"the answer breaks {traced.rows[int(new.missed.argmax())].cell}")
    if new.misfits.any():
        raise VerificationError(f"the answer does not suit {traced.cells[int(new.misfits.argmax())]}")
    turnover = np.abs(traced.problem.weights * values).sum() + abs(traced.problem.constant)
    if abs(new.objective - result.objective) > _OLD_SLACK * max(turnover, 1):
        raise VerificationError(f"the objective cell comes to {new.objective}, not {result.objective}")
    return new


def _evaluated(traced: Traced, values: Floats, slack: float) -> Evaluated:
    problem = traced.problem
    sides = traced.sides_at(values)
    assert isinstance(sides.objective, float)
    left = np.array(sides.left, float)
    right = np.array(sides.right, float)
    allowed = slack * np.maximum(problem.turnover(values) + np.abs(right), 1)
    relation = np.array([row.constraint.relation.value for row in traced.rows], int)
    is_over = (left > right + allowed) & (relation != Relation.AT_LEAST.value)
    is_under = (left < right - allowed) & (relation != Relation.AT_MOST.value)
    is_outside = (values < problem.lower - slack) | (values > problem.upper + slack)
    is_fraction = problem.whole & (np.abs(values - values.round()) > slack)
    binds = np.abs(left - right) <= allowed
    return Evaluated(values, sides.objective, left, right, binds, is_over | is_under, is_outside | is_fraction)
