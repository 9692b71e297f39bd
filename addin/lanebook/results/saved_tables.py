"""Plan Cells and Plan Limits for a saved Solver model."""

from dataclasses import replace

import numpy as np

from lanebook.cells.grids import SHEET_COLUMNS
from lanebook.formulas.references import cells_of, shape_of
from lanebook.results.facts import DECIMALS, without_dust
from lanebook.results.formats import number_format
from lanebook.results.pages import BLUE, GREY, Page, Strip, Style
from lanebook.results.tables import Column, ResultTable, Shown
from lanebook.saved.answer import SavedPlan
from lanebook.saved.definition import area_text
from lanebook.saved.labels import labels_of

CELLS = "Plan Cells"
_TO_COPY = "DDEBF7"
_GAP_WIDTH = 3.0
_LEAST_BLOCK_WIDTH = 11.0


def cells_table(saved: SavedPlan) -> ResultTable:
    traced = saved.traced
    assert saved.new is not None
    labels = labels_of(traced.definition.decisions, traced.sheet)
    return ResultTable(
        CELLS,
        [
            Column("Cell", Shown.NAME, list(map(str, traced.cells))),
            Column("Label", Shown.NAME, [labels[cell] or None for cell in traced.cells]),
            Column("Old value", Shown.QUANTITY, traced.old_values),
            Column("New value", Shown.QUANTITY, saved.new.values),
        ],
    )


def saved_limits_table(saved: SavedPlan) -> ResultTable | None:
    """In the order of Solver's dialog. A bottleneck has a price; without prices it is a limit that is reached."""
    traced = saved.traced
    new = saved.new
    assert new is not None
    if not traced.rows:
        return None
    labels = labels_of(dict.fromkeys(row.constraint.left for row in traced.rows), traced.sheet)
    prices = None if saved.prices is None else without_dust(saved.prices)
    binds = new.binds if prices is None else prices != 0
    columns = [
        Column("Constraint", Shown.NAME, [row.constraint.text for row in traced.rows]),
        Column("Cell", Shown.NAME, [str(row.cell) for row in traced.rows]),
        Column("Name", Shown.NAME, [labels[row.cell] or None for row in traced.rows]),
        Column("Used", Shown.QUANTITY, without_dust(new.left)),
        Column("Limit", Shown.QUANTITY, without_dust(new.right)),
        Column("Slack", Shown.QUANTITY, np.abs(new.right - new.left).round(DECIMALS)),
        Column("Bottleneck", Shown.NAME, np.where(binds, "yes", "no").tolist()),
    ]
    if prices is not None:
        columns.append(Column("Value of one more unit", Shown.RATE, prices))
    return ResultTable("Plan Limits", columns)


def with_blocks_to_paste(page: Page, saved: SavedPlan) -> Page:
    """Beside the list, the new values once more, in a block of the same shape for each range of decision cells."""
    traced = saved.traced
    assert saved.new is not None
    value_in = dict(zip(traced.cells, saved.new.values.tolist(), strict=True))
    style = Style(number_format(Shown.QUANTITY, saved.new.values), "right", indent=1, fill=_TO_COPY)
    left = len(page.widths) + 1
    areas = [area for area in traced.definition.decisions if left + shape_of(area)[1] <= SHEET_COLUMNS]
    advice = "To use the plan, copy each blue block and paste it as values."
    strips = [Strip(0, left, [advice], Style("@", "left", colour=GREY))]
    row = 1
    for area in areas:
        height, width = shape_of(area)
        strips.append(Strip(row, left, [f"For {area_text(area)}"], Style("@", "left", bold=True, colour=BLUE)))
        values = [value_in[cell] for cell in cells_of(area)]
        strips += [Strip(row + 1, left + column, values[column::width], style) for column in range(width)]
        row += height + 2
    widest = max((shape_of(area)[1] for area in areas), default=1)
    widths = [*page.widths, _GAP_WIDTH, *[max(page.widths[-1] - 3, _LEAST_BLOCK_WIDTH)] * widest]
    # A filter on the list would hide rows of the blocks, and they would then be pasted in the wrong places.
    return replace(page, widths=widths, strips=page.strips + strips, is_table=False)


TABLES = {"cells": cells_table, "limits": saved_limits_table}
