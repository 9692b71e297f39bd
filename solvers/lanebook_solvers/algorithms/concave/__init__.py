"""Economies of scale: fixed charges and cost curves."""
