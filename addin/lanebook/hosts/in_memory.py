"""DataFrames and openpyxl workbooks as books."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

from lanebook.cells.format_text import unit_of_format
from lanebook.cells.grids import Area, Book, LoadedBook, Sheet
from lanebook.problems import InputError
from lanebook.results.ownership import is_marked


def book_of_frames(frames: Mapping[Any, Any]) -> Book:
    """Settings may also be a plain dict. An index that holds names counts as the first column."""
    return LoadedBook({str(name): Sheet.tidied(str(name), _rows(str(name), frame)) for name, frame in frames.items()})


def _rows(name: str, frame: Any) -> list[Sequence[Any]]:
    import pandas as pd

    if isinstance(frame, Mapping) and name.casefold() == "settings":
        return [["Setting", "Value"], *map(list, frame.items())]
    try:
        frame = frame if isinstance(frame, pd.DataFrame) else pd.DataFrame(frame)
    except (TypeError, ValueError) as error:
        raise InputError(name, f"This is not a table ({error}). Give a DataFrame.") from error
    header = frame.columns.tolist()
    body = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    index = frame.index
    # Unnamed whole numbers are row numbers, unless they are all that could name the rows of a matrix.
    numbered = index.dtype.kind in "iu" and index.name is None
    all_numbers = (
        name.casefold() == "costs"
        and all(dtype.kind in "iuf" for dtype in frame.dtypes)
        and not isinstance(header[0] if header else "", str)
    )
    if (numbered and not all_numbers) or (index.name is not None and index.name in header):
        return [header, *body]
    labels = [label if index.nlevels > 1 else (label,) for label in index.tolist()]
    return [[*index.names, *header], *([*label, *row] for label, row in zip(labels, body, strict=True))]


def book_of_openpyxl(workbook: Any) -> Book:
    sheets = {}
    for sheet in workbook.worksheets:
        if any(is_marked(sheet.title, name, each.attr_text) for name, each in sheet.defined_names.items()):
            continue
        cells = list(sheet.iter_rows(min_row=1, min_col=1))
        if any(cell.data_type == "f" for row in cells for cell in row):
            return _with_formulas(workbook)
        tables = {
            table.displayName: area
            for table in getattr(sheet, "tables", {}).values()
            if (area := Area.parse(sheet.title, table.ref))
        }
        merged = [area for each in getattr(sheet, "merged_cells", ()) if (area := Area.parse(sheet.title, str(each)))]
        sheets[sheet.title] = Sheet.tidied(
            sheet.title,
            [[cell.value for cell in row] for row in cells],
            tables=tables,
            merged=merged,
            formats=_formats(cells),
        )
    return LoadedBook(sheets)


def _formats(cells: list[Any]) -> dict[int, dict[int, str]]:
    formats: dict[int, dict[int, str]] = {}
    for row, line in enumerate(cells):
        for column, cell in enumerate(line):
            if cell.data_type == "n" and cell.value is not None and unit_of_format(cell.number_format):
                formats.setdefault(column, {})[row] = cell.number_format
    return formats


def _with_formulas(workbook: Any) -> Book:
    """openpyxl has no values for formulas, so such a workbook is read like the file that it would save."""
    from lanebook.hosts.workbook_files import XlsxBook

    if workbook.read_only:
        raise InputError(
            "", "This read-only workbook holds formulas without values. Load it with data_only=True, or give its path."
        )
    buffer = io.BytesIO()
    workbook.save(buffer)
    return XlsxBook(buffer.getvalue(), "workbook")
