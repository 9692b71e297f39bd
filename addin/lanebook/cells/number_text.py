"""Numbers typed as text: `1,234.5`, `1 234,5`, `€12`, `12 t`, `(5)`, `5%`, `2°36'W`."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from lanebook.cells.unit_words import MULTIPLES, term_named

NO_ARC = frozenset(["-", "--", "–", "—", "−", "x", "×", "х", "no", "inf", "∞", "m"])
UNLIMITED = frozenset(["inf", "+inf", "infinity", "infinite", "∞", "unlimited", "no limit"])

_CURRENCY = r"(?:[a-z]{0,2}[$€£¥₽₹₴]|k?(?:eur|usd|gbp|chf|sek|nok|dkk|pln|rub|inr|cad|aud)|rs\.?|kr\.?)"
_SHAPE = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY}?) ?(?P<open>\(?)(?P<late_sign>-?)"
    r"(?P<digits>\d(?:[\d.,' ]*\d)?[.,]?|[.,]\d+)(?P<power>e[-+]?\d{1,3})? ?"
    r"(?P<after>(?:[%$€£¥₽₹₴°/]|[^\W\d_])(?:[%$€£¥₽₹₴°/. ]|[^\W\d_]|(?<=m)[23]|(?<=/)\d+|(?<=co)2)*)?"
    r"(?P<close>\)?)(?P<last_sign>-?)",
    re.IGNORECASE,
)
_WRITTEN_WITH = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_MULTIPLIER = re.compile(
    r"(?:k|m|mm|b|bn|mn|mio|mln|mil|e|x|(?:thousand|million|billion|lakh|crore|hundred|dozen)s?|тыс|млн)"
)
_ANGLE = (
    r"(?P<first>[nsew]?) ?(?P<sign>-?)(?P<degrees>\d{1,3}(?:[.,]\d+)?) ?(?P<mark>°?) ?"
    r"(?:(?<=[° ])(?P<minutes>[0-5]?\d(?:[.,]\d+)?) ?['′] ?(?:(?P<seconds>[0-5]?\d(?:[.,]\d+)?) ?(?:\"|''|′′) ?)?)?"
    r"(?P<last>(?:[nsew]|north|south|east|west)?)(?<![\d., ])|(?P<ahead>[nsew]) ?(?P<plain>\d{1,3}[.,]\d+)"
)
_MAY_BE_AN_ANGLE = re.compile(r"^[NSEWnsew] ?-?\d|^-?\d.*[^\d]$")
_MOST_WORDS = 3


@dataclass(frozen=True)
class TypedNumber:
    readings: dict[str, float]
    """By decimal mark. With both, and different, the text is ambiguous."""
    unit: str
    """As it was typed. The readings are not converted by it, so `5%` reads 5."""


@lru_cache(maxsize=65_536)
def typed_number(text: str) -> TypedNumber | None:
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).strip().lstrip("'")
    text = text.replace("−", "-").replace("–", "-").replace("’", "'")
    if not any(map(str.isdigit, text)):
        return None
    if _MAY_BE_AN_ANGLE.search(text) and (angle := re.fullmatch(_ANGLE, text, re.IGNORECASE)):
        return _angle(angle)
    bracketed = text[:1] == "(" and text[-1:] == ")"
    shape = _SHAPE.fullmatch(text[1:-1].strip() if bracketed else text)
    if not shape or bool(shape["open"]) != bool(shape["close"]):
        return None
    after = (shape["after"] or "").strip(" .")
    minuses = [shape["sign"] == "-", bracketed, shape["open"], shape["late_sign"], shape["last_sign"]]
    if not _may_be_a_unit(after) or sum(map(bool, minuses)) > 1:
        return None
    factor = -1.0 if any(minuses) else 1.0
    readings = {}
    for mark, pattern in _WRITTEN_WITH.items():
        if pattern.fullmatch(digits := shape["digits"]) and (mark == "." or digits.count(",") < 2):
            plain = re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
            readings[mark] = factor * float(plain + (shape["power"] or ""))
    return TypedNumber(readings, f"{shape['before']} {after}".strip()) if readings else None


def _may_be_a_unit(after: str) -> bool:
    """`5k` and `3M` may be anything, but `5 k€` and `2 million t` are plain."""
    words = re.findall(r"[^\s/.]+", after)
    is_known = all(term_named(word) or word.casefold() in (*MULTIPLES, "per") for word in words)
    if words and _MULTIPLIER.fullmatch(words[0].casefold()):
        return is_known and len(words) > 1 and words[0].casefold() in MULTIPLES
    return is_known or len(after.split()) <= _MOST_WORDS


def _angle(found: re.Match[str]) -> TypedNumber | None:
    """Degrees are never written with a separator of thousands, so either mark is the decimal one."""
    if found["first"] and found["last"]:
        return None
    parts = [found["degrees"] or found["plain"], found["minutes"] or "0", found["seconds"] or "0"]
    degrees = sum(float(part.replace(",", ".")) / 60**place for place, part in enumerate(parts))
    if found["sign"]:
        degrees = -degrees
    return TypedNumber(dict.fromkeys(".,", degrees), found["first"] or found["last"] or found["ahead"] or "°")
