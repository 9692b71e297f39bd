"""Units as people write them: `kt`, `EUR/t/km`, `'000 tonnes p.a.`, `Cost per truck ($)`."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from lanebook.cells.unit_words import COMPASS, MULTIPLES, TERMS, Dimension, Term, term_named

# These patterns are compiled when first used, since most workbooks name no unit and every click starts Python anew.
_REWRITTEN = (
    (r"_", " "),
    (r"\bper ?cent\b", "%"),
    (r"\b(short|long|nautical) (?=tons?\b|miles?\b)", r"\1-"),
    (r"\bcubic met(?:re|er)s?\b", "m3"),
    (r"\b(t|ton|tonne)[-·* ]?(km|miles?|kilomet\w+)\b", r"\1/\2"),
    (r"(?<!\w)([km]?t)p[ay]\b", r"\1/year"),
    (r"(?<!\w)([km]?t)pd\b", r"\1/day"),
    (r"\bp\.a\b\.?|\bannual(?:ly)?\b|(?:/|\bper )\s*[ay]\b(?! \w)", "/year;"),
    (r"\bdaily\b", "/day;"),
    (r"\b(hour|week|month|quarter|year)ly\b", r"/\1;"),
    (r"\b(?:all periods|whole (?:horizon|season))\b", "total"),
    (r"\b(?:an?|each) (?=day|week|month|quarter|year)|\bper\b", "/"),
    (r"(?<=\d)[,' ](?=000)", ""),
    (r"\b10\^([369])\b", r"1e\1"),
    (r"(?<=\d)'?s\b", ""),
)
_TOKEN = (
    r"(?:us|ca|au|[car])\$|(?:short|long|nautical)-\w+|\b[mм][23]\b|co2\w*|1e\d|\d+|[^\W\d]+|[$€£¥₽₹₴¢%‰°/;,()\[\]]"
)
_COMPASS_POINT = re.compile(r"(?<![^\W\d])(n|s|e|w|north|south|east|west)\b")
_ROUND_NUMBER = re.compile(r"1(?:00+|e\d)|(?:000)+")
_NO_UNIT = frozenset(
    "unit item each of in the a and source user hub site plant place customer store depot supplier arc lane route "  # noqa: SIM905
    "link product row supply demand departure direction metric us".split()
)
"""Words that may follow `per`, and yet say nothing of the unit."""
_REMARKS = frozenset(
    "max maximum min minimum est estimate estimated forecast plan planned actual avg average net gross new old "  # noqa: SIM905
    "optional required base peak firm current input budget".split()
)


@dataclass(frozen=True)
class Unit:
    """What is counted, and per what."""

    top: Term | None = None
    per: tuple[Term, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.top or self.per)

    def __str__(self) -> str:
        if self.top is None:
            return " ".join("in total" if term.family == "horizon" else f"per {term.text}" for term in self.per)
        return "/".join(term.text for term in (self.top, *self.per))

    def over(self, other: "Unit") -> "Unit":
        """This unit, with what it leaves open taken from the other."""
        stated = {term.dimension for term in self.per}
        return Unit(self.top or other.top, (*self.per, *(term for term in other.per if term.dimension not in stated)))


@dataclass(frozen=True)
class Measured:
    """A number that was worked out from a cell, with the unit that was typed in that cell."""

    number: float
    unit: str

    def __str__(self) -> str:
        return f"{self.number:.10g} {self.unit}"


@lru_cache(maxsize=4096)
def unit_after_number(text: str) -> Unit:
    """What follows a number is its unit, even if the word is not known."""
    unit = _parsed(_tokens(text), frozenset())
    word = text.casefold().strip(" .").removesuffix("s")
    if word in ("min", "m"):
        return Unit(TERMS["minute" if word == "min" else "metre"])
    if unit or all(each.removesuffix("s") in (*_NO_UNIT, "per") for each in re.findall(r"\w+", word)):
        return unit
    return Unit(Term(text, Dimension.GOODS, word))


@lru_cache(maxsize=4096)
def unit_in_heading(text: str, own_words: frozenset[str] = frozenset()) -> Unit:
    """Brackets say most. Outside them, the words of the column's own name are no unit, as in `Max load`."""
    inside = re.findall(r"[(\[](.*?)[)\]]", text)
    unit = Unit()
    for part in inside:
        unit = unit.over(_parsed(_tokens(part), frozenset()))
    unit = unit.over(_parsed(_tokens(re.sub(r"[(\[].*?[)\]]", ";", text)), own_words))
    word = inside[0].strip().casefold() if inside else ""
    if unit or not (word.isalpha() and inside[0].islower()) or word in _REMARKS or word.removesuffix("s") in _NO_UNIT:
        return unit
    return Unit(Term(inside[0].strip(), Dimension.GOODS, word.removesuffix("s"), is_guess=True))


def compass_point(text: str) -> Term | None:
    """Of `W`, `°W`, `degrees west` or `Longitude (W)`."""
    points = _COMPASS_POINT.findall(text.casefold())
    return COMPASS[points[0][0]] if len(points) == 1 else None


def _tokens(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text).replace("’", "'")
    for pattern, plain in _REWRITTEN:
        text = re.sub(pattern, plain, text, flags=re.IGNORECASE)
    return re.findall(_TOKEN, text, re.IGNORECASE)


def _parsed(tokens: list[str], own_words: frozenset[str]) -> Unit:
    top: list[str] = []
    parts: list[list[str]] = []
    current = top
    for token in tokens:
        if token == "/":
            current = []
            parts.append(current)
        elif token in ";,()[]" or (token.casefold() == "in" and current is not top):
            current = top
        elif current is not top or token.casefold() not in own_words:
            current.append(token)
    per = [term for part in parts for term in _divisors(part)]
    terms = _terms(top)
    # In "t total" and "Demand, week", the time is not what is counted.
    others = [term for term in terms if term.dimension is not Dimension.TIME]
    times = [term for term in terms if term.dimension is Dimension.TIME]
    if others or any(term.family == "horizon" for term in times):
        per += times
        terms = others
    money = [term for term in terms if term.dimension is Dimension.MONEY]
    return Unit(next(iter(money or terms), None), tuple(dict.fromkeys(per)))


def _divisors(tokens: list[str]) -> list[Term]:
    """What is paid per skip is paid per something, although the word is not known."""
    terms = _terms(tokens, any_number=True)
    words = [token for token in tokens if token.isalpha()]
    if terms or not words or words[0].casefold().removesuffix("s") in _NO_UNIT:
        return [term for term in terms if term.dimension is not Dimension.MONEY]
    return [Term(words[0], Dimension.GOODS, words[0].casefold().removesuffix("s"))]


def _terms(tokens: list[str], *, any_number: bool = False) -> list[Term]:
    """A multiple belongs to the first unit, whichever side of it it stands on."""
    terms: list[Term] = []
    multiple = 1.0
    shown = []
    for token in tokens:
        key = token.casefold()
        if factor := MULTIPLES.get(key if len(key) < 4 else key.removesuffix("s")):
            multiple *= factor
            shown.append(token)
        elif _ROUND_NUMBER.fullmatch(key) or (any_number and key.isdecimal() and not terms):
            multiple *= float(key) or 10 ** len(key)
            shown.append(token)
        elif term := term_named(token):
            terms.append(term)
    if not shown:
        return terms
    first = terms[0] if terms else Term("")
    text = " ".join([*shown, first.text]).strip()
    return [replace(first, text=text, multiple=first.multiple * multiple), *terms[1:]]
