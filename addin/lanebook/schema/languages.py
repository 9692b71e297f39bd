"""Headers and titles in other languages, put into English word by word.

languages.json lists the words of each language under the English that they stand for. Case and accents do not count,
and one that ends in * is a stem. Those under `dropped` are left out: `costo de envío` is `cost shipping`.
"""

import json
import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

_WORD = re.compile(r"[^\W\d_]+")
_SHORTEST_STEM = 4


class _Dictionary:
    def __init__(self) -> None:
        self.words: dict[str, str] = {}
        self.stems: dict[str, str] = {}
        self.alone: dict[str, str] = {}
        """Words such as `de`, which mean From by themselves and nothing beside others."""
        for language in json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8")).values():
            for english, foreign in language.items():
                for word in _bare(foreign).split():
                    self._add(word, "" if english == "dropped" else english)

    def _add(self, word: str, english: str) -> None:
        if english in ("from", "to"):
            self.alone[word] = english
        if word.endswith("*"):
            self.stems[word[:-1]] = english
        else:
            self.words.setdefault(word, english)

    def english(self, word: str) -> str | None:
        if word in self.words:
            return self.words[word]
        stems = (word[:length] for length in range(len(word), _SHORTEST_STEM - 1, -1))
        return next((self.stems[stem] for stem in stems if stem in self.stems), None)


@cache
def _dictionary() -> _Dictionary:
    return _Dictionary()


@lru_cache(maxsize=4096)
def in_english(text: str) -> str:
    """In lower case. A text with no word to translate stays as it is."""
    dictionary = _dictionary()
    bare = _bare(text).strip()
    if bare.rstrip(":") in dictionary.alone:
        return dictionary.alone[bare.rstrip(":")]
    english = {word: dictionary.english(word) for word in _WORD.findall(bare)}
    if not any(english.values()):
        return text.casefold()
    translated = _WORD.sub(lambda word: word[0] if english[word[0]] is None else english[word[0]] or "", bare)
    return " ".join(translated.split())


def words_for(english: str) -> list[str]:
    """Without their accents."""
    return [word for word, meaning in _dictionary().words.items() if meaning == english]


def _bare(text: str) -> str:
    text = text.casefold()
    if text.isascii():
        return text
    return "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
