"""Long lists that have nothing to do with the model, such as a ledger. Their first rows tell, so the rest is spared."""

from collections.abc import Container

from lanebook.cells import likeness
from lanebook.cells.grids import Address, Area, Sheet
from lanebook.cells.names import name_key
from lanebook.layout.setting_table import settings_on
from lanebook.layout.shelf import Shelf
from lanebook.layout.shortcomings import missing_roles
from lanebook.layout.survey import survey
from lanebook.layout.tables import Layout
from lanebook.layout.words import title_topics
from lanebook.problems import Problems
from lanebook.schema.sheets import SHEET_NAMES

_TOPICS_OF_INPUT = {"ceiling", "floor", "limit", "fixed", "cost"}


def pass_over_unrelated(shelf: Shelf, layout: Layout, problems: Problems) -> None:
    """Only once the places are known, since naming one is what relates a sheet to the model."""
    tops = [] if missing_roles(layout) else shelf.tops_of_long_lists()
    places = layout.places | layout.ends if tops else set()
    for top in tops:
        is_related = advice_on_name(top.name, layout) or _names_any(top, places) or survey(top) or settings_on(top)
        if not is_related:
            shelf.ignore([Area.whole_sheet(top.name)])
            message = (
                f"This sheet was not read: its first {len(top.rows):,} rows are one list, with no place of the model "
                "and no table's headers. If a table stands further down, move it to a sheet of its own."
            )
            problems.note(Address(top.name, 0, 0), message)


def advice_on_name(sheet: str, layout: Layout) -> str | None:
    """For an unread sheet whose name sounds like input."""
    role = SHEET_NAMES.nearest(sheet, likeness.OF_A_TYPO)
    if role and role not in layout.tables:
        return f'Did you mean "{role}"?'
    if title_topics(sheet) & _TOPICS_OF_INPUT:
        return "If it holds costs or limits, they count only as columns of Sources, Users, Hubs or Arcs."
    return None


def _names_any(sheet: Sheet, places: Container[str]) -> bool:
    cells = {cell for row in sheet.rows for cell in row} - {""}
    return any(name_key(cell) in places for cell in cells)
