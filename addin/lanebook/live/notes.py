"""Keeps a copy of each result sheet of an open workbook that the planner has written on."""

from contextlib import suppress
from typing import Any

from lanebook.live import native
from lanebook.live.live_book import rows_of
from lanebook.live.tabs import Tabs
from lanebook.problems import InputError
from lanebook.results.notes import Kept, has_other_values, name_for_copy, seal_among
from lanebook.results.ownership import CHART_NAME, SUMMARY, own_sheet
from lanebook.results.scenarios import SCENARIOS


def is_annotated(tabs: Tabs, name: str, *, will_be_deleted: bool) -> bool:
    """A picture or a text box stays where it is when a sheet is rewritten, so it counts only if the sheet is to go."""
    sheet = own_sheet(tabs, name)
    seal = seal_among(tabs.names_on(sheet))
    own_charts = len(_own_charts(sheet, name, seal))
    if native.has_comments(sheet) or len(sheet.shapes if will_be_deleted else sheet.charts) > own_charts:
        return True
    try:
        return has_other_values(name, rows_of(sheet, name), seal)
    except InputError:  # What cannot be ruled out is kept.
        return True


def keep_copy(tabs: Tabs, name: str) -> Kept:
    """Excel makes it, so nothing of the sheet is missed. Its mark names the original, so it is the planner's."""
    sheet = own_sheet(tabs, name)
    seal = seal_among(tabs.names_on(sheet))
    taken = native.sheet_names(tabs.book) + native.chart_sheet_names(tabs.book)
    kept = Kept(name, name_for_copy(name, taken))
    sheet.copy(after=sheet, name=kept.copy)
    copy = tabs.book.sheets[kept.copy]
    with suppress(Exception):  # They would show the next plan's figures, but are no reason to stop.
        for chart in _own_charts(copy, name, seal):
            copy.charts[chart].delete()
    return kept


def _own_charts(sheet: Any, name: str, seal: str | None) -> list[str]:
    """Their names. The first release, which left no seal, did not name them."""
    are_all_own = seal is None and name.startswith((SUMMARY, SCENARIOS))
    return [each for each in (chart.name for chart in sheet.charts) if are_all_own or each.startswith(CHART_NAME)]
