"""Names as people type them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from lanebook.cells import likeness
from lanebook.cells.grids import ERROR_CODES, Unreadable, error_value

_MOST_COMPARED = 2_000
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_LOOK_ALIKES = str.maketrans("авекмнорстухіјѕαβεικνορτχ", "abekmhopctyxijsabeikvoptx")
_WHOLE_WITH_POINT = re.compile(r"(-?\d+)\.0+")


def name_text(value: Any) -> str:
    """A cell as the name that the planner sees in it."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)


def name_key(value: Any) -> str:
    """Equal for two spellings of one name. Case, spacing and the encoding of accents do not count."""
    return text_key(value if type(value) is str else name_text(value))


def keys_of(values: Iterable[Any]) -> frozenset[str]:
    return frozenset(keys_in_order(values))


def keys_in_order(values: Iterable[Any]) -> tuple[str, ...]:
    listed = tuple(values)
    kinds = set(map(type, listed))
    if kinds == {str}:
        return _keys_of_texts(listed)
    # Equal values share the work, but TRUE equals 1 in Python.
    if bool in kinds:
        return tuple(map(name_key, listed))
    known = {value: name_key(value) for value in set(listed)}
    return tuple(map(known.__getitem__, listed))


@lru_cache(maxsize=8)
def _keys_of_texts(texts: tuple[str, ...]) -> tuple[str, ...]:
    """The search for tables, and each scenario, ask about the same long lists again."""
    return tuple(map(text_key, texts))


def repeats(keys: Sequence[str | None]) -> list[tuple[int, int]]:
    """Where a name stands again, and where it first stood."""
    if len(set(keys)) == len(keys):
        return []
    first: dict[str, int] = {}
    return [(index, first[key]) for index, key in enumerate(keys) if key and first.setdefault(key, index) != index]


@lru_cache(maxsize=2**18)
def text_key(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", unicodedata.normalize("NFD", text.translate(_INVISIBLE)).casefold())
    text = " ".join(text.lower().split())
    if text[-1:] == "0" and "." in text and (whole := _WHOLE_WITH_POINT.fullmatch(text)):
        return whole[1]
    return text


def unreadable(value: Any) -> Unreadable | None:
    if isinstance(value, str) and value[:1] == "#" and value.strip() in ERROR_CODES:
        return error_value(value.strip())
    return value if isinstance(value, Unreadable) else None


def did_you_mean(key: str, known: Mapping[str, str], cutoff: float = likeness.OF_A_NAME) -> str:
    """` Did you mean "Tartu"?`, or nothing. `known` gives each name by its key."""
    plain = _plain(key)
    by_plain = {_plain(other): name for other, name in _candidates(plain, known)}
    close = get_close_matches(plain, by_plain, 1, cutoff)
    if not close:
        return ""
    question = f' Did you mean "{by_plain[close[0]]}"?'
    if close[0] == plain and key.translate(_LOOK_ALIKES) != key:
        return f"{question} A look-alike letter of another alphabet differs."
    return question


def _candidates(plain: str, known: Mapping[str, str]) -> Iterable[tuple[str, str]]:
    """Among very many names, only those that share letters with this one are compared in full."""
    if len(known) <= _MOST_COMPARED:
        return known.items()
    start = plain[: len(plain) // 2]
    end = plain[len(plain) // 2 :]
    alike = [
        (key, name) for key, name in known.items() if key.startswith(start) or key.endswith(end) or not key.isascii()
    ]
    return sorted(alike, key=lambda each: abs(len(each[0]) - len(plain)))[:_MOST_COMPARED]


def _plain(key: str) -> str:
    if key.isascii():
        return key
    return "".join(
        letter for letter in unicodedata.normalize("NFKD", key) if not unicodedata.combining(letter)
    ).translate(_LOOK_ALIKES)
