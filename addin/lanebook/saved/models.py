"""Which sheets of a book hold a saved Solver model, and which cells those models decide."""

from contextlib import suppress
from functools import cached_property
from itertools import product

from lanebook.cells import size_limits
from lanebook.cells.formula_cells import Formula
from lanebook.cells.grids import Address, Area, Book
from lanebook.formulas.dependents import Dependents
from lanebook.formulas.references import SLOT, size_of
from lanebook.formulas.workbook import UnknownReferenceError, Workbook

DECISIONS = "solver_adj"


class SavedModels:
    """Each answer is worked out when it is first asked for. Without a saved model, no formula is ever read."""

    def __init__(self, book: Book) -> None:
        self._book = book

    @cached_property
    def sheets(self) -> list[str]:
        """Merely opening Solver's dialog leaves some names behind, but not that of the decision cells."""
        return [sheet for sheet in self._book.sheet_names if self._book.formulas.names(sheet).get(DECISIONS)]

    @cached_property
    def workbook(self) -> Workbook:
        return Workbook(self._book)

    @cached_property
    def dependents(self) -> Dependents:
        return Dependents(self.workbook)

    def decision_areas(self, sheet: str) -> list[Area]:
        """Those of the model on this sheet that still exist."""
        return self.areas_in(self.workbook.names(sheet)[DECISIONS], sheet) if sheet in self.sheets else []

    def decided_on(self, sheet: str) -> set[tuple[int, int]]:
        """The row and column of each cell that is a decision cell of any saved model, or is computed from one."""
        return self._decided.get(sheet, set())

    def areas_in(self, text: str, sheet: str, names_followed: int = 0) -> list[Area]:
        """Those that a defined name lists."""
        areas = []
        for reference in self.workbook.split(text)[1]:
            with suppress(UnknownReferenceError):
                meant = self.workbook.meaning(reference, Address(sheet, 0, 0), Formula(text, 0, 0))
                if not isinstance(meant, str):
                    areas += meant
                elif not names_followed and is_list_of_references(self.workbook.split(meant)[0]):
                    areas += self.areas_in(meant, sheet, names_followed + 1)
        return areas

    @cached_property
    def _decided(self) -> dict[str, set[tuple[int, int]]]:
        areas = [area for sheet in self.sheets for area in self.decision_areas(sheet)]
        areas = [area for area in areas if size_of(area) <= size_limits.DECISION_CELLS]
        if not areas:
            return {}
        decided: dict[str, set[tuple[int, int]]] = {sheet: set() for sheet in self._book.sheet_names}
        for area in areas:
            decided[area.sheet].update(product(range(area.top, area.bottom + 1), range(area.left, area.right + 1)))
        for cell in self.dependents.of(areas):
            decided[cell.sheet].add((cell.row, cell.column))
        return decided


def is_list_of_references(outline: str) -> bool:
    return SLOT in outline and not outline.strip(f"{SLOT}0123456789,;() ")
