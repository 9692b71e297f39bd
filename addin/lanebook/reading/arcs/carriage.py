"""The columns of Arcs that must agree with another: Loss with Efficiency, and Vehicle cost with Vehicle capacity."""

from dataclasses import replace

import numpy as np

from lanebook.reading.declared import LayerRows, laid, of_rows
from lanebook_solvers.model.arrays import rows_where
from lanebook_solvers.model.tables import Arcs
from lanebook_solvers.model.tolerances import ROUNDING


def with_losses(arcs: Arcs, rows: LayerRows) -> Arcs:
    """Efficiency is there already."""
    reader = rows.reader
    if "Loss" not in reader:
        return arcs
    arriving = 1 - reader.given("Loss")
    efficiency = reader.given("Efficiency")
    for row in rows_where(np.abs(arriving - efficiency) > ROUNDING):
        message = (
            f"This Loss leaves {arriving[row] * 100:.10g}%, but the Efficiency is {efficiency[row] * 100:.10g}%. "
            "Clear one of the two."
        )
        reader.problems.error(reader.address("Loss", row), message, "loss and efficiency")
    values = np.where(np.isnan(arriving), of_rows(arcs.efficiency, rows, 1), arriving)
    return replace(arcs, efficiency=laid(arcs.efficiency, rows, values))


def check_vehicles(rows: LayerRows) -> None:
    reader = rows.reader
    if "Vehicle cost" not in reader:
        return
    for row in rows_where((reader.numbers("Vehicle cost") > 0) & np.isinf(reader.numbers("Vehicle capacity"))):
        message = (
            "A Vehicle cost needs a Vehicle capacity in the same row. "
            "Give one, or make this a Fixed cost if it is paid whatever is carried."
        )
        reader.problems.error(reader.address("Vehicle cost", row), message, "Vehicle cost")
