"""What the engine's classes share."""

import sys
from collections import Counter

calls = Counter()


def struct(name, **fields):
    made = sys.modules["uno"].createUnoStruct(f"com.sun.star.{name}")
    for key, value in fields.items():
        setattr(made, key, value)
    return made


def packed_colour(text):
    return int(text.lstrip("#"), 16) if isinstance(text, str) else text[0] << 16 | text[1] << 8 | text[2]


class Recorded:
    """Counts each use of a public member from outside the engine."""

    def __getattribute__(self, name):
        if name[0] != "_" and sys._getframe(1).f_globals.get("__package__") != __package__:
            calls[type(self).__name__, name, "get"] += 1
        return object.__getattribute__(self, name)

    def __setattr__(self, name, value):
        if name[0] != "_" and sys._getframe(1).f_globals.get("__package__") != __package__:
            calls[type(self).__name__, name, "set"] += 1
        object.__setattr__(self, name, value)


def setter(action):
    return property(fset=action)
