"""The names of places, reduced to what stays the same however they are typed."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

_UNSPLIT_LETTERS = {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ı": "i", "ħ": "h"}
_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
_HAS_LETTER_TO_WRITE_OUT = re.compile("[äöüåøÄÖÜÅØ]").search
_APOSTROPHES = "'`´‘’ʻʼʹʺ"
_SPACES = re.compile(r"  +")
_SAINTS = {" saint ": " st ", " sankt ": " st ", " sint ": " st ", " sainte ": " ste "}


class _PlainLetters(dict[int, str]):
    """A table for `str.translate` that fills itself."""

    def __missing__(self, code: int) -> str:
        letters = unicodedata.normalize("NFKD", chr(code).casefold())
        self[code] = "".join(map(_plain_letter, letters))
        return self[code]


def _plain_letter(letter: str) -> str:
    category = unicodedata.category(letter)
    # The marks of other scripts are vowels and the like, and tell names apart.
    is_accent = "\u0300" <= letter <= "\u036f"
    if is_accent or letter in _APOSTROPHES or category == "Cf":
        return ""
    return _UNSPLIT_LETTERS.get(letter, letter.lower()) if category[0] in "LMN" else " "


_PLAIN_LETTERS = _PlainLetters({ord("\n"): " \n "})


def _plain_spellings(names: Sequence[str]) -> list[str]:
    """Without case, accents or punctuation. They are worked on as one text, which is many times quicker."""
    text = _SPACES.sub(" ", "\n".join(["", *names, ""]).translate(_PLAIN_LETTERS))
    for word, short in _SAINTS.items():
        text = text.replace(word, short)
    return [line.strip() for line in text.split("\n")[1:-1]]


def spellings_of_all(names: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Each name's position with each way to type it: München is `munchen` and `muenchen`."""
    yield from enumerate(_plain_spellings(names))
    positions = [position for position, name in enumerate(names) if _HAS_LETTER_TO_WRITE_OUT(name)]
    if not positions:
        return
    written_out = [names[position].lower().translate(_WRITTEN_OUT) for position in positions]
    yield from zip(positions, _plain_spellings(written_out), strict=True)


def spellings(typed: str) -> list[str]:
    one_line = unicodedata.normalize("NFC", " ".join(typed.split()))
    return [spelling for _, spelling in spellings_of_all([one_line]) if spelling]


def plain_spelling(typed: str) -> str:
    return next(iter(spellings(typed)), "")
