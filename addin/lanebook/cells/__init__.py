"""Grids of cells, and the names, numbers and periods that people type in them."""
