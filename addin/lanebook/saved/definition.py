"""A saved model as Solver's dialog shows it, from the hidden names of its sheet."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from lanebook.cells import size_limits
from lanebook.cells.grids import Address, Area, quoted_sheet
from lanebook.formulas.references import size_of
from lanebook.problems import InputError
from lanebook.saved.models import DECISIONS, SavedModels, is_list_of_references

_YES = 1
_MEND = "Mend it in Data > Solver."


class BrokenModelError(InputError):
    """Solver could not run it either, so it says nothing about the tables."""


class Aim(Enum):
    MAX = 1
    MIN = 2
    VALUE = 3


class Relation(Enum):
    AT_MOST = 1
    EQUAL = 2
    AT_LEAST = 3
    WHOLE = 4
    BINARY = 5
    ALL_DIFFERENT = 6

    @property
    def sign(self) -> str:
        return ("<=", "=", ">=", "= integer", "= binary", "= all different")[self.value - 1]

    @property
    def compares(self) -> bool:
        return self in (Relation.AT_MOST, Relation.EQUAL, Relation.AT_LEAST)


@dataclass(frozen=True)
class SavedConstraint:
    left: Area
    relation: Relation
    right: str
    """A formula: a range, a number or a calculation. Empty unless the relation compares."""
    text: str
    """Such as `E7:E8 <= E2:E3`."""


@dataclass(frozen=True)
class Definition:
    sheet: str
    objective: Address
    aim: Aim
    target: float
    """For the aim of reaching a value."""
    decisions: list[Area]
    constraints: list[SavedConstraint]
    not_negative: bool
    """Whether a decision cell without a lower limit of its own has that of 0."""
    ignores_whole_numbers: bool
    """Solver's option Ignore Integer Constraints."""


def read_definition(models: SavedModels, sheet: str) -> Definition:
    """Raises `InputError`."""
    names = models.workbook.names(sheet)
    top = Address(sheet, 0, 0)

    def areas(name: str, what: str) -> list[Area]:
        text = names.get(name, "")
        outline, references = models.workbook.split(text)
        found = models.areas_in(text, sheet)
        if not text:
            raise BrokenModelError(top, f"The saved Solver model has no {what}. {_MEND}")
        if not is_list_of_references(outline) or len(found) < len(references):
            message = f"The saved Solver model has lost its {what}: it refers to {_short(text, sheet)}. {_MEND}"
            raise BrokenModelError(top, message)
        return found

    decisions = areas(DECISIONS, "decision cells")
    if sum(map(size_of, decisions)) > size_limits.DECISION_CELLS:
        message = f"The saved Solver model has more than {size_limits.DECISION_CELLS:,} decision cells. Select fewer."
        raise InputError(decisions[0].corner, message)
    if f"{DECISIONS}1" in names:
        raise InputError(top, "The saved model has further blocks of decision cells, in a form that is not read.")
    objective = areas("solver_opt", "objective cell")[0].corner
    constraints = []
    # Names past solver_num linger from constraints that were deleted.
    count = _number(names, "solver_num", None if "solver_lhs1" in names else 0, top)
    for number in range(1, int(count) + 1):
        lefts = areas(f"solver_lhs{number}", f"cells for constraint {number}")
        relation = Relation(_number(names, f"solver_rel{number}", None, top, len(Relation)))
        # Whole and binary have a word in the planner's language for a right side.
        right = names.get(f"solver_rhs{number}", "#REF!") if relation.compares else ""
        for left in lefts:
            text = f"{_short(area_text(left), sheet)} {relation.sign} {_short(right, sheet)}".strip()
            constraints.append(SavedConstraint(left, relation, right, text))
    aim = Aim(_number(names, "solver_typ", Aim.MAX.value, top, len(Aim)))
    return Definition(
        sheet,
        objective,
        aim,
        _number(names, "solver_val", 0, top) if aim is Aim.VALUE else 0.0,
        decisions,
        constraints,
        not_negative=_number(names, "solver_neg", _YES, top) == _YES,
        ignores_whole_numbers=names.get("solver_rlx") == str(_YES),
    )


def maximises_a_formula(models: SavedModels, sheet: str) -> bool:
    """Even a broken model shows that much. Max alone says nothing, since the dialog starts with it."""
    names = models.workbook.names(sheet)
    objective = models.areas_in(names.get("solver_opt", ""), sheet)
    has_formula = any(models.workbook.formula_in(area.corner) for area in objective)
    return has_formula and names.get("solver_typ") == str(Aim.MAX.value)


def area_text(area: Area) -> str:
    return str(area.corner if size_of(area) == 1 else area)


def _short(text: str, sheet: str) -> str:
    return text.replace(f"{quoted_sheet(sheet)}!", "").replace(f"{sheet}!", "").replace("$", "")


def _number(
    names: Mapping[str, str], name: str, default: float | None, top: Address, choices: int | None = None
) -> float:
    """With `choices`, it must be a whole number from 1 to that."""
    try:
        number = float(names.get(name, str(default)).strip('"'))
        is_sound = math.isfinite(number) and (choices is None or number in range(1, choices + 1))
    except ValueError:
        is_sound = False
    if not is_sound:
        raise BrokenModelError(top, f"The saved Solver model is damaged: {name} is missing or makes no sense. {_MEND}")
    return number
