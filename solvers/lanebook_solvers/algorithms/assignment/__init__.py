"""Allocation with an Efficiency on its arcs, which for whole users is the generalised assignment problem."""
