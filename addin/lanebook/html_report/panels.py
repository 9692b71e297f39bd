"""The summary's sections as the page shows them: a list of figures, with bars where they can be compared."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lanebook.html_report.number_texts import texts_of
from lanebook.results.figures import Figure, Section, without_unit

_TITLES = {"By kind": "Cost by kind", "Against Current source": "Against today", "The plan in figures": "Totals"}
"""On the page these do not follow straight on the cost, and stand under a heading of their own."""
_BREAKDOWNS = ("By kind", "Delivered, by product")


@dataclass(frozen=True)
class PanelEntry:
    """`label` is that of Plan Summary, where there is one. `bar` is a share of the full width."""

    name: str
    text: str
    unit: str | None = None
    label: str | None = None
    is_number: bool = True
    stands_out: bool = False
    bar: float | None = None
    remark: str = ""


@dataclass(frozen=True)
class Panel:
    title: str
    entries: list[PanelEntry]
    subtitle: str = ""
    footnote: str = ""


def entries_of(figures: Sequence[Figure]) -> list[PanelEntry]:
    """Figures of one kind have the same decimals, as on the sheet."""
    alike = defaultdict(list)
    for figure in figures:
        alike[figure.shown, figure.unit].append(figure.value)
    texts = {kind: iter(texts_of(kind[0], values)) for kind, values in alike.items()}
    return [
        PanelEntry(
            figure.subject or without_unit(figure.label, figure.unit),
            next(texts[figure.shown, figure.unit]),
            figure.unit,
            figure.label,
            is_number=not isinstance(figure.value, str),
            stands_out=figure.stands_out,
        )
        for figure in figures
    ]


def panel_of(section: Section) -> Panel:
    figures = section.figures
    title = without_unit(section.title or "", figures[0].unit)
    entries = entries_of(figures)
    are_comparable = section.measure or title in _BREAKDOWNS
    if are_comparable and len(entries) > 1 and all(entry.is_number for entry in entries):
        entries = with_bars(entries, [float(figure.value) for figure in figures])
    return Panel(_TITLES.get(title, title), entries, section.measure or "")


def with_bars(entries: Sequence[PanelEntry], values: Sequence[float]) -> list[PanelEntry]:
    """The largest takes the full width."""
    largest = max(map(abs, values)) or 1.0
    return [replace(entry, bar=abs(value) / largest) for entry, value in zip(entries, values, strict=True)]
