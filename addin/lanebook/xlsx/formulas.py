"""The formulas, defined names and tables of an .xlsx."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from itertools import product

from lanebook.cells import size_limits
from lanebook.cells.formula_cells import ExcelTable, Formula
from lanebook.cells.grids import Area
from lanebook.problems import UntouchableError
from lanebook.xlsx.index import Index, unescaped
from lanebook.xlsx.package import PackageError, damaged, elements, text_of
from lanebook.xlsx.scan import formula_elements

_ATTRIBUTE = re.compile(r"""(\w+)\s*=\s*["']([^"']*)""")
_ENTITY = re.compile(r"&(?:(amp|lt|gt|quot|apos)|#(\d{1,6})|#x([0-9A-Fa-f]{1,5}));")
_SIGNS = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}


class FileFormulas:
    def __init__(self, index: Index, where: str) -> None:
        self._index = index
        self._where = where

    def names(self, sheet: str | None) -> Mapping[str, str]:
        return self._names.get(sheet, {})

    def on(self, sheet: str) -> Mapping[tuple[int, int], Formula]:
        entry = self._index.sheet_named(sheet)
        assert entry is not None
        with self._reading():
            return _formulas_in(self._index.package.read(entry.part))

    def tables(self) -> Mapping[str, ExcelTable]:
        with self._reading():
            return dict(self._tables())

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except PackageError as error:
            raise UntouchableError(self._where, str(error)) from error

    @cached_property
    def _names(self) -> dict[str | None, dict[str, str]]:
        scopes: dict[str, str | None] = {str(place): sheet.name for place, sheet in enumerate(self._index.sheets)}
        scopes[""] = None
        names = defaultdict[str | None, dict[str, str]](dict)
        for name in self._index.names:
            if (scope := name.getAttribute("localSheetId")) in scopes:
                names[scopes[scope]][name.getAttribute("name").lower()] = text_of(name).strip().removeprefix("=")
        return names

    def _tables(self) -> Iterator[tuple[str, ExcelTable]]:
        package = self._index.package
        for sheet in self._index.sheets:
            links = package.links(sheet.part) if sheet.part else []
            for link in links:
                table = package.document(link.part).documentElement if link.kind == "table" else None
                if table is None or not (area := Area.parse(sheet.name, table.getAttribute("ref"))):
                    continue
                has_header = table.getAttribute("headerRowCount") != "0"
                has_totals = table.getAttribute("totalsRowCount") == "1"
                columns = [unescaped(column.getAttribute("name")) for column in elements(table, "tableColumn")]
                top = area.top + has_header
                bottom = area.bottom - has_totals
                found = ExcelTable(sheet.name, top, bottom, area.left, columns, has_header, has_totals)
                yield table.getAttribute("displayName").lower(), found


def _formulas_in(xml: bytes) -> dict[tuple[int, int], Formula]:
    """ECMA-376 part 1, 18.3.1.40: only the first cell of a shared formula, an array or a data table has the text."""
    formulas: dict[tuple[int, int], Formula] = {}
    shared: dict[str, Formula] = {}
    followers = []
    for row, column, attribute_text, text in formula_elements(xml):
        formula = Formula(_ENTITY.sub(_sign_of, text).removeprefix("="), row, column)
        attributes = dict(_ATTRIBUTE.findall(attribute_text))
        kind = attributes.get("t")
        if kind == "shared" and text:
            shared[attributes.get("si", "")] = formula
        elif kind == "shared":
            followers.append((row, column, attributes.get("si", "")))
        elif kind in ("array", "dataTable"):
            rows, columns = _size_of(attributes.get("ref", ""))
            formula = formula._replace(array=(rows, columns))
            formulas |= dict.fromkeys(product(range(row, row + rows), range(column, column + columns)), formula)
        elif not text and (row, column) in formulas:
            # Excel marks the other cells of a volatile array with an empty formula.
            continue
        formulas[row, column] = formula
    for row, column, group in followers:
        formulas[row, column] = shared.get(group, formulas[row, column])
    return formulas


def _sign_of(entity: re.Match[str]) -> str:
    name, decimal, hexadecimal = entity.groups()
    if name:
        return _SIGNS[name]
    return chr(int(decimal) if decimal else int(hexadecimal, 16))


def _size_of(reference: str) -> tuple[int, int]:
    area = Area.parse("", reference)
    if area is None:
        return 1, 1
    rows = area.bottom - area.top + 1
    columns = area.right - area.left + 1
    if rows * columns > size_limits.CELLS:
        raise damaged(f"an array formula claims to fill {reference}")
    return rows, columns
