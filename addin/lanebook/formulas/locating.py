"""Excel's operators and functions that give a reference, or look at where one lies."""

from lanebook.cells.grids import SHEET_COLUMNS, SHEET_ROWS, Address, Area
from lanebook.formulas.references import shape_of
from lanebook.formulas.values import Array, ExcelError, FormulaError, Scalar, as_number

Value = Scalar | Array | Area | list[Area]
"""A list is a reference to several areas."""


def as_area(value: Value) -> Area:
    if isinstance(value, Area):
        return value
    if isinstance(value, FormulaError):
        raise value
    raise FormulaError("Lanebook needs a plain range where this formula calculates one. Give the range itself.")


def combined(operator: str, first: Value, second: Value) -> Value:
    """By a comma, a colon or a space."""
    if operator == ",":
        return [area for each in (first, second) for area in (each if isinstance(each, list) else [as_area(each)])]
    one = as_area(first)
    other = as_area(second)
    start, end = (min, max) if operator == ":" else (max, min)
    top = start(one.top, other.top)
    left = start(one.left, other.left)
    bottom = end(one.bottom, other.bottom)
    right = end(one.right, other.right)
    if one.sheet != other.sheet or top > bottom or left > right:
        raise ExcelError("#NULL!")
    return Area(one.sheet, top, left, bottom, right)


def in_line_with(area: Area, cell: Address) -> Address:
    """Implicit intersection: where one value is wanted, a range stands for its cell in the formula's row or column."""
    row = area.top if area.top == area.bottom else cell.row
    column = area.left if area.left == area.right else cell.column
    if not area.holds(row, column):
        raise ExcelError("#VALUE!")
    return Address(area.sheet, row, column)


def index(whole: Value, row: Scalar, column: Scalar = None) -> Value:
    """0 stands for all rows or all columns."""
    area = Area("", 0, 0, whole.height - 1, whole.width - 1) if isinstance(whole, Array) else as_area(whole)
    height, width = shape_of(area)
    if height == 1 and column is None:
        column = row
        row = None
    down = int(as_number(row))
    across = int(as_number(column))
    if not (0 <= down <= height and 0 <= across <= width):
        raise ExcelError("#REF!")
    if down:
        area = area._replace(top=area.top + down - 1, bottom=area.top + down - 1)
    if across:
        area = area._replace(left=area.left + across - 1, right=area.left + across - 1)
    if not isinstance(whole, Array):
        return area
    rows = range(area.top, area.bottom + 1)
    return Array(*shape_of(area), [cell for each in rows for cell in whole.row(each)[area.left : area.right + 1]])


def offset(start: Value, down: Scalar, across: Scalar, height: Scalar = None, width: Scalar = None) -> Area:
    area = as_area(start)
    top = area.top + int(as_number(down))
    left = area.left + int(as_number(across))
    rows = shape_of(area)[0] if height is None else int(as_number(height))
    columns = shape_of(area)[1] if width is None else int(as_number(width))
    if rows < 0 or columns < 0:
        raise FormulaError("Lanebook does not follow OFFSET with a negative size. Start from the top left cell.")
    if not (0 <= top < top + rows <= SHEET_ROWS and 0 <= left < left + columns <= SHEET_COLUMNS):
        raise ExcelError("#REF!")
    return Area(area.sheet, top, left, top + rows - 1, left + columns - 1)


def line_numbers(area: Area, *, of_rows: bool) -> Array:
    if of_rows:
        return Array(shape_of(area)[0], 1, [row + 1.0 for row in range(area.top, area.bottom + 1)])
    return Array(1, shape_of(area)[1], [column + 1.0 for column in range(area.left, area.right + 1)])
