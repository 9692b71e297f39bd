"""Looks over a model that was read without fault, for what has no effect or a surprising one."""
