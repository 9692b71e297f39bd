"""Writes and clears the result sheets of an open workbook. It never saves, and never touches another sheet."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from lanebook.cells.grids import quoted_sheet
from lanebook.live import native
from lanebook.live.live_book import chunks
from lanebook.live.notes import is_annotated, keep_copy
from lanebook.live.painting import Painter
from lanebook.live.tabs import Tabs
from lanebook.live.values import area_of, as_grid, range_of, values_in
from lanebook.results.notes import Kept
from lanebook.results.ownership import free_sheet_name, own_sheet, ways_to_refer
from lanebook.results.pages import Page, emptied

_QUIET = {"screen_updating": False, "enable_events": False, "display_alerts": False, "calculation": "manual"}


@contextmanager
def quiet(app: Any) -> Iterator[None]:
    """Each setting is restored by itself, so that one that fails cannot leave the others switched off."""
    with ExitStack() as restore:
        for name, value in _QUIET.items():
            restore.callback(setattr, app, name, getattr(app, name))
            setattr(app, name, value)
        yield


class ResultSheets:
    """`own` and `planners_sheets` are names, from when it was made. Only `own_sheet` says what may be changed now."""

    def __init__(self, book: Any) -> None:
        self._tabs = Tabs(book)
        self.book = self._tabs.book
        self.painter = Painter(self.book)
        self.own = self._tabs.results()
        self._unmarked = set[str]()
        self._worksheets = [name for name in native.sheet_names(self.book) if name not in self.own]
        self._chart_sheets = native.chart_sheet_names(self.book)
        self.planners_sheets = self._worksheets + self._chart_sheets

    def has_protection(self) -> bool:
        return bool(self._protected_results()) or _asked(native.structure_is_protected, self.book)

    def obstacle(self, pages: list[Page]) -> str | None:
        """Why these pages cannot be written here."""
        if locked := self._protected_results():
            return f'the sheet "{locked[0]}" is protected (Review, Unprotect Sheet)'
        if not _asked(native.structure_is_protected, self.book):
            return None
        # A copy that keeps the planner's notes is a new sheet too.
        if any(page.name not in self.own for page in pages) or any(self._annotated(self.own, [])):
            return "the workbook's structure is protected (Review, Protect Workbook)"
        return None

    def keep_notes(self, rewritten: list[str], deleted: list[str]) -> Iterator[Kept]:
        """Copy those of these result sheets that the planner has written on. It comes before any is changed."""
        for name in self._annotated(rewritten, deleted):
            yield keep_copy(self._tabs, name)

    def _annotated(self, rewritten: list[str], deleted: list[str]) -> Iterator[str]:
        for name in self.own:
            if name in rewritten + deleted and is_annotated(self._tabs, name, will_be_deleted=name in deleted):
                yield name

    def name_for(self, wanted: str) -> str:
        return free_sheet_name(wanted, self.planners_sheets)

    def show(self, name: str) -> None:
        with suppress(Exception):  # The planner may have hidden it.
            self.book.sheets[name].activate()

    def replace_all(self, pages: list[Page]) -> None:
        """The first page is the summary. It is cleared first and written last, so it never vouches for half a plan."""
        if pages[0].name in self.own:
            own_sheet(self._tabs, pages[0].name).clear()
        self.remove([name for name in self.own if name not in {page.name for page in pages}])
        self.put(pages)

    def put(self, pages: list[Page]) -> None:
        fresh = [page.name for page in pages if page.name not in self.own]
        for name in fresh:
            self._add(name)
        for page in [*pages[1:], pages[0]]:
            self._paint(page, is_new=page.name in fresh)
        for page in (page for page in pages if page.charts):
            self.painter.draw(self._to_fill(page.name), page.charts)
        for page in (page for page in pages if page.hidden and page.name in fresh):
            with self.painter.optional("the hiding of the charts' numbers"):
                self._to_fill(page.name).visible = False

    def remove(self, names: list[str]) -> list[str]:
        """Delete these result sheets. Returns those that were only emptied, since something may point at them."""
        if not names:
            return []
        kept = self._referred_to(names) if self._can_delete() else names
        for name in names:
            if name in kept:
                self._paint(emptied(name, _titles(self.book.sheets[name])), is_new=False)
            else:
                own_sheet(self._tabs, name).delete()
                self.own.remove(name)
        return kept

    def _protected_results(self) -> list[str]:
        return [name for name in self.own if _asked(native.is_protected, self.book.sheets[name])]

    def _add(self, name: str) -> None:
        self._tabs.add(name)
        self._unmarked.add(name)
        with self.painter.optional("the mark that lets the next run replace these sheets"):
            self._tabs.mark(name)
            own_sheet(self._tabs, name)
            self._unmarked.remove(name)
            self.own.append(name)

    def _to_fill(self, name: str) -> Any:
        """A sheet that was added a moment ago is filled even if it took no mark. It will never be cleared."""
        return self.book.sheets[name] if name in self._unmarked else own_sheet(self._tabs, name)

    def _paint(self, page: Page, *, is_new: bool) -> None:
        if not is_new:
            self.painter.wipe(own_sheet(self._tabs, page.name), page)
        self.painter.paint(self._to_fill(page.name), page, is_new=is_new)
        if page.name not in self._unmarked:
            with self.painter.optional("the seal by which the next run sees your notes"):
                self._tabs.seal(page)

    def _can_delete(self) -> bool:
        """Excel keeps one sheet in view."""
        leaves_one = any(map(self._tabs.is_visible, self._worksheets))
        return leaves_one and not _asked(native.structure_is_protected, self.book)

    def _referred_to(self, names: list[str]) -> list[str]:
        """xlwings cannot tell what a chart or a pivot table reads, so each counts as pointing at every sheet."""
        if self._chart_sheets:
            return names
        try:
            # Names such as a print area belong to the result sheet itself, and go with it.
            own_scopes = tuple(f"{quoted_sheet(name)}!" for name in self.own)
            formulas = [each.refers_to for each in self.book.names if not each.name.startswith(own_scopes)]
            for sheet in (self.book.sheets[name] for name in self._worksheets):
                if len(sheet.charts) or len(sheet.pivot_tables):
                    return names
                for part in chunks(area_of(sheet.used_range, "")):
                    rows = as_grid(range_of(sheet, part).formula)
                    formulas += [cell for row in rows for cell in row if isinstance(cell, str) and cell[:1] == "="]
            ways = {name: ways_to_refer(name, [each.name for each in self.book.sheets[name].tables]) for name in names}
        except Exception:  # What cannot be ruled out is kept.
            return names
        text = "\n".join(formulas)
        return [name for name in names if any(way in text for way in ways[name])]


def _titles(sheet: Any) -> list[str]:
    for table in sheet.tables:
        return list(map(str, values_in(sheet, area_of(table.range, "")._replace(bottom=0))[0]))
    return []


def _asked(question: Any, subject: Any) -> bool:
    """No, if this spreadsheet cannot say. A write that is then refused is reported all the same."""
    with suppress(Exception):
        return bool(question(subject))
    return False
