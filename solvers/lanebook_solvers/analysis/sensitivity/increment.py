"""What a change to a plan of `pilipchuk` would cost, by the paper's formula (22)."""

import math
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.routes.arc_model import ArcModel
from lanebook_solvers.algorithms.routes.support import Support
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import Floats, Ints, totals
from lanebook_solvers.model.run import Options, Run
from lanebook_solvers.model.tolerances import ENGINE, ROUNDING
from lanebook_solvers.program.tables import Step

_SHARE_OF_THE_COST_DUST = 1e-3


@dataclass(frozen=True, eq=False)
class Increment:
    """The terms that are not zero: `price` × `load` by `limit`, and `reduced_cost` × `flow` by `edge`."""

    limit: Ints
    price: Floats
    load: Floats
    edge: Ints
    reduced_cost: Floats
    flow: Floats


def increment(support: Support, plan: Floats, change: Floats, listed_arcs: int) -> Increment:
    """`change` is by edge, on the first `listed_arcs` arcs. Supply, stock and turns follow it at the least cost."""
    program = support.arcs.program
    arcs = ArcModel(program)
    flow_count = len(arcs.edge)
    held = np.flatnonzero((program.edges.step == Step.JOURNEY) & (program.edges.row < listed_arcs))
    flow = (totals(arcs.edge, plan[:flow_count], len(change)) + change)[held]
    play = ROUNDING * program.unit
    arcs.add_rows(arcs.by_edge[held], flow - play, flow + play, program.unit)
    if (changed := optimise(arcs.model, Run(Options(time_limit=math.inf))).values) is None:
        raise ValueError(
            "The changed flows are no plan: they fall under zero, or break a balance, a limit or a turn's ban."
        )
    step = np.where(np.abs(changed - plan) > ENGINE * program.unit, changed - plan, 0.0)
    by_row, by_column = support.increment(step)
    dust = _SHARE_OF_THE_COST_DUST * support.cost_dust * float(np.abs(step).max(initial=0))
    rows = np.flatnonzero(np.abs(by_row) > dust)
    columns = np.flatnonzero(np.abs(by_column) > dust)
    flows = columns[columns < flow_count]
    slacks = columns[columns >= flow_count]
    return Increment(
        np.append(arcs.rows[rows], arcs.missed[slacks - flow_count]),
        np.append(support.multipliers[rows], support.by_cycles[slacks]),
        np.append((arcs.weights @ step)[rows], step[slacks]),
        arcs.edge[flows],
        support.by_cycles[flows],
        step[flows],
    )
