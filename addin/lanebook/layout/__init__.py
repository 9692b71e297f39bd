"""Finds the tables in sheets as planners keep them."""
