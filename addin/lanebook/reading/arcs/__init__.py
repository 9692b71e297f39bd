"""Arcs, from lists, matrices and coordinates."""
