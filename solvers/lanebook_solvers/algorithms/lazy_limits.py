"""Solves a linear program with only those of its extra limits that a plan would otherwise break.

A linear program often has many best plans, and any further row can change which one an engine finds. This way, a
constraint that the plan keeps anyway leaves that plan as it is.
"""

from lanebook_solvers.algorithms.linear import solve_linear
from lanebook_solvers.algorithms.rays import endless_ray
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import counted
from lanebook_solvers.program.program import Program, Reached

_MOST_ROUNDS = 4
_COLUMNS_OF_A_QUICK_SOLVE = 100_000
"""A larger program takes too long to be solved several times."""


def solve_lazily(program: Program, run: Run) -> Reached:
    left_out = program.limits.is_extra
    is_quick = len(program.edges) * len(program.commodities) <= _COLUMNS_OF_A_QUICK_SOLVE
    for _ in range(_MOST_ROUNDS if is_quick else 0):
        easier = program.without_limits(left_out)
        if not left_out.any() or endless_ray(easier, run):
            break
        reached = solve_linear(easier, run)
        if reached.loading is None:
            return reached
        broken = left_out & program.limits.broken_by(program.load_of(reached.loading))
        if not broken.any():
            return reached
        left_out = left_out & ~broken
        run.forget_best()
        run.record("Limits", f"That plan breaks {counted(int(broken.sum()), 'extra limit')}", bound=reached.bound)
    return solve_linear(program, run)
