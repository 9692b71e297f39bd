"""The algorithm `pilipchuk`. The paper has no steps of its own: HiGHS solves, and the paper's test certifies."""

import math

import numpy as np

from lanebook_solvers.algorithms.routes.arc_model import ArcModel
from lanebook_solvers.algorithms.routes.support import Support
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import counted
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import found_of
from lanebook_solvers.program.program import Program, Reached


def objection(instance: Instance) -> str | None:
    return None


def solve(instance: Instance, run: Run) -> Found:
    return found_of(instance.program, _certified(instance.program, run))


def _certified(program: Program, run: Run) -> Reached:
    arcs = ArcModel(program)
    answer = arcs.optimum(run, wants_basis=True)
    if answer.values is None:
        return Reached(None, answer.bound)
    loading = arcs.loading(answer.values)
    if answer.basic is None:
        return Reached(loading, answer.bound)

    support = Support(arcs, answer.basic)
    tree = counted(len(support.tree), "tree arc")
    cyclic = counted(len(support.cyclic), "cycle arc")
    tight = counted(len(support.tight), "tight limit")
    run.record("Support", f"Reached {tree}, {cyclic} and {tight}", answer.objective)
    difference = float(np.abs(support.by_cycles - support.by_potentials).max(initial=0))
    run.record("Support", f"Reduced costs by cycles (23) and by potentials (29) differ by at most {difference:.1g}")

    columns, rows = support.violations(answer.values)
    broken = len(columns) + len(rows)
    if broken or difference > support.cost_dust:
        run.record("Certificate", f"Rounding errors spoil the test (25)–(28) in {counted(broken, 'place')}")
        return Reached(loading, -math.inf)
    run.record("Certificate", "The plan passes the test of optimality (25)–(28)", answer.objective, answer.objective)
    prices = arcs.prices(support.multipliers, support.by_cycles)
    return Reached(loading, answer.objective, prices, certificate=(support, answer.values))
