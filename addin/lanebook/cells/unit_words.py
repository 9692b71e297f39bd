"""The words and signs that name a unit. Units of one family convert exactly, and no others do."""

import math
from dataclasses import dataclass
from enum import Enum


class Dimension(Enum):
    GOODS = "goods"
    MONEY = "money"
    DISTANCE = "distance"
    TIME = "time"
    SHARE = "share"
    ANGLE = "angle"


@dataclass(frozen=True)
class Term:
    """One unit, such as the `kEUR` or the `t` of `kEUR/t`. With no `family` it is only a multiple, as in `'000`."""

    text: str
    dimension: Dimension | None = None
    family: str = ""
    base: float = 1.0
    """In the family's usual unit: a kg is 0.001, since that unit is the tonne."""
    multiple: float = 1.0
    """The thousand of kt and kEUR."""
    is_guess: bool = False
    """A word in brackets that may be a unit, or only a remark."""

    @property
    def size(self) -> float:
        return self.base * self.multiple

    def fits(self, other: "Term") -> bool:
        """A `$` is any dollar, and a `kr` any crown."""
        families = {self.family, other.family} - {""}
        return len(families) < 2 or any(sign in families and families <= {sign, *codes} for sign, codes in _SIGNS)

    def is_same(self, other: "Term") -> bool:
        return self.fits(other) and math.isclose(self.size, other.size)


_SIGNS = (
    ("$", ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN")),
    ("kr", ("SEK", "NOK", "DKK", "ISK")),
    ("¥", ("JPY", "CNY")),
)
_CODES = (
    "EUR USD GBP CHF SEK NOK DKK ISK PLN CZK HUF RON BGN RUB UAH KZT INR JPY CNY KRW CAD AUD NZD SGD HKD MXN BRL ZAR"
)
_COUNTED = "pallet case box carton crate bag sack bale drum keg bottle roll coil parcel package batch piece teu bushel"
VEHICLES = frozenset(
    "truck lorry truckload load trip shipment delivery container wagon railcar carload car van vehicle train ship "  # noqa: SIM905
    "vessel barge tanker".split()
)

TERMS: dict[str, Term] = {}
"""By a spelling in lower case."""


def _declare(dimension: Dimension, family: str, spellings: str, base: float = 1.0, multiple: float = 1.0) -> None:
    """The first spelling is the one that is shown."""
    names = spellings.split()
    for name in names:
        TERMS[name.casefold()] = Term(names[0], dimension, family, base, multiple)


_declare(Dimension.GOODS, "mass", "t tonne ton mt tonn tonnen tonni т тонн")
_declare(Dimension.GOODS, "mass", "kt kton ktonne kilotonne kiloton", multiple=1e3)
_declare(Dimension.GOODS, "mass", "megatonne megaton mton mtonne", multiple=1e6)
_declare(Dimension.GOODS, "mass", "kg kilo kilogram kilogramme кг", 1e-3)
_declare(Dimension.GOODS, "mass", "g gram gramme", 1e-6)
_declare(Dimension.GOODS, "mass", "lb", 0.45359237e-3)
_declare(Dimension.GOODS, "mass", "short-ton", 0.90718474)
_declare(Dimension.GOODS, "mass", "long-ton", 1.0160469088)
for _names, _mwh in (("kWh", 1e-3), ("MWh", 1), ("GWh", 1e3), ("TWh", 1e6), ("Gcal", 1.163), ("kcal", 1.163e-6)):
    _declare(Dimension.GOODS, "energy", _names, _mwh)
for _names, _gj in (("kJ", 1e-6), ("MJ", 1e-3), ("GJ", 1), ("TJ", 1e3), ("PJ", 1e6), ("MMBtu", 1.05505585262)):
    _declare(Dimension.GOODS, "energy", _names, _gj / 3.6)
for _names, _mw in (("kW", 1e-3), ("MW", 1), ("GW", 1e3)):
    _declare(Dimension.GOODS, "power", _names, _mw)
_declare(Dimension.GOODS, "volume", "m3 cbm м3")
_declare(Dimension.GOODS, "volume", "litre l liter ltr", 1e-3)
_declare(Dimension.GOODS, "volume", "hl hectolitre", 0.1)
_declare(Dimension.GOODS, "volume", "bbl barrel", 0.158987294928)
_declare(Dimension.GOODS, "gallon", "gallon gal")  # There are two gallons, so it converts to nothing.
_declare(Dimension.GOODS, "area", "m2 sqm")
for _name in (*_COUNTED.split(), *VEHICLES):
    _declare(Dimension.GOODS, _name, _name)
_declare(Dimension.GOODS, "piece", "piece pc")
_declare(Dimension.GOODS, "truck", "truck lorry lorries truckload")

for _name in (*_CODES.split(), "$", "kr", "¥"):
    _declare(Dimension.MONEY, _name, _name)
for _names in ("EUR € euro", "GBP £", "USD us$", "CAD c$ ca$", "AUD a$ au$", "BRL r$", "$ dollar", "RUB ₽ руб"):
    _declare(Dimension.MONEY, _names.split()[0], _names)
for _names in ("INR ₹ rs rupee", "UAH ₴ грн", "PLN zł", "CZK kč", "CNY rmb yuan", "JPY yen"):
    _declare(Dimension.MONEY, _names.split()[0], _names)
_declare(Dimension.MONEY, "EUR", "TEUR", multiple=1e3)
_declare(Dimension.MONEY, "GBP", "pence", multiple=0.01)
_declare(Dimension.MONEY, "", "cent ct ¢", multiple=0.01)

_declare(Dimension.DISTANCE, "length", "km kilometre kilometer км")
_declare(Dimension.DISTANCE, "length", "mile mi", 1.609344)
_declare(Dimension.DISTANCE, "length", "nmi nm nautical-mile", 1.852)
_declare(Dimension.DISTANCE, "length", "metre meter", 1e-3)

_declare(Dimension.TIME, "clock", "second sec s")
_declare(Dimension.TIME, "clock", "millisecond ms", 1e-3)
_declare(Dimension.TIME, "clock", "minute", 60)
_declare(Dimension.TIME, "clock", "hour h hr", 3600)
_declare(Dimension.TIME, "clock", "day d", 86_400)
_declare(Dimension.TIME, "clock", "week wk", 604_800)
_declare(Dimension.TIME, "calendar", "month mo mth")
_declare(Dimension.TIME, "calendar", "quarter qtr", 3)
_declare(Dimension.TIME, "calendar", "year yr annum", 12)
_declare(Dimension.TIME, "period", "period")
_declare(Dimension.TIME, "horizon", "total overall horizon season cumulative")

_declare(Dimension.SHARE, "share", "% percent pct percentage", 0.01)
_declare(Dimension.SHARE, "share", "‰", 0.001)
_declare(Dimension.SHARE, "share", "ppm", 1e-6)

_declare(Dimension.ANGLE, "", "° deg degree")
_declare(Dimension.ANGLE, "radian", "radian rad")
COMPASS = {
    "n": Term("N", Dimension.ANGLE, "north"),
    "s": Term("S", Dimension.ANGLE, "north", -1),
    "e": Term("E", Dimension.ANGLE, "east"),
    "w": Term("W", Dimension.ANGLE, "east", -1),
}

MULTIPLES = {
    "hundred": 1e2,
    "lakh": 1e5,
    "crore": 1e7,
    **dict.fromkeys(["k", "thousand", "thsd", "tsd", "ths", "тыс"], 1e3),
    **dict.fromkeys(["m", "mm", "mn", "mio", "mln", "mil", "million", "млн"], 1e6),
    **dict.fromkeys(["bn", "billion"], 1e9),
}


def term_named(word: str) -> Term | None:
    """Plurals, and a multiple joined to a currency as in `kEUR` and `EURm`, are known too."""
    if word == "Mt":  # MT and mt are metric tons.
        return Term("Mt", Dimension.GOODS, "mass", multiple=1e6)
    key = word.casefold()
    if term := TERMS.get(key):
        return term
    if len(key) > 2 and key.endswith("s") and (term := TERMS.get(key[:-1]) or TERMS.get(key.removesuffix("es"))):
        return term
    for letters in ("k", "m", "mn", "bn"):
        for rest in (key.removeprefix(letters), key.removesuffix(letters)):
            if (term := TERMS.get(rest)) and term.dimension is Dimension.MONEY and term.multiple == 1:
                return Term(word, term.dimension, term.family, multiple=MULTIPLES[letters])
    return None
