"""The algorithm `network-simplex`."""

from lanebook_solvers.algorithms.flow.expansion import expanded, several_commodities
from lanebook_solvers.algorithms.linear import solve_linear
from lanebook_solvers.model.result import Found
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.wording import counted
from lanebook_solvers.program.instance import Instance
from lanebook_solvers.program.mapping import found_of

objection = several_commodities


def solve(instance: Instance, run: Run) -> Found:
    program = expanded(instance, run)
    run.record("Simplex", f"Solving for {counted(program.node_count, 'node')} and {counted(len(program.edges), 'arc')}")
    return found_of(program, solve_linear(program, run))
