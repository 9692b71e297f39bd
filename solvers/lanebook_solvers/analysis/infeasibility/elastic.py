"""Solves a program in which some limits give way, at a price of 1.

At the optimum, the limits that have a price of their own are a proof that the rest cannot be met: they are the ones in
conflict.
"""

from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.linear import solve_linear
from lanebook_solvers.model.arrays import Floats, Ints
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import LIMIT_SLACK, NO_PRICE
from lanebook_solvers.program.program import Program
from lanebook_solvers.program.tables import Loading


@dataclass(frozen=True, eq=False)
class Stretched:
    program: Program
    loading: Loading
    missed: Floats
    """By limit: how far the plan is over it, or with a negative sign under it."""
    prices: Floats

    @property
    def priced(self) -> Ints:
        """Constraints come first, since a planner has written those by hand."""
        program = self.program
        has_price = np.abs(self.prices * program.row_scale) > NO_PRICE
        priced = np.flatnonzero(has_price & program.where_kind(lambda kind: kind.about))
        return priced[np.argsort(~program.limits.is_extra[priced], kind="stable")]


def stretched(elastic: Program, run: Run) -> Stretched | None:
    """None if it has no plan, or if time runs out."""
    reached = solve_linear(elastic, run)
    if reached.loading is None or reached.prices is None:
        return None
    return Stretched(elastic, reached.loading, missed_by(elastic, reached.loading), reached.prices)


def missed_by(program: Program, loading: Loading) -> Floats:
    missed = program.limits.missed_by(program.load_of(loading))
    return np.where(np.abs(missed) > LIMIT_SLACK * program.unit * program.row_scale, missed, 0.0)
