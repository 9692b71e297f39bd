"""Faults, warnings and notes, each with its place."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace

from lanebook.cells.grids import Address

ERROR = "error"
WARNING = "warning"
NOTE = "note"
_MOST_OF_A_KIND = 25


@dataclass(frozen=True)
class Problem:
    """`severity` is `error`, `warning` or `note`. `where` is a cell such as `Arcs!B14`, a file, a flag, or empty."""

    severity: str
    where: str
    message: str
    _cell: Address | None = field(default=None, repr=False, compare=False)

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message


class InputError(Exception):
    """A fault that leaves nothing further to read."""

    def __init__(self, where: Address | str, message: str) -> None:
        super().__init__(f"{where}: {message}")
        self.where = where
        self.message = message


class UntouchableError(InputError):
    """The workbook is damaged, or of a newer format. Not even the fault is written into it."""


class Problems:
    """Collects them all, so that one run reports every fault. Past a limit, those of one `kind` are only counted."""

    def __init__(self) -> None:
        self._found: dict[Problem, None] = {}
        self._seen: set[Problem] = set()
        self._counts: Counter[Hashable] = Counter()
        self._first_unlisted: dict[Hashable, Problem] = {}
        self.error_count = 0

    def error(self, where: Address | str, message: str, kind: Hashable = None) -> None:
        self.add(ERROR, where, message, kind)

    def warn(self, where: Address | str, message: str, kind: Hashable = None) -> None:
        self.add(WARNING, where, message, kind)

    def note(self, where: Address | str, message: str, kind: Hashable = None) -> None:
        self.add(NOTE, where, message, kind)

    def add(self, severity: str, where: Address | str, message: str, kind: Hashable = None) -> None:
        self.error_count += severity == ERROR
        problem = Problem(severity, str(where), message, where if isinstance(where, Address) else None)
        if problem in self._seen:
            return
        self._seen.add(problem)
        self._counts[kind] += 1
        if kind is None or self._counts[kind] <= _MOST_OF_A_KIND:
            self._found[problem] = None
        else:
            self._first_unlisted.setdefault(kind, problem)

    def has_room(self, kind: Hashable) -> bool:
        """False once problems of this kind are only counted, so that costly advice can be skipped."""
        return self._counts[kind] < _MOST_OF_A_KIND

    def __iter__(self) -> Iterator[Problem]:
        rest = []
        for kind, first in self._first_unlisted.items():
            count = self._counts[kind] - _MOST_OF_A_KIND
            rest.append(replace(first, message=f"This and further cells like it: {count:,} in all. {first.message}"))
        return iter(sorted([*self._found, *rest], key=lambda problem: (ERROR, WARNING, NOTE).index(problem.severity)))
