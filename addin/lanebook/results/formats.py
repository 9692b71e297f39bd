"""How a figure is shown: its kind, its unit, and the number format that follows from them."""

from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np

from lanebook.reading.model import Model

_NEARLY_WHOLE = 1e-9
"""A quantity within this share of a whole number needs no decimals."""
_LARGE = 10_000
"""From here on, decimals only get in the way."""
_FEWEST_DECIMALS = 2
_MOST_DECIMALS = 10
_LONGEST_UNIT = 30


class Shown(Enum):
    NAME = "name"
    PROSE = "prose"
    PERIOD = "period"
    COUNT = "count"
    QUANTITY = "quantity"
    """Of one product, in its own unit."""
    WEIGHED = "Factor × quantity"
    DEMAND = "quantity in the unit of demand"
    NUMBER = "number"
    """Like a quantity, but of no one unit."""
    MONEY = "money"
    PRICE = "money per quantity"
    DISTANCE = "distance"
    RATE = "rate"
    SHARE = "share"
    CONTENT = "content"
    """The small share that something is of the goods."""
    GAP = "gap"
    SECONDS = "seconds"
    DEGREES = "degrees"


TEXT = (Shown.NAME, Shown.PROSE, Shown.PERIOD)
_QUANTITIES = (Shown.QUANTITY, Shown.WEIGHED, Shown.DEMAND, Shown.NUMBER)
_FIXED_FORMATS = {
    Shown.COUNT: "#,##0",
    Shown.DISTANCE: "#,##0.0",
    Shown.SHARE: "0.0%",
    Shown.CONTENT: "0.00##%",
    Shown.GAP: "0.0000%",
    Shown.SECONDS: "0.000",
    Shown.DEGREES: "0.0000",
}


@dataclass(frozen=True)
class PlanUnits:
    """None where the workbook does not say."""

    money: str | None = None
    goods: str | None = None
    weighed: str | None = None
    demand: str | None = None

    def of(self, shown: Shown) -> str | None:
        by_kind = {
            Shown.QUANTITY: self.goods,
            Shown.WEIGHED: self.weighed,
            Shown.DEMAND: self.demand,
            Shown.MONEY: self.money,
            Shown.PRICE: per(self.money, self.goods),
            Shown.DISTANCE: "km",
        }
        return by_kind.get(shown)


NO_UNITS = PlanUnits()


def units_of(model: Model | None) -> PlanUnits:
    """A product with a Factor has a unit of its own, which no cell names: a lorry is not counted in cars."""
    if model is None:
        return NO_UNITS
    settings = model.settings
    weighed = settings["Unit"] or settings.labels.goods
    goods = weighed if (model.network.factors == 1).all() else None
    demand = settings.labels.demand if model.parts.has_heat_values else goods
    return PlanUnits(settings["Currency"] or settings.labels.money, goods, weighed, demand)


def per(top: str | None, bottom: str | None) -> str | None:
    return top and f"{top}/{bottom or 'unit'}"


def number_format(shown: Shown, values: Any, unit: str | None = None) -> str:
    """With as many decimals as the usual value needs. The unit is quoted, so that none of its letters is a code."""
    digits = _digits(shown, values)
    plain = "".join(letter for letter in unit or "" if letter.isprintable() and letter != '"')
    return f'{digits}" {plain}"' if 0 < len(plain) <= _LONGEST_UNIT else digits


def width_of(form: str, values: Any) -> int:
    """In characters: the most that one of these numbers takes in a format of `number_format`."""
    digits, _, unit = form.partition('"')
    numbers = np.asarray(values, float)
    largest = np.abs(numbers[np.isfinite(numbers)]).max(initial=0)
    if "%" in digits:
        largest *= 100
    return len(f"-{largest:,.0f}") + len(digits.partition(".")[2]) + len(unit)


def _digits(shown: Shown, values: Any) -> str:
    if shown in _FIXED_FORMATS:
        return _FIXED_FORMATS[shown]
    sizes = np.abs(np.asarray(values, float).ravel())
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if shown in _QUANTITIES and (np.abs(sizes - np.round(sizes)) < _NEARLY_WHOLE * sizes).all():
        return "#,##0"
    usual = float(np.median(sizes)) if len(sizes) else 1.0
    if shown is Shown.RATE:
        # Small differences between rates matter, so they show one more digit, and that of the smallest within reason.
        smallest = float(sizes.min(initial=usual))
        usual = max(smallest, usual / 100) / 10
    if usual >= _LARGE:
        return "#,##0"
    for_two_digits = 1 - np.floor(np.log10(usual))
    decimals = int(np.clip(for_two_digits, _FEWEST_DECIMALS, _MOST_DECIMALS))
    return "#,##0." + "0" * decimals
