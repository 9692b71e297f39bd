"""Checks the units in headers, cells, number formats and Settings against each other, and converts what is exact."""
