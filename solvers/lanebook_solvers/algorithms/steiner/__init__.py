"""Costs that do not depend on quantity, so that the best plan is a tree: section 4 of Fonoberova's paper."""
