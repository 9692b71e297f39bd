"""The plain way to solve each job with a general tool. Building the model is never timed."""

import highspy
import numpy as np
from ortools.graph.python import min_cost_flow
from scipy.sparse import block_array, csc_array, diags_array, eye_array, vstack

from tests.benchmarks.measuring import timed
from tests.support.networks import whole


def highs(cost, lower, upper, matrix, row_lower, row_upper, whole=False, seconds=np.inf):
    """The seconds and the objective. A MIP stops at the same gap as Lanebook."""
    matrix, solver = csc_array(matrix), highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 1e-4)
    solver.setOptionValue("time_limit", float(seconds))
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


def highs_assignment(network, seconds=np.inf):
    """A column for each arc's share of its user, and a row for each source, user and attribute."""
    network = whole(network)
    own = network.own_layers[0]
    arcs, m, n = own.arcs, len(own.sources), len(own.users)
    sent = own.users.demand[arcs.head - m] / arcs.efficiency / own.sources.heat_value[arcs.tail]
    columns = np.tile(np.arange(len(arcs)), 2)
    matrix = csc_array((np.append(sent, np.ones(len(arcs))), (np.append(arcs.tail, arcs.head), columns)))
    matrix = vstack([matrix, *(csc_array([sent * amounts.sources[arcs.tail]]) for amounts in own.amounts)])
    caps = [attribute.limit for attribute in network.attributes]
    lower = np.concatenate([np.zeros(m), np.ones(n), np.zeros(len(caps))])
    upper = np.concatenate([network.shared.sources.capacity, np.ones(n), caps])
    shares = arcs.cost * sent, np.zeros(len(arcs)), np.ones(len(arcs))
    return highs(*shares, matrix, lower, upper, whole=own.users.single.all(), seconds=seconds)


def _balances(graph):
    count = len(graph.tail)
    return csc_array((np.repeat([1.0, -1.0], count), (np.append(graph.head, graph.tail), np.tile(np.arange(count), 2))))


def highs_flow(graph):
    return highs(graph.cost, graph.lower, graph.upper, _balances(graph), graph.demand, graph.demand)


def highs_fixed_charge(graph, fixed, ceiling, seconds):
    """A switch for each edge, and flow ≤ ceiling × switch."""
    count = len(fixed)
    matrix = block_array([[_balances(graph), None], [eye_array(count), diags_array(-ceiling)]])
    columns = np.append(graph.cost, fixed), np.zeros(2 * count), np.append(ceiling, np.ones(count))
    rows = np.append(graph.demand, np.full(count, -np.inf)), np.append(graph.demand, np.zeros(count))
    return highs(*columns, matrix, *rows, whole=np.arange(2 * count) >= count, seconds=seconds)


def ortools_flow(graph, repeats=3):
    """For whole quantities, costs in cents, and no minimums."""
    solver, whole = min_cost_flow.SimpleMinCostFlow(), lambda values: np.round(values).astype(np.int64)
    upper = np.minimum(graph.upper, graph.demand.clip(0).sum())
    solver.add_arcs_with_capacity_and_unit_cost(graph.tail, graph.head, whole(upper), whole(graph.cost * 100))
    solver.set_nodes_supplies(np.arange(len(graph.demand)), whole(-graph.demand))
    seconds, status = timed(solver.solve, repeats)
    assert status == solver.OPTIMAL
    return seconds, solver.optimal_cost() / 100
