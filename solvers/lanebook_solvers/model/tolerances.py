"""How much two numbers may differ and still count as equal. Each is a share of the numbers' size.

They are in rising order, and each stage leaves room for the errors of those before it: an algorithm drops `DUST`, an
engine is held to `ENGINE`, and the verifier allows `LIMIT_SLACK`.
"""

ROUNDING = 1e-12
"""The error of a few floating-point operations."""

SUM_ROUNDING = 1e-11
"""The error of a long sum, as a share of its terms without their signs."""

DUST = 1e-10
"""A quantity that is so small beside the usual one is an error of arithmetic, not a flow."""

ENGINE = 1e-9
"""How closely HiGHS is asked to keep rows and whole numbers."""

NO_GAP = 1e-9
"""A cost and a bound that are so close are the same."""

ON_BOUNDARY = 1e-9
"""A quantity so close to a tier's start or to a limit is on it."""

LIMIT_SLACK = 1e-8
"""How far the verifier lets a plan pass a limit."""

NO_PRICE = 1e-7
"""A price that is so small beside the costs is an engine's noise."""

BOUND_SLACK = 1e-6
"""How far an engine's bound may pass a valid plan's cost before that counts as a defect."""

TINY = 1e-300
"""Not a share: keeps a divisor or a logarithm off zero."""
