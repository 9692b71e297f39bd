"""How a column, a setting or a sheet is declared."""

import math
import re
import unicodedata
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from enum import Enum
from functools import cached_property, lru_cache
from typing import Any

from lanebook.cells import likeness
from lanebook.cells.unit_words import MULTIPLES, Dimension, term_named
from lanebook.schema.languages import in_english
from lanebook.schema.measures import NUMBER, Measure

_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]")
_LAST_WORD = re.compile(
    r"(?:\s*[,/]|\s+per\s|\s+in\s|\s|(?=[$€£%]))\s*([^\W_]*[$€£%][^\W_]*|[^\W_]+|1?[,' ]?000s?)\.?\s*:?$"
)
_THOUSAND = re.compile(r"1?[,' ]?000s?")
_KEY_WORD = re.compile(r"(?<=\w\w)(?:id|name|code)$")
_BY_DISTANCE = re.compile(r"(?:/|\bper\b).*(?<![a-z])(?:t?km|miles?|kilomet(?:re|er)s?)\b")
_NEVER_IN_A_NAME = (Dimension.MONEY, Dimension.SHARE, Dimension.DISTANCE)


class Kind(Enum):
    NAME = "name"
    NUMBER = "number"
    WHOLE = "whole number"
    CHOICE = "choice"
    PERIOD = "period"
    TEXT = "text"


@lru_cache(maxsize=4096)
def spelling(text: str) -> str:
    """A header reduced to what matters: `Unit_Costs (€/t):` and `unit cost` are spelt alike."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("_", " ").strip()
    # "Cost (per km)" is not a Cost.
    text = _without_unit(_BRACKETS.sub(" ", text).strip()) + (" per km" if _BY_DISTANCE.search(text) else "")
    return re.sub(r"ies$", "y", re.sub(r"[\W_]+", "", text)).removesuffix("s")


def _without_unit(text: str) -> str:
    """After a bare space only some words are units: `Max load` and `First period` have none."""
    while (found := _LAST_WORD.search(text)) and found.start():
        word = found[1]
        term = term_named(word)
        is_set_apart = re.match(r"\s*[,/]|\s+(?:per|in)\s", found[0])
        is_plain = term is not None and (
            term.dimension in _NEVER_IN_A_NAME or term.family in ("mass", "energy", "volume")
        )
        is_unit = term or word in ("tkm", "unit", "units", "item", "items")
        is_multiple = (len(word) > 2 and word.removesuffix("s") in MULTIPLES) or _THOUSAND.fullmatch(word)
        if not (is_plain or (is_set_apart and is_unit) or is_multiple):
            break
        text = text[: found.start()]
    return text


@lru_cache(maxsize=4096)
def _translations(text: str) -> tuple[str, ...]:
    """Spellings in English. Many languages put the noun first: `costo fijo` is a fixed cost."""
    english = in_english(text)
    if english == text.casefold():
        return ()
    words = _BRACKETS.sub(" ", english).replace("_", " ").split()
    return spelling(english), spelling(" ".join(reversed(words)))


class PerProduct(Enum):
    """How a column stands between the row for all products and the row for one."""

    INHERITED = "inherited"
    """Like a cost. The shared value holds for each product that gives no other."""
    SEPARATE = "separate"
    """Like a limit. The shared value is for all products together, and a product's is for it alone."""


@dataclass(frozen=True)
class Target:
    """Where a column's numbers go in the model. This is all that the reader needs to know of a plain column."""

    table: str
    """`sources`, `hubs`, `users`, `arcs`, `stores` or `products`."""
    column: str
    per_product: PerProduct = PerProduct.INHERITED
    by_period: str | None = None
    """The column that gives it by period: in Demands for users, and otherwise in Timetable."""
    setting: str | None = None
    """The setting that a blank follows."""
    scaled: bool = False
    """Whether Service ratio multiplies it."""
    forward_only: bool = False
    """On a two-way arc: whether it leaves the way back alone."""
    for_pairs: bool = False
    """Of users: whether a demand with a From may have its own."""
    plain: bool = True
    """False for a column that is worked out from several sheets, and so has a reader of its own."""


@dataclass(frozen=True)
class Field:
    """A column or a setting."""

    name: str
    kind: Kind
    help: str
    spellings: tuple[str, ...] = ()
    default: float | str | None = None
    required: bool = False
    least: float = -math.inf
    most: float = math.inf
    above_least: bool = False
    """Whether `least` itself is refused."""
    under_most: bool = False
    unlimited: bool = False
    """Whether `inf` may be typed."""
    bannable: bool = False
    """Whether `x` and the like may be typed, to forbid."""
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each choice with its other spellings."""
    target: Target | None = None
    measure: Measure = NUMBER

    @property
    def is_number(self) -> bool:
        return self.kind in (Kind.NUMBER, Kind.WHOLE)

    def measuring(self, measure: Measure) -> "Field":
        return replace(self, measure=measure)

    def into(self, table: str, column: str, per_product: PerProduct = PerProduct.INHERITED, **how: Any) -> "Field":
        """The same column, with a `Target`."""
        return replace(self, target=Target(table, column, per_product, **how))


class Vocabulary:
    """Looks up declared names under any of their spellings. The name itself ranks first, then the earlier ones."""

    def __init__(self, entries: Iterable[tuple[str, tuple[str, ...]]], keys: Container[str] = ()) -> None:
        """The `keys` are also known as a database heads them: `plant_id`, `plant_name`."""
        self._entries = list(entries)
        self._keys = keys

    @cached_property
    def _known(self) -> dict[str, tuple[str, int]]:
        known = {spelling(name): (name, 0) for name, _ in self._entries}
        for name, others in self._entries:
            for rank, other in enumerate(others, 1):
                known.setdefault(spelling(other), (name, rank))
        return known

    def ranked(self, text: object) -> tuple[str, int] | None:
        if not isinstance(text, str) or not text:
            return None
        spelt = spelling(text)
        for each in (spelt, *_translations(text)):
            if each in self._known:
                return self._known[each]
        stem = self._known.get(_KEY_WORD.sub("", spelt)) if self._keys else None
        return (stem[0], len(self._known) + stem[1]) if stem and stem[0] in self._keys else None

    def find(self, text: object) -> str | None:
        return found[0] if (found := self.ranked(text)) else None

    def nearest(self, text: str, cutoff: float = likeness.OF_A_TERM) -> str | None:
        close = get_close_matches(spelling(text), self._known, 1, cutoff)
        return self._known[close[0]][0] if close else None


@dataclass(frozen=True, eq=False)
class SheetSpec:
    name: str
    help: str
    columns: tuple[Field, ...] = ()
    spellings: tuple[str, ...] = ()
    sign: str | None = None
    """For a name that planners also give to sheets of their own: the header without which a sheet is theirs."""

    @cached_property
    def vocabulary(self) -> Vocabulary:
        names = [column.name for column in self.columns if column.kind is Kind.NAME]
        return Vocabulary(((column.name, column.spellings) for column in self.columns), names)

    @property
    def required(self) -> list[str]:
        return [column.name for column in self.columns if column.required]

    def targets(self, table: str) -> dict[str, Target]:
        """By name: the columns whose numbers go into this table of the model."""
        return {each.name: each.target for each in self.columns if each.target and each.target.table == table}

    def __getitem__(self, name: str) -> Field:
        return next(column for column in self.columns if column.name == name)


def words(text: str) -> tuple[str, ...]:
    """Spellings written as one comma-separated line."""
    return tuple(text.split(", "))
