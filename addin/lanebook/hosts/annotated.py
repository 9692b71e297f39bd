"""Finds the result sheets of a file that the planner has written on."""

import re
from functools import cache

from lanebook.hosts.workbook_files import XlsxBook
from lanebook.problems import InputError
from lanebook.results.notes import has_other_values, seal_among
from lanebook.xlsx.additions import has_additions, is_as_written
from lanebook.xlsx.index import Index, SheetEntry

_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")


def annotated_sheets(index: Index, content: bytes) -> list[str]:
    """`index` is that of `content`. Cells are read only where another program has saved the sheet since the run."""
    book = cache(lambda: XlsxBook(content, ""))

    def is_annotated(sheet: SheetEntry) -> bool:
        seal = seal_among(index.names_on(sheet))
        if has_additions(index, sheet):
            return True
        if sheet.part not in index.package or is_as_written(index, sheet, seal):
            return False
        # A formula that a script wrote has no value yet.
        if _FORMULA.search(index.package.read(sheet.part)):
            return True
        try:
            return has_other_values(sheet.name, book().result_rows(sheet), seal)
        except InputError:  # What cannot be ruled out is kept.
            return True

    return [sheet.name for sheet in index.sheets if sheet.is_result and is_annotated(sheet)]
