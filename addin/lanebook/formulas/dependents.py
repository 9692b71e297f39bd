"""Which cells are computed from which, going by the references in their formulas."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from lanebook.cells.formula_cells import Formula
from lanebook.cells.grids import Address, Area
from lanebook.formulas.references import Reference, cells_of, shape_of, size_of
from lanebook.formulas.workbook import UnknownReferenceError, UnknownSheetError, Workbook

_FINDS_ITS_OWN_CELLS = re.compile(r"\b(?:OFFSET|INDIRECT)\(", re.IGNORECASE)
_RANGE_BETWEEN = re.compile(r"[\d)]:")
_SUMS_BY_SHAPE = re.compile(r"\bSUMIF\(", re.IGNORECASE)


class Dependents:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._readers_of_cell = defaultdict[Address, list[Address]](list)
        self._readers_of_area = defaultdict[Area, list[Address]](list)
        self.opaque: set[Address] = set()
        """Cells that may read others than those that their formulas name."""
        for sheet in workbook.sheet_names:
            for (row, column), formula in workbook.formulas_on(sheet).items():
                self._add(Address(sheet, row, column), formula)

    def of(self, areas: Iterable[Area]) -> set[Address]:
        """The cells that are computed from any cell of the areas, in any number of steps."""
        waiting = _Waiting(self._readers_of_area)
        found: set[Address] = set()
        newest = list(areas)
        while newest:
            readers = set[Address]()
            for area in newest:
                readers.update(waiting.readers_of(area))
                readers.update(self._readers_of_cells_in(area))
            readers -= found
            found |= readers
            newest = runs_of(readers)
        return found

    def _readers_of_cells_in(self, area: Area) -> Iterator[Address]:
        if size_of(area) <= len(self._readers_of_cell):
            cells = cells_of(area)
        else:
            cells = (cell for cell in self._readers_of_cell if cell.sheet == area.sheet and area.holds(*cell[1:]))
        for cell in cells:
            yield from self._readers_of_cell.get(cell, ())

    def _add(self, cell: Address, formula: Formula) -> None:
        first = Address(cell.sheet, formula.row, formula.column)
        if formula.array and cell != first:
            self._readers_of_cell[first].append(cell)
            return
        for area in self._areas_read(cell, formula):
            if area.top == area.bottom and area.left == area.right:
                self._readers_of_cell[area.corner].append(cell)
            else:
                self._readers_of_area[area].append(cell)

    def _areas_read(self, cell: Address, formula: Formula) -> list[Area]:
        areas: list[Area] = []
        texts = [formula.text]
        outlines = ""
        # The list grows by the formula of each name that is met.
        for text in texts:
            outline, references = self._workbook.split(text)
            outlines += outline
            for reference in references:
                meant = self._meaning(reference, cell, formula)
                if not isinstance(meant, str):
                    areas += meant
                elif meant not in texts:
                    texts.append(meant)
                    if self._workbook.moves(meant):
                        self.opaque.add(cell)
        if not formula.text or _FINDS_ITS_OWN_CELLS.search(outlines) or _RANGE_BETWEEN.search(outlines):
            self.opaque.add(cell)
        elif _SUMS_BY_SHAPE.search(outlines) and len({shape_of(area) for area in areas} - {(1, 1)}) != 1:
            # SUMIF stretches the range that it sums to the shape of the one that it tests.
            self.opaque.add(cell)
        return areas

    def _meaning(self, reference: Reference, cell: Address, formula: Formula) -> list[Area] | str:
        try:
            return self._workbook.meaning(reference, cell, formula)
        except UnknownReferenceError as error:
            if isinstance(error, UnknownSheetError):
                self.opaque.add(cell)
            return []


class _Waiting:
    """The areas that formulas read. Each gives up its readers once, when it is first touched."""

    def __init__(self, readers: dict[Area, list[Address]]) -> None:
        self._readers = readers
        self._areas = defaultdict[str, list[Area]](list)
        for area in readers:
            self._areas[area.sheet].append(area)
        self._edges = {sheet: np.array([area[1:] for area in areas]).T.copy() for sheet, areas in self._areas.items()}

    def readers_of(self, touched: Area) -> Iterator[Address]:
        if touched.sheet not in self._edges:
            return
        top, left, bottom, right = self._edges[touched.sheet]
        in_rows = (top <= touched.bottom) & (bottom >= touched.top)
        hits = np.flatnonzero(in_rows & (left <= touched.right) & (right >= touched.left))
        bottom[hits] = -1
        for hit in hits.tolist():
            yield from self._readers[self._areas[touched.sheet][hit]]


def runs_of(cells: Iterable[Address]) -> list[Area]:
    """The cells, with those that follow each other down a column joined."""
    runs: list[Area] = []
    for sheet, column, row in sorted((cell.sheet, cell.column, cell.row) for cell in cells):
        if runs and (runs[-1].sheet, runs[-1].left, runs[-1].bottom) == (sheet, column, row - 1):
            runs[-1] = Area(sheet, runs[-1].top, column, row, column)
        else:
            runs.append(Area(sheet, row, column, row, column))
    return runs
