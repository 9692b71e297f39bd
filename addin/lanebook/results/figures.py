"""The summary's figures as plain data, for any layout to show."""

from collections.abc import Iterable
from dataclasses import dataclass

from lanebook.results.formats import Shown


@dataclass(frozen=True)
class Figure:
    """`label` is as it stands on Plan Summary, where programs look it up. An entry of a ranking has a `subject`."""

    label: str
    value: float | str
    shown: Shown = Shown.PROSE
    unit: str | None = None
    subject: str | None = None
    stands_out: bool = False


@dataclass(frozen=True)
class Section:
    """The leading section has no title. In a ranking, `measure` says what the values are."""

    title: str | None
    figures: list[Figure]
    measure: str | None = None


def with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def without_unit(label: str, unit: str | None) -> str:
    return label.removesuffix(f" ({unit})")


def number(name: str, value: float | None, shown: Shown, unit: str | None = None) -> Figure | None:
    """Labelled with its unit. None if there is no value."""
    return None if value is None else Figure(with_unit(name, unit), float(value), shown, unit)


def words(label: str, text: str | None) -> Figure | None:
    return Figure(label, text) if text else None


def section(title: str | None, figures: Iterable[Figure | None], measure: str | None = None) -> Section | None:
    """Of those figures that there are, if any."""
    present = [figure for figure in figures if figure]
    return Section(title, present, measure) if present else None
