"""Sizes past which Lanebook refuses at once, rather than exhaust the machine. All lie well above real use."""

UNPACKED_BYTES = 2_000_000_000
"""All parts of a workbook together, or one CSV file."""

CELLS = 60_000_000
"""The rectangle from A1 to the last value of one sheet."""

ARCS = 20_000_000
"""Arcs and places, times the number of periods."""

DECISION_CELLS = 1_000_000
"""Of one saved Solver model."""

FORMULA_DEPTH = 64
"""Brackets, functions and defined names inside each other, in a formula of a saved model. Excel's limit is the same."""

FORMULA_STEPS = 20_000_000
"""The cells read and the terms made in working out all formulas of a saved model."""

STEPS_OF_A_NAME = 10
"""What each use of a defined name counts for."""
