"""Excel's formulas: what they refer to, and what they come to when some cells are unknowns."""
