"""The plain way to solve each job with a general tool. Building the model is never timed."""

import highspy
import numpy as np
from ortools.graph.python import min_cost_flow
from scipy.sparse import csc_array

from tests.benchmarks.measuring import timed


def highs(cost, lower, upper, matrix, row_lower, row_upper, whole=False):
    """The seconds and the objective. A MIP stops at the same gap as Lanebook."""
    matrix, solver = csc_array(matrix), highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 1e-4)
    sizes, integrality = (matrix.shape[1], matrix.shape[0], matrix.nnz), np.full(len(cost), whole, np.int32)
    solver.passModel(
        *sizes,
        1,
        1,
        0.0,
        cost,
        lower,
        upper,
        row_lower,
        row_upper,
        matrix.indptr,
        matrix.indices,
        matrix.data,
        integrality,
    )
    return timed(solver.run)[0], solver.getInfo().objective_function_value


def highs_assignment(network):
    arcs, m, n = network.arcs, len(network.sources), len(network.users)
    demand, columns = network.users.demand[arcs.head - m], np.tile(np.arange(len(arcs)), 2)
    matrix = csc_array((np.append(demand, np.ones(len(arcs))), (np.append(arcs.tail, arcs.head), columns)))
    limits = np.append(np.zeros(m), np.ones(n)), np.append(network.sources.capacity, np.ones(n))
    return highs(arcs.cost * demand, np.zeros(len(arcs)), np.ones(len(arcs)), matrix, *limits, whole=True)


def highs_flow(graph):
    count = len(graph.tail)
    matrix = csc_array(
        (np.repeat([1.0, -1.0], count), (np.append(graph.head, graph.tail), np.tile(np.arange(count), 2)))
    )
    return highs(graph.cost, graph.lower, graph.upper, matrix, graph.demand, graph.demand)


def ortools_flow(graph, repeats=3):
    """For whole quantities, costs in cents, and no minimums."""
    solver, whole = min_cost_flow.SimpleMinCostFlow(), lambda values: np.round(values).astype(np.int64)
    upper = np.minimum(graph.upper, graph.demand.clip(0).sum())
    solver.add_arcs_with_capacity_and_unit_cost(graph.tail, graph.head, whole(upper), whole(graph.cost * 100))
    solver.set_nodes_supplies(np.arange(len(graph.demand)), whole(-graph.demand))
    seconds, status = timed(solver.solve, repeats)
    assert status == solver.OPTIMAL
    return seconds, solver.optimal_cost() / 100
