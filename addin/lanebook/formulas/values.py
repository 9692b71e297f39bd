"""What a formula can come to, and how Excel turns one kind of value into another."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from lanebook.cells.grids import Address

_CANCELLED = 1e-14
"""A sum that is so small beside one of its two terms is zero, but for rounding."""
_NUMBER = re.compile(r"\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?\s*")


class FormulaError(Exception):
    """A formula that cannot be followed. It is also a value, since it does no harm until it is used."""

    def __init__(self, message: str, cell: Address | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.cell = cell
        """Where it arose."""


class ExcelError(FormulaError):
    """Excel itself would show an error here, which IFERROR can catch."""

    def __init__(self, code: str, cell: Address | None = None) -> None:
        super().__init__(f"The cell comes to the error {code}. Mend its formula.", cell)
        self.code = code


def not_linear(what: str) -> FormulaError:
    return FormulaError(f"The formula is not linear: it {what}. Rewrite it as a sum of decision cells times numbers.")


class Linear:
    """A constant plus a weight for each of some unknowns. It is never changed once made."""

    __slots__ = ("constant", "weights")

    def __init__(self, weights: dict[int, float], constant: float = 0.0) -> None:
        self.weights = weights
        self.constant = constant


Amount = float | Linear
Scalar = float | str | bool | Linear | FormulaError | None
"""None is a blank."""


@dataclass(eq=False)
class Array:
    height: int
    width: int
    cells: list[Scalar]
    """Row by row."""
    indexes: dict[str, Any] = field(default_factory=dict)
    """What lookups have worked out about it, kept for the next formula that reads the same range."""

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, self.width

    def row(self, number: int) -> list[Scalar]:
        return self.cells[number * self.width : (number + 1) * self.width]

    def column(self, number: int) -> list[Scalar]:
        return self.cells[number :: self.width]

    def at(self, row: int, column: int) -> Scalar:
        """A single row or column repeats, as when Excel combines arrays of different shapes."""
        row = 0 if self.height == 1 else row
        column = 0 if self.width == 1 else column
        if row >= self.height or column >= self.width:
            return ExcelError("#N/A")
        return self.cells[row * self.width + column]


def is_number_text(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def as_amount(value: Scalar) -> Amount:
    """As an operand of arithmetic."""
    if isinstance(value, float | Linear):
        return value
    if isinstance(value, FormulaError):
        raise value
    if isinstance(value, str) and not is_number_text(value):
        if re.search(r"\d", value):
            raise FormulaError(
                f'The formula calculates with the text "{value}", whose value depends on the language of Excel. '
                "Enter it as a number."
            )
        raise ExcelError("#VALUE!")
    return float(value or 0)


def known(value: Scalar) -> float | str | bool | None:
    """For a use that is linear only if the value does not depend on an unknown."""
    if isinstance(value, FormulaError):
        raise value
    if isinstance(value, Linear):
        raise not_linear("tests, rounds or chooses by a value that depends on the decision cells")
    return value


def as_number(value: Scalar) -> float:
    amount = as_amount(known(value))
    assert isinstance(amount, float)
    return amount


def as_truth(value: Scalar) -> bool:
    plain = known(value)
    if not isinstance(plain, str):
        return bool(plain)
    if plain.upper() not in ("TRUE", "FALSE"):
        raise ExcelError("#VALUE!")
    return plain.upper() == "TRUE"


def as_text(value: Scalar) -> str:
    plain = known(value)
    if isinstance(plain, bool):
        return str(plain).upper()
    return f"{plain:.15g}" if isinstance(plain, float) else plain or ""


def sort_key(value: float | str | bool) -> tuple[int, Any]:
    """Excel puts numbers before text and text before truth values. It heeds 15 digits, and no case."""
    if isinstance(value, bool):
        return 2, value
    return (1, value.lower()) if isinstance(value, str) else (0, float(f"{value:.15g}"))


def total(amounts: Iterable[Amount]) -> Amount:
    constant = 0.0
    weights: dict[int, float] = {}
    for amount in amounts:
        if not isinstance(amount, Linear):
            constant += amount
            continue
        constant += amount.constant
        if weights.keys().isdisjoint(amount.weights):
            weights.update(amount.weights)
            continue
        for unknown, weight in amount.weights.items():
            both = weights.pop(unknown, 0.0) + weight
            if not abs(both) < _CANCELLED * abs(weight):
                weights[unknown] = both
    return Linear(weights, constant) if weights else constant


def times(first: Amount, second: Amount) -> Amount:
    if isinstance(first, Linear):
        if isinstance(second, Linear):
            raise not_linear("multiplies two values that both depend on the decision cells")
        return times(second, first)
    if not isinstance(second, Linear):
        return first * second
    if not first:
        return 0.0
    if first == 1:
        return second
    return Linear({unknown: first * weight for unknown, weight in second.weights.items()}, first * second.constant)


def divided(first: Amount, second: Amount) -> Amount:
    if isinstance(second, Linear):
        raise not_linear("divides by a value that depends on the decision cells")
    if not second:
        raise ExcelError("#DIV/0!")
    return times(first, 1 / second) if isinstance(first, Linear) else first / second


def power(base: Amount, exponent: Amount) -> Amount:
    if exponent == 1:
        return base
    if isinstance(base, Linear) or isinstance(exponent, Linear):
        raise not_linear("takes a power with a value that depends on the decision cells")
    return math.pow(base, exponent)
