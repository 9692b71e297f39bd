"""Turns tables of cells into a network, or into faults."""
