"""What a column or setting measures. `reading.units` holds every unit in a workbook against this."""

from dataclasses import dataclass, replace
from enum import Enum


class Of(Enum):
    """What is counted. A workbook has one unit for each."""

    GOODS = "quantity"
    DEMAND = "demand"
    """The same as GOODS, unless a column such as a heat value leads from one to the other."""
    MONEY = "money"
    ATTRIBUTE = "amount"
    """Each attribute has its own unit."""
    VEHICLE = "vehicle"
    DISTANCE = "km"
    PERIODS = "periods"
    SECONDS = "seconds"
    SHARE = "share"
    NORTH = "degrees north"
    EAST = "degrees east"
    NUMBER = "number"
    WEIGHED = "weighed quantity"
    """In whatever unit the weights give it."""
    ANYTHING = "any unit"
    """It is not checked."""


class Span(Enum):
    """The time that a number is about."""

    NONE = ""
    PERIOD = "per period"
    """A limit or a charge for one period. A yearly one does not say how the months share it."""
    ACCRUING = "per period held"
    """A price of time, so that a yearly one is twelve monthly ones."""
    HORIZON = "in total"
    """A limit over all periods."""
    ONCE = "for the whole horizon"
    """Paid once for the horizon, so that a rent by the month is paid for each month of it."""


@dataclass(frozen=True)
class Measure:
    top: Of
    per: tuple[Of, ...] = ()
    span: Span = Span.NONE
    attribute: str | None = None
    """Which attribute is meant. With none, each row is about the one that it names."""

    def of_attribute(self, name: str) -> "Measure":
        return replace(self, attribute=name)

    def __str__(self) -> str:
        return f"{' per '.join(each.value for each in (self.top, *self.per))} {self.span.value}".strip()


QUANTITY = Measure(Of.GOODS)
QUANTITY_A_PERIOD = Measure(Of.GOODS, span=Span.PERIOD)
QUANTITY_IN_TOTAL = Measure(Of.GOODS, span=Span.HORIZON)
DEMAND_A_PERIOD = Measure(Of.DEMAND, span=Span.PERIOD)
DEMAND_PER_UNIT = Measure(Of.DEMAND, (Of.GOODS,))
QUANTITY_PER_VEHICLE = Measure(Of.GOODS, (Of.VEHICLE,))

PRICE = Measure(Of.MONEY, (Of.GOODS,))
PRICE_OF_DEMAND = Measure(Of.MONEY, (Of.DEMAND,))
PRICE_OF_HOLDING = Measure(Of.MONEY, (Of.GOODS,), Span.ACCRUING)
PRICE_PER_KM = Measure(Of.MONEY, (Of.GOODS, Of.DISTANCE))
PRICE_PER_VEHICLE = Measure(Of.MONEY, (Of.VEHICLE,))
MONEY_ONCE = Measure(Of.MONEY, span=Span.ONCE)
MONEY_A_PERIOD = Measure(Of.MONEY, span=Span.PERIOD)
MONEY_IN_TOTAL = Measure(Of.MONEY, span=Span.HORIZON)

ATTRIBUTE_PER_UNIT = Measure(Of.ATTRIBUTE, (Of.GOODS,))
ATTRIBUTE_IN_TOTAL = Measure(Of.ATTRIBUTE, span=Span.HORIZON)
PRICE_OF_ATTRIBUTE = Measure(Of.MONEY, (Of.ATTRIBUTE,))

DISTANCE = Measure(Of.DISTANCE)
PERIODS = Measure(Of.PERIODS)
SECONDS = Measure(Of.SECONDS)
SHARE = Measure(Of.SHARE)
SHARE_A_PERIOD = Measure(Of.SHARE, span=Span.PERIOD)
NORTH = Measure(Of.NORTH)
EAST = Measure(Of.EAST)
NUMBER = Measure(Of.NUMBER)
WEIGHED = Measure(Of.WEIGHED, span=Span.HORIZON)
ANYTHING = Measure(Of.ANYTHING)
