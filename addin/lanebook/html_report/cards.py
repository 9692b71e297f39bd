"""The leading figures, as cards across the top of the page."""

from dataclasses import dataclass

from lanebook.html_report.panels import PanelEntry, entries_of
from lanebook.results.figures import Section

_ASIDES = {
    "Saving": ("Saving as a share", "of today's cost"),
    "Average distance": ("Today's average distance", "today"),
}
"""A figure that only qualifies another stands under it, followed by these words."""
_ONLY_FOR_THE_SHEET = "New values"
"""It says on which sheet a saved model's values are. On the page they follow in a table."""


@dataclass(frozen=True)
class Card:
    entry: PanelEntry
    aside: PanelEntry | None
    words: str


@dataclass(frozen=True)
class Lead:
    cards: list[Card]
    remarks: list[PanelEntry]


def lead_of(section: Section) -> Lead:
    entries = entries_of(section.figures)
    numbers = {entry.name: entry for entry in entries if entry.is_number}
    cards = []
    while numbers:
        entry = numbers.pop(next(iter(numbers)))
        name, words = _ASIDES.get(entry.name, ("", ""))
        cards.append(Card(entry, numbers.pop(name, None), words))
    return Lead(cards, [entry for entry in entries if not entry.is_number and entry.name != _ONLY_FOR_THE_SHEET])
