"""Numbers typed as text: `1,234.5`, `1 234,5`, `€12`, `12 t`, `(5)`, `5%`."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

NO_ARC = frozenset(["-", "--", "–", "—", "−", "x", "×", "х", "no", "inf", "∞", "m"])
UNLIMITED = frozenset(["inf", "+inf", "infinity", "infinite", "∞", "unlimited", "no limit"])

_CURRENCY = r"(?:[a-z]{0,2}[$€£¥₽₹₴]|eur|usd|gbp|chf|sek|nok|dkk|pln|rub|inr|rs\.?|kr\.?)"
_SHAPE = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{_CURRENCY}?) ?(?P<open>\(?)(?P<late_sign>-?)"
    r"(?P<digits>\d(?:[\d.,' ]*\d)?[.,]?|[.,]\d+)(?P<power>e[-+]?\d{1,3})? ?"
    r"(?P<after>(?:[%$€£¥₽₹₴°/]|[^\W\d_])(?:[%$€£¥₽₹₴°/. ]|[^\W\d_]|(?<=m)[23])*)?(?P<close>\)?)(?P<last_sign>-?)"
)
_WRITTEN_WITH = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_MULTIPLIER = re.compile(
    r"(?:k|m|mm|b|bn|mn|mio|mln|mil|e|x|(?:thousand|million|billion|lakh|crore|hundred|dozen)s?|тыс|млн)(?![a-z\d])"
)


@dataclass(frozen=True)
class TypedNumber:
    readings: dict[str, float]
    """By decimal mark. With both, and different, the text is ambiguous."""
    unit: str


@lru_cache(maxsize=65_536)
def typed_number(text: str) -> TypedNumber | None:
    text = unicodedata.normalize("NFKC", text).casefold().strip().lstrip("'")
    text = text.replace("−", "-").replace("–", "-").replace("’", "'")
    bracketed = text[:1] == "(" and text[-1:] == ")"
    shape = _SHAPE.fullmatch(text[1:-1].strip() if bracketed else text)
    if not shape or bool(shape["open"]) != bool(shape["close"]):
        return None
    after = (shape["after"] or "").strip(" .")
    minuses = [shape["sign"] == "-", bracketed, shape["open"], shape["late_sign"], shape["last_sign"]]
    if _MULTIPLIER.match(after) or sum(map(bool, minuses)) > 1 or (after[:1] != "°" and len(after.split()) > 3):
        return None
    factor = -1.0 if any(minuses) else 1.0
    if compass := re.fullmatch(r"° ?([nsew]?)", after):
        factor = factor * (-1 if compass[1] in ("s", "w") else 1)
        after = ""
    readings = {}
    for mark, pattern in _WRITTEN_WITH.items():
        if pattern.fullmatch(digits := shape["digits"]) and (mark == "." or digits.count(",") < 2):
            plain = re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
            readings[mark] = factor * float(plain + (shape["power"] or "")) / (100 if after == "%" else 1)
    unit = "" if after == "%" else (shape["before"] + after).replace("eur", "€").replace("usd", "$").replace("gbp", "£")
    return TypedNumber(readings, re.sub(r"^(?:tonnes?|tons?)$", "t", unit).removesuffix("s")) if readings else None
