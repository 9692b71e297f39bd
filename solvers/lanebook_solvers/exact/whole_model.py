"""The algorithm `exact`."""

from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.exact.formulation import Formulation
from lanebook_solvers.network import Network
from lanebook_solvers.plan import Outcome, Solution
from lanebook_solvers.run import Run
from lanebook_solvers.wording import counted


def solve(network: Network, run: Run, start: Solution | None = None) -> Outcome:
    formulation = Formulation(network)
    model = formulation.model
    size = f"{counted(model.column_count, 'variable')} and {counted(model.row_count, 'constraint')}"
    run.record("HiGHS", f"Solving the whole model: {size}")
    answer = optimise(model, run, None if start is None else formulation.start(start))
    return Outcome(formulation.solution(answer) or start, answer.bound)
