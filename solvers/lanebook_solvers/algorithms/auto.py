"""The algorithm `auto`."""

from lanebook_solvers.algorithms.catalogue import way_for
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.program.instance import Instance


def objection(instance: Instance) -> str | None:
    return None


def solve(instance: Instance, run: Run) -> Found:
    if any(rule.is_extra for rule in instance.applying):
        from lanebook_solvers.algorithms import side_limits

        return side_limits.solve(instance, run)
    return way_for(instance).solve(instance, run)
