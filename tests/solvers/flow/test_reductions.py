"""The transforms of section 3 keep the optimum, and so does the road to LEMON's whole numbers."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

from lanebook_solvers.algorithms.flow import min_cost_flow as engine
from lanebook_solvers.algorithms.flow.graph import FlowGraph
from lanebook_solvers.algorithms.flow.reductions import without_capacities, without_minimums
from lanebook_solvers.engines.lemon import WarmSimplex
from lanebook_solvers.model.run import Options, Run
from tests.support.networks import allocation, seeds, solved


def random_graph(seed):
    """Feasible, since its demands are those of a flow within its limits."""
    random = np.random.default_rng(seed)
    tail, step = random.integers(6, size=14), random.integers(1, 6, 14)
    flow = random.uniform(0, 9, 14).round(random.choice([0, 2, 15]))
    graph = FlowGraph(
        tail,
        (tail + step) % 6,
        random.normal(2, 4, 14),
        flow * random.integers(2, size=14),
        flow + random.integers(4, size=14),
        np.zeros(6),
    )
    return FlowGraph(**vars(graph) | {"demand": graph.net_inflow(flow)})


def plain_optimum(graph):
    incidence = np.array([(graph.head == node) * 1.0 - (graph.tail == node) for node in range(len(graph.demand))])
    return linprog(graph.cost, A_eq=incidence, b_eq=graph.demand, bounds=np.column_stack([graph.lower, graph.upper])).x


@given(seeds)
def test_removing_minimums_and_then_capacities(seed):
    graph = random_graph(seed)
    shifted, restore_minimums = without_minimums(graph)
    bipartite, restore_capacities = without_capacities(shifted, np.arange(14))
    assert np.isinf(bipartite.upper).all()
    assert not bipartite.lower.any()
    flow = restore_minimums(restore_capacities(plain_optimum(bipartite)))
    assert graph.net_inflow(flow) == pytest.approx(graph.demand, abs=1e-7)
    assert ((flow >= graph.lower - 1e-7) & (flow <= graph.upper + 1e-7)).all()
    assert graph.cost @ flow == pytest.approx(graph.cost @ plain_optimum(graph), abs=1e-6)


@given(seeds)
def test_any_decimals_give_the_optimum_or_no_claim(seed):
    graph = random_graph(seed)
    found = engine.min_cost_flow(graph, Run(Options()))
    assert found.bound == (
        -np.inf if found.flow is None else pytest.approx(graph.cost @ plain_optimum(graph), abs=1e-6)
    )


def test_a_wrong_answer_from_the_engine_is_caught_and_highs_takes_over(monkeypatch):
    solve = WarmSimplex.solve
    monkeypatch.setattr(
        WarmSimplex, "solve", lambda self, job: solve(self, replace(job, cost=job.cost.max() - job.cost))
    )
    plan = solved(allocation([5, 5], [2], [[3], [1]]), "network-simplex")
    assert (plan.cost, plan.log[-2].phase) == (2, "HiGHS")
