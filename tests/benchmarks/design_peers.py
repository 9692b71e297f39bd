"""HiGHS and CP-SAT on the strong formulation, in which each arc is tied to its site's switch."""

import math

import numpy as np
from scipy.sparse import csc_array, diags_array

from lanebook_solvers.algorithms.location.choosing import Fixing
from lanebook_solvers.algorithms.location.model import SitingModel
from lanebook_solvers.algorithms.location.view import SitingView
from tests.benchmarks import peers

CENTS = 100


class StrongModel:
    """For whole users and whole demands, so that CP-SAT can take every quantity as a whole number."""

    def __init__(self, network):
        problem = SitingView(network).problem
        nothing = np.zeros(len(problem.candidates), bool)
        model = SitingModel(problem, problem.has_arc, Fixing.of(problem, nothing, nothing), whole_users=True).model
        scaled = model.matrices()
        unit, row_unit = model.units, model.row_units
        matrix = csc_array((scaled.value, scaled.row, scaled.start), (model.row_count, model.column_count))
        self.matrix = (diags_array(row_unit) @ matrix @ diags_array(1 / unit)).tocsr()
        self.rows = scaled.row_lower * row_unit, scaled.row_upper * row_unit
        self.columns = scaled.cost / unit, scaled.lower * unit, np.minimum(scaled.upper * unit, problem.size.sum())
        self.whole, self.offset = scaled.whole, scaled.offset

    def by_highs(self, seconds):
        """The seconds and the cost, which is infinite without a plan."""
        taken, cost = peers.highs(*self.columns, self.matrix, *self.rows, whole=self.whole, seconds=seconds)
        return taken, cost + self.offset

    def by_cp_sat(self, seconds):
        """The cost. It gets both cores, shared among the eight workers that its full set of methods needs."""
        from ortools.sat.python import cp_model

        model = cp_model.CpModel()
        cost, lower, upper = self.columns
        columns = np.array([model.new_int_var(int(low), int(high), "") for low, high in zip(lower, upper, strict=True)])
        assert (self.matrix.data == self.matrix.data.round()).all()
        for row, (low, high) in enumerate(zip(*np.clip(self.rows, -1e15, 1e15), strict=True)):
            terms = slice(*self.matrix.indptr[row : row + 2])
            weights = self.matrix.data[terms].astype(int).tolist()
            total = cp_model.LinearExpr.weighted_sum(list(columns[self.matrix.indices[terms]]), weights)
            model.add_linear_constraint(total, math.ceil(low), math.floor(high))
        model.minimize(cp_model.LinearExpr.weighted_sum(list(columns), (cost * CENTS).round().astype(int).tolist()))
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        solver.parameters.num_workers = 8
        if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return math.inf
        return self.offset + cost @ [solver.value(column) for column in columns]
