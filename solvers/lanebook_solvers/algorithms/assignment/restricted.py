"""The model that HiGHS gets: only some arcs, and only the users that these leave a choice."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lanebook_solvers.algorithms.allocation.problem import SHORTAGE
from lanebook_solvers.algorithms.assignment.problem import Assignment
from lanebook_solvers.engines.linear_model import LinearModel
from lanebook_solvers.engines.optimise import optimise
from lanebook_solvers.model.arrays import Flags, Floats, cells_where, distinct, positions
from lanebook_solvers.model.run import Run
from lanebook_solvers.model.tolerances import DUST


@dataclass(frozen=True, eq=False)
class Outcome:
    """`bound` holds for the plans within the allowed arcs, and is infinite if there are none."""

    flow: Floats | None
    bound: float
    prices: Floats | None = None


class Restricted:
    """A column for the share of a user that each arc serves. Every user must have an allowed arc."""

    def __init__(self, problem: Assignment, allowed: Flags) -> None:
        self._problem = problem
        has_a_choice = np.count_nonzero(allowed, axis=0) > 1
        self.users = np.flatnonzero(has_a_choice)
        self.arcs = cells_where(allowed & has_a_choice)
        """The source and the user of each."""
        self._decided = (allowed & ~has_a_choice).astype(float)

    def split(self, run: Run) -> Outcome:
        """As if every user could be split."""
        answer = optimise(self._model(np.zeros(len(self.arcs[0]), bool)), run.aside())
        if answer.values is None or answer.duals is None:
            return Outcome(None, answer.bound)
        return Outcome(self._flow(answer.values), answer.bound, -answer.duals[: len(self._problem.capacity)])

    def whole(
        self,
        run: Run,
        start: Floats | None,
        node_limit: int | None,
        bound_cap: float = -math.inf,
        on_plan: Callable[[Floats], None] | None = None,
    ) -> Outcome:
        """The log shows no bound above `bound_cap`. `on_plan` hears of plans on the way, if all users come whole."""
        model = self._model(~self._problem.divisible[self.arcs[1]])
        self._add_suppliers(model)
        values = None
        if start is not None:
            values = np.full(model.column_count, np.nan)
            values[: len(self.arcs[0])] = start[self.arcs]

        def report(_: float, values: Floats) -> None:
            if on_plan and not self._problem.divisible.any():
                flow = self._flow(values.round())
                if self._problem.within_limits(self._problem.load_of(flow)):
                    on_plan(flow)

        answer = optimise(model, run, values, node_limit, bound_cap, on_plan=report)
        return Outcome(None if answer.values is None else self._flow(answer.values), answer.bound)

    def _model(self, is_whole: Flags) -> LinearModel:
        problem = self._problem
        source, user = self.arcs
        model = LinearModel(problem.cost_of(self._decided))
        shares = model.add_columns(problem.cost[self.arcs], 0, 1, whole=is_whole)
        load = problem.load_of(self._decided)
        lower = np.where(problem.minimum > load + problem.play, problem.minimum - load, -np.inf)
        upper = problem.capacity - load
        upper[(upper < 0) & (upper >= -problem.play)] = 0
        # A power of two leaves whole weights whole, which HiGHS's cuts rely on.
        unit = 2.0 ** np.floor(np.log2(_usual(problem.size) / 8))
        loads = model.add_rows(len(load), lower, upper, unit=unit)
        model.add_terms(loads[source], shares, problem.weight[self.arcs])
        for row, weight in zip(loads[len(problem.cost) :], problem.extra_weights, strict=True):
            model.add_terms(row, shares, weight[self.arcs])
        served = model.add_rows(len(self.users), 1, 1)
        model.add_terms(served[positions(self.users, len(problem.demand))[user]], shares)
        return model

    def _add_suppliers(self, model: LinearModel) -> None:
        """A single-source user that a Group may share, or that may go short, switches on one supplier."""
        problem = self._problem
        source, user = self.arcs
        supplier = problem.supplier[source]
        shares = np.flatnonzero((problem.single & problem.divisible)[user] & (supplier != SHORTAGE))
        user_count = len(problem.demand)
        offers, offer = distinct(supplier[shares] * user_count + user[shares])
        switches = model.add_switches(np.zeros(len(offers)))
        gates = model.add_rows(len(offers), -np.inf, 0)
        model.add_terms(gates[offer], shares)
        model.add_terms(gates, switches, -1.0)
        buyers, buyer = distinct(offers % user_count)
        model.add_terms(model.add_rows(len(buyers), -np.inf, 1)[buyer], switches)

    def _flow(self, values: Floats) -> Floats:
        shares = values[: len(self.arcs[0])]
        flow = self._decided.copy()
        flow[self.arcs] = np.where(shares > DUST, shares, 0.0)
        return np.asarray(flow / flow.sum(axis=0))


def _usual(size: Floats) -> float:
    return float(np.median(size)) if len(size) else 1.0
